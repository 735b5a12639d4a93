" Lua functions behind mappings, autocommands, user commands and vim.on_key().

function s:type(keys)
  call feedkeys(nvim_replace_termcodes(a:keys, v:true, v:true, v:true), 'tx')
endfunction

function Test_a_mapping_calls_its_function_in_the_mode_that_it_was_typed_in()
  lua _G.seen = {}
  lua vim.keymap.set({ 'n', 'x', 'i', 'c' }, '<F2>', function() table.insert(seen, vim.fn.mode()) end)
  call s:type('<F2>v<F2><Esc>i<F2><Esc>:<F2><Esc>')
  call assert_equal(['n', 'v', 'i', 'c'], luaeval('seen'))
endfunction

function Test_a_mapping_function_sees_the_count_and_the_register()
  lua vim.keymap.set('n', 'Q', function() vim.g.seen = { vim.v.count, vim.v.register } end)
  call s:type('"a3Q')
  call assert_equal([3, 'a'], g:seen)
endfunction

function Test_dot_repeats_an_operator_whose_motion_is_a_function()
  call setline(1, 'abcdefg')
  lua vim.keymap.set('o', 'Q', function() vim.api.nvim_win_set_cursor(0, { 1, 2 }) end)
  call s:type('dQ.')
  call assert_equal('efg', getline(1))
endfunction

function Test_an_expression_function_gives_keys_in_notation_or_nothing()
  lua vim.keymap.set('i', 'a', function() return '()<Left>' end, { expr = true })
  lua vim.keymap.set('i', 'b', function() return '<Left>' end, { expr = true, replace_keycodes = false })
  lua vim.keymap.set('i', 'c', function() end, { expr = true })
  call s:type('iacb<Esc>')
  call assert_equal('(<Left>)', getline(1))
endfunction

function Test_mapset_restores_a_mapping_with_its_function()
  lua << EOF
  local function action() vim.g.has_run = true end
  vim.keymap.set('n', '<F2>', action)
  local saved = vim.fn.maparg('<F2>', 'n', false, true)
  assert(saved.callback == action and saved.rhs == nil)
  vim.keymap.del('n', '<F2>')
  vim.fn.mapset(saved)
EOF
  call s:type('<F2>')
  call assert_true(g:has_run)
endfunction

function Test_a_mapping_shows_where_its_function_was_defined()
  call writefile(['', "vim.keymap.set('n', 'Q', function() end)"], 'keys.lua')
  source keys.lua
  call assert_match('^<Lua \d\+: .*keys.lua:2>$', maparg('Q', 'n'))
endfunction

function Test_a_callback_for_a_language_server_event_does_not_warn()
  call assert_equal('', execute("lua vim.api.nvim_create_autocmd('LspAttach', { callback = print })"))
endfunction

function Test_termcodes_use_the_leader()
  let g:mapleader = ','
  call assert_equal(',x', nvim_replace_termcodes('<Leader>x', v:true, v:true, v:true))
endfunction

function Test_an_autocommand_function_is_told_of_the_event()
  let group = nvim_create_augroup('mine', {})
  let id = luaeval("vim.api.nvim_create_autocmd('User', { group = 'mine', callback = function(it) vim.g.seen = it end })")
  call nvim_exec_autocmds('User', #{pattern: 'Ready', data: [7]})
  call assert_equal(#{id: id, group: group, event: 'User', file: 'Ready', match: 'Ready', buf: 1, data: [7]}, g:seen)
endfunction

function Test_an_autocommand_function_that_returns_true_is_removed()
  let g:runs = 0
  lua << EOF
  vim.api.nvim_create_autocmd('User', { callback = function()
    vim.g.runs = vim.g.runs + 1
    return vim.g.runs == 2
  end })
EOF
  call nvim_exec_autocmds('User', #{pattern: ['A', 'B', 'C']})
  call assert_equal(2, g:runs)
endfunction

function Test_autocommands_are_found_by_id_and_by_buffers()
  let other = nvim_create_buf(v:true, v:false)
  let first = nvim_create_autocmd('User', #{buf: 0, callback: 'First'})
  let second = nvim_create_autocmd('User', #{buf: other, command: 'echo'})
  call assert_equal([first, second], map(nvim_get_autocmds(#{event: 'User', buf: [1, other]}), 'v:val.id'))
  call assert_equal([['', 1]], map(nvim_get_autocmds(#{id: first}), '[v:val.command, v:val.buf]'))
  call assert_fails("call nvim_create_autocmd('User', #{buf: 0, pattern: 'x', command: ''})", 'not allowed with')
endfunction

function Test_a_command_function_is_given_what_was_typed()
  call setline(1, ['a', 'b'])
  lua vim.api.nvim_create_user_command('Note', function(it) vim.g.seen = it end, { nargs = '*', range = true, bang = true })
  botright 1,2Note! x y\ z
  call assert_equal(['Note', 'x y\ z', ['x', 'y z'], v:true], [g:seen.name, g:seen.args, g:seen.fargs, g:seen.bang])
  call assert_equal([1, 2, 2], [g:seen.line1, g:seen.line2, g:seen.range])
  call assert_equal(['botright', 'botright', -1], [g:seen.mods, g:seen.smods.split, g:seen.smods.tab])
endfunction

function Test_a_command_completes_by_a_function()
  lua vim.api.nvim_create_user_command('Pick', '', { nargs = 1, complete = function(lead) return { lead .. '1', 'z' } end })
  call assert_equal(['a1', 'z'], getcompletion('Pick a', 'cmdline'))
endfunction

function Test_a_key_listener_sees_mapped_and_typed_keys()
  nnoremap Q ll
  call setline(1, 'abcd')
  lua _G.seen = {}
  lua vim.on_key(function(key, typed) table.insert(seen, key .. '/' .. typed) end)
  call s:type('Qrx')
  call assert_equal(['l/Q', 'l/', 'r/r', 'x/x'], luaeval('seen'))
endfunction

function Test_a_key_listener_discards_keys_until_it_is_removed()
  let namespace = luaeval("vim.on_key(function(key) return key == 'x' and '' or nil end)")
  call setline(1, 'abc')
  call s:type('xl')
  call luaeval('vim.on_key(nil, _A)', namespace)
  call s:type('x')
  call assert_equal('ac', getline(1))
endfunction

function Test_a_key_listener_that_fails_is_removed()
  let before = luaeval('vim.on_key()')
  lua vim.on_key(function() error('broken') end)
  silent! call s:type('l')
  call assert_equal(before, luaeval('vim.on_key()'))
endfunction

function Test_source_runs_a_lua_buffer_as_lua()
  edit script.lua
  call setline(1, ['local answer = 42', 'vim.g.answer = answer'])
  source
  call assert_equal(42, g:answer)
endfunction

function Test_a_progress_message_is_an_event()
  lua vim.api.nvim_create_autocmd('Progress', { pattern = 'build', callback = function(it) vim.g.seen = it.data end })
  call nvim_echo([['half']], v:true, #{kind: 'progress', source: 'build', status: 'running', percent: 50})
  call assert_equal([['half'], 50, 'running'], [g:seen.text, g:seen.percent, g:seen.status])
endfunction
