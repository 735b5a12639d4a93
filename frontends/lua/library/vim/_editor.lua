-- The global `vim`, with its ways into the editor: the API, functions and commands.

local host = require("ropewalk.host")
local native = require("ropewalk.native")

_G.vim = { NIL = native.NIL, api = {}, call = host.call }

-- `vim.fs` is the module `vim.fs`, and so on.
setmetatable(vim, {
  __index = function(_, name)
    if type(name) == "string" and native.built_in("vim." .. name) then
      vim[name] = require("vim." .. name)
      return vim[name]
    end
  end,
})

---@return table
function vim.empty_dict()
  return setmetatable({}, native.empty_dict)
end

for _, name in ipairs(native.api_names) do
  vim.api[name] = function(...)
    return host.or_nil(host.api(name, ...))
  end
end

---@type table<string, function>
vim.fn = setmetatable({}, {
  __index = function(functions, name)
    functions[name] = function(...)
      return host.call(name, ...)
    end
    return functions[name]
  end,
})

require("vim._scheduling")
