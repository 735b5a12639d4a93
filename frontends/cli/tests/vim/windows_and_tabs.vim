" Sizes and kinds of windows, and closing tabs.

function Test_a_fixed_window_keeps_its_height()
  4split
  setlocal winfixheight
  botright split
  wincmd =
  call assert_equal(4, winheight(1))
  close
  call assert_equal(4, winheight(1))
endfunction

function Test_winfixbuf_keeps_the_buffer()
  setlocal winfixbuf
  file a
  call assert_fails('edit b', 'E1513:')
  edit! b
  call assert_equal('b', bufname())
endfunction

function Test_winminheight_lets_other_windows_vanish()
  set winminheight=0
  split
  wincmd _
  call assert_equal(0, winheight(2))
  wincmd j
  call assert_equal(1, winheight(0))
endfunction

function Test_the_preview_window_is_reused()
  set previewheight=5
  pedit a
  pedit b
  call assert_equal([2, 2, 5, 'preview', 'b'], [winnr(), winnr('$'), winheight(1), win_gettype(1), bufname(winbufnr(1))])
  pclose
  call assert_equal(1, winnr('$'))
endfunction

function Test_functions_move_windows_and_their_edges()
  split
  let [upper, lower] = [win_getid(1), win_getid(2)]
  call win_splitmove(1, 2, {'vertical': 1, 'rightbelow': 1})
  call assert_equal(['row', [['leaf', lower], ['leaf', upper]]], winlayout())
  let width = winwidth(1)
  call win_move_separator(1, -3)
  call assert_equal(width - 3, winwidth(1))
endfunction

function Test_tabclose_says_which_tab_comes_next()
  tabedit two
  tabedit three
  tabnext 2
  set tabclose=left
  tabclose
  call assert_equal(1, tabpagenr())
endfunction

function Test_a_window_closes_though_an_autocommand_throws()
  new
  autocmd WinClosed * throw 'stop'
  try
    close
  catch /stop/
  endtry
  call assert_equal(1, winnr('$'))
endfunction

function Test_a_file_at_the_cursor_opens_in_a_split()
  call writefile([], 'a')
  call setline(1, ['a', 'missing'])
  wincmd f
  call assert_equal(['a', 2], [bufname(), winnr('$')])
  close
  normal! j
  call assert_fails('wincmd f', 'E447:')
  call assert_equal(1, winnr('$'))
endfunction
