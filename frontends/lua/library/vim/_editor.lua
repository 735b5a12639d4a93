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

---@param value any
---@return boolean
function vim.is_callable(value)
  local metatable = getmetatable(value)
  return type(value) == "function" or type(metatable) == "table" and type(rawget(metatable, "__call")) == "function"
end

---@param channel integer 0 is every channel.
---@param method string
---@param ... any
function vim.rpcnotify(channel, method, ...)
  host.call("rpcnotify", channel, method, ...)
end

---Waits for the answer, while other clients go on.
---@param channel integer
---@param method string
---@param ... any
---@return any
function vim.rpcrequest(channel, method, ...)
  return host.call("rpcrequest", channel, method, ...)
end

require("vim._tables")
require("vim._strings")
require("vim._uris")
require("vim._variables")
require("vim._options")
require("vim._messages")
require("vim._scheduling")
