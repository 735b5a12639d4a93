-- `vim.iter`: pipelines over lists, dictionaries and iterator functions.
--
-- An item is one or more values, held as a table with their count in `n`. A pipeline over a list works out each stage
-- at once and has two ends. Any other pulls items through its stages one at a time.

---@alias vim.iter.Item { n: integer, [integer]: any }

---@class Iter
---@field package pull? fun(): vim.iter.Item? The source, unless that is a list.
---@field package peeked? vim.iter.Item
---@field package items? vim.iter.Item[] What is left of a list lies from `head` to `tail`.
---@field package head integer
---@field package tail integer
local Iter = {}
Iter.__index = Iter

---@param ... any
---@return vim.iter.Item? item `nil` if the first value is.
local function item_of(...)
  return ... ~= nil and { n = select("#", ...), ... } or nil
end

---@param item? vim.iter.Item
---@return any ...
local function values_of(item)
  if not item then
    return nil
  end
  return unpack(item, 1, item.n)
end

---@param iter Iter
---@param items vim.iter.Item[]
---@return Iter
local function hold(iter, items)
  iter.items, iter.head, iter.tail = items, 1, #items
  return iter
end

---@param iter Iter
---@return vim.iter.Item?
local function advance(iter)
  if not iter.items then
    local item = iter.peeked or iter.pull()
    iter.peeked = nil
    return item
  elseif iter.head <= iter.tail then
    iter.head = iter.head + 1
    return iter.items[iter.head - 1]
  end
  return nil
end

