function Test_values_go_to_lua_and_back()
  let value = {'list': [1, 2.5, 'é', v:true, v:null], 'empty': {}, 'none': []}
  call assert_equal(value, luaeval('_A', value))
  call assert_equal("\xff", luaeval('"\255"'))
  call assert_fails("call luaeval('{1, a = 2}')", 'neither all strings nor all indices')
  call assert_fails("lua local t = {} t[1] = t vim.fn.len(t)", 'levels of nesting')
endfunction

function Test_a_lua_function_is_called_from_vim_script()
  lua function _G.double(n) return 2 * n end
  call assert_equal([4, 6, [2, 4]], [v:lua.double(2), 3->v:lua.double(), map([1, 2], 'v:lua.double(v:val)')])
  call assert_equal(8, luaeval('double')(4))
endfunction

function Test_an_error_crosses_in_both_directions()
  call assert_fails('lua error("mine")', ['E5108:.*mine'])
  call assert_fails('lua x = = 1', 'E5107:')
  call assert_match('E117', luaeval('select(2, pcall(vim.fn.Nonesuch))'))
endfunction

function Test_the_editor_is_reached_from_callbacks_and_coroutines()
  lua << EOF
  local fn = vim.fn
  local items = { "ccc", "a", "bb" }
  table.sort(items, function(a, b) return fn.len(a) < fn.len(b) end)
  local letters = coroutine.wrap(function()
    for _, item in ipairs(items) do
      coroutine.wrap(function() item = item:gsub(".", fn.toupper) end)()
      coroutine.yield(item)
    end
  end)
  fn.setline(1, { letters(), letters(), letters(), tostring(coroutine.running()) })
EOF
  call assert_equal(['A', 'BB', 'CCC', 'nil'], getline(1, '$'))
endfunction

function Test_a_long_loop_in_a_coroutine_is_paused_unseen()
  let source = 'coroutine.wrap(function() local n = 0 for i = 1, 1e6 do n = n + i end coroutine.yield(n) end)()'
  call assert_equal(500000500000, luaeval(source))
endfunction

function Test_require_looks_along_the_runtime_path()
  call mkdir('tool/lua/tool', 'p')
  call writefile(['return { line = vim.fn.line("$") }'], 'tool/lua/tool/init.lua')
  set runtimepath+=tool
  call assert_equal(1, luaeval('require("tool").line'))
  call assert_fails('lua require("other")', "module 'other' not found")
endfunction

function Test_a_file_is_relative_to_the_working_folder()
  call mkdir('inner')
  cd inner
  lua local file = io.open("made", "w") file:write("text\n") file:close()
  call assert_equal(['text'], readfile('made'))
endfunction

function Test_output_becomes_messages()
  call assert_equal("\n1 vim.NIL\ntwo", execute('lua print(1, vim.NIL) io.write("two\n")'))
endfunction

function Test_luado_replaces_the_lines_that_it_returns()
  call setline(1, ['a', 'b', 'c'])
  2,3luado if linenr > 2 then return line:upper() end
  call assert_equal(['a', 'b', 'C'], getline(1, '$'))
endfunction

function Test_memory_is_limited_and_freed()
  call assert_fails('lua local t = {} for i = 1, 99 do t[i] = ("x"):rep(1e8) .. i end', 'not enough memory')
  call assert_equal(100000000, luaeval('#("x"):rep(1e8)'))
endfunction

function Test_a_loop_that_cannot_be_paused_fails()
  call assert_fails('lua assert(load(function() while true do end end))', 'cannot pause')
endfunction
