-- `vim.text`

local M = { diff = require("vim.diff") }

local TO_HEX = {}
local FROM_HEX = {}
for byte = 0, 255 do
  TO_HEX[string.char(byte)] = ("%02X"):format(byte)
  FROM_HEX[("%02X"):format(byte)] = string.char(byte)
end

---@param bytes string
---@return string
function M.hexencode(bytes)
  return (bytes:gsub(".", TO_HEX))
end

---@param text string
---@return string? bytes
---@return string? problem
function M.hexdecode(text)
  if #text % 2 ~= 0 then
    return nil, "string must have an even number of hex characters"
  elseif text:find("%X") then
    return nil, "string must contain only hex characters"
  end
  return (text:upper():gsub("..", FROM_HEX))
end

---Gives the lines that are not empty a common indent of `size`.
---@param size integer
---@param text string
---@param opts? { expandtab?: integer }
---@return string text
---@return integer old_size
function M.indent(size, text, opts)
  vim.validate("size", size, "number")
  local lines = vim.split(text, "\n", { plain = true })
  local blank
  local common
  for index, line in ipairs(lines) do
    if opts and (opts.expandtab or 0) > 0 then
      local indent, rest = line:match("^([ \t]*)(.*)")
      line = indent:gsub("\t", (" "):rep(opts.expandtab)) .. rest
      lines[index] = line
    end
    blank = blank or line:match("^[ \t]")
    if line ~= "" then
      common = math.min(common or #line, #line:match("^" .. (blank or " ") .. "*"))
    end
  end
  for index, line in ipairs(lines) do
    lines[index] = line ~= "" and (blank or " "):rep(size) .. line:sub(common + 1) or line
  end
  return table.concat(lines, "\n"), common or 0
end

return M