---@param iter Iter
---@return vim.iter.Item[]
local function drain(iter)
  local items = {}
  for item in advance, iter do
    items[#items + 1] = item
  end
  return items
end

---Adds a stage, which takes what it needs from the stages before it.
---@param iter Iter
---@param stage fun(source: Iter): vim.iter.Item?
---@return Iter
local function extend(iter, stage)
  local source = setmetatable(vim.tbl_extend("force", {}, iter), Iter)
  iter.items, iter.peeked = nil, nil
  iter.pull = function()
    return stage(source)
  end
  return source.items and hold(iter, drain(iter)) or iter
end

---@param iter Iter
---@param method string
local function require_list(iter, method)
  if not iter.items then
    error(method .. "() requires an array-like table", 3)
  end
end

---@param wanted any A predicate, or a value to compare with.
---@return fun(...): boolean
local function predicate_for(wanted)
  return type(wanted) == "function" and wanted or function(value)
    return value == wanted
  end
end

---@param limit integer|fun(...): boolean
---@return fun(...): boolean
local function while_within(limit)
  return type(limit) == "function" and limit or function()
    limit = limit - 1
    return limit >= 0
  end
end

---@return any ...
function Iter:next()
  return values_of(advance(self))
end

Iter.__call = Iter.next

---@return any ...
function Iter:peek()
  if self.items then
    return values_of(self.head <= self.tail and self.items[self.head] or nil)
  end
  self.peeked = advance(self)
  return values_of(self.peeked)
end

---@param transform fun(...): ... An item for which it gives `nil` is dropped.
---@return Iter
function Iter:map(transform)
  return extend(self, function(source)
    for item in advance, source do
      local result = item_of(transform(values_of(item)))
      if result then
        return result
      end
    end
  end)
end

---@param is_wanted fun(...): boolean
---@return Iter
function Iter:filter(is_wanted)
  return self:map(function(...)
    if is_wanted(...) then
      return ...
    end
  end)
end

---@param key_of? fun(...): any
---@return Iter
function Iter:unique(key_of)
  local seen = {}
  return self:filter(function(...)
    local key = ...
    if key_of then
      key = key_of(...)
    end
    local is_new = not seen[key]
    if key ~= nil then
      seen[key] = true
    end
    return is_new
  end)
end

---@return Iter
function Iter:enumerate()
  local count = 0
  return self:map(function(...)
    count = count + 1
    return count, ...
  end)
end

---@param limit integer|fun(...): boolean
---@return Iter
function Iter:take(limit)
  local taken = 0
  return extend(self, function(source)
    local item = (type(limit) == "function" or taken < limit) and advance(source) or nil
    taken = taken + 1
    if item and type(limit) == "function" and not limit(values_of(item)) then
      limit = 0
      return nil
    end
    return item
  end)
end

---@param limit integer|fun(...): boolean
---@return Iter
function Iter:skip(limit)
  local is_skipped = while_within(limit)
  while self:peek() ~= nil and is_skipped(self:peek()) do
    advance(self)
  end
  return self
end

---@param visit fun(...)
function Iter:each(visit)
  for item in advance, self do
    visit(values_of(item))
  end
end

---@generic T
---@param total T
---@param add fun(total: T, ...): T
---@return T
function Iter:fold(total, add)
  for item in advance, self do
    total = add(total, values_of(item))
  end
  return total
end

---An item of several values becomes a list.
---@return any[]
function Iter:totable()
  local results = drain(self)
  for index, item in ipairs(results) do
    if item.n > 1 then
      results[index] = { values_of(item) }
    else
      results[index] = item[1]
    end
  end
  return results
end

---@param separator string
---@return string
function Iter:join(separator)
  return table.concat(self:totable(), separator)
end

---@param wanted any
---@return any ...
function Iter:find(wanted)
  local is_wanted = predicate_for(wanted)
  for item in advance, self do
    if is_wanted(values_of(item)) then
      return values_of(item)
    end
  end
  return nil
end

---@param holds fun(...): boolean
---@return boolean
function Iter:any(holds)
  return self:find(holds) ~= nil
end

---@param holds fun(...): boolean
---@return boolean
function Iter:all(holds)
  return not self:any(function(...)
    return not holds(...)
  end)
end

---@param position integer From the end if it is negative.
---@return any ...
function Iter:nth(position)
  if position < 0 then
    return self:rskip(-position - 1):pop()
  elseif position > 0 then
    return self:skip(position - 1):next()
  end
  return nil
end

---@return any ...
function Iter:last()
  local last
  for item in advance, self do
    last = item
  end
  return values_of(last)
end

---@return any ...
function Iter:rpeek()
  require_list(self, "rpeek")
  return values_of(self.head <= self.tail and self.items[self.tail] or nil)
end

---@return any ...
function Iter:pop()
  require_list(self, "pop")
  local item = self.head <= self.tail and self.items[self.tail] or nil
  self:rskip(1)
  return values_of(item)
end

---@param count integer
---@return Iter
function Iter:rskip(count)
  require_list(self, "rskip")
  self.tail = self.tail - math.max(count, 0)
  return self
end

---@param wanted any
---@return any ...
function Iter:rfind(wanted)
  require_list(self, "rfind")
  local is_wanted = predicate_for(wanted)
  while self.head <= self.tail and not is_wanted(self:rpeek()) do
    self:rskip(1)
  end
  return self:pop()
end

---@param first integer
---@param last integer
---@return Iter
function Iter:slice(first, last)
  require_list(self, "slice")
  return self:take(last):skip(first - 1)
end

---@return Iter
function Iter:rev()
  require_list(self, "rev")
  local items = {}
  for index = self.tail, self.head, -1 do
    items[#items + 1] = self.items[index]
  end
  return hold(self, items)
end

---Adds the values of an array in order, without its holes.
---@param items vim.iter.Item[]
---@param array any[]
---@param depth number How many levels of arrays within it are opened too.
---@return vim.iter.Item[] items
local function add_values(items, array, depth)
  for _, value in (vim.islist(array) and ipairs or vim.spairs)(array) do
    if depth < 1 or type(value) ~= "table" then
      items[#items + 1] = item_of(value)
    elseif vim.isarray(value) then
      add_values(items, value, depth - 1)
    else
      error("flatten() requires an array-like table", 0)
    end
  end
  return items
end

---@param depth? number
---@return Iter
function Iter:flatten(depth)
  require_list(self, "flatten")
  return hold(self, add_values({}, self:totable(), depth or 1))
end

---@param source? table|function A table, or what a `for` loop takes.
---@param state? any
---@param control? any
---@return Iter
return function(source, state, control)
  local iter = setmetatable({}, Iter)
  vim.validate("src", source, { "table", "function" })
  if type(source) == "table" and not vim.is_callable(source) then
    if vim.isarray(source) then
      return hold(iter, add_values({}, source, 0))
    end
    source, state, control = pairs(source)
  end
  iter.pull = function()
    local item = source and item_of(source(state, control))
    if item then
      control = item[1]
    else
      source = nil
    end
    return item
  end
  return iter
end
