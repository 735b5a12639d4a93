-- `vim.cmd`: runs Ex commands, as in `vim.cmd("write! a")` or `vim.cmd.write({ "a", bang = true })`.

---@param name string
---@param ... any The arguments, or one table with them and the keys of `nvim_cmd()`.
---@return string
local function run(name, ...)
  local command = { cmd = name, args = {} }
  for key, value in pairs(type((...)) == "table" and ... or { ... }) do
    if type(key) == "number" then
      command.args[key] = value
    else
      command[key] = value
    end
  end
  return vim.api.nvim_cmd(command, {})
end

return setmetatable({}, {
  __call = function(_, command)
    if type(command) == "table" then
      return vim.api.nvim_cmd(command, {})
    end
    return vim.api.nvim_exec(command, false)
  end,
  __index = function(commands, name)
    commands[name] = function(...)
      return run(name, ...)
    end
    return commands[name]
  end,
})
