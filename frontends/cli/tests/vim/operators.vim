function Test_operatorfunc_may_be_a_lambda()
  let g:calls = []
  let &operatorfunc = {kind -> add(g:calls, [kind, col("'["), col("']"), v:count, v:register])}
  call setline(1, 'one two three four')
  normal! "ag@2w
  normal! 2w.
  call assert_equal([['char', 1, 8, 2, 'a'], ['char', 9, 18, 2, 'a']], g:calls)
endfunction

function Test_a_text_object_of_a_mapping_is_repeated()
  onoremap il :<C-U>normal! ^vg_<CR>
  call setline(1, ['  one  ', '    two '])
  execute "normal cilX\<Esc>j."
  call assert_equal(['  X  ', '    X '], getline(1, '$'))
endfunction

function Test_a_mapping_sees_the_pending_operator()
  onoremap m <Cmd>let g:seen = [v:operator, v:count, v:register, mode(1)]<CR>
  call setline(1, 'text')
  normal "b2gU3Vm
  call assert_equal(['gU', 6, 'b', 'noV'], g:seen)
endfunction

function Test_an_operator_takes_the_last_selection()
  call setline(1, 'abcdef')
  execute "normal! lvl\<Esc>$dgv"
  call assert_equal('adef', getline(1))
endfunction

function Test_operators_mark_what_they_worked_on()
  call setline(1, ['  ab 9 c', 'd 99'])
  normal! wgUU
  call assert_equal([1, 8], [col("'["), col("']")])
  execute "normal! Vj\<C-A>"
  call assert_equal([[1, 6], [2, 5]], [getpos("'[")[1:2], getpos("']")[1:2]])
  normal! yy
  call assert_equal(v:maxcol, getpos("']")[2])
endfunction

function Test_a_doubled_rot13_takes_the_line()
  call setline(1, 'abc')
  normal! g??
  call assert_equal('nop', getline(1))
endfunction

function Test_a_block_insert_goes_where_the_typing_began()
  call setline(1, ['abc', 'def'])
  execute "normal! \<C-V>jI\<Right>-\<Esc>"
  call assert_equal(['a-bc', 'd-ef'], getline(1, '$'))
endfunction

function Test_r_copies_from_the_line_below()
  call setline(1, ['....', 'ab'])
  execute "normal! 3r\<C-E>"
  call assert_equal('ab..', getline(1))
endfunction

function Test_a_hyphen_after_a_word_is_no_sign_with_blank()
  set nrformats+=blank
  call setline(1, ['page-7', 'page -7'])
  execute "normal! \<C-A>j0\<C-A>"
  call assert_equal(['page-8', 'page -6'], getline(1, '$'))
endfunction

function Test_cpoptions_make_a_yank_repeatable_and_cw_take_blanks()
  set cpoptions+=y cpoptions-=_
  call setline(1, 'one two three')
  normal! yew.
  call assert_equal('two', @")
  normal! cw-
  call assert_equal('one -three', getline(1))
endfunction

function Test_a_key_without_a_meaning_beeps()
  call assert_beeps('normal! zq')
  call assert_nobeep("normal! df\<Esc>")
endfunction

function Test_a_negative_undolevels_clears_the_way_back()
  call setline(1, 'one')
  set undolevels=-1
  normal! A two
  set undolevels=100
  normal! A three
  normal! uuu
  call assert_equal('one two', getline(1))
endfunction

function Test_undojoin_is_refused_after_undo()
  call setline(1, 'one')
  undo
  call assert_fails('undojoin', 'E790:')
endfunction

function Test_U_restores_the_line_of_an_empty_buffer()
  normal! aone
  normal! atwo
  normal! U
  call assert_equal([''], getline(1, '$'))
endfunction

function Test_dot_in_insert_mode_repeats_the_change_before()
  call setline(1, 'abcd')
  normal! x
  execute "normal! i<\<C-O>.>"
  call assert_equal('<>cd', getline(1))
endfunction

function Test_a_function_does_not_change_what_dot_repeats()
  function Mark()
    normal! A!
  endfunction
  call setline(1, 'abc')
  normal! x
  call Mark()
  normal! 0.
  call assert_equal('c!', getline(1))
endfunction
