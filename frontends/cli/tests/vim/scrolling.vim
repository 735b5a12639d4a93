" Which lines are in sight.

function s:press(keys)
  execute 'normal' a:keys
  redraw
  return [line('w0'), line('.')]
endfunction

function Test_pages_overlap_by_two_lines_and_take_the_cursor_along()
  10new
  call setline(1, range(1, 50))
  call assert_equal([17, 17], s:press("2\<C-F>"))
  call assert_equal([9, 18], s:press("\<C-B>"))
  call assert_equal([14, 23], s:press("\<C-D>"))
  call assert_equal([41, 50], s:press("G\<C-D>"))
endfunction

function Test_scrolling_counts_a_closed_fold_as_one_row()
  10new
  call setline(1, range(1, 60))
  3,30fold
  call assert_equal([1, 37], s:press('L'))
  call assert_equal([31, 37], s:press("3\<C-E>"))
  call assert_equal([3, 37], s:press("\<C-Y>"))
endfunction

function Test_smoothscroll_goes_by_rows()
  10new
  call setline(1, [repeat('x', 3 * &columns), 'next'])
  setlocal smoothscroll
  call assert_equal([1, 2], s:press("j2\<C-E>"))
  call assert_equal(2, winline())
  call assert_equal([2, 2], s:press("\<C-E>"))
endfunction

function Test_scrolljump_scrolls_further_than_needed()
  10new
  call setline(1, range(1, 50))
  set scrolljump=4
  call s:press('L')
  call assert_equal([5, 11], s:press('j'))
endfunction

function Test_bound_windows_scroll_together()
  call setline(1, range(1, 100))
  setlocal scrollbind
  vsplit
  call feedkeys("7\<C-E>", 'tx')
  call assert_equal(8, line('w0', win_getid(2)))
endfunction

function Test_the_cursor_keeps_its_share_of_a_window_that_shrinks()
  20new
  call setline(1, range(1, 100))
  call s:press('50Gzt5j')
  resize 10
  call assert_equal(3, winline())
endfunction
