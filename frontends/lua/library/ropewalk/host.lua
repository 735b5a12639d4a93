-- The editor's requests, as functions. Each yields to the editor, which resumes it with the answer.

local native = require("ropewalk.native")

local yield, NIL = coroutine.yield, native.NIL

---@param is_ok boolean
---@param result any
---@return any
local function finish(is_ok, result)
  if not is_ok then
    error(result, 0)
  end
  return result
end

---@class ropewalk.Host
---@field [string] fun(...: any): any
local host = {}

for index, name in ipairs(native.requests) do
  host[name] = function(...)
    return finish(yield(index - 1, ...))
  end
end

---Gives `nil` for `vim.NIL`.
---@param value any
---@return any
function host.or_nil(value)
  if value ~= NIL then
    return value
  end
  return nil
end

return host
