" The helpers of Lua's `vim` for tables, strings and arguments.

function Test_tables_merge_and_lists_are_replaced()
  lua << EOF
  local same = vim.fn.assert_equal
  local defaults = { a = { b = 1, c = { 1, 2 } }, d = false }
  same({ a = { b = 1, c = { 3 } }, d = 4 }, vim.tbl_deep_extend("force", defaults, { a = { c = { 3 } }, d = 4 }))
  same({ a = 1, b = 3 }, vim.tbl_extend("keep", { a = 1 }, { a = 2, b = 3 }))
  assert(not pcall(vim.tbl_extend, "error", { a = 1 }, { a = 2 }))
  same(1, vim.tbl_get(defaults, "a", "b"))
  assert(vim.tbl_get(defaults, "d", "e") == nil)
  assert(vim.islist({}) and not vim.islist(vim.empty_dict()) and not vim.islist({ [2] = 1 }) and vim.isarray({ [2] = 1 }))
  same({ 2, 3 }, vim.list_slice({ 1, 2, 3 }, 2))
  same({ 1, 2, 3 }, vim.list.unique({ 1, 2, 1, 3, 2 }))
  same({ 2, 4 }, { vim.list.bisect({ 1, 5, 5, 7 }, 5), vim.list.bisect({ 1, 5, 5, 7 }, 5, { bound = "upper" }) })
EOF
endfunction

function Test_a_table_that_holds_itself_is_copied_compared_and_shown()
  lua << EOF
  local ring = { 1, ["a b"] = "x\n" }
  ring.next = ring
  local copy = vim.deepcopy(ring)
  assert(copy ~= ring and copy.next == copy and vim.deep_equal(ring, copy))
  vim.fn.assert_equal('<1>{ 1,\n  ["a b"] = "x\\n",\n  next = <table 1>\n}', vim.inspect(ring))
  vim.fn.assert_equal("{ {...}, vim.NIL }", vim.inspect({ { 1 }, vim.NIL }, { depth = 1 }))
EOF
endfunction

function Test_strings_split_and_count_characters()
  lua << EOF
  local same = vim.fn.assert_equal
  same({ "", "a", "", "b", "" }, vim.split(".a..b.", ".", { plain = true }))
  same({ "a", "", "b" }, vim.split(",,a,,b,", ",", { trimempty = true }))
  same("a b", vim.trim(" \ta b\n"))
  same("%[a%-b%]%.", vim.pesc("[a-b]."))
  same({ 1, 2, 4, 8 }, vim.str_utf_pos("aé😀z"))
  same({ -2, 1 }, { vim.str_utf_start("aé😀z", 6), vim.str_utf_end("aé😀z", 6) })
  same({ 4, 3 }, { vim.str_utfindex("aé😀z", "utf-16", 7), vim.str_utfindex("aé😀z", "utf-32", 7) })
  same(7, vim.str_byteindex("aé😀z", "utf-16", 3))
  assert(not pcall(vim.str_byteindex, "a", "utf-32", 2))
  same(1, vim.str_byteindex("a", "utf-32", 2, false))
EOF
endfunction

function Test_validate_names_the_argument()
  call assert_fails('lua vim.validate("size", "x", { "number", "table" })', 'size: expected number|table, got string')
  call assert_fails('lua vim.validate({ size = { 3, function() end, "even" } })', 'size: expected even, got 3')
  lua vim.validate("size", nil, "number", true)
endfunction

function Test_variables_are_read_set_and_removed()
  let g:gone = 1
  lua vim.g.made, vim.g.gone, vim.g.never, vim.b[1].mine, vim.env.ROPE = { 1 }, nil, nil, "b", "walk"
  call assert_equal([[1], 0, 'b', 'walk'], [g:made, exists('g:gone'), b:mine, $ROPE])
  call assert_true(luaeval('vim.w.missing == nil and vim.env.NO_SUCH_NAME == nil and vim.v.count == 0'))
  call assert_fails('lua print(vim.b[99].mine)', 'Invalid buffer')
endfunction
