-- `vim.g`, `vim.b`, `vim.w`, `vim.t`, `vim.v` and `vim.env`. A value is copied each time that it is read.

local host = require("ropewalk.host")

---@param is_found boolean
---@param value any
---@return any
local function if_found(is_found, value)
  if is_found then
    return value
  end
  return nil
end

---@type table<string, any>
vim.g = setmetatable({}, {
  __index = function(_, name)
    return if_found(pcall(host.api, "nvim_get_var", name))
  end,
  __newindex = function(_, name, value)
    if value ~= nil then
      host.api("nvim_set_var", name, value)
    elseif vim.g[name] ~= nil then
      host.api("nvim_del_var", name)
    end
  end,
})

---@type table<string, any>
vim.v = setmetatable({}, {
  __index = function(_, name)
    return if_found(pcall(host.api, "nvim_get_vvar", name))
  end,
  __newindex = function(_, name, value)
    host.api("nvim_set_vvar", name, value)
  end,
})

---@param prefix string What the API's functions start with.
---@param handle? integer Without it, the current one, and a number as the key chooses another.
---@return table<string|integer, any>
local function variables_of(prefix, handle)
  return setmetatable({}, {
    __index = function(_, name)
      if type(name) == "number" and not handle then
        return variables_of(prefix, name)
      end
      local is_found, result = pcall(host.api, prefix .. "get_var", handle or 0, name)
      if not is_found and handle and not host.api(prefix .. "is_valid", handle) then
        error(result, 2)
      end
      return if_found(is_found, result)
    end,
    __newindex = function(variables, name, value)
      if value ~= nil then
        host.api(prefix .. "set_var", handle or 0, name, value)
      elseif variables[name] ~= nil then
        host.api(prefix .. "del_var", handle or 0, name)
      end
    end,
  })
end

vim.b = variables_of("nvim_buf_")
vim.w = variables_of("nvim_win_")
vim.t = variables_of("nvim_tabpage_")

---@type table<string, string?>
vim.env = setmetatable({}, {
  __index = function(_, name)
    local value = os.getenv(name)
    return value ~= "" and value or nil
  end,
  __newindex = function(_, name, value)
    host.call("setenv", name, value)
  end,
})
