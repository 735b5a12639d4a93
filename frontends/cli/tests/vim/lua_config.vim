" What an init.lua uses: options, commands, mappings, file types and questions.

function Test_option_tables_reach_their_scope()
  new
  lua vim.bo[1].shiftwidth, vim.wo.number, vim.go.tabstop, vim.o.textwidth = 3, true, 5, 7
  call assert_equal([3, 8, 1, 5, 8, 7], [getbufvar(1, '&sw'), &sw, &number, &g:ts, &l:ts, &tw])
  call assert_false(luaeval('vim.wo[vim.fn.win_getid(2)].number'))
  call assert_fails('lua vim.o.nosuch = 1', 'nosuch')
endfunction

function Test_opt_knows_lists_flags_and_maps()
  lua << EOF
  local same, opt = vim.fn.assert_equal, vim.opt
  opt.wildignore = { "*.o", "*.a" }
  opt.wildignore:append({ "*.o", "*.z" })
  opt.wildignore:prepend("first")
  opt.wildignore:remove("*.a")
  same({ "first", "*.o", "*.z" }, opt.wildignore:get())
  opt.formatoptions = { t = true, c = true, r = false }
  opt.formatoptions = opt.formatoptions + "j" - "t"
  same({ c = true, j = true }, opt.formatoptions:get())
  opt.listchars = { tab = "> ", eol = "$" }
  opt.listchars:append({ eol = "!" })
  same("eol:!,tab:> ", vim.o.listchars)
  opt.whichwrap:append("h,l")
  same({ b = true, s = true, h = true, l = true }, opt.whichwrap:get())
  vim.opt_local.shiftwidth = 2
  same({ 2, 8 }, { opt.shiftwidth:get(), vim.opt_global.shiftwidth:get() })
EOF
endfunction

function Test_cmd_takes_scripts_and_named_commands()
  lua vim.cmd("let g:a = 1\nlet g:a += 1")
  lua vim.cmd.edit("a b")
  lua vim.cmd.normal({ "ihi", bang = true })
  call assert_equal([2, 'a b', 'hi'], [g:a, bufname(), getline(1)])
endfunction

function Test_keymap_sets_functions_and_expressions()
  lua vim.keymap.set({ "n", "x" }, "Q", function() vim.g.ran = true end, { buffer = true })
  lua vim.keymap.set("i", "!", function() return "a<Left>b" end, { expr = true })
  call feedkeys("Qi!\<Esc>", 'xt')
  call assert_equal([v:true, 'ba'], [g:ran, getline(1)])
  lua vim.keymap.del("x", "Q", { buf = 0 })
  call assert_false(get(maparg('Q', 'x', 0, 1), 'buffer'))
endfunction

function Test_added_file_types_come_before_the_built_in_ones()
  filetype on
  lua vim.filetype.add({ extension = { rs = "mine" }, pattern = { ["notes%.(%a+)"] = function(_, _, kind) return kind end } })
  edit a.rs
  call assert_equal('mine', &filetype)
  edit notes.txt
  call assert_equal('txt', &filetype)
  call assert_equal('python', luaeval('(vim.filetype.match({ filename = "a.py" }))'))
  call assert_equal('python', luaeval('(vim.filetype.match({ contents = { "#!/usr/bin/env python3" } }))'))
endfunction

function Test_questions_give_nil_when_cancelled()
  lua function Keep(...) vim.g.answer = { ... } end
  call feedkeys(":lua vim.ui.select({ 'a', 'b' }, {}, Keep)\r2\r", 'xt')
  call assert_equal(['b', 2], g:answer)
  call feedkeys(":lua vim.ui.input({ default = 'x' }, Keep)\ry\r", 'xt')
  call assert_equal(['xy'], g:answer)
  call feedkeys(":lua vim.ui.input({}, Keep)\r\<Esc>", 'xt')
  call assert_equal([], g:answer)
endfunction

function Test_notify_once_shows_a_message_once()
  lua vim.notify_once("hello") vim.notify_once("hello")
  call assert_equal(1, count(execute('messages'), 'hello'))
endfunction

function Test_absent_modules_answer_probes_and_refuse_use()
  lua assert(#vim.lsp.get_clients() == 0 and not vim.treesitter.highlighter.active[1])
  lua assert(not vim.treesitter.get_parser(0) and not pcall(vim.treesitter.get_parser, 0))
  lua assert(vim.lsp.protocol.CompletionItemKind.Snippet == 15 and vim.lsp.protocol.SymbolKind[5] == "Class")
  lua vim.keymap.set("n", "gd", vim.lsp.buf.definition)
  call assert_fails('lua vim.lsp.buf.hover()', 'vim.lsp.buf.hover is not in Ropewalk. Use')
  call assert_fails('lua vim.treesitter.start()', 'not in Ropewalk')
  call assert_fails('lua vim.pack.add({})', 'packpath')
endfunction
