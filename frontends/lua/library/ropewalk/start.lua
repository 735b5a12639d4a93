-- Sets up the globals, and returns the function that every run starts with. Nothing here may make a request.

require("ropewalk.host")
require("ropewalk.standard")
require("ropewalk.modules")
require("ropewalk.coroutines")
require("vim._editor")

---Adds where it came from, without the frames of this folder.
---@param cause any
---@return string
local function describe(cause)
  local trace = debug.traceback(tostring(cause), 2)
  for _, start in ipairs({ "%[C%]", "%[builtin", "ropewalk/" }) do
    trace = trace:gsub("\n\t" .. start .. "[^\n]*", "")
  end
  return trace
end

---@param body function
---@return boolean, any
return function(body, ...)
  return xpcall(body, describe, ...)
end
