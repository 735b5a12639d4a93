-- `vim.keymap`

local M = {}

---Calls an API function for each mode, or its `nvim_buf_` form if `opts` names a buffer.
---@param action "set_keymap"|"del_keymap"
---@param modes string|string[]
---@param opts table
---@param ... any
local function for_modes(action, modes, opts, ...)
  vim.validate("mode", modes, { "string", "table" })
  local buffer = opts.buf or opts.buffer
  for _, mode in ipairs(type(modes) == "table" and modes or { modes }) do
    if buffer then
      vim.api["nvim_buf_" .. action](buffer == true and 0 or buffer, mode, ...)
    else
      vim.api["nvim_" .. action](mode, ...)
    end
  end
end

---@param modes string|string[]
---@param lhs string
---@param rhs string|function
---@param opts? table Those of `nvim_set_keymap()`, with `buf` and `remap`.
function M.set(modes, lhs, rhs, opts)
  vim.validate("lhs", lhs, "string")
  vim.validate("rhs", rhs, { "string", "function" })
  vim.validate("opts", opts, "table", true)
  opts = opts or {}
  local arguments = vim.tbl_extend("force", opts, { noremap = not opts.remap })
  arguments.buf, arguments.buffer, arguments.remap = nil, nil, nil
  if opts.expr and opts.replace_keycodes == nil then
    arguments.replace_keycodes = true
  end
  if type(rhs) == "function" then
    arguments.callback = rhs
    rhs = ""
  end
  for_modes("set_keymap", modes, opts, lhs, rhs, arguments)
end

---@param modes string|string[]
---@param lhs string
---@param opts? { buf?: integer }
function M.del(modes, lhs, opts)
  vim.validate("lhs", lhs, "string")
  for_modes("del_keymap", modes, opts or {}, lhs)
end

return M
