-- Telling the user something.

vim.log = { levels = { TRACE = 0, DEBUG = 1, INFO = 2, WARN = 3, ERROR = 4, OFF = 5 } }

---Shows values as `vim.inspect` does, and returns them.
---@param ... any
---@return any ...
function vim.print(...)
  local lines = {}
  for index = 1, select("#", ...) do
    local value = select(index, ...)
    lines[index] = type(value) == "string" and value or vim.inspect(value)
  end
  print(table.concat(lines, "\n"))
  return ...
end

---A plugin may replace this function.
---@param message string
---@param level? integer
---@param _? table Options for such a plugin.
function vim.notify(message, level, _)
  local group = level == vim.log.levels.WARN and "WarningMsg" or nil
  vim.api.nvim_echo({ { message, group } }, true, { err = level == vim.log.levels.ERROR or nil })
end

local shown = {}

---@param message string
---@param level? integer
---@param opts? table
---@return boolean is_shown
function vim.notify_once(message, level, opts)
  if shown[message] then
    return false
  end
  shown[message] = true
  vim.notify(message, level, opts)
  return true
end

---@param name string
---@param alternative? string
---@param version string The one that will drop it.
---@param plugin? string
---@return string? message
function vim.deprecate(name, alternative, version, plugin)
  local message = ("%s is deprecated%s.\nFeature will be removed in %s %s"):format(
    name,
    alternative and ", use " .. alternative .. " instead" or "",
    plugin or "Nvim",
    version
  )
  return vim.notify_once(message, vim.log.levels.WARN) and message or nil
end
