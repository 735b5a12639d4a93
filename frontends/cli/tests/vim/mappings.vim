" Mappings, and the functions that read and feed keys.

function s:letters()
  return 'abc'
endfunction

function Test_an_expression_mapping_calls_a_function_of_its_script()
  inoremap <expr> x <SID>letters()
  normal ix
  call assert_equal('abc', getline(1))
endfunction

function Test_an_expression_mapping_sees_only_its_own_count_and_cannot_move_the_cursor()
  call setline(1, ['one', 'two', 'three', 'four'])
  nnoremap <expr> Q cursor(4, 1) ? '' : 'A' . v:count . "\<Esc>"
  call feedkeys('2GQ', 'tx')
  call assert_equal('two0', getline(2))
endfunction

function Test_a_script_mapping_remaps_only_its_own_names()
  inoremap <SID>name mine
  inoremap a wrong
  inoremap <script> x a<SID>name
  normal ix
  call assert_equal('amine', getline(1))
endfunction

function Test_a_mapping_can_be_saved_and_put_back()
  nnoremap <buffer> <silent> <Space>a A<Bar><Esc>
  let saved = maparg('<Space>a', 'n', 0, 1)
  call assert_equal(['<Space>a', 'A<Bar><Esc>', 'n'], [saved.lhs, saved.rhs, saved.mode])
  call assert_equal([1, 1, 1, 0], [saved.buffer, saved.silent, saved.noremap, saved.expr])
  call assert_equal('A|<Esc>', maparg(' a', 'n'))
  nunmap <buffer> <Space>a
  call assert_equal([], filter(maplist(), 'v:val.lhs == "<Space>a"'))
  call mapset(saved)
  call feedkeys(' a', 'x')
  call assert_equal('|', getline(1))
endfunction

function Test_mappings_are_listed_with_their_marks()
  nmap ,a <Nop>
  xnoremap <buffer> ,b y
  call assert_equal(['x  ,b          *@y', 'n  ,a            <Nop>'], split(execute('map ,'), "\n"))
  call assert_fails('nmap <buffer> <unique> ,a x', 'E225:')
endfunction

function Test_hasmapto_compares_keys_and_not_their_spelling()
  nmap a <plug>(thing)
  call assert_equal([1, 0], [hasmapto('<Plug>(thing)'), hasmapto('<Plug>(thing)', 'i')])
endfunction

function Test_keytrans_spells_keys_for_a_mapping()
  call assert_equal('<C-W><lt><Space><Left>é', keytrans("\<C-W>< \<Left>é"))
endfunction

function Test_langmap_translates_typed_commands_but_not_text()
  set langmap=фa,чд;xl
  call setline(1, 'abc')
  call feedkeys("дчфч\<Esc>", 'tx')
  call assert_equal('acч', getline(1))
endfunction

function Test_fed_keys_wait_for_the_flag_x()
  call feedkeys('b', 't')
  call feedkeys('ia', 'i')
  call assert_equal('', getline(1))
  call feedkeys('c', 'x')
  call assert_equal('abc', getline(1))
endfunction

function Test_keys_that_a_mapping_feeds_run_before_the_rest()
  nnoremap Q <Cmd>call feedkeys("Afed\<lt>Esc>", 'in')<CR>
  call feedkeys('QA!', 'tx')
  call assert_equal('fed!', getline(1))
endfunction

function Test_getchar_peeks_polls_and_waits()
  call assert_equal([0, ''], [getchar(0), getcharstr(0)])
  call feedkeys("ab\<Left>", 't')
  call assert_equal([97, 97, 'b', "\<Left>"], [getchar(1), getchar(0), getchar(-1, {'number': 0}), getchar()])
endfunction

function Test_inputsave_keeps_the_rest_of_a_mapping_from_a_question()
  function Ask()
    call inputsave()
    call feedkeys("answer\<CR>", 't')
    let g:answer = input("first line\nsecond: ", 'my ')
    call inputrestore()
  endfunction
  nnoremap Q <Cmd>call Ask()<CR>irest
  call feedkeys('Q', 'tx')
  call assert_equal(['my answer', 'rest'], [g:answer, getline(1)])
endfunction

function Test_brackets_walk_the_quickfix_list()
  call setline(1, ['a', 'b', 'c', 'd'])
  call setqflist(map(range(1, 4), '{"bufnr": bufnr(), "lnum": v:val}'))
  let lines = []
  for keys in ['2]q', '[q', ']Q', '[Q']
    execute 'normal' keys
    call add(lines, line('.'))
  endfor
  call assert_equal([3, 2, 4, 1], lines)
endfunction

function Test_select_mode_has_mappings_of_its_own()
  call setline(1, 'one two')
  xnoremap q <Esc>Avisual
  snoremap q <Esc>Aselect
  call feedkeys('ghq', 'tx')
  vnoremap w U
  call feedkeys('0ghw', 'tx')
  call assert_equal('One twoselect', getline(1))
endfunction

function Test_brackets_and_a_space_add_empty_lines_again_and_again()
  call setline(1, 'text')
  call feedkeys('2] .[ ', 'tx')
  call assert_equal([['', 'text', '', '', '', ''], 2], [getline(1, '$'), line('.')])
endfunction

function Test_a_macro_runs_on_each_selected_line()
  call setline(1, ['a', 'b', 'c'])
  let @q = "A!\<Esc>"
  call feedkeys('Vj@q', 'tx')
  call assert_equal(['a!', 'b!', 'c'], getline(1, '$'))
endfunction

function Test_verbose_says_where_a_mapping_is_from()
  nnoremap Q x
  call assert_match('Last set from .*mappings.vim line \d', execute('verbose nmap Q'))
endfunction

function Test_an_expression_mapping_cannot_change_the_text()
  nnoremap <expr> Q setline(1, 'changed')
  call assert_fails('normal Q', 'E565:')
endfunction

function Test_input_completes_as_it_is_told()
  call writefile([], 'pantry')
  call feedkeys("pan\<Tab>\<CR>", 't')
  call assert_equal('pantry', input('File: ', '', 'file'))
endfunction

function Test_a_secret_answer_is_not_kept()
  call feedkeys("opex\<BS>n\<CR>", 't')
  call assert_equal(['open', ''], [inputsecret('Password: '), histget('input')])
endfunction

function Test_a_client_can_type_a_command_key()
  call timer_start(0, {-> nvim_input('<Cmd>let g:done = 1<CR><Esc>')})
  call feedkeys('i', 'tx!')
  call assert_equal(1, g:done)
endfunction
