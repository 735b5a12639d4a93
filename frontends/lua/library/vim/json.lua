-- `vim.json`

local M = {}

local MOST_NESTING = 128
local ESCAPES = { ['"'] = '\\"', ["\\"] = "\\\\", ["/"] = "\\/" }
for byte = 0, 127 do
  if byte < 32 or byte == 127 then
    ESCAPES[string.char(byte)] = ("\\u%04x"):format(byte)
  end
end
for control, letter in pairs({ ["\b"] = "b", ["\t"] = "t", ["\n"] = "n", ["\f"] = "f", ["\r"] = "r" }) do
  ESCAPES[control] = "\\" .. letter
end

---@class vim.json.EncodeOptions
---@field escape_slash? boolean
---@field indent? string
---@field sort_keys? boolean

---@param text string
---@param opts vim.json.EncodeOptions
---@return string
local function quote(text, opts)
  return '"' .. text:gsub(opts.escape_slash and '[%c"\\/]' or '[%c"\\]', ESCAPES) .. '"'
end

---With the fewest digits that read back as the same number.
---@param number number
---@return string
local function encode_number(number)
  if number ~= number or math.abs(number) == math.huge then
    error("Cannot serialise number: must not be NaN or Infinity", 0)
  end
  for digits = 15, 16 do
    local text = ("%." .. digits .. "g"):format(number)
    if tonumber(text) == number then
      return text
    end
  end
  return ("%.17g"):format(number)
end

---`nil` if the table is to be an object. An array may have holes.
---@param items table
---@return integer?
local function array_length(items)
  if not vim.isarray(items) then
    return nil
  end
  local length = 0
  for index in pairs(items) do
    if index < 1 then
      return nil
    end
    length = math.max(length, index)
  end
  if length > 10 and length > 2 * vim.tbl_count(items) then
    error("Cannot serialise table: excessively sparse array", 0)
  end
  return length
end

---@param value any
---@param opts vim.json.EncodeOptions
---@param depth integer
---@return string
local function encode(value, opts, depth)
  local kind = type(value)
  if value == nil or value == vim.NIL then
    return "null"
  elseif kind == "boolean" then
    return tostring(value)
  elseif kind == "number" then
    return encode_number(value)
  elseif kind == "string" then
    return quote(value, opts)
  elseif kind ~= "table" then
    error(("Cannot serialise %s: type not supported"):format(kind), 0)
  elseif depth >= MOST_NESTING then
    error(("Cannot serialise table: over the limit of %d levels of nesting"):format(MOST_NESTING), 0)
  end
  local is_indented = (opts.indent or "") ~= ""
  local length = array_length(value)
  local parts = {}
  for index = 1, length or 0 do
    parts[index] = encode(value[index], opts, depth + 1)
  end
  local members = {}
  for key, item in pairs(length and {} or value) do
    if type(key) ~= "string" and type(key) ~= "number" then
      error(("Cannot serialise %s: table key must be a number or string"):format(type(key)), 0)
    end
    members[tostring(key)] = item
  end
  for key, item in (opts.sort_keys and vim.spairs or pairs)(members) do
    parts[#parts + 1] = quote(key, opts) .. (is_indented and ": " or ":") .. encode(item, opts, depth + 1)
  end
  local outer = is_indented and #parts > 0 and "\n" .. opts.indent:rep(depth) or ""
  local inner = outer ~= "" and outer .. opts.indent or ""
  return (length and "[%s]" or "{%s}"):format(inner .. table.concat(parts, "," .. inner) .. outer)
end

---@param value any
---@param opts? vim.json.EncodeOptions
---@return string
function M.encode(value, opts)
  return encode(value, opts or {}, 0)
end

---@param text string
---@return string
local function without_comments(text)
  local parts = {}
  local start = 1
  local is_in_string = false
  local at = text:find('["/]')
  while at do
    local pair = text:sub(at, at + 1)
    if pair:sub(1, 1) == '"' then
      is_in_string = not is_in_string
    elseif is_in_string then
      at = at + 1
    elseif pair == "//" or pair == "/*" then
      parts[#parts + 1] = text:sub(start, at - 1)
      local _, last = text:find(pair == "//" and "\n" or "*/", at + 2, true)
      at = last or pair == "//" and #text or error("Expected the end of a comment", 0)
      start = at + 1
    end
    at = text:find(is_in_string and '["\\]' or '["/]', at + 1)
  end
  parts[#parts + 1] = text:sub(start)
  return table.concat(parts, " ")
end

---@param value any
---@param where { object?: boolean, array?: boolean }
local function drop_nulls(value, where)
  for key, item in pairs(type(value) == "table" and value or {}) do
    if item == vim.NIL and where[type(key) == "number" and "array" or "object"] then
      value[key] = nil
    end
    drop_nulls(item, where)
  end
end

---@param text string
---@param opts? { luanil?: { object?: boolean, array?: boolean }, skip_comments?: boolean }
---@return any
function M.decode(text, opts)
  vim.validate("str", text, "string")
  opts = opts or {}
  local value = vim.fn.json_decode(opts.skip_comments and without_comments(text) or text)
  if opts.luanil then
    drop_nulls(value, opts.luanil)
  end
  return value
end

return M
