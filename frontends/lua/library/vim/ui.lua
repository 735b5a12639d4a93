-- `vim.ui`: questions for the user. A plugin may replace each function.

local M = {}

---@generic T
---@param items T[]
---@param opts { prompt?: string, format_item?: fun(item: T): string }
---@param on_choice fun(item?: T, index?: integer)
function M.select(items, opts, on_choice)
  vim.validate("items", items, "table")
  vim.validate("on_choice", on_choice, "function")
  opts = opts or {}
  local lines = { opts.prompt or "Select one of:" }
  for index, item in ipairs(items) do
    lines[index + 1] = ("%d: %s"):format(index, (opts.format_item or tostring)(item))
  end
  local index = vim.fn.inputlist(lines)
  on_choice(items[index], items[index] ~= nil and index or nil)
end

---@param opts? { prompt?: string, default?: string, completion?: string }
---@param on_confirm fun(text?: string) Gets `nil` if the user cancels.
function M.input(opts, on_confirm)
  vim.validate("on_confirm", on_confirm, "function")
  opts = opts or {}
  local question = { prompt = opts.prompt, default = opts.default, completion = opts.completion, cancelreturn = 0 }
  local is_answered, text = pcall(vim.fn.input, question)
  on_confirm(is_answered and type(text) == "string" and text or nil)
end

---Opens a file or a URL with the system's program for it, on the machine that runs the editor.
---@param path string
---@param opts? { cmd?: string[] }
---@return table? process
---@return string? problem
function M.open(path, opts)
  vim.validate("path", path, "string")
  local command = vim.list_slice(opts and opts.cmd or { vim.fn.has("mac") == 1 and "open" or "xdg-open" })
  if vim.fn.executable(command[1]) == 0 then
    return nil, ("vim.ui.open: no handler found (tried: %s)"):format(command[1])
  end
  command[#command + 1] = path:find("^%w+:") and path or vim.fs.normalize(path)
  return vim.system(command, { text = true, detach = true })
end

return M
