-- `vim.ringbuf`: a queue that drops its oldest item when it is full.

---@class vim.Ringbuf
---@field package size integer
---@field package items table<integer, any> By how many were pushed before each.
---@field package pushed integer
---@field package popped integer
local Ringbuf = {}
Ringbuf.__index = Ringbuf

function Ringbuf:clear()
  self.items = {}
  self.popped = self.pushed
end

---@param item any
function Ringbuf:push(item)
  self.items[self.pushed] = item
  self.pushed = self.pushed + 1
  if self.pushed - self.popped > self.size then
    self:pop()
  end
end

---@return any
function Ringbuf:peek()
  return self.items[self.popped]
end

---@return any
function Ringbuf:pop()
  local item = self:peek()
  self.items[self.popped] = nil
  self.popped = math.min(self.popped + 1, self.pushed)
  return item
end

Ringbuf.__call = Ringbuf.pop

---@param size integer
---@return vim.Ringbuf
return function(size)
  vim.validate("size", size, "number")
  return setmetatable({ size = size, items = {}, pushed = 0, popped = 0 }, Ringbuf)
end
