-- Timers, and the handles that call back at each turn of libuv's loop.

local handle_class = require("vim.uv.handle")
local host = require("ropewalk.host")

-- The editor's loop has no turns to speak of, so those handles call back this often, in milliseconds.
local TURN = 1

---@class ropewalk.Timer: ropewalk.Handle
---@field private id? integer
---@field private interval? number
---@field private due? number
---@field private callback? function
local Timer = handle_class()

---@param timeout number In milliseconds, as is `interval`.
---@param interval number 0 for once.
---@param callback function
---@return integer
function Timer:start(timeout, interval, callback)
  assert(not self:is_closing(), "the timer is closed")
  self:stop()
  self.active, self.interval, self.callback = true, interval, callback
  self.due = host.nanoseconds() / 1e6 + timeout
  local id
  id = host.start_timer(math.floor(timeout), function()
    -- It may have been stopped while this waited for its turn.
    if self.id == id then
      self:stop()
      self:again()
      callback()
    end
  end)
  self.id = id
  return 0
end

---@return integer
function Timer:stop()
  if self.id then
    host.stop_timer(self.id)
  end
  self.active, self.id = false, nil
  return 0
end

---@return integer
function Timer:again()
  return self:get_repeat() > 0 and self:start(self.interval, self.interval, self.callback) or 0
end

---@param interval number
function Timer:set_repeat(interval)
  self.interval = interval
end

---@return number
function Timer:get_repeat()
  return self.interval or 0
end

---@return integer
function Timer:get_due_in()
  return self.active and math.max(0, math.floor(self.due - host.nanoseconds() / 1e6)) or 0
end

local timers = {}

---@return ropewalk.Timer
function timers.new_timer()
  return setmetatable({}, Timer)
end

---@class ropewalk.Check: ropewalk.Handle
---@field timer ropewalk.Timer
local Check = handle_class()

---@param callback function
---@return integer
function Check:start(callback)
  self.active = true
  return self.timer:start(TURN, TURN, callback)
end

---@return integer
function Check:stop()
  self.active = false
  return self.timer:stop()
end

---@return ropewalk.Check
function timers.new_check()
  return setmetatable({ timer = timers.new_timer() }, Check)
end

timers.new_idle, timers.new_prepare = timers.new_check, timers.new_check

---@param callback function
---@return ropewalk.Handle
function timers.new_async(callback)
  local handle = setmetatable({ active = true }, handle_class())
  local send = vim.schedule_wrap(callback)
  handle.send = function(_, ...)
    send(...)
  end
  return handle
end

return timers
