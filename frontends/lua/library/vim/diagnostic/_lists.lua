-- Diagnostics to and from quickfix lists, and from a tool's output.

local severity = require("vim.diagnostic._severity")
local store = require("vim.diagnostic._store")

local M = {}

-- By severity.
local TYPES = { "E", "W", "I", "N" }

---@param diagnostics vim.Diagnostic[]
---@return table[] items In the order of their places.
function M.toqflist(diagnostics)
  vim.validate("diagnostics", diagnostics, "table")
  local items = vim.tbl_map(function(it)
    return {
      bufnr = it.bufnr,
      lnum = it.lnum + 1,
      col = it.col and it.col + 1,
      end_lnum = it.end_lnum and it.end_lnum + 1,
      end_col = it.end_col and it.end_col + 1,
      text = it.message,
      nr = tonumber(it.code),
      type = TYPES[it.severity] or "E",
      valid = 1,
    }
  end, diagnostics)
  table.sort(items, function(one, other)
    for _, key in ipairs({ "bufnr", "lnum", "col" }) do
      if one[key] ~= other[key] then
        return (one[key] or 0) < (other[key] or 0)
      end
    end
    return false
  end)
  return items
end

---@param list table[]
---@param opts? { merge_lines?: boolean }
---@return vim.Diagnostic[]
function M.fromqflist(list, opts)
  vim.validate("list", list, "table")
  local all = {}
  for _, item in ipairs(list) do
    if item.valid == 1 then
      local lnum = math.max(item.lnum - 1, 0)
      local col = math.max((item.col or 0) - 1, 0)
      table.insert(all, {
        bufnr = item.bufnr,
        lnum = lnum,
        col = col,
        end_lnum = (item.end_lnum or 0) > 0 and item.end_lnum - 1 or lnum,
        end_col = (item.end_col or 0) > 0 and item.end_col - 1 or col,
        severity = severity.levels[(item.type or ""):upper()] or 1,
        message = item.text,
        code = (item.nr or 0) > 0 and item.nr or nil,
      })
    elseif opts and opts.merge_lines and #all > 0 then
      all[#all].message = all[#all].message .. "\n" .. item.text
    end
  end
  return all
end

---@param bufnr? integer
---@param opts table
---@return { title: string, items: table[], nr?: integer }
local function list_of(bufnr, opts)
  local found = store.get(bufnr, { namespace = opts.namespace, severity = opts.severity }, true)
  return {
    title = opts.title or "Diagnostics",
    items = M.toqflist(store.formatted(found, { format = opts.format }, 0)),
  }
end

---Puts the diagnostics of all buffers in the quickfix list with their title, or else in a new one.
---@param opts? table
function M.setqflist(opts)
  opts = opts or {}
  local list = list_of(nil, opts)
  for number = 1, vim.fn.getqflist({ nr = "$" }).nr do
    if vim.fn.getqflist({ nr = number, title = 0 }).title == list.title then
      list.nr = number
    end
  end
  vim.fn.setqflist({}, list.nr and "r" or " ", list)
  if opts.open ~= false then
    vim.cmd(("silent %dchistory | botright cwindow"):format(list.nr or vim.fn.getqflist({ nr = 0 }).nr))
  end
end

---Puts the diagnostics of a window's buffer in its location list.
---@param opts? table
function M.setloclist(opts)
  opts = opts or {}
  local window = opts.winnr or 0
  vim.fn.setloclist(window, {}, " ", list_of(vim.fn.winbufnr(window), opts))
  if opts.open ~= false then
    vim.cmd("lwindow")
  end
end

---Reads a diagnostic from a text, with a Lua pattern whose captures are the fields `groups`.
---@param text string
---@param pattern string
---@param groups string[]
---@param severities? table<string, integer>
---@param defaults? table
---@return vim.Diagnostic?
function M.match(text, pattern, groups, severities, defaults)
  local captures = { text:match(pattern) }
  if #captures == 0 then
    return nil
  end
  local found = {}
  for index, field in ipairs(groups) do
    local capture = captures[index]
    if field == "severity" then
      found.severity = (severities or severity.levels)[capture]
    elseif field:match("lnum$") or field:match("col$") then
      found[field] = tonumber(capture) and tonumber(capture) - 1
    else
      found[field] = capture
    end
  end
  found = vim.tbl_extend("keep", found, defaults or {}, { severity = 1, lnum = 0, col = 0 })
  return vim.tbl_extend("keep", found, { end_lnum = found.lnum, end_col = found.col })
end

return M
