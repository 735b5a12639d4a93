-- `vim.regex`: Vim's patterns, on one line.

---@class vim.regex
---@field package pattern string
local Regex = {}
Regex.__index = Regex

---The bytes before the match's start and before its end, or nothing.
---@param text string
---@return integer?, integer?
function Regex:match_str(text)
  vim.validate("str", text, "string")
  local _, start, stop = unpack(vim.fn.matchstrpos(text, self.pattern))
  if start >= 0 then
    return start, stop
  end
end

---@param buffer integer
---@param row integer From 0.
---@param start? integer The results count from here.
---@param stop? integer
---@return integer?, integer?
function Regex:match_line(buffer, row, start, stop)
  local line = vim.api.nvim_buf_get_lines(buffer, row, row + 1, true)[1]
  return self:match_str(line:sub((start or 0) + 1, stop))
end

---@param pattern string
---@return vim.regex
return function(pattern)
  vim.validate("re", pattern, "string")
  -- A `\c` in the pattern wins over this.
  local regex = setmetatable({ pattern = "\\C" .. pattern }, Regex)
  regex:match_str("")
  return regex
end
