" Folds: how they are made, how they follow edits, and how commands treat them.

function s:levels()
  return map(range(1, line('$')), 'foldlevel(v:val)')
endfunction

" The first and last line of each closed fold.
function s:closed()
  return uniq(filter(map(range(1, line('$')), '[foldclosed(v:val), foldclosedend(v:val)]'), 'v:val[0] > 0'))
endfunction

function Test_a_manual_fold_starts_closed_and_opens_a_level_at_a_time()
  call setline(1, range(1, 9))
  4,5fold
  2,7fold
  call assert_equal([[2, 7]], s:closed())
  normal 4Gzo
  call assert_equal([[4, 5]], s:closed())
  normal zo
  call assert_equal([], s:closed())
  normal 2zc
  call assert_equal([[2, 7]], s:closed())
  normal zA
  call assert_equal([], s:closed())
  normal zd
  call assert_equal([0, 1, 1, 1, 1, 1, 1, 0, 0], s:levels())
  normal zE
  call assert_fails('normal zo', 'E490:')
endfunction

function Test_manual_folds_follow_lines_that_come_go_and_move()
  call setline(1, range(1, 9))
  3,5fold
  call append(0, 'above')
  call append(4, 'inside')
  call append(7, 'below')
  call assert_equal([[4, 7]], s:closed())
  call deletebufline('%', 3, 4)
  call assert_equal([[3, 5]], s:closed())
  3,5move $
  call assert_equal([[8, 10]], s:closed())
endfunction

function Test_indent_folds_span_blank_and_ignored_lines()
  setlocal shiftwidth=2 foldmethod=indent
  call setline(1, ['a', '  b', '', '    c', '#d', '    e', '', 'f', '  g', ''])
  call assert_equal([0, 1, 1, 2, 2, 2, 0, 0, 1, 0], s:levels())
  setlocal foldignore= foldnestmax=1
  call assert_equal([0, 1, 1, 1, 0, 1, 0, 0, 1, 0], s:levels())
endfunction

function Test_an_edit_splits_and_joins_indent_folds_and_leaves_the_others_as_they_were()
  setlocal shiftwidth=2 foldmethod=indent
  call setline(1, ['a', '  b', '  c', '  d', '  e', '  f', 'g', '  h', '  i'])
  normal 2Gzo
  call setline(4, 'd')
  call assert_equal([0, 1, 1, 0, 1, 1, 0, 1, 1], s:levels())
  call assert_equal([[8, 9]], s:closed())
  call deletebufline('%', 4)
  normal 2Gzc
  call assert_equal([[2, 5], [7, 8]], s:closed())
endfunction

function Test_a_fold_far_longer_than_one_pass_is_whole()
  call setline(1, ['a'] + repeat([' b', '  c', '  d'], 4000) + ['e'])
  setlocal shiftwidth=1 foldmethod=indent
  call assert_equal([2, 12001], [foldclosed(9000), foldclosedend(9000)])
  setlocal foldlevel=1
  call assert_equal(4000, len(s:closed()))
endfunction

function Test_an_edit_asks_foldexpr_only_about_the_lines_near_it()
  call setline(1, repeat(['>1', '=', '=', '='], 500))
  let g:asked = []
  setlocal foldexpr=getline(add(g:asked,v:lnum)[-1]) foldmethod=expr
  call assert_equal(1000, foldclosedend(998))
  let g:asked = []
  call append(998, '=')
  call assert_equal([1001, 2001], [foldclosedend(998), foldclosedend(2000)])
  call assert_inrange(1, 40, len(g:asked))
endfunction

function Test_foldexpr_takes_every_kind_of_answer()
  call setline(1, ['>1', 'a1', '=', 's1', '=', '-1', '>1', '<1', '=', '2'])
  setlocal foldexpr=getline(v:lnum) foldmethod=expr
  call assert_equal([1, 2, 2, 2, 1, 1, 1, 1, 0, 2], s:levels())
