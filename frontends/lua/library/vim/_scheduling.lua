-- Running a function later, and waiting.

local host = require("ropewalk.host")

---@param callback function
function vim.schedule(callback)
  assert(type(callback) == "function", "vim.schedule: expected function")
  host.schedule(callback)
end

---@param callback function
---@return function
function vim.schedule_wrap(callback)
  return function(...)
    local count, arguments = select("#", ...), { ... }
    host.schedule(function()
      callback(unpack(arguments, 1, count))
    end)
  end
end

---Any callback may use the whole API here, so none is a fast one.
---@return boolean
function vim.in_fast_event()
  return false
end

---@param callback function
---@param timeout number In milliseconds.
---@return table timer
function vim.defer_fn(callback, timeout)
  local timer = vim.uv.new_timer()
  timer:start(timeout, 0, function()
    timer:close()
    callback()
  end)
  return timer
end

---@param time number In milliseconds.
---@param is_done? fun(): boolean, ...
---@param interval? number
---@return boolean, ...
function vim.wait(time, is_done, interval)
  assert(type(time) == "number" and time >= 0, "timeout must be >= 0")
  local deadline = vim.uv.hrtime() / 1e6 + time
  while true do
    local results = { false }
    if is_done then
      results = { is_done() }
    end
    local left = deadline - vim.uv.hrtime() / 1e6
    if results[1] then
      return true, unpack(results, 2, table.maxn(results))
    elseif left <= 0 then
      return false, -1
    elseif not pcall(host.wait_for_callback, math.ceil(math.min(left, interval or 200))) then
      return false, -2
    end
  end
end
