" The list of buffers, the argument list, and leaving unsaved work.

function Test_a_deleted_buffer_comes_back_under_its_number()
  call writefile(['one', 'two'], 'a')
  edit a
  let number = bufnr()
  edit b
  bdelete a
  call assert_equal([1, 0, 0], [bufexists(number), buflisted(number), bufloaded(number)])
  edit #
  call assert_equal([number, 'two', 1], [bufnr(), getline(2), &buflisted])
  bwipeout
  call assert_false(bufexists(number))
endfunction

function Test_an_unloaded_buffer_stays_in_the_list()
  edit a
  edit b
  bunload a
  call assert_equal([1, 0], [buflisted('a'), bufloaded('a')])
  bnext +let\ g:ran=1
  call assert_equal(['a', 1], [bufname(), g:ran])
endfunction

function Test_a_forced_switch_hides_unsaved_work()
  set nohidden
  edit a
  badd b
  call setline(1, 'work')
  call assert_fails('buffer b', 'E37:')
  buffer! b
  split a
  close!
  call assert_equal(['work'], getbufline('a', 1))
endfunction

function Test_autowrite_saves_before_leaving_or_running_a_program()
  set nohidden autowrite
  args a b
  call setline(1, 'first')
  next
  call setline(1, 'second')
  silent !true
  call assert_equal([['first'], ['second']], [readfile('a'), readfile('b')])
  call setline(1, 'third')
  call assert_fails('edit c', 'E37:')
  set autowriteall
  edit c
  call assert_equal(['third'], readfile('b'))
endfunction

function Test_confirm_asks_about_unsaved_work()
  set nohidden
  edit a
  call setline(1, 'work')
  call feedkeys(":confirm edit b\<CR>c", 'tx')
  call assert_equal(['a', 1], [bufname(), &modified])
  call feedkeys(":confirm edit b\<CR>y", 'tx')
  call assert_equal(['b', ['work']], [bufname(), readfile('a')])
endfunction

function Test_a_window_may_have_its_own_arguments()
  args a b a
  argdedupe
  split
  arglocal c d
  argedit e
  call assert_equal([['c', 'e', 'd'], 1, 'e', 1], [argv(), argidx(), bufname(), arglistid()])
  wincmd w
  call assert_equal([['a', 'b'], 'a b', 0], [argv(), expand('##'), arglistid()])
endfunction

function Test_each_argument_or_buffer_gets_a_window()
  args a b c
  all
  call assert_equal(['a', 'b', 'c'], map(tabpagebuflist(), 'bufname(v:val)'))
  only
  tab ball
  call assert_equal(3, tabpagenr('$'))
endfunction

function Test_switchbuf_reuses_a_window()
  edit a
  new b
  set switchbuf=useopen
  sbuffer a
  call assert_equal([2, 2], [winnr(), winnr('$')])
endfunction

function Test_autochdir_follows_the_file()
  call mkdir('inner')
  set autochdir
  edit inner/a
  call assert_equal(['inner', 'a'], [fnamemodify(getcwd(), ':t'), bufname()])
endfunction

function Test_files_are_found_below_and_above()
  call mkdir('a/b', 'p')
  call writefile([], 'a/b/low')
  call writefile([], 'high')
  let top = getcwd()
  call assert_equal(['a/b/low', 'a/b', []], [findfile('low', '**'), finddir('b', 'a'), findfile('none', '.', -1)])
  cd a/b
  call assert_equal(top .. '/high', findfile('high', ';'))
endfunction

function Test_reading_and_writing_parts_are_events()
  let g:seen = []
  for event in ['FileWritePre', 'FileAppendPost', 'FileReadPre']
    execute 'autocmd' event '* call add(g:seen, "' .. event .. ' " .. expand("<afile>"))'
  endfor
  call setline(1, ['one', 'two'])
  1write part
  2write >> part
  read part
  call assert_equal(['FileWritePre part', 'FileAppendPost part', 'FileReadPre part'], g:seen)
endfunction

function Test_filter_and_sandbox_restrict_a_command()
  args one two
  call assert_match('^\n[^\n]*"two"[^\n]*$', execute('filter /tw/ ls'))
  call assert_fails('sandbox write', 'E48:')
  call assert_fails('sandbox call system("true")', 'E48:')
endfunction
