" The modules of Lua's `vim` that work on values and files.

function Test_a_pipeline_over_a_list_has_two_ends()
  lua << EOF
  local same = vim.fn.assert_equal
  local function odd_doubled(n) return n % 2 == 1 and 2 * n or nil end
  same({ 10, 6, 2 }, vim.iter({ 1, 2, 3, 4, 5 }):map(odd_doubled):rev():totable())
  same("b-c", vim.iter({ "a", "b", "c", "d" }):slice(2, 3):join("-"))
  same({ 1, 2, { 3 } }, vim.iter({ 1, { 2, { 3 } } }):flatten():totable())
  same({ { 1, "x" }, { 2, false } }, vim.iter({ "x", nil, false, "x" }):unique():enumerate():totable())
  local numbers = vim.iter({ 1, 2, 3, 4, 5, 6 })
  same({ 2, 5, 3, 4 }, { numbers:nth(2), numbers:nth(-2), numbers:peek(), numbers:rfind(4) })
  same(3, vim.iter({ a = 1, b = 2 }):fold(0, function(sum, _, n) return sum + n end))
EOF
endfunction

function Test_a_pipeline_over_a_function_pulls_only_what_it_needs()
  lua << EOF
  local count = 0
  local function counter() count = count + 1 return count end
  local function is_even(n) return n % 2 == 0 end
  vim.fn.assert_equal({ 4, 6 }, vim.iter(counter):filter(is_even):skip(1):take(2):totable())
  assert(count <= 8 and not pcall(function() vim.iter(counter):rev() end))
  local ring = vim.ringbuf(2)
  vim.iter(ipairs({ "a", "b", "c" })):each(function(_, letter) ring:push(letter) end)
  vim.fn.assert_equal({ "b", "c" }, vim.iter(ring):totable())
EOF
endfunction

function Test_json_keeps_nulls_and_empty_objects()
  lua << EOF
  local same = vim.fn.assert_equal
  local text = [[{"a":[],"b":{},"c":[null,0.1,false,"q\"\n\u0000/é"]}]]
  same(text, vim.json.encode(vim.json.decode(text), { sort_keys = true }))
  same('{\n "a": [\n  1\n ]\n}', vim.json.encode({ a = { 1 } }, { indent = " " }))
  local opts = { skip_comments = true, luanil = { object = true } }
  same({ b = '"//' }, vim.json.decode('{"a":null, /* x */ "b":"\\"//"} // y', opts))
  local ring = {}
  ring[1] = ring
  assert(not pcall(vim.json.encode, ring) and not pcall(vim.json.encode, 0 / 0) and not pcall(vim.json.decode, "{"))
EOF
endfunction

function Test_binary_encodings_read_back()
  lua << EOF
  local value = { list = { 1, -2.5, false, vim.NIL }, [7] = "\255\0", empty = vim.empty_dict() }
  assert(vim.deep_equal(vim.mpack.decode(vim.mpack.encode(value)), value))
  assert(vim.mpack.encode({ 1, "a" }) == "\146\1\161a")
  assert(not pcall(vim.mpack.decode, "\146\1") and not pcall(vim.mpack.encode, print))
  assert(vim.base64.encode("\255a") == "/2E=" and vim.base64.decode("/2E=") == "\255a")
  assert(not pcall(vim.base64.decode, "*"))
  assert(vim.text.hexencode("\255a") == "FF61" and vim.text.hexdecode("ff61") == "\255a")
  assert(vim.uri_from_fname("/a b/é") == "file:///a%20b/%c3%a9" and vim.uri_to_fname("file:///a%20b") == "/a b")
EOF
endfunction

function Test_texts_are_compared_and_indented()
  lua << EOF
  local same = vim.fn.assert_equal
  local old, new = "a\nb\nc\nd\ne\n", "b\nc\nD\ne\nf"
  same({ { 1, 1, 0, 0 }, { 4, 1, 3, 1 }, { 5, 0, 5, 1 } }, vim.text.diff(old, new, { result_type = "indices" }))
  same("@@ -1,5 +1,5 @@\n-a\n b\n c\n-d\n+D\n e\n+f\n\\ No newline at end of file\n", vim.text.diff(old, new, { ctxlen = 1 }))
  same("", vim.text.diff("a  b\n", "a b \n", { ignore_whitespace_change = true }))
  same({ " a\n\n   b", 2 }, { vim.text.indent(1, "  a\n\n    b") })
EOF
endfunction

function Test_a_regex_minds_case_unless_it_says_otherwise()
  set ignorecase
  call setline(1, 'ab AB ab')
  call assert_equal([3, 5], luaeval('{ vim.regex("AB"):match_str("ab AB") }'))
  call assert_equal([0, 2], luaeval('{ vim.regex([[\cAB]]):match_str("ab AB") }'))
  call assert_equal([5, 7], luaeval('{ vim.regex("ab"):match_line(0, 0, 1) }'))
  call assert_false(luaeval('(pcall(vim.regex, [[\(]]))'))
endfunction

function Test_paths_are_worked_out_without_the_disk()
  lua << EOF
  local same, fs = vim.fn.assert_equal, vim.fs
  vim.env.PLACE = "x"
  same({ "/x/b", "../b", "." }, { fs.normalize("/../$PLACE/./a/../b/"), fs.normalize("a/../../b"), fs.normalize("./") })
  same({ "a/b", ".", "/", "b.c", "c" }, { fs.joinpath("a/", "/b"), fs.dirname("a"), fs.dirname("/a"), fs.basename("a/b.c"), fs.ext("a/b.c") })
  same({ "/a/b", "/a", "/" }, vim.iter(fs.parents("/a/b/c")):totable())
  assert(fs.relpath("/a", "/a/b") == "b" and fs.relpath("/a", "/ab") == nil)
EOF
endfunction

function Test_folders_are_searched_and_removed()
  call mkdir('top/a/b', 'p')
  call writefile([], 'top/mark')
  call writefile([], 'top/a/b/leaf')
  lua << EOF
  local same, fs = vim.fn.assert_equal, vim.fs
  same({ "top/a/b/leaf" }, fs.find("leaf", { path = "top" }))
  same({}, fs.find("mark", { path = "top/a/b", upward = true, stop = "top" }))
  same(fs.abspath("top"), fs.root("top/a/b/leaf", { "mark", "leaf" }))
  same({ { "a", "directory" }, { "mark", "file" }, { "a/b", "directory" } }, vim.iter(fs.dir("top", { depth = 2 })):totable())
  assert(not pcall(fs.rm, "top"))
  fs.rm("top", { recursive = true })
  fs.rm("top", { force = true })
EOF
  call assert_false(isdirectory('top'))
endfunction

function Test_versions_are_ordered_and_fall_in_ranges()
  lua << EOF
  local version = vim.version
  assert(tostring(version.parse("tmux 3.2a")) == "3.2.0" and not version.parse("3.2", { strict = true }))
  assert(version.lt("1.0.0-rc.2", "1.0.0-rc.10") and version.lt("1.0.0-rc.10", { 1, 0, 0 }))
  assert(version.ge(version(), { 0, 6 }))
  for spec, bounds in pairs({ ["^0.2.3"] = { "0.2.9", "0.3.0" }, ["1.x"] = { "1.9.0", "2.0.0" }, ["1 - 2.3"] = { "2.3.9", "2.4.0" } }) do
    assert(version.range(spec):has(bounds[1]) and not version.range(spec):has(bounds[2]), spec)
  end
EOF
endfunction
