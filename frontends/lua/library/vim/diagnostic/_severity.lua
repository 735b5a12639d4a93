-- How grave a diagnostic is. A lower number is graver.

local M = {}

M.levels = { "ERROR", "WARN", "INFO", "HINT", ERROR = 1, WARN = 2, INFO = 3, HINT = 4, E = 1, W = 2, I = 3, N = 4 }

local GROUP_ENDINGS = { "Error", "Warn", "Info", "Hint" }

---@param severity integer|string
---@return integer
function M.number(severity)
  local number = type(severity) == "string" and M.levels[severity:upper()] or severity
  if not GROUP_ENDINGS[number] then
    error("Invalid severity: " .. tostring(severity), 0)
  end
  return number --[[@as integer]]
end

---The highlight group for a way of showing it, as `DiagnosticSignWarn` is for `Sign`.
---@param way string
---@param severity integer
---@return string
function M.group(way, severity)
  return "Diagnostic" .. way .. GROUP_ENDINGS[severity]
end

---Those that have a severity, one of a list of them, or one from `min` to `max`.
---@param diagnostics vim.Diagnostic[]
---@param filter? integer|string|table
---@return vim.Diagnostic[]
function M.filter(diagnostics, filter)
  if filter == nil then
    return diagnostics
  end
  if type(filter) ~= "table" then
    filter = { filter }
  end
  local wanted = {}
  if filter.min or filter.max then
    for severity = M.number(filter.max or 1), M.number(filter.min or 4) do
      wanted[severity] = true
    end
  end
  for _, severity in ipairs(filter) do
    wanted[M.number(severity)] = true
  end
  return vim.tbl_filter(function(diagnostic)
    return wanted[diagnostic.severity]
  end, diagnostics)
end

---A copy in the order that `severity_sort` asks for. Those of one severity keep their order.
---@param diagnostics vim.Diagnostic[]
---@param how boolean|{ reverse?: boolean }|nil
---@param is_gravest_last? boolean
---@return vim.Diagnostic[]
function M.sorted(diagnostics, how, is_gravest_last)
  if not how then
    return diagnostics
  end
  local is_reversed = (type(how) == "table" and how.reverse == true) ~= (is_gravest_last == true)
  local all = {}
  for step = 1, 4 do
    vim.list_extend(all, M.filter(diagnostics, is_reversed and 5 - step or step))
  end
  return all
end

return M
