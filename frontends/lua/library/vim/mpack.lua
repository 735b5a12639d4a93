-- `vim.mpack`

local native = require("ropewalk.native")

local M = {}

---@param result any
---@param problem any
---@return any
local function checked(result, problem)
  if problem then
    error("vim.mpack: " .. tostring(problem):gsub("^runtime error: ", ""), 2)
  end
  return result
end

---@param value any
---@return string
function M.encode(value)
  return checked(native.to_message_pack(value))
end

---@param bytes string
---@return any
function M.decode(bytes)
  vim.validate("str", bytes, "string")
  return checked(native.from_message_pack(bytes))
end

return M
