-- Options as objects that know their form: `vim.opt`, `vim.opt_local` and `vim.opt_global`.

local api = vim.api

-- The lists whose items are `key:value`.
local MAPS = { fillchars = true, listchars = true, winhighlight = true }

---@class vim.Option
---@field package _info table As `nvim_get_option_info()` gives it.
---@field package _scope? string
---@field package _value any Of the type that `_info` names.
local Option = {}
Option.__index = Option

---The flags, entries or `key:value` pairs of a value in any of its forms.
---@param info table
---@param value string|table
---@return string[]
local function items_of(info, value)
  local items = {}
  if type(value) == "table" then
    for _, item in ipairs(value) do
      vim.list_extend(items, items_of(info, tostring(item)))
    end
    for key, item in vim.spairs(#value == 0 and value or {}) do
      if item then
        items[#items + 1] = info.flaglist and key or key .. ":" .. item
      end
    end
    return items
  elseif not info.commalist then
    return vim.split(value, "")
  end
  -- A comma is part of an item after a backslash, and when it is the whole item, as in 'isfname'.
  for part in vim.gsplit(value:gsub("\\,", "\\\0"):gsub(",,,", ",\0,"):gsub("%^,,", "^\0,"), ",", { plain = true }) do
    items[#items + 1] = part:gsub("%z", ",")
  end
  return value == "" and {} or items
end

---@param info table
---@param item string
---@return string
local function key_of(info, item)
  return MAPS[info.name] and item:match("^[^:]*") or item
end

---@param info table
---@param items string[]
---@return string
local function join(info, items)
  if info.flaglist or MAPS[info.name] then
    local by_key = {}
    for _, item in ipairs(items) do
      by_key[key_of(info, item)] = item
    end
    items = vim.tbl_values(by_key)
    table.sort(items)
  elseif not info.allows_duplicates then
    vim.list.unique(items)
  end
  return table.concat(items, info.commalist and "," or "")
end

---@param info table
---@return boolean
local function has_items(info)
  return info.commalist or info.flaglist
end

---@param info table
---@param value any
---@return string|integer|boolean|nil
local function plain_value(info, value)
  if getmetatable(value) == Option then
    return value._value
  elseif type(value) == "table" and has_items(info) then
    return join(info, items_of(info, value))
  elseif value ~= nil and type(value) ~= info.type then
    error(("Invalid option type '%s' for '%s', should be %s"):format(type(value), info.name, info.type), 3)
  end
  return value
end

---@param option vim.Option
---@param value string|integer
---@return vim.Option
local function with_value(option, value)
  return setmetatable({ _info = option._info, _scope = option._scope, _value = value }, Option)
end

---@param other any
---@return vim.Option
function Option:__add(other)
  local info = self._info
  if has_items(info) then
    return with_value(self, join(info, vim.list_extend(items_of(info, self._value), items_of(info, other))))
  end
  return with_value(self, info.type == "number" and self._value + other or self._value .. other)
end

---@param other any
---@return vim.Option
function Option:__pow(other)
  local info = self._info
  if MAPS[info.name] then
    return self + other
  elseif has_items(info) then
    return with_value(self, join(info, vim.list_extend(items_of(info, other), items_of(info, self._value))))
  end
  return with_value(self, info.type == "number" and self._value * other or other .. self._value)
end

---@param other any
---@return vim.Option
function Option:__sub(other)
  local info = self._info
  if not has_items(info) then
    return with_value(self, info.type == "number" and self._value - other or self._value:gsub(vim.pesc(other), "", 1))
  end
  local unwanted = items_of(info, other)
  local kept = vim.tbl_filter(function(item)
    return not vim.list_contains(unwanted, item) and not vim.list_contains(unwanted, key_of(info, item))
  end, items_of(info, self._value))
  return with_value(self, join(info, kept))
end

---@param option vim.Option
local function store(option)
  api.nvim_set_option_value(option._info.name, option._value, { scope = option._scope })
end

---@param value any
function Option:append(value)
  store(self + value)
end

---@param value any
function Option:prepend(value)
  store(self ^ value)
end

---@param value any
function Option:remove(value)
  store(self - value)
end

---A list for entries, a set for flags, and a map for pairs.
---@return any
function Option:get()
  local info = self._info
  if not has_items(info) then
    return self._value
  elseif not info.flaglist and not MAPS[info.name] then
    return items_of(info, self._value)
  end
  local entries = {}
  for _, item in ipairs(items_of(info, self._value)) do
    entries[key_of(info, item)] = info.flaglist or item:match(":(.*)")
  end
  return entries
end

---@param scope? "local"|"global"
---@return table<string, vim.Option>
return function(scope)
  return setmetatable({}, {
    __index = function(_, name)
      local info = api.nvim_get_option_info(name)
      local value = api.nvim_get_option_value(name, { scope = scope })
      return setmetatable({ _info = info, _scope = scope, _value = value }, Option)
    end,
    __newindex = function(_, name, value)
      api.nvim_set_option_value(name, plain_value(api.nvim_get_option_info(name), value), { scope = scope })
    end,
  })
end
