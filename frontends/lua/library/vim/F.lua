-- `vim.F`: small helpers for calls and their results.

local M = {}

---The first argument that is not `nil`.
---@param ... any
---@return any
function M.if_nil(...)
  for index = 1, select("#", ...) do
    local value = select(index, ...)
    if value ~= nil then
      return value
    end
  end
  return nil
end

---@param is_ok boolean
---@param ... any
---@return any ...
function M.ok_or_nil(is_ok, ...)
  if is_ok then
    return ...
  end
end

---Calls a function, and gives nothing if it fails.
---@param body function
---@param ... any
---@return any ...
function M.npcall(body, ...)
  return M.ok_or_nil(pcall(body, ...))
end

---@param body function
---@return function
function M.nil_wrap(body)
  return function(...)
    return M.npcall(body, ...)
  end
end

---@param ... any
---@return { n: integer, [integer]: any }
function M.pack_len(...)
  return { n = select("#", ...), ... }
end

---@param values { n: integer, [integer]: any }
---@return any ...
function M.unpack_len(values)
  return unpack(values, 1, values.n)
end

return M
