-- `:luado`

---@param body fun(line: string, linenr: integer): any
---@param first integer
---@param last integer
return function(body, first, last)
  local buffer = vim.api.nvim_get_current_buf()
  for number = first, last do
    if number > vim.api.nvim_buf_line_count(buffer) or buffer ~= vim.api.nvim_get_current_buf() then
      return
    end
    local line = body(vim.fn.getline(number), number)
    if type(line) == "string" then
      vim.fn.setline(number, line)
    end
  end
end
