-- What timers, pipes and processes have in common.

---@class ropewalk.Handle
---@field stop? fun(self: ropewalk.Handle): integer
---@field private closing? boolean
---@field active? boolean
local Handle = {}

---@param callback? function
function Handle:close(callback)
  assert(not self.closing, "the handle is already closing")
  self.closing = true
  if self.stop then
    self:stop()
  end
  if callback then
    vim.schedule(callback)
  end
end

---@return boolean
function Handle:is_closing()
  return self.closing == true
end

---@return boolean
function Handle:is_active()
  return self.active == true
end

-- No handle keeps the editor from ending, so there is nothing to count.
function Handle.ref() end
function Handle.unref() end

---Makes a class of handles.
---@return table
return function()
  local class = setmetatable({}, { __index = Handle })
  class.__index = class
  return class
end
