" The line after `:`, its completion, its history and its window.

" Types keys on the command line, and gives what the line then is.
function s:Typed(keys)
  call feedkeys(':' .. a:keys .. "\<C-B>\"\<CR>", 'tx')
  return @:[1:]
endfunction

function s:MakeFiles()
  call mkdir('src')
  for name in ['alpha.c', 'alpine.o', 'Beta', 'src/main.c']
    call writefile([], name)
  endfor
endfunction

function Test_tab_goes_through_the_matches_and_back_to_the_word()
  call s:MakeFiles()
  call assert_equal('e alpha.c', s:Typed("e al\<Tab>"))
  call assert_equal('e alpine.o', s:Typed("e al\<Tab>\<C-N>"))
  call assert_equal('e al', s:Typed("e al\<Tab>\<Tab>\<Tab>"))
  call assert_equal('e alpine.o', s:Typed("e al\<S-Tab>"))
  call assert_equal('e al', s:Typed("e al\<Tab>\<C-E>"))
  call assert_equal('e src/main.c', s:Typed("e s\<Tab>\<Tab>"))
  call assert_equal('e src/main.c', s:Typed("e **/ma\<Tab>"))
endfunction

function Test_wildmode_says_what_each_press_does()
  call s:MakeFiles()
  set wildmode=longest,full
  call assert_equal('e alp', s:Typed("e a\<Tab>"))
  call assert_equal('e alpha.c', s:Typed("e a\<Tab>\<Tab>"))
  set wildmode=noselect:full
  call assert_equal('e a', s:Typed("e a\<Tab>"))
  call assert_equal('e alpha.c', s:Typed("e a\<Tab>\<Tab>"))
endfunction

function Test_options_choose_which_files_match()
  call s:MakeFiles()
  call assert_equal('e alpha.c alpine.o', s:Typed("e a\<C-A>"))
  call assert_equal('e alp', s:Typed("e a\<C-L>"))
  set wildignore=*.o wildignorecase
  call assert_equal('e alpha.c', s:Typed("e a\<C-A>"))
  call assert_equal('e Beta', s:Typed("e b\<Tab>"))
endfunction

function Test_a_mapping_completes_by_wildcharm()
  set wildcharm=24
  cnoremap <F2> <C-X>
  call assert_equal('set wildcharm', s:Typed("set wildcharm\<BS>\<Tab>\<Tab>"))
  call assert_equal('set wrapscan', s:Typed("set wraps\<F2>"))
endfunction

function Test_the_command_decides_what_is_completed()
  let g:answer = 42
  command -nargs=1 -complete=customlist,Offer Pick :
  execute "function Offer(word, line, at)\nreturn [a:word .. a:at]\nendfunction"
  call assert_equal('echo 1 + g:answer', s:Typed("echo 1 + g:ans\<Tab>"))
  call assert_equal('call getqflist(', s:Typed("call getqfl\<Tab>"))
  call assert_equal('set nowrapscan', s:Typed("set nowraps\<Tab>"))
  call assert_equal('set tabstop=8', s:Typed("set tabstop=\<Tab>"))
  call assert_equal('new | silent copen', s:Typed("new | silent cope\<Tab>"))
  call assert_equal('Pick x6', s:Typed("Pick x\<Tab>"))
  call assert_fails("call getcompletion('', 'nonsense')", 'E475:')
endfunction

function Test_expressions_edit_the_line()
  call setline(1, 'see notes.txt')
  call assert_equal('a3', s:Typed("a\<C-R>=1 + 2\<CR>"))
  call assert_equal('ABC', s:Typed("abc\<C-\>etoupper(getcmdline())\<CR>"))
  call assert_equal('a-bc', s:Typed("abc\<C-\>esetcmdpos(2) ? '' : getcmdline()\<CR>-"))
  call assert_equal('new', s:Typed("old\<Cmd>call setcmdline('new')\<CR>"))
  call assert_equal('see', s:Typed("s\<C-R>\<C-W>"))
  normal! w
  call assert_equal('notes.txt', s:Typed("\<C-R>\<C-F>"))
endfunction

function Test_abbreviations_and_digraphs_work_in_the_line()
  cabbrev hw hello
  call assert_equal('hello x', s:Typed('hw x'))
  call assert_equal('é', s:Typed("\<C-K>e'"))
endfunction

function Test_each_change_of_the_line_is_an_event()
  let g:seen = []
  autocmd CmdlineChanged : call add(g:seen, getcmdline())
  call feedkeys(":ab\<Left>\<BS>\<Esc>/c\<Esc>", 'tx')
  call assert_equal(['a', 'ab', 'b'], g:seen)
endfunction

function Test_keys_go_to_further_matches_of_a_search()
  call setline(1, ['start', 'a one', 'a two', 'a three'])
  call feedkeys("/a \<C-G>\<C-G>\<C-T>\<CR>", 'tx')
  call assert_equal(3, line('.'))
  call feedkeys("gg/on\<C-L>\<CR>", 'tx')
  call assert_equal('one', @/)
endfunction

function Test_history_entries_keep_their_numbers()
  for line in ['one', 'two', 'three']
    call histadd('cmd', line)
  endfor
  call assert_equal(1, histdel(':', '^tw'))
  call assert_equal([3, 'one', '', 'one'], [histnr(':'), histget(':', 1), histget(':', 2), histget(':', -2)])
  call assert_equal(['      #  cmd history', '      1  one', '>     3  three'], split(execute('history cmd'), "\n"))
endfunction

function Test_the_window_runs_an_edited_line_of_the_history()
  let g:events = []
  autocmd CmdwinEnter,CmdwinLeave * call add(g:events, expand('<afile>') .. getcmdwintype())
  call histadd(':', 'let g:n = 1')
  call feedkeys("q:kA0\<CR>", 'tx')
  call assert_equal([10, 1, 2, '::'], [g:n, winnr('$'), len(g:events), g:events[0]])
  call feedkeys(":let g:n = 2\<C-F>A3\<CR>", 'tx')
  call assert_equal(23, g:n)
  call feedkeys("q:ilet g:n = 0\<Esc>:q\<CR>", 'tx')
  call assert_equal([23, 1], [g:n, winnr('$')])
endfunction

function Test_the_window_searches_and_cannot_be_left()
  call setline(1, ['a', 'b'])
  call feedkeys("q/ib\<CR>", 'tx')
  call assert_equal(2, line('.'))
  call assert_fails('call feedkeys("q:\<C-W>k", "tx")', 'E11:')
endfunction

function Test_a_short_command_has_a_full_name()
  command Greeting :
  call assert_equal(['substitute', 'echo', 'Greeting', ''], map([':2s', 'ec', 'Gree', 'zzz'], 'fullcommand(v:val)'))
endfunction

function Test_tab_completes_the_names_of_lua()
  lua _G.Mine = { first = 1, second = 2 }
  call feedkeys(":lua print(1 + Mine.se\<Tab>\<Home>\"\<CR>", 'xt')
  call assert_equal('"lua print(1 + Mine.second', @:)
endfunction
