-- Helpers for tables and lists.

local empty_dict = require("ropewalk.native").empty_dict

local validate = vim.validate

---@param value any
---@param copies? table<table, table> What has been copied so far.
---@return any
local function copy(value, copies)
  local kind = type(value)
  if kind == "thread" or kind == "userdata" and value ~= vim.NIL then
    error("Cannot deepcopy object of type " .. kind)
  elseif kind ~= "table" then
    return value
  elseif copies and copies[value] then
    return copies[value]
  end
  local result = {}
  if copies then
    copies[value] = result
  end
  for key, item in pairs(value) do
    result[copy(key, copies)] = copy(item, copies)
  end
  return setmetatable(result, getmetatable(value))
end

---@generic T
---@param original T
---@param is_unshared? boolean Copies a table each time that it occurs.
---@return T
function vim.deepcopy(original, is_unshared)
  return copy(original, not is_unshared and {} or nil)
end

---@param a any
---@param b any
---@param compared table<table, table<table, boolean>> The pairs met so far, which ends cycles.
---@return boolean
local function are_equal(a, b, compared)
  if a == b then
    return true
  elseif type(a) ~= "table" or type(b) ~= "table" then
    return false
  end
  compared[a] = compared[a] or {}
  if compared[a][b] then
    return true
  end
  compared[a][b] = true
  for key, item in pairs(a) do
    if not are_equal(item, b[key], compared) then
      return false
    end
  end
  for key in pairs(b) do
    if a[key] == nil then
      return false
    end
  end
  return true
end

---@param a any
---@param b any
---@return boolean
function vim.deep_equal(a, b)
  return are_equal(a, b, {})
end

