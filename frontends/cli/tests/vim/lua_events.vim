function Test_callbacks_run_in_order_and_only_while_lua_waits()
  lua << EOF
  local seen = {}
  for number = 1, 50 do
    vim.schedule(function() seen[#seen + 1] = number end)
  end
  vim.defer_fn(function() seen.is_last = #seen == 50 end, 0)
  for _ = 1, 3e6 do end
  vim.uv.fs_stat(".")
  vim.fn.assert_equal(0, #seen)
  assert(vim.wait(60000, function() return seen.is_last end))
  seen.is_last = nil
  vim.fn.assert_equal(vim.fn.range(1, 50), seen)
EOF
endfunction

function Test_a_callback_may_wait_for_a_later_one()
  lua << EOF
  local steps = {}
  vim.schedule(function() steps.first = vim.wait(60000, function() return steps.second end) end)
  vim.schedule(function() steps.second = true end)
  assert(vim.wait(60000, function() return steps.first end))
  vim.fn.assert_equal({ false, -1 }, { vim.wait(1, function() return false end) })
EOF
endfunction

function Test_a_timer_repeats_until_it_is_stopped()
  lua << EOF
  local count, stopped, timer = 0, vim.uv.new_timer(), vim.uv.new_timer()
  stopped:start(0, 0, function() count = 100 end)
  stopped:stop()
  timer:start(0, 1, function()
    count = count + 1
    if count == 3 then timer:close() end
  end)
  assert(vim.wait(60000, function() return timer:is_closing() end))
  vim.fn.assert_equal({ 3, false }, { count, timer:is_active() })
EOF
endfunction

function Test_files_are_made_read_and_listed()
  lua << EOF
  local uv, equal = vim.uv, vim.fn.assert_equal
  assert(uv.fs_mkdir("folder", 493))
  local file = assert(uv.fs_open("folder/b", "w", 384))
  equal(6, uv.fs_write(file, "one\0tw"))
  assert(uv.fs_close(file))
  assert(uv.fs_symlink("b", "folder/a"))
  file = assert(uv.fs_open("folder/a", "r", 0))
  equal({ 6, "tw", "" }, { uv.fs_fstat(file).size, uv.fs_read(file, 9, 4), uv.fs_read(file, 9, 6) })
  equal("rw-------", vim.fn.getfperm("folder/b"))
  local listing = uv.fs_scandir("folder")
  equal({ "a", "link" }, { uv.fs_scandir_next(listing) })
  equal({ "b", "file" }, { uv.fs_scandir_next(listing) })
  equal("ENOENT", select(3, uv.fs_stat("missing")))
  equal("EEXIST", select(3, uv.fs_open("folder/b", "wx", 384)))
  local kind
  uv.fs_stat("folder", function(_, status) kind = status.type end)
  assert(vim.wait(60000, function() return kind == "directory" end))
EOF
endfunction

function Test_a_process_is_fed_and_read()
  lua << EOF
  local options = { stdin = { "a", "b" }, env = { WORD = "said" } }
  local result = vim.system({ "sh", "-c", "cat; echo $WORD >&2; exit 3" }, options):wait()
  vim.fn.assert_equal({ code = 3, signal = 0, stdout = "a\nb\n", stderr = "said\n" }, result)
  vim.fn.assert_equal("a\0b", vim.system({ "printf", "a\\0b" }):wait().stdout)
  vim.fn.assert_false((pcall(vim.system, { "./missing" })))
EOF
endfunction

function Test_a_process_is_ended_at_its_timeout()
  lua << EOF
  local result = vim.system({ "sleep", "600" }, { timeout = 1 }):wait()
  vim.fn.assert_equal({ 124, 15 }, { result.code, result.signal })
EOF
endfunction
