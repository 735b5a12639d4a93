" dictwatcheradd() and dictwatcherdel().

let s:changes = []

function s:note(dict, key, change)
  call add(s:changes, [a:key, a:change])
endfunction

function Test_a_watcher_is_told_of_each_change_to_its_keys()
  let settings = {}
  call dictwatcheradd(settings, 'a*', 's:note')
  let settings.ab = 1
  let settings.other = 1
  call extend(settings, #{ab: 2})
  unlet settings.ab
  call assert_equal([['ab', #{new: 1}], ['ab', #{old: 1, new: 2}], ['ab', #{old: 2}]], s:changes)
endfunction

function Test_a_watcher_of_globals_hears_let_the_api_and_lua_until_it_is_removed()
  call dictwatcheradd(g:, 'size', 's:note')
  let g:size = 1
  call nvim_set_var('size', 2)
  lua vim.g.size = 3
  call dictwatcherdel(g:, 'size', 's:note')
  let g:size = 4
  call assert_equal([1, 2, 3], map(s:changes, 'v:val[1].new'))
  call assert_fails("call dictwatcherdel(g:, 'size', 's:note')", 'find a watcher')
endfunction

function Test_a_watcher_is_not_called_for_its_own_change()
  let settings = {}
  call dictwatcheradd(settings, 'size', {dict -> extend(dict, #{size: dict.size + 1})})
  let settings.size = 1
  call assert_equal(2, settings.size)
endfunction
