-- Helpers for strings.

local validate = vim.validate

---@param text string
---@param separator string
---@param opts? { plain?: boolean, trimempty?: boolean }|boolean A boolean is `plain`.
---@return string[]
function vim.split(text, separator, opts)
  validate("s", text, "string")
  validate("sep", separator, "string")
  opts = type(opts) == "table" and opts or { plain = opts }
  local parts = {}
  local start = 1
  while separator == "" and start <= #text do
    parts[start] = text:sub(start, start)
    start = start + 1
  end
  while separator ~= "" do
    local first, last = text:find(separator, start, opts.plain)
    if first and last < start then
      error("Infinite loop detected")
    end
    local part = text:sub(start, (first or 0) - 1)
    if part ~= "" or #parts > 0 or not opts.trimempty then
      parts[#parts + 1] = part
    end
    if not first then
      break
    end
    start = last + 1
  end
  while opts.trimempty and parts[#parts] == "" do
    parts[#parts] = nil
  end
  return parts
end

---@param text string
---@param separator string
---@param opts? { plain?: boolean, trimempty?: boolean }
---@return fun(): string?
function vim.gsplit(text, separator, opts)
  local parts = vim.split(text, separator, opts)
  local index = 0
  return function()
    index = index + 1
    return parts[index]
  end
end

---@param text string
---@return string
function vim.trim(text)
  validate("s", text, "string")
  local first = text:find("%S")
  return first and text:match("^.*%S", first) or ""
end

---A Lua pattern that matches just this text.
---@param text string
---@return string
function vim.pesc(text)
  validate("s", text, "string")
  return (text:gsub("[%%^$().[%]*+?-]", "%%%0"))
end

---@param text string
---@param prefix string
---@return boolean
function vim.startswith(text, prefix)
  validate("s", text, "string")
  validate("prefix", prefix, "string")
  return text:sub(1, #prefix) == prefix
end

---@param text string
---@param suffix string
---@return boolean
function vim.endswith(text, suffix)
  validate("s", text, "string")
  validate("suffix", suffix, "string")
  return suffix == "" or text:sub(-#suffix) == suffix
end

---@param a string
---@param b string
---@return -1|0|1
function vim.stricmp(a, b)
  a = a:lower()
  b = b:lower()
  return a == b and 0 or a < b and -1 or 1
end

---@param keys string In `<>` notation.
---@return string
function vim.keycode(keys)
  return vim.api.nvim_replace_termcodes(keys, true, true, true)
end

---@param text string
---@param from string
---@param to string
---@return string
function vim.iconv(text, from, to)
  return vim.fn.iconv(text, from, to)
end

---The length of the character that starts there. A byte that starts none counts as one.
---@param text string
---@param start integer
---@return integer
local function length_at(text, start)
  local lead = text:byte(start)
  local length = lead < 0xC0 and 1 or lead < 0xE0 and 2 or lead < 0xF0 and 3 or lead < 0xF8 and 4 or 1
  for index = start + 1, start + length - 1 do
    local byte = text:byte(index)
    if not byte or byte < 0x80 or byte > 0xBF then
      return 1
    end
  end
  return length
end

---Where each character starts.
---@param text string
---@return integer[]
function vim.str_utf_pos(text)
  local starts = {}
  local start = 1
  while start <= #text do
    starts[#starts + 1] = start
    start = start + length_at(text, start)
  end
  return starts
end

---The offset from a byte to the first byte of its character.
---@param text string
---@param index integer
---@return integer
function vim.str_utf_start(text, index)
  if index < 1 or index > #text then
    error("index out of range", 2)
  end
  for start = index - 1, math.max(index - 3, 1), -1 do
    if start + length_at(text, start) > index then
      return start - index
    end
  end
  return 0
end

---The offset from a byte to the last byte of its character.
---@param text string
---@param index integer
---@return integer
function vim.str_utf_end(text, index)
  local offset = vim.str_utf_start(text, index)
  return offset + length_at(text, index + offset) - 1
end

---Counts whole characters until either limit or the end is reached.
---@param text string
---@param encoding string
---@param most_bytes number
---@param most_units number
---@return integer bytes
---@return integer units
local function measure(text, encoding, most_bytes, most_units)
  if encoding == "utf-8" then
    local count = math.min(#text, most_bytes, most_units)
    return count, count
  elseif encoding ~= "utf-16" and encoding ~= "utf-32" then
    error("invalid encoding: " .. tostring(encoding), 3)
  end
  local bytes = 0
  local units = 0
  while bytes < #text and bytes < most_bytes and units < most_units do
    local length = length_at(text, bytes + 1)
    bytes = bytes + length
    units = units + (length == 4 and encoding == "utf-16" and 2 or 1)
  end
  return bytes, units
end

---@param text string
---@param encoding "utf-8"|"utf-16"|"utf-32"
---@param index integer
---@param is_strict? boolean Unless it is `false`, an index past the end is an error.
---@return integer
---@overload fun(text: string, index: integer, is_utf16?: boolean): integer
function vim.str_byteindex(text, encoding, index, is_strict)
  if type(encoding) == "number" then
    return vim.str_byteindex(text, index and "utf-16" or "utf-32", encoding)
  end
  validate("s", text, "string")
  validate("index", index, "number")
  local bytes, units = measure(text, encoding, math.huge, index)
  if is_strict ~= false and (index < 0 or units < index) then
    error("index out of range", 2)
  end
  return bytes
end

---@param text string
---@param encoding "utf-8"|"utf-16"|"utf-32"
---@param index? integer
---@param is_strict? boolean Unless it is `false`, an index past the end is an error.
---@return integer
---@overload fun(text: string, index?: integer): integer, integer
function vim.str_utfindex(text, encoding, index, is_strict)
  if type(encoding) ~= "string" then
    return vim.str_utfindex(text, "utf-32", encoding), vim.str_utfindex(text, "utf-16", encoding)
  end
  validate("s", text, "string")
  index = index or #text
  if is_strict ~= false and (index < 0 or index > #text) then
    error("index out of range", 2)
  end
  return (select(2, measure(text, encoding, index, math.huge)))
end