endfunction

function Test_markers_are_written_in_comments_and_taken_out_again()
  call setline(1, ['one', 'two', 'three'])
  let &l:commentstring = '# %s'
  setlocal foldmethod=marker
  normal zfj
  call assert_equal(['one# {{{', 'two# }}}', 'three'], getline(1, 3))
  call assert_equal('+--  2 lines: one', foldtextresult(1))
  normal zd
  call assert_equal(['one', 'two', 'three'], getline(1, 3))
endfunction

function Test_numbered_markers_end_the_folds_before_them()
  call setline(1, ['a <<1', 'b <<2', 'c', 'd <<1', 'e >>1', 'f'])
  setlocal foldmarker=<<,>> foldmethod=marker
  call assert_equal([1, 2, 2, 1, 1, 0], s:levels())
  call assert_equal([[1, 3], [4, 5]], s:closed())
  call assert_fails('setlocal foldmarker=x', 'E536:')
endfunction

function Test_foldlevel_follows_zr_and_zm_and_undoes_what_was_opened()
  call setline(1, ['a', ' b', '  c', '  d', ' e'])
  setlocal shiftwidth=1 foldmethod=indent
  normal zr
  call assert_equal([1, [[3, 4]]], [&foldlevel, s:closed()])
  normal 3Gzo
  setlocal foldlevel=1
  call assert_equal([[3, 4]], s:closed())
  normal zR
  call assert_equal([2, []], [&foldlevel, s:closed()])
  normal zMzi
  call assert_equal([0, []], [&foldenable, s:closed()])
  setlocal foldenable foldminlines=4
  call assert_equal([], s:closed())
endfunction

function Test_a_closed_fold_is_one_line_to_motions_operators_and_ranges()
  call setline(1, range(1, 9))
  3,6fold
  normal 2G2j
  call assert_equal(7, line('.'))
  normal kyy
  call assert_equal("3\n4\n5\n6\n", @")
  4s/$/x/
  call assert_equal(['3x', '6x', '7'], [getline(3), getline(6), getline(7)])
  folddoopen s/$/o/
  folddoclosed s/x/cx/
  call assert_equal(['2o', '3cx', '7o'], [getline(2), getline(3), getline(7)])
endfunction

function Test_the_fold_motions_go_to_starts_and_ends()
  call setline(1, range(1, 12))
  4,5fold
  2,7fold
  9,11fold
  normal zR
  let visited = []
  for keys in ['ggzj', 'zj', 'zj', 'zk', '4G]z', ']z', '[z']
    execute 'normal' keys
    call add(visited, line('.'))
  endfor
  call assert_equal([2, 4, 9, 7, 5, 7, 2], visited)
endfunction

function Test_a_typed_search_opens_a_fold_as_foldopen_says()
  call setline(1, range(1, 9))
  3,6fold
  set foldopen-=search
  call feedkeys("gg/5\<CR>", 'tx')
  call assert_equal([[3, 6]], s:closed())
  set foldopen+=search
  call feedkeys("gg/5\<CR>", 'tx')
  call assert_equal([], s:closed())
endfunction

function Test_each_window_has_its_own_folds_and_keeps_them_for_each_buffer()
  call setline(1, range(1, 9))
  3,6fold
  split
  call assert_equal([[3, 6]], s:closed())
  normal 3Gzo
  call append(0, 'new')
  wincmd w
  call assert_equal([[4, 7]], s:closed())
  enew
  call assert_equal([], s:closed())
  buffer 1
  call assert_equal([[4, 7]], s:closed())
endfunction

function Test_foldlevelstart_applies_to_a_file_that_is_opened()
  call writefile(['a', "\tb", "\tc"], 'file')
  call setline(1, 'another buffer')
  set foldmethod=indent foldlevelstart=5
  edit file
  call assert_equal([5, []], [&foldlevel, s:closed()])
endfunction
