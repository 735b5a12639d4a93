function Test_options_are_set_for_a_buffer_or_a_window()
  let buffer = nvim_create_buf(v:true, v:false)
  call nvim_set_option_value('textwidth', 33, {'buf': buffer})
  call assert_equal([33, 0, 0], [nvim_get_option_value('tw', {'buf': buffer}), &textwidth, &g:textwidth])
  let window = win_getid()
  split
  call nvim_set_option_value('number', v:true, {'win': window})
  call assert_equal([v:true, 0], [nvim_get_option_value('nu', {'win': window}), &number])
  call assert_fails("call nvim_get_option_value('number', {'buf': 0})", "'buf' cannot be passed")
  call assert_fails("call nvim_get_option_value('tw', {'buf': 0, 'win': 0})", 'cannot use both')
endfunction

function Test_an_option_is_read_for_a_file_type()
  autocmd FileType made_up setlocal textwidth=44
  call assert_equal(44, nvim_get_option_value('textwidth', {'filetype': 'made_up'}))
  call assert_equal([0, 1], [&textwidth, len(getbufinfo({'buflisted': 1}))])
endfunction

function Test_option_info_tells_lists_and_whether_they_were_set()
  let info = nvim_get_option_info2('wildignore', {})
  call assert_equal([v:true, v:false, v:false], [info.commalist, info.flaglist, info.was_set])
  set wildignore=*.o
  call assert_true(nvim_get_option_info2('wildignore', {}).was_set)
  call assert_true(nvim_get_option_info2('shortmess', {}).flaglist)
endfunction

function Test_exec2_gives_output_only_when_asked()
  call assert_equal({'output': 'hi'}, nvim_exec2('echo "hi"', {'output': v:true}))
  call assert_equal({}, nvim_exec2('let g:ran = 1', {}))
  call assert_equal(1, g:ran)
endfunction

function Test_echo_numbers_its_messages()
  let first = nvim_echo([['one', 'Title'], [' two']], v:true, {})
  call assert_match('one two', execute('messages'))
  call assert_notequal(first, nvim_echo([['three']], v:false, {}))
  call assert_equal('mine', nvim_echo([['four']], v:false, {'id': 'mine'}))
endfunction

function Test_set_vvar_refuses_what_let_refuses()
  call nvim_set_vvar('errmsg', "a\nb")
  call assert_equal("a\nb", v:errmsg)
  call assert_fails("call nvim_set_vvar('count', 1)", 'read-only')
endfunction

function Test_a_context_restores_registers_and_variables()
  let @a = 'kept'
  let g:kept = [1, 2]
  let context = nvim_get_context({'types': ['regs', 'gvars']})
  let @a = 'lost'
  unlet g:kept
  call nvim_load_context(context)
  call assert_equal(['kept', [1, 2]], [@a, g:kept])
endfunction

function Test_a_job_is_a_child_process()
  let pid = jobpid(jobstart(['cat']))
  call assert_equal(getpid(), nvim_get_proc(pid).ppid)
  call assert_notequal(-1, index(nvim_get_proc_children(getpid()), pid))
endfunction

function Test_set_text_keeps_the_cursor_on_its_character()
  call setline(1, 'abc')
  call cursor(1, 2)
  call nvim_buf_set_text(0, 0, 1, 0, 1, ['--'])
  call assert_equal(['a--bc', 4], [getline(1), col('.')])
  call nvim_buf_set_text(0, 0, -2, 0, -1, ['!'])
  call assert_equal('a--b!', getline(1))
endfunction

function Test_an_unloaded_buffer_stays_in_the_list()
  let buffer = bufadd('other')
  call bufload(buffer)
  call nvim_buf_delete(buffer, {'unload': v:true})
  call assert_equal([1, v:false], [bufexists(buffer), nvim_buf_is_loaded(buffer)])
endfunction

function Test_a_menu_item_is_selected_and_accepted()
  inoremap <F2> <Cmd>call complete(1, ['one', 'two', 'three'])<CR>
  inoremap <F3> <Cmd>call nvim_select_popupmenu_item(2, v:true, v:true, {})<CR>
  call feedkeys("i\<F2>\<F3>!\<Esc>", 'tx')
  call assert_equal('three!', getline(1))
endfunction

function Test_buf_call_runs_in_the_buffer()
  lua << EOF
  local buffer = vim.api.nvim_create_buf(false, true)
  assert(vim.api.nvim_buf_call(buffer, vim.api.nvim_get_current_buf) == buffer)
  assert(vim.api.nvim_get_current_buf() ~= buffer)
EOF
endfunction

function Test_lua_hears_of_each_change_at_once()
  call setline(1, ['one', 'two'])
  lua << EOF
  local heard = {}
  vim.api.nvim_buf_attach(0, false, {
    on_lines = function(_, _, _, first, last, new_last, size)
      table.insert(heard, { first, last, new_last, size, vim.api.nvim_buf_line_count(0) })
    end,
    on_bytes = function(_, _, _, ...)
      table.insert(heard, { ... })
    end,
  })
  vim.api.nvim_buf_set_text(0, 1, 1, 1, 2, { "x", "yy" })
  table.sort(heard, function(a, b)
    return #a > #b
  end)
  vim.fn.assert_equal({ { 1, 1, 5, 0, 1, 1, 1, 2, 4 }, { 1, 2, 3, 4, 3 } }, heard)
EOF
endfunction

function Test_a_callback_detaches_itself_and_may_not_edit()
  lua << EOF
  local calls, could_edit = 0, nil
  vim.api.nvim_buf_attach(0, false, {
    on_lines = function()
      calls = calls + 1
      could_edit = pcall(vim.api.nvim_buf_set_lines, 0, 0, 0, true, { "more" })
      return true
    end,
  })
  vim.api.nvim_set_current_line("one")
  vim.api.nvim_set_current_line("two")
  vim.fn.assert_equal({ 1, false }, { calls, could_edit })
EOF
endfunction

function Test_lua_hears_of_the_end_of_a_buffer()
  lua << EOF
  local buffer, ended = vim.api.nvim_create_buf(false, true), nil
  vim.api.nvim_buf_attach(buffer, false, {
    on_detach = function(_, number)
      ended = number
    end,
  })
  vim.api.nvim_buf_delete(buffer, {})
  assert(vim.wait(5000, function()
    return ended == buffer
  end))
EOF
endfunction

function Test_a_deleted_change_mark_is_unset()
  normal! itext
  call nvim_buf_del_mark(0, '[')
  call assert_equal([0, 0], nvim_buf_get_mark(0, '['))
endfunction

function Test_nil_from_lua_is_false()
  lua assert(vim.deep_equal({}, vim.api.nvim_buf_get_lines(0, 5, 6, nil)))
endfunction
