" vim.diagnostic and vim.hl.

function s:rows(count, width = 40)
  redraw!
  return map(range(1, a:count), {_, row -> trim(join(map(range(1, a:width), 'screenstring(row, v:val)'), ''), ' ', 2)})
endfunction

function s:start()
  call setline(1, ['one two', 'three', 'four'])
  lua << EOF
  _G.same, _G.D, _G.ns = vim.fn.assert_equal, vim.diagnostic, vim.api.nvim_create_namespace("lint")
  function _G.messages(all)
    return vim.tbl_map(function(it) return it.message end, all)
  end
  D.set(ns, 0, {
    { lnum = 0, col = 4, end_col = 7, message = "bad", source = "lint", code = 7 },
    { lnum = 2, col = 1, message = "odd", severity = "WARN" },
  })
EOF
endfunction

function Test_diagnostics_are_filtered_and_counted()
  call s:start()
  lua << EOF
  same({ "bad", "odd" }, messages(D.get()))
  same({ "odd" }, messages(D.get(0, { lnum = 2 })))
  same({ "bad" }, messages(D.get(0, { severity = { min = D.severity.ERROR } })))
  same({ 1, 1 }, D.count(0))
  same("%#DiagnosticSignError#E:1 %#DiagnosticSignWarn#W:1%##", D.status())
  local seen
  vim.api.nvim_create_autocmd("DiagnosticChanged", { callback = function(args) seen = #args.data.diagnostics end })
  D.reset(ns)
  same({ {}, 0 }, { D.get(), seen })
EOF
endfunction

function Test_the_settings_say_how_diagnostics_are_shown()
  call s:start()
  call assert_equal(['E one two', '  three', 'W four'], s:rows(3))
  lua D.config({ signs = false, virtual_text = { spacing = 1, source = true, severity = "ERROR" } })
  call assert_equal(['one two  ■ lint: bad', 'three', 'four'], s:rows(3))
  lua D.config({ virtual_text = false, virtual_lines = true })
  call assert_equal(['one two', '    └──── 7: bad', 'three'], s:rows(3))
  lua D.enable(false, { bufnr = 0 })
  call assert_equal(['one two', 'three', 'four'], s:rows(3))
  lua same(false, D.is_enabled())
  lua D.enable()
  call assert_equal('    └──── 7: bad', s:rows(2)[1])
endfunction

function Test_jumps_follow_the_text()
  call s:start()
  call append(0, 'zero')
  call cursor(1, 1)
  lua same("bad", D.jump({ count = 1 }).message)
  call assert_equal([2, 5], getpos('.')[1:2])
  lua same({ "odd", "odd" }, { D.get_next().message, D.get_prev().message })
  call cursor(1, 1)
  lua assert(D.get_prev({ wrap = false }) == nil)
  normal 2]d
  call assert_equal([4, 2], getpos('.')[1:2])
endfunction

function Test_a_float_shows_the_messages_of_the_line()
  call s:start()
  lua << EOF
  local buffer, window = D.open_float()
  same({ "Diagnostics:", "1. bad [7]" }, vim.api.nvim_buf_get_lines(buffer, 0, -1, true))
  same(12, vim.api.nvim_win_get_width(window))
  vim.api.nvim_win_set_cursor(0, { 2, 0 })
  vim.api.nvim_exec_autocmds("CursorMoved", {})
  assert(vim.wait(5000, function() return not vim.api.nvim_win_is_valid(window) end))
  assert(D.open_float() == nil)
EOF
endfunction

function Test_diagnostics_go_to_lists_and_back()
  call s:start()
  lua << EOF
  D.setqflist({ open = false })
  D.setqflist()
  same({ 1, "quickfix" }, { vim.fn.getqflist({ nr = "$" }).nr, vim.bo.buftype })
  local back = D.fromqflist(vim.fn.getqflist())
  same({ { "bad", "odd" }, 4, 7, 2 }, { messages(back), back[1].col, back[1].end_col, back[2].severity })
  local found = D.match("W 3:2 hm", "(%u) (%d+):(%d+) (.*)", { "severity", "lnum", "col", "message" }, { W = 2 })
  same({ severity = 2, lnum = 2, col = 1, end_lnum = 2, end_col = 1, message = "hm" }, found)
EOF
endfunction

function Test_a_handler_of_ones_own_gets_the_diagnostics_that_it_asks_for()
  call s:start()
  lua << EOF
  local seen
  D.handlers.mine = { show = function(_, _, all) seen = messages(all) end }
  D.config({ mine = { severity = D.severity.WARN } })
  same({ "odd" }, seen)
EOF
endfunction

function Test_ranges_and_yanks_are_coloured()
  call setline(1, ['one twö', 'three'])
  lua << EOF
  local function marked()
    return vim.tbl_map(function(mark)
      return { mark[2], mark[3], mark[4].end_row, mark[4].end_col }
    end, vim.api.nvim_buf_get_extmarks(0, -1, 0, -1, { details = true }))
  end
  local ns = vim.api.nvim_create_namespace("test")
  for _, case in ipairs({
    { {}, { { 0, 1, 1, 2 } } },
    { { inclusive = true }, { { 0, 1, 1, 3 } } },
    { { regtype = "\22", inclusive = true }, { { 0, 1, 0, 3 }, { 1, 1, 1, 3 } } },
  }) do
    vim.hl.range(0, ns, "Search", { 0, 1 }, { 1, 2 }, case[1])
    vim.fn.assert_equal(case[2], marked())
    vim.api.nvim_buf_clear_namespace(0, ns, 0, -1)
  end
  vim.api.nvim_create_autocmd("TextYankPost", { callback = function() vim.hl.on_yank({ timeout = 1 }) end })
  vim.cmd("normal wye")
  vim.fn.assert_equal({ { 0, 4, 0, 8 } }, marked())
  assert(vim.wait(5000, function() return #marked() == 0 end))
EOF
endfunction
