" What the editor reads when it starts, and its flags. Each test starts another process.

function s:write(path, lines)
  call mkdir(fnamemodify(a:path, ':h'), 'p')
  call writefile(a:lines, a:path)
endfunction

" Writes a script that notes its name in g:log.
function s:noting(path, name)
  call s:write(a:path, ['let g:log = get(g:, "log", []) + [' . string(a:name) . ']'])
endfunction

function s:use_own_folders()
  let $XDG_CONFIG_HOME = getcwd() . '/config'
  let $XDG_DATA_HOME = getcwd() . '/data'
endfunction

" The value of an expression in an editor that has started with these flags.
function s:after_start(flags, expression)
  let report = 'call writefile([string(' . a:expression . ')], "answer")'
  call system([v:progpath, '--headless', '-n', '--listen', getcwd() . '/child'] + a:flags + ['-c', report, '-c', 'qa!'])
  return eval(readfile('answer')[0])
endfunction

function s:install_everything()
  call s:use_own_folders()
  call s:noting(stdpath('config') . '/init.vim', 'init')
  call s:noting(stdpath('config') . '/plugin/b.vim', 'b')
  call s:noting(stdpath('config') . '/plugin/a.vim', 'a')
  call s:noting(stdpath('config') . '/after/plugin/z.vim', 'after')
  call s:noting(stdpath('data') . '/site/pack/mine/start/one/plugin/deep/one.vim', 'package')
  call s:noting(stdpath('data') . '/site/pack/mine/start/one/after/plugin/one.vim', 'its after')
  call s:noting(stdpath('data') . '/site/pack/mine/opt/two/plugin/two.vim', 'optional')
endfunction

function Test_plugins_load_after_the_configuration_in_order()
  call s:install_everything()
  call assert_equal(['init', 'a', 'b', 'package', 'its after', 'after'], s:after_start([], 'g:log'))
  call assert_equal(stdpath('config') . '/init.vim', s:after_start([], '$MYVIMRC'))
endfunction

function Test_flags_keep_plugins_or_the_configuration_out()
  call s:install_everything()
  let log = 'get(g:, "log", [])'
  call assert_equal(['init'], s:after_start(['--noplugin'], log))
  call assert_equal(['init'], s:after_start(['--cmd', 'set noloadplugins'], log))
  call assert_equal([], s:after_start(['-u', 'NONE'], log))
  call assert_equal([], s:after_start(['--clean'], log))
  call assert_equal('a', s:after_start(['-u', 'NORC'], log)[0])
endfunction

function Test_a_failing_plugin_stops_no_other()
  call s:write('mine/plugin/a.vim', ['NoSuchCommand'])
  call s:noting('mine/plugin/b.vim', 'b')
  call assert_equal(['b'], s:after_start(['--clean', '--cmd', 'set rtp^=mine'], 'g:log'))
endfunction

function Test_a_package_added_with_a_bang_loads_once_with_the_plugins()
  call s:use_own_folders()
  call s:write(stdpath('config') . '/init.vim', ['packadd! two', 'let g:log = ["init"]'])
  call s:noting(stdpath('config') . '/pack/mine/opt/two/plugin/two.vim', 'two')
  call assert_equal(['init', 'two'], s:after_start([], 'g:log'))
endfunction

function Test_ftdetect_gives_the_first_file_its_type_and_its_plugin()
  call s:write('mine/ftdetect/recipe.vim', ['autocmd BufRead,BufNewFile *.dish setfiletype recipe'])
  call s:write('mine/ftplugin/recipe.vim', ['setlocal textwidth=33'])
  let flags = ['--clean', '--cmd', 'set rtp^=mine', 'soup.dish']
  call assert_equal(['recipe', 33], s:after_start(flags, '[&filetype, &textwidth]'))
endfunction

