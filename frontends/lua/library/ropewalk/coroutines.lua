-- Every run of Lua is a coroutine that yields its requests to the editor. This hides that from users' own coroutines: a
-- request that is made inside one is passed outwards, and its answer back in.

local create, resume, yield = coroutine.create, coroutine.resume, coroutine.yield
local running, status, isyieldable = coroutine.running, coroutine.status, coroutine.isyieldable

-- Comes first in what a user's code yields.
local USERS = {}
-- The state of each of users' coroutines: "idle", or "waiting" while the editor works on its request.
---@type table<thread, string>
local states = setmetatable({}, { __mode = "k" })

---@param thread thread
---@return boolean, ...
local function go_on(thread, ...)
  states[thread] = "idle"
  return resume(thread, ...)
end

---@param thread thread
---@param is_ok boolean
---@return boolean, ...
local function relay(thread, is_ok, ...)
  if not is_ok or status(thread) == "dead" then
    return is_ok, ...
  elseif ... == USERS then
    return true, select(2, ...)
  elseif ... == nil and not isyieldable() then
    return relay(thread, resume(thread))
  end
  states[thread] = "waiting"
  return relay(thread, go_on(thread, yield(...)))
end

---@param body function
---@return thread
function coroutine.create(body)
  local thread = create(body)
  states[thread] = "idle"
  return thread
end

---@param thread thread
---@return boolean, ...
function coroutine.resume(thread, ...)
  if states[thread] == "waiting" then
    return false, "cannot resume running coroutine"
  end
  return relay(thread, resume(thread, ...))
end

---@return ...
function coroutine.yield(...)
  if not states[running()] then
    error("attempt to yield from outside a coroutine", 2)
  end
  return yield(USERS, ...)
end

---@param is_ok boolean
---@return ...
local function results_of(is_ok, ...)
  if not is_ok then
    error(..., 0)
  end
  return ...
end

---@param body function
---@return function
function coroutine.wrap(body)
  local thread = coroutine.create(body)
  return function(...)
    return results_of(coroutine.resume(thread, ...))
  end
end

---@return thread?
function coroutine.running()
  local thread = running()
  return states[thread] and thread or nil
end

---@param thread thread
---@return string
function coroutine.status(thread)
  return states[thread] == "waiting" and "normal" or status(thread)
end

---@return boolean
function coroutine.isyieldable()
  return states[running()] ~= nil and isyieldable()
end
