-- `vim.health`: what a plugin's `check()` reports becomes messages.

local M = {}

for name, prefix in pairs({ start = "", info = "- ", ok = "- OK ", warn = "- WARNING ", error = "- ERROR " }) do
  ---@param message string
  ---@param ... string|string[] Advice.
  M[name] = function(message, ...)
    print(table.concat(vim.tbl_flatten({ prefix .. message, ... }), "\n  - "))
  end
end

return M