function Test_files_open_in_windows_or_tabs()
  let shown = '[winlayout()[0], winnr(), map(range(1, winnr("$")), "bufname(winbufnr(v:val))")]'
  call assert_equal(['col', 1, ['a', 'b']], s:after_start(['--clean', '-o', 'a', 'b'], shown))
  call assert_equal(['row', 1, ['a', 'b', '']], s:after_start(['--clean', '-O3', 'a', 'b'], shown))
  call assert_equal([1, 2, 'a'], s:after_start(['--clean', '-p', 'a', 'b'], '[tabpagenr(), tabpagenr("$"), @%]'))
endfunction

function Test_flags_set_options_and_source_scripts_in_their_turn()
  call s:noting('my script.vim', 'script')
  let flags = ['--clean', '-N', '-R', '-b', 'a', '-c', 'let g:log = ["first"]', '-S', 'my script.vim']
  call assert_equal([1, 1, ['first', 'script']], s:after_start(flags, '[&readonly, &binary, g:log]'))
endfunction

function Test_silent_ex_mode_runs_standard_input()
  call writefile(['one', 'two'], 'text')
  let commands = ['%s/o/0/', 'if 1', '2print', 'endif', 'wq', '']
  call assert_equal(['tw0'], systemlist([v:progpath, '--clean', '-n', '-es', 'text'], commands))
  call assert_equal([0, ['0ne', 'tw0']], [v:shell_error, readfile('text')])
  call system([v:progpath, '--clean', '-n', '-es', 'text'], ['NoSuchCommand', ''])
  call assert_equal(1, v:shell_error)
endfunction

function Test_keys_are_typed_from_a_file()
  call writefile(["ihello\<Esc>:wq"], 'keys')
  call system([v:progpath, '--clean', '-n', '--headless', '--listen', getcwd() . '/child', '-s', 'keys', 'text'])
  call assert_equal(['hello'], readfile('text'))
endfunction

function Test_the_daemon_loads_plugins_once_for_all_its_sessions()
  call s:install_everything()
  let server = ['--server', getcwd() . '/daemon']
  try
    for _ in range(2)
      call assert_equal('6', trim(system([v:progpath, 'ex'] + server + ['echo len(g:log)'])))
    endfor
  finally
    call system([v:progpath, 'stop'] + server)
  endtry
endfunction

function Test_the_first_empty_buffer_is_entered()
  let flags = ['--clean', '--cmd', 'let g:count = 0 | autocmd BufEnter * let g:count += 1']
  call assert_equal(1, s:after_start(flags, 'g:count'))
endfunction

function Test_lua_configures_and_its_plugins_follow_those_in_vim_script()
  call s:use_own_folders()
  call s:write(stdpath('config') . '/init.lua', ['vim.g.log = { vim.fn.fnamemodify(vim.env.MYVIMRC, ":t") }'])
  call s:write(stdpath('config') . '/plugin/a.lua', ['vim.cmd([[call add(g:log, "a")]])'])
  call s:noting(stdpath('config') . '/plugin/b.vim', 'b')
  call s:write(stdpath('config') . '/ftplugin/dish.lua', ['vim.cmd([[call add(g:log, "dish")]])'])
  call s:write(stdpath('config') . '/colors/plain.lua', ['vim.cmd([[call add(g:log, "plain")]])'])
  let flags = ['-c', 'setfiletype dish', '-c', 'colorscheme plain']
  call assert_equal(['init.lua', 'b', 'a', 'dish', 'plain'], s:after_start(flags, 'g:log'))
endfunction