---@param items table
---@return any[]
function vim.tbl_keys(items)
  validate("t", items, "table")
  local keys = {}
  for key in pairs(items) do
    keys[#keys + 1] = key
  end
  return keys
end

---@param items table
---@return any[]
function vim.tbl_values(items)
  validate("t", items, "table")
  local values = {}
  for _, value in pairs(items) do
    values[#values + 1] = value
  end
  return values
end

---@param items table
---@return integer
function vim.tbl_count(items)
  validate("t", items, "table")
  local count = 0
  for _ in pairs(items) do
    count = count + 1
  end
  return count
end

---@param items table
---@return boolean
function vim.tbl_isempty(items)
  validate("t", items, "table")
  return next(items) == nil
end

---@param transform fun(value: any): any
---@param items table
---@return table
function vim.tbl_map(transform, items)
  validate("fn", transform, "callable")
  validate("t", items, "table")
  local results = {}
  for key, value in pairs(items) do
    results[key] = transform(value)
  end
  return results
end

---@param is_wanted fun(value: any): boolean
---@param items table
---@return any[]
function vim.tbl_filter(is_wanted, items)
  validate("fn", is_wanted, "callable")
  validate("t", items, "table")
  local results = {}
  for _, value in pairs(items) do
    if is_wanted(value) then
      results[#results + 1] = value
    end
  end
  return results
end

---@param items table
---@param wanted any
---@param opts? { predicate?: boolean }
---@return boolean
function vim.tbl_contains(items, wanted, opts)
  validate("t", items, "table")
  local is_predicate = opts and opts.predicate
  for _, value in pairs(items) do
    if is_predicate and wanted(value) or not is_predicate and value == wanted then
      return true
    end
  end
  return false
end

---@param value any
---@param ... any The keys, outermost first.
---@return any
function vim.tbl_get(value, ...)
  if select("#", ...) == 0 then
    return nil
  end
  for index = 1, select("#", ...) do
    if type(value) ~= "table" then
      return nil
    end
    value = value[select(index, ...)]
  end
  return value
end

---Whether all its keys are whole numbers.
---@param value any
---@return boolean
function vim.isarray(value)
  if type(value) ~= "table" then
    return false
  end
  for key in pairs(value) do
    if type(key) ~= "number" or key % 1 ~= 0 then
      return false
    end
  end
  return next(value) ~= nil or getmetatable(value) ~= empty_dict
end

---Whether its keys are 1, 2, 3 and so on.
---@param value any
---@return boolean
function vim.islist(value)
  if type(value) ~= "table" then
    return false
  end
  local count = 0
  for _ in pairs(value) do
    count = count + 1
    if value[count] == nil then
      return false
    end
  end
  return count > 0 or getmetatable(value) ~= empty_dict
end

vim.tbl_islist = vim.islist

---@param value any
---@return boolean
local function can_merge(value)
  return type(value) == "table" and (next(value) == nil or not vim.islist(value))
end

---@alias vim.MergeBehavior "error"|"keep"|"force"|fun(key: any, old: any, new: any): any

---@param behavior vim.MergeBehavior
---@param is_deep boolean
---@param ... table
---@return table
local function merge(behavior, is_deep, ...)
  if type(behavior) ~= "function" and behavior ~= "error" and behavior ~= "keep" and behavior ~= "force" then
    error('invalid "behavior": ' .. tostring(behavior))
  elseif select("#", ...) < 2 then
    error(("wrong number of arguments (given %d, expected at least 3)"):format(1 + select("#", ...)))
  end
  local result = getmetatable((...)) == empty_dict and vim.empty_dict() or {}
  for index = 1, select("#", ...) do
    local source = select(index, ...)
    validate("after the second argument", source, "table")
    for key, new in pairs(source) do
      local old = result[key]
      if is_deep and can_merge(old) and can_merge(new) then
        result[key] = merge(behavior, true, old, new)
      elseif type(behavior) == "function" then
        result[key] = behavior(key, old, new)
      elseif old == nil or behavior == "force" then
        result[key] = new
      elseif behavior == "error" then
        error("key found in more than one map: " .. tostring(key))
      end
    end
  end
  return result
end

---@param behavior vim.MergeBehavior
---@param ... table
---@return table
function vim.tbl_extend(behavior, ...)
  return merge(behavior, false, ...)
end

---Lists are replaced whole.
---@param behavior vim.MergeBehavior
---@param ... table
---@return table
function vim.tbl_deep_extend(behavior, ...)
  return merge(behavior, true, ...)
end

---@param items any[]
---@return any[]
function vim.tbl_flatten(items)
  local results = {}
  for index = 1, #items do
    local item = items[index]
    vim.list_extend(results, type(item) == "table" and vim.tbl_flatten(item) or { item or nil })
  end
  return results
end

---@param items table
---@return table
function vim.tbl_add_reverse_lookup(items)
  for _, key in ipairs(vim.tbl_keys(items)) do
    items[items[key]] = key
  end
  return items
end

---@param items any[]
---@param wanted any
---@return boolean
function vim.list_contains(items, wanted)
  validate("t", items, "table")
  for _, value in ipairs(items) do
    if value == wanted then
      return true
    end
  end
  return false
end

---@param target any[]
---@param source any[]
---@param first? integer
---@param last? integer
---@return any[] target
function vim.list_extend(target, source, first, last)
  validate("dst", target, "table")
  validate("src", source, "table")
  for index = first or 1, last or #source do
    target[#target + 1] = source[index]
  end
  return target
end

---@param items any[]
---@param first? integer
---@param last? integer
---@return any[]
function vim.list_slice(items, first, last)
  return vim.list_extend({}, items, first, math.min(last or #items, #items))
end

---Like `pairs`, in the order of the keys.
---@param items table
---@return fun(): any, any
---@return table
function vim.spairs(items)
  local keys = vim.tbl_keys(items)
  table.sort(keys)
  local index = 0
  return function()
    index = index + 1
    if keys[index] ~= nil then
      return keys[index], items[keys[index]]
    end
  end,
    items
end

---@param create? fun(key: any): any Gives the value of a missing key. By default that is another such table.
---@return table
function vim.defaulttable(create)
  return setmetatable({}, {
    __index = function(items, key)
      if create then
        rawset(items, key, create(key))
      else
        rawset(items, key, vim.defaulttable())
      end
      return rawget(items, key)
    end,
  })
end
