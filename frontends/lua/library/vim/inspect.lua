-- `vim.inspect`: any value as text for people to read.

local empty_dict = require("ropewalk.native").empty_dict

-- In the paths that `process` is given, these stand for a key itself and for a metatable.
local M = { KEY = {}, METATABLE = {} }

local ESCAPES = { ["\a"] = "a", ["\b"] = "b", ["\f"] = "f", ["\n"] = "n", ["\r"] = "r", ["\t"] = "t", ["\v"] = "v" }
local KEY_ORDER = { number = 1, boolean = 2, string = 3, table = 4, ["function"] = 5, userdata = 6, thread = 7 }
local KEYWORDS = " and break do else elseif end false for function goto if in local nil not or repeat return then true "
  .. "until while "

---@param text string
---@return string
local function quote(text)
  local escaped = text:gsub("\\", "\\\\"):gsub("(%c)(%d?)", function(control, digit)
    return "\\" .. (ESCAPES[control] or (digit == "" and "%d" or "%03d"):format(control:byte())) .. digit
  end)
  if text:find('"') and not text:find("'") then
    return "'" .. escaped .. "'"
  end
  return '"' .. escaped:gsub('"', '\\"') .. '"'
end

---@param a any
---@param b any
---@return boolean
local function is_before(a, b)
  if type(a) == type(b) and (type(a) == "string" or type(a) == "number") then
    return a < b
  end
  return KEY_ORDER[type(a)] < KEY_ORDER[type(b)]
end

---Counts how often each table is reached, since one that is shared gets a label.
---@param value any
---@param uses table<table, integer>
local function count_uses(value, uses)
  if type(value) ~= "table" then
    return
  end
  uses[value] = (uses[value] or 0) + 1
  if uses[value] == 1 then
    for key, item in pairs(value) do
      count_uses(key, uses)
      count_uses(item, uses)
    end
    count_uses(getmetatable(value), uses)
  end
end

---A copy in which each key and value has gone through `process`.
---@param process fun(value: any, path: any[]): any
---@param value any
---@param path any[]
---@param copies table<table, table>
---@return any
local function processed(process, value, path, copies)
  if value == nil or copies[value] then
    return copies[value]
  end
  local result = process(value, path)
  if type(result) ~= "table" then
    return result
  end
  local function inner(item, ...)
    return processed(process, item, vim.list_extend(vim.list_slice(path), { ... }), copies)
  end
  local copy = {}
  copies[value] = copy
  for key, item in pairs(result) do
    key = inner(key, key, M.KEY)
    if key ~= nil then
      copy[key] = inner(item, key)
    end
  end
  local metatable = inner(getmetatable(result), M.METATABLE)
  return setmetatable(copy, type(metatable) == "table" and metatable or nil)
end

---@class vim.inspect.Writer
---@field opts table
---@field uses table<table, integer>
---@field labels table<any, integer>
---@field label_counts table<string, integer> By type.
local Writer = {}
Writer.__index = Writer

---@param value any
---@return integer
function Writer:label(value)
  if not self.labels[value] then
    self.labels[value] = (self.label_counts[type(value)] or 0) + 1
    self.label_counts[type(value)] = self.labels[value]
  end
  return self.labels[value]
end

---@param level integer
---@return string
function Writer:line_break(level)
  return self.opts.newline .. self.opts.indent:rep(level)
end

---@param items table
---@param level integer
---@return string
function Writer:table(items, level)
  local label = self.uses[items] > 1 and "<" .. self:label(items) .. ">" or ""
  local parts = {}
  while rawget(items, #parts + 1) ~= nil do
    parts[#parts + 1] = " " .. self:value(items[#parts + 1], level + 1)
  end
  local length = #parts
  local keys = vim.tbl_filter(function(key)
    return type(key) ~= "number" or key < 1 or key > length or key % 1 ~= 0
  end, vim.tbl_keys(items))
  table.sort(keys, is_before)
  local start = self:line_break(level + 1)
  for _, key in ipairs(keys) do
    local is_name = type(key) == "string" and key:find("^[%a_][%w_]*$") and not KEYWORDS:find(" " .. key .. " ")
    local name = is_name and key or "[" .. self:value(key, level + 1) .. "]"
    parts[#parts + 1] = start .. name .. " = " .. self:value(items[key], level + 1)
  end
  if type(getmetatable(items)) == "table" then
    parts[#parts + 1] = start .. "<metatable> = " .. self:value(getmetatable(items), level + 1)
  end
  local ending = #parts > length and self:line_break(level) or length > 0 and " " or ""
  return label .. "{" .. table.concat(parts, ",") .. ending .. "}"
end

---@param value any
---@param level integer
---@return string
function Writer:value(value, level)
  local kind = type(value)
  if kind == "string" then
    return quote(value)
  elseif kind == "number" or kind == "boolean" or kind == "nil" or value == vim.NIL then
    return tostring(value)
  elseif kind ~= "table" or self.labels[value] then
    return ("<%s %d>"):format(kind, self:label(value))
  elseif getmetatable(value) == empty_dict and next(value) == nil then
    return "vim.empty_dict()"
  end
  return level >= self.opts.depth and "{...}" or self:table(value, level)
end

---@param value any
---@param opts? { depth?: integer, newline?: string, indent?: string, process?: fun(value: any, path: any[]): any }
---@return string
function M.inspect(value, opts)
  opts = vim.tbl_extend("keep", opts or {}, { depth = math.huge, newline = "\n", indent = "  " })
  if opts.process then
    value = processed(opts.process, value, {}, {})
  end
  local writer = setmetatable({ opts = opts, uses = {}, labels = {}, label_counts = {} }, Writer)
  count_uses(value, writer.uses)
  return writer:value(value, 0)
end

return setmetatable(M, {
  __call = function(_, value, opts)
    return M.inspect(value, opts)
  end,
})
