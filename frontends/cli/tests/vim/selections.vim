function Test_typing_replaces_the_selection_in_select_mode()
  call setline(1, ['one two', 'three'])
  execute "normal! gh\<Right>\<Right>1"
  call assert_equal(['1 two', 'one'], [getline(1), @"])
  execute "normal! jgH\<BS>"
  call assert_equal(['1 two'], getline(1, '$'))
endfunction

function Test_select_mode_runs_one_visual_command_and_toggles()
  call setline(1, 'one two')
  let g:modes = []
  vnoremap <F2> <Cmd>call add(g:modes, mode(1))<CR>
  snoremap <F3> <Cmd>call add(g:modes, mode(1))<CR>
  execute "normal gh\<F3>\<C-O>\<F2>\<F3>\<C-G>\<F2>\<C-G>\<C-O>e\<C-R>_X"
  call assert_equal([['s', 'vs', 's', 'v'], 'X two', ''], [g:modes, getline(1), @"])
endfunction

function Test_shifted_keys_select_as_keymodel_says()
  set keymodel=startsel,stopsel selectmode=key
  call setline(1, 'abcdef')
  call feedkeys("\<S-Right>\<S-Right>X\<Esc>", 'tx')
  call assert_equal('Xdef', getline(1))
  call feedkeys("\<S-Right>\<Right>x", 'tx')
  call assert_equal('Xdf', getline(1))
  call feedkeys("i\<S-Left>\<S-Left>Y\<Esc>", 'tx')
  call assert_equal('Y', getline(1))
endfunction

function Test_an_exclusive_selection_ends_before_the_cursor()
  set selection=exclusive
  call setline(1, 'one (two) three')
  for [keys, text] in [['vll', 'on'], ['ve', 'one'], ['vf(', 'one ('], ['fwvib', 'two'], ['fwviw', 'two']]
    execute 'normal! 0' .. keys .. 'y'
    call assert_equal(text, @", keys)
  endfor
endfunction

function Test_an_old_selection_never_takes_the_line_break()
  set selection=old
  call setline(1, ['one', 'two'])
  normal! v$y
  call assert_equal('one', @")
endfunction

function Test_star_searches_for_the_selected_text()
  call setline(1, ['a.b axb', 'axb a.b'])
  call feedkeys('vll*', 'tx')
  call assert_equal([[2, 5], 'n'], [getpos('.')[1:2], mode()])
endfunction

function Test_getregion_gives_the_text_of_each_shape()
  call setline(1, ['abcd', "e\tf", 'gh'])
  let ends = [[0, 1, 3, 0], [0, 3, 2, 0]]
  call assert_equal(['cd', "e\tf", 'gh'], getregion(ends[1], ends[0]))
  call assert_equal(['cd', "e\tf", 'g'], getregion(ends[0], ends[1], {'exclusive': v:true}))
  call assert_equal(getline(1, 3), getregion(ends[0], ends[1], {'type': 'V'}))
  call assert_equal(['bc', '  ', 'h'], getregion(ends[0], ends[1], {'type': "\<C-V>"}))
  call assert_fails('call getregion([0, 9, 1, 0], ends[0])', 'E966:')
endfunction

function Test_getregionpos_gives_the_ends_in_each_line()
  call setline(1, ['aé', '', 'bc'])
  let Columns = {options -> map(getregionpos([0, 1, 2, 0], [0, 3, 1, 0], options), {_, it -> [it[0][2], it[1][2]]})}
  call assert_equal([[2, 3], [0, 0], [1, 1]], Columns({}))
  call assert_equal([[2, 4], [1, 1], [1, 1]], Columns({'eol': v:true}))
endfunction

function Test_a_block_reaches_past_short_lines_with_virtualedit()
  set virtualedit=block
  call setline(1, ['a', 'b'])
  execute "normal! \<C-V>j3ly"
  call assert_equal(['a   ', 'b   '], getreg('"', 1, 1))
  execute "normal! \<C-V>j2lA|"
  call assert_equal(['a  |', 'b  |'], getline(1, '$'))
endfunction

function Test_the_cursor_goes_anywhere_with_virtualedit()
  set virtualedit=all
  call setline(1, ["a\tb", 'c'])
  normal! 3l
  call assert_equal([[0, 1, 2, 2], 4], [getpos('.'), virtcol('.')])
  normal! mmjix
  call assert_equal('c  x', getline(2))
  normal! `mr+
  call assert_equal('a  +    b', getline(1))
endfunction

function Test_onemore_allows_the_end_of_the_line()
  set virtualedit=onemore
  call setline(1, 'ab')
  normal! $
  call assert_equal(2, col('.'))
  normal! 5l
  call assert_equal(3, col('.'))
  call nvim_win_set_cursor(0, [1, 2])
  call assert_equal(3, col('.'))
endfunction
