function Test_a_register_is_saved_and_restored_whole()
  call setline(1, ['abc', 'def'])
  execute "normal! \<C-V>jl\"qy"
  let saved = getreginfo('"')
  call assert_equal({'regcontents': ['ab', 'de'], 'regtype': "\<C-V>2", 'points_to': 'q'}, saved)
  normal! yy"qyl
  call setreg('"', saved)
  call assert_equal(saved, getreginfo('"'))
  call assert_true(getreginfo('q').isunnamed)
  call assert_equal({}, getreginfo('z'))
endfunction

function Test_setreg_appends_and_clears()
  call setreg('a', 'one')
  call setreg('A', 'two')
  call assert_equal('onetwo', @a)
  call setreg('a', ['three'], 'a')
  call assert_equal([['onetwo', 'three'], 'V'], [getreg('a', 1, 1), getregtype('a')])
  call setreg('a', [])
  call assert_equal([], getreg('a', 1, 1))
  call setreg('b', "x\nyy", 'b7u')
  call assert_equal("\<C-V>7", getregtype('"'))
  call assert_fails("call setreg('/', ['a', 'b'])", 'E883:')
endfunction

function Test_a_line_feed_in_a_list_item_is_a_nul()
  call setreg('a', ["x\ny"], 'v')
  call assert_equal(["x\ny"], getreg('a', 1, 1))
  normal! "ap
  call assert_equal(["x\ny"], getline(1, '$'))
endfunction

function Test_the_expression_register_gives_its_text_or_its_value()
  call setreg('=', '6 * 7')
  call assert_equal(['42', '6 * 7'], [getreg('='), getreg('=', 1)])
endfunction

function Test_iput_takes_the_indent_of_the_line()
  setlocal expandtab
  call setline(1, '    here')
  call setreg('a', ['top', '  inner'])
  iput a
  call assert_equal(['    here', '    top', '      inner'], getline(1, '$'))
  call assert_equal([3, 7], getpos('.')[1:2])
endfunction

function Test_zy_and_zp_leave_no_trailing_spaces()
  call setline(1, ['a   |', 'bbb |', '<>', '<>'])
  execute "normal! \<C-V>j3lzy3Gzp"
  call assert_equal(['<a>', '<bbb>'], getline(3, 4))
endfunction

function Test_the_last_insert_is_put_as_it_was_typed()
  execute "normal! iab\<BS>c\<Esc>"
  normal! ".p
  call assert_equal('acac', getline(1))
endfunction

function Test_a_recording_fires_events_and_Q_runs_it()
  let g:seen = []
  autocmd RecordingEnter * call add(g:seen, reg_recording())
  autocmd RecordingLeave * call add(g:seen, v:event.regcontents)
  nnoremap ,, q
  call setline(1, 'abcdef')
  call feedkeys('qwx,,', 'tx')
  call assert_equal([['w', 'x'], 'x', 'w'], [g:seen, @w, reg_recorded()])
  normal! 2Q
  call assert_equal('def', getline(1))
endfunction

function Test_a_macro_knows_its_register()
  let @e = ":let g:name = reg_executing()\n"
  normal! @e
  call assert_equal(['e', ''], [g:name, reg_executing()])
endfunction

function Test_a_register_runs_as_a_script_with_continued_lines()
  let @s = "let g:sum = 1\n  \\ + 2\n"
  @s
  call assert_equal(3, g:sum)
endfunction

function Test_no_register_is_the_unnamed_one_at_first()
  call setreg('0', 'zero')
  call assert_equal([v:false, '"'], [getreginfo('0').isunnamed, getreginfo('"').points_to])
endfunction
