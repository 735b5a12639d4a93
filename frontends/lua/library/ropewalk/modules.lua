-- `require`, which looks along 'runtimepath'. It is in Lua, since a module that a C function loads cannot yield.

local host = require("ropewalk.host")

local running = coroutine.running

---@param name string
---@return function|string
local function from_runtime_path(name)
  local stem = "lua/" .. name:gsub("%.", "/")
  local path = host.api("nvim_get_runtime_file", stem .. ".lua " .. stem .. "/init.lua", false)[1]
  return path and assert(loadfile(path)) or ("\n\tno file '%s.lua' along 'runtimepath'"):format(stem)
end

---@param name string
---@return function|string|nil
local function from_package_path(name)
  local path, tried = package.searchpath(name, package.path)
  return path and assert(loadfile(path)) or tried
end

-- A daemon's own folder is no project's, so nothing is loaded from there.
package.path = package.path:gsub("^%./%?%.lua;", "")
table.insert(package.loaders, from_runtime_path)
table.insert(package.loaders, from_package_path)

-- For each run, the modules that it is in the middle of loading.
---@type table<thread|table, table<string, boolean>>
local loading = setmetatable({}, { __mode = "k" })

---@param name string
---@return function
local function find(name)
  local tried = ""
  for _, loader in ipairs(package.loaders) do
    local found = loader(name)
    if type(found) == "function" then
      return found
    end
    tried = tried .. (type(found) == "string" and found or "")
  end
  error(("module '%s' not found:%s"):format(name, tried), 3)
end

---@param name string
---@return any
function _G.require(name)
  if package.loaded[name] then
    return package.loaded[name]
  end
  local chunk = find(name)
  local run = running() or loading
  local begun = loading[run] or {}
  if begun[name] then
    error(("loop or previous error loading module '%s'"):format(name), 2)
  end
  loading[run] = begun
  begun[name] = true
  local module = chunk(name)
  begun[name] = nil
  if module ~= nil then
    package.loaded[name] = module
  elseif package.loaded[name] == nil then
    package.loaded[name] = true
  end
  return package.loaded[name]
end
