" Scripts along 'runtimepath' and 'packpath'.

function s:write(path, lines)
  call mkdir(fnamemodify(a:path, ':h'), 'p')
  call writefile(a:lines, a:path)
endfunction

function s:noting(path)
  let g:log = []
  call s:write(a:path, ['call add(g:log, ' . string(a:path) . ')'])
endfunction

function Test_runtime_sources_the_first_file_or_all()
  call s:noting('one/x/a.vim')
  call s:noting('two/x/a.vim')
  call s:noting('two/x/b.vim')
  set runtimepath=one,two
  runtime x/a.vim
  call assert_equal(['one/x/a.vim'], g:log)
  let g:log = []
  runtime! x/b.vim x/a*
  call assert_equal(['one/x/a.vim', 'two/x/b.vim', 'two/x/a.vim'], g:log)
endfunction

function Test_runtime_goes_on_after_a_failing_file()
  call s:write('one/x/a.vim', ['NoSuchCommand'])
  call s:noting('one/x/b.vim')
  set runtimepath=one
  call assert_fails('runtime! x/*.vim', 'E492:')
  call assert_equal(['one/x/b.vim'], g:log)
endfunction

function Test_runtime_looks_in_the_packages_that_it_is_told_to()
  call s:noting('site/pack/p/start/s/x.vim')
  call s:noting('site/pack/p/opt/o/x.vim')
  set packpath=site
  runtime! OPT x.vim
  runtime! START x.vim
  call assert_equal(['site/pack/p/opt/o/x.vim', 'site/pack/p/start/s/x.vim'], g:log)
endfunction

function Test_a_lua_file_is_run_as_lua()
  call s:write('one/x/a.lua', ['vim.g.answer = 42'])
  set runtimepath=one
  runtime! x/*
  call assert_equal(42, g:answer)
endfunction

function Test_packadd_loads_a_package_and_lists_its_folders()
  call s:noting('site/pack/p/opt/o/plugin/o.vim')
  call mkdir('site/pack/p/opt/o/after')
  let &packpath = getcwd() . '/site'
  let &runtimepath = &packpath . ',' . &packpath . '/after'
  packadd o
  call assert_equal(['site/pack/p/opt/o/plugin/o.vim'], g:log)
  let folders = map(split(&runtimepath, ','), 'fnamemodify(v:val, ":.")')
  call assert_equal(['site', 'site/pack/p/opt/o', 'site/pack/p/opt/o/after', 'site/after'], folders)
  call assert_fails('packadd missing', 'E919:')
endfunction

function Test_a_new_file_type_takes_back_what_the_last_one_did()
  call s:write('one/ftplugin/soup.vim', ['setlocal textwidth=7', 'let b:undo_ftplugin = "setlocal textwidth=0"'])
  call s:noting('one/ftplugin/soup_more.vim')
  call s:noting('one/indent/soup.vim')
  call s:noting('one/ftplugin/stew/extra.vim')
  set runtimepath^=one
  set filetype=soup
  call assert_equal([7, ['one/ftplugin/soup_more.vim', 'one/indent/soup.vim']], [&textwidth, g:log])
  set filetype=stew
  call assert_equal([0, 'one/ftplugin/stew/extra.vim'], [&textwidth, g:log[-1]])
endfunction

function Test_file_type_plugins_run_before_autocommands_unless_they_are_off()
  call s:noting('one/ftplugin/soup.vim')
  set runtimepath^=one
  autocmd FileType soup call add(g:log, 'autocommand ' . did_filetype())
  set filetype=soup
  call assert_equal(['one/ftplugin/soup.vim', 'autocommand 1'], g:log)
  filetype plugin off
  call assert_match('detection:ON  plugin:OFF  indent:ON', execute('filetype'))
  new
  set filetype=soup
  call assert_equal(3, len(g:log))
  call assert_fails('filetype sideways', 'E475:')
endfunction

function Test_compiler_sets_options_for_one_buffer_or_all()
  call s:write('one/compiler/oven.vim', ['let current_compiler = "oven"', 'CompilerSet makeprg=bake'])
  set runtimepath^=one
  compiler oven
  call assert_equal(['bake', 'make', 'oven'], [&l:makeprg, &g:makeprg, b:current_compiler])
  compiler! oven
  call assert_equal('bake', &g:makeprg)
  call assert_fails('compiler grill', 'E666:')
endfunction

function Test_sourced_scripts_are_listed()
  call s:write('one/mine.vim', ['let s:secret = 3'])
  source one/mine.vim
  let [found] = getscriptinfo({'name': 'mine\.vim$'})
  call assert_equal({'secret': 3}, getscriptinfo({'sid': found.sid})[0].variables)
  call assert_match(found.sid . ': .*one/mine.vim', execute('scriptnames'))
endfunction

function Test_another_encoding_or_language_warns()
  call assert_equal('', execute(['scriptencoding utf-8', 'language messages en_US.UTF-8']))
  call assert_match(':scriptencoding latin1 has no effect', execute('scriptencoding latin1'))
endfunction
