" The keys and the events of insert mode, and digraphs.

function s:Type(keys)
  call feedkeys(a:keys .. "\<Esc>", 'tx')
  return getline(1, '$')
endfunction

function Test_a_digraph_may_be_typed_in_either_order()
  call assert_equal(['ééΣq'], s:Type("i\<C-k>e'\<C-k>'e\<C-k>S*\<C-k>qq"))
endfunction

function Test_own_digraphs_come_before_the_built_in_ones()
  digraphs e' 8364 qq 955
  call digraph_set('zz', '✓')
  call assert_equal(['€λ✓'], s:Type("i\<C-k>e'\<C-k>qq\<C-k>zz"))
  call assert_equal([["e'", '€'], ['qq', 'λ'], ['zz', '✓']], digraph_getlist())
  call assert_match('qq λ  955', execute('digraphs'))
  call assert_fails("call digraph_get('abc')", 'E1214:')
  call assert_fails("call digraph_set('ab', 'cd')", 'E1215:')
  call assert_fails("call digraph_setlist([['ab']])", 'E1216:')
endfunction

function Test_backspace_joins_two_characters_under_the_digraph_option()
  set digraph
  call assert_equal(['köln'], s:Type("iko\<BS>:ln"))
endfunction

function Test_an_abbreviation_expands_at_the_end_of_its_word()
  iabbrev teh the
  call assert_equal(['the tehx the', 'the!the'], s:Type("iteh tehx teh\<CR>teh\<C-]>!teh"))
endfunction

function Test_an_abbreviation_is_only_what_was_typed_in_this_insert()
  iabbrev teh the
  call setline(1, 'te')
  call assert_equal(['teh '], s:Type('Ah '))
endfunction

function Test_InsertCharPre_may_change_the_character_but_not_the_text()
  autocmd InsertCharPre * if v:char ==# '-' | let v:char = '--' | endif
  call assert_equal(['a--b-'], s:Type("ia-b\<C-v>-"))
  autocmd InsertCharPre * call setline(1, 'gone')
  call assert_fails('normal ax', 'E565:')
endfunction

function Test_events_follow_the_mode()
  let g:seen = []
  autocmd InsertEnter,InsertChange * call add(g:seen, v:insertmode)
  autocmd InsertLeavePre * call add(g:seen, col('.'))
  autocmd InsertLeave * call add(g:seen, col('.'))
  call s:Type("iab\<Insert>c")
  call assert_equal(['i', 'r', 4, 3], g:seen)
endfunction

function Test_the_cursor_comes_back_after_InsertEnter()
  call setline(1, 'abc')
  autocmd InsertEnter * call cursor(1, 3)
  call assert_equal(['-abc'], s:Type('i-'))
endfunction

function Test_a_move_after_CTRL_G_U_is_repeated()
  call setline(1, ['f', 'g'])
  call assert_equal(['f(x)', 'g(x)'], s:Type("A()\<C-g>U\<Left>x\<Esc>j."))
endfunction

function Test_a_caret_takes_the_indent_from_one_line_only()
  call assert_equal(["\ta", 'b', "\tc", 'd', 'e'], s:Type("i\ta\<CR>^\<C-d>b\<CR>c\<CR>0\<C-d>d\<CR>e"))
endfunction

function Test_a_register_may_be_put_as_it_is()
  call setline(1, '    x')
  call setreg('a', ['a', '  b'], 'l')
  set expandtab
  call assert_equal(['a', '  b', '    x'], s:Type("A\<C-r>\<C-o>a"))
  call assert_equal(['a', '  b', '    a', '      b', '    x'], s:Type("A\<C-r>\<C-p>a"))
endfunction

function Test_the_small_delete_register_is_read_anew_by_a_repeat()
  call setline(1, 'ab cd')
  call assert_equal(['<ab> <cd>'], s:Type("ciw<\<C-r>->\<Esc>W."))
endfunction

function Test_virtual_replace_keeps_what_follows_a_tab_in_place()
  call setline(1, "a\tb")
  call assert_equal(["1234\tb"], s:Type('gR1234'))
  call assert_equal(['12345678b'], s:Type('0gR12345678'))
  call assert_equal(['x2345678b'], s:Type("0gRx\t\<BS>"))
endfunction

function Test_startreplace_overtypes()
  call setline(1, 'abc')
  call assert_equal(['xbc'], s:Type(":startreplace\<CR>x"))
endfunction

function Test_backspace_in_replace_mode_brings_back_what_enter_took()
  call setline(1, 'ab  cd')
  call assert_equal(['ab  cd'], s:Type("Rxy\<CR>\<BS>\<BS>\<BS>"))
endfunction

function Test_typing_in_empty_space_fills_it()
  set virtualedit=all
  call setline(1, 'a')
  call assert_equal(['a   bc'], s:Type("A\<Right>\<Right>\<Right>\<Right>\<BS>b\<Esc>ac"))
endfunction

function Test_the_change_starts_before_a_break_in_the_first_column()
  call setline(1, 'a')
  call s:Type("i\<CR>x")
  call assert_equal(1, line("'["))
endfunction
