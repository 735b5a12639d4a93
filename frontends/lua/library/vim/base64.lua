-- `vim.base64`

local native = require("ropewalk.native")

local M = {}

---@param bytes string
---@return string
function M.encode(bytes)
  vim.validate("str", bytes, "string")
  return native.to_base64(bytes)
end

---@param text string
---@return string
function M.decode(text)
  vim.validate("str", text, "string")
  return native.from_base64(text) or error("Invalid input", 2)
end

return M
