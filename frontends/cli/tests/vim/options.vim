function Test_an_option_without_effect_is_stored_and_warns_once()
  call assert_equal('', execute('set nospell'))
  call assert_match("'spell' has no effect", execute('set spell'))
  call assert_equal(1, &spell)
  call assert_equal('', execute('set nospell | set spell'))
  call assert_match("'rightleft' has no effect", execute('let &l:rightleft = 1'))
endfunction

function Test_an_option_that_works_or_has_no_meaning_does_not_warn()
  call assert_equal('', execute('set number noswapfile nocompatible lazyredraw'))
endfunction

function Test_a_silent_command_does_not_use_up_the_warning()
  silent set spell
  call assert_match('no effect', execute('set spell'))
endfunction

function s:Note(kind)
  let g:kind = a:kind
endfunction

function Test_a_function_option_takes_a_local_name_a_reference_or_a_lambda()
  call setline(1, 'one two')
  for command in ['set opfunc=s:Note', 'set opfunc=function(''s:Note'')', 'let &opfunc = {kind -> s:Note(kind)}']
    let g:kind = ''
    execute command
    normal! g@w
    call assert_equal('char', g:kind, command)
  endfor
endfunction

function Test_a_local_window_option_goes_with_its_buffer()
  edit first
  set cursorline
  setlocal number
  edit second
  call assert_equal([0, 1], [&number, &cursorline])
  buffer first
  call assert_equal([1, 1], [&number, &cursorline])
endfunction

function Test_optionset_is_told_the_old_and_the_new_value()
  autocmd OptionSet textwidth let g:seen = [v:option_old, v:option_new, v:option_command]
  setlocal textwidth=40
  call assert_equal([0, 40, 'setlocal'], g:seen)
endfunction

function Test_wildchar_is_given_as_a_key()
  for [key, code] in items({'<Tab>': 9, '<C-z>': 26, '^E': 5, 'x': 120})
    execute 'set wildcharm=' .. key
    call assert_equal(code, &wildcharm, key)
  endfor
endfunction

function Test_a_plugin_sets_an_option_without_a_warning()
  call mkdir('plugin')
  call writefile(['set spell'], 'plugin/tool.vim')
  call assert_equal('', execute('source plugin/tool.vim'))
endfunction

function Test_verbose_tells_which_script_set_an_option()
  call writefile(['', 'set scrolloff=3'], 'mine.vim')
  source mine.vim
  call assert_match('scrolloff=3\n\tLast set from .*mine.vim line 2$', execute('verbose set scrolloff?'))
  call assert_notmatch('Last set', execute('set scrolloff?') .. execute('verbose set wrap?'))
endfunction

function Test_syntax_ends_at_a_bar_unless_it_defines_a_rule()
  if 1 | syntax on | let g:ran = 1 | endif
  silent syntax match Word /a|b/ contained
  call assert_equal([1, 1], [g:ran, g:syntax_on])
endfunction