" Starts an editor with --embed, whose configuration notes what it finds.
function s:embed()
  call s:write('init.vim', ['let g:found = [get(g:, "gui", 0), len(nvim_list_uis())]', 'let g:events = []',
        \ 'autocmd VimEnter * call add(g:events, "VimEnter")', 'autocmd UIEnter * call add(g:events, "UIEnter")'])
  call s:write('notes', ['text'])
  return jobstart([v:progpath, '--embed', '-n', '-i', 'NONE', '-u', 'init.vim', 'notes'], #{rpc: v:true})
endfunction

function Test_an_embedder_that_never_attaches_finds_the_start_done()
  let child = s:embed()
  call rpcrequest(child, 'nvim_get_api_info')
  call assert_equal(['text'], rpcrequest(child, 'nvim_buf_get_lines', 0, 0, -1, v:true))
  call assert_equal([0, 0], rpcrequest(child, 'nvim_get_var', 'found'))
endfunction

function Test_a_ui_prepares_and_attaches_before_the_configuration_runs()
  let child = s:embed()
  call rpcrequest(child, 'nvim_exec_lua', 'vim.g.gui = 1', [])
  call assert_equal(0, rpcrequest(child, 'nvim_eval', 'exists("g:found")'))
  call rpcrequest(child, 'nvim_ui_attach', 40, 10, #{ext_linegrid: v:true})
  call assert_equal([[1, 1], ['VimEnter', 'UIEnter']], rpcrequest(child, 'nvim_eval', '[g:found, g:events]'))
endfunction

function Test_an_embedded_command_line_runs_though_the_client_says_nothing()
  let child = jobstart([v:progpath, '--embed', '--clean', '-n', '-c', 'cquit 3'])
  call assert_equal([3], jobwait([child]))
  call system([v:progpath, '--embed', '--clean', '-n', '-c', 'cquit 4'], '')
  call assert_equal(4, v:shell_error)
endfunction

function Test_a_client_can_type_a_command_with_cmd()
  let child = s:embed()
  call rpcrequest(child, 'nvim_input', 'i<Cmd>let g:mode = mode()<CR>x<Esc>')
  call assert_equal(['i', 'xtext'], rpcrequest(child, 'nvim_eval', '[g:mode, getline(1)]'))
endfunction

function Test_a_script_ends_a_clean_headless_editor_with_cquit()
  let socket = getcwd() . '/child'
  let stop = printf('call rpcnotify(sockconnect("pipe", %s, #{rpc: 1}), "nvim_command", "cquit 5")', string(socket))
  let child = jobstart([v:progpath, '--headless', '--clean', '-n', '--listen', socket, '-c', 'echomsg "ready"'],
        \ #{on_stderr: {_, lines -> lines[0] ==# 'ready' ? execute(stop) : 0}})
  call assert_equal([5], jobwait([child]))
endfunction

function Test_clean_keeps_neovims_indentation_with_any_configuration()
  call s:write('init.lua', [])
  call assert_equal([0, 8], s:after_start(['--clean', '-u', 'init.lua'], '[&expandtab, &shiftwidth]'))
endfunction

function Test_getchar_is_not_reported_as_blocking()
  let child = s:embed()
  call rpcrequest(child, 'nvim_input', ':call getchar()<CR>')
  call assert_false(rpcrequest(child, 'nvim_get_mode').blocking)
  call rpcrequest(child, 'nvim_input', 'xf')
  call assert_true(rpcrequest(child, 'nvim_get_mode').blocking)
endfunction

function Test_ctrl_c_after_an_ambiguous_mapping_reaches_that_mapping()
  let child = s:embed()
  call rpcrequest(child, 'nvim_command', 'set notimeout | nnoremap Qx x')
  call rpcrequest(child, 'nvim_command', 'nnoremap Q <Cmd>lua vim.g.got_key = pcall(vim.fn.getcharstr)<CR>')
  call rpcrequest(child, 'nvim_input', 'Q')
  call rpcrequest(child, 'nvim_input', '<C-c>')
  call assert_equal([v:false, ''], rpcrequest(child, 'nvim_eval', '[g:got_key, v:errmsg]'))
endfunction

function Test_the_first_file_keeps_what_the_configuration_defined_for_its_buffer()
  call s:write('init.vim', ['nnoremap <buffer> Q x', 'let b:kept = 1', 'command -buffer Mine echo'])
  call s:write('notes', ['text'])
  let kept = '[maparg("Q", "n"), b:kept, exists(":Mine")]'
  call assert_equal(['x', 1, 2], s:after_start(['--clean', '-u', 'init.vim', 'notes'], kept))
endfunction
