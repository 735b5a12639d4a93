-- Going from one diagnostic to another.

local open_float = require("vim.diagnostic._float")
local store = require("vim.diagnostic._store")

local api = vim.api

local M = {}

---The places that have diagnostics, in order, each with its gravest one. A place is a line from 1 and a column.
---@param bufnr integer
---@param opts table
---@return [integer, integer, vim.Diagnostic][]
local function stops_in(bufnr, opts)
  local filter = { namespace = opts.namespace, severity = opts.severity, lnum = opts.lnum, enabled = opts.enabled }
  local stops, by_place = {}, {}
  for _, it in ipairs(store.get(bufnr, filter, true)) do
    local line = math.max(1, math.min(it.lnum + 1, api.nvim_buf_line_count(bufnr)))
    -- The cursor cannot rest on a line's end.
    local col = math.max(0, math.min(it.col, #api.nvim_buf_get_lines(bufnr, line - 1, line, true)[1] - 1))
    local key = line .. ":" .. col
    if not by_place[key] then
      by_place[key] = { line, col, it }
      table.insert(stops, by_place[key])
    elseif it.severity < by_place[key][3].severity then
      by_place[key][3] = it
    end
  end
  table.sort(stops, function(one, other)
    return one[1] < other[1] or one[1] == other[1] and one[2] < other[2]
  end)
  return stops
end

---The diagnostic that is `count` places after the cursor, or before it if that is negative.
---@param opts table
---@param count integer
---@return vim.Diagnostic?
local function find(opts, count)
  local winid = opts.winid or opts.win_id or 0
  local pos = opts.pos or opts.cursor_position or api.nvim_win_get_cursor(winid)
  local stops = stops_in(api.nvim_win_get_buf(winid), opts)
  local before, through = 0, 0
  for index, stop in ipairs(stops) do
    if stop[1] < pos[1] or stop[1] == pos[1] and stop[2] <= pos[2] then
      through = index
      before = (stop[1] < pos[1] or stop[2] < pos[2]) and index or before
    end
  end
  local index = count > 0 and through + count or before + 1 + count
  if #stops == 0 or count == 0 then
    return nil
  elseif opts.wrap ~= false and math.abs(count) < math.huge then
    return stops[(index - 1) % #stops + 1][3]
  elseif count > 0 and through == #stops or count < 0 and before == 0 then
    return nil
  end
  return stops[math.max(1, math.min(index, #stops))][3]
end

---@param opts? table
---@return vim.Diagnostic?
function M.get_next(opts)
  return find(opts or {}, 1)
end

---@param opts? table
---@return vim.Diagnostic?
function M.get_prev(opts)
  return find(opts or {}, -1)
end

---Moves the cursor by `count` diagnostics, or to `diagnostic`.
---@param opts table
---@return vim.Diagnostic?
function M.jump(opts)
  vim.validate("opts", opts, "table")
  assert(opts.diagnostic or opts.count, 'One of "diagnostic" or "count" must be specified')
  opts = vim.tbl_extend("keep", opts, store.defaults.jump or {})
  local found = opts.diagnostic or find(opts, opts.count)
  if not found then
    api.nvim_echo({ { "No more valid diagnostics to move to", "WarningMsg" } }, true, {})
    return nil
  end
  local winid = opts.winid or opts.win_id or 0
  local bufnr = api.nvim_win_get_buf(winid)
  api.nvim_win_call(winid, function()
    vim.cmd("normal! m'")
    api.nvim_win_set_cursor(0, { math.min(found.lnum + 1, api.nvim_buf_line_count(bufnr)), found.col })
    vim.cmd("normal! zv")
  end)
  if opts.float then
    local float = type(opts.float) == "table" and opts.float or {}
    vim.schedule(function()
      open_float(vim.tbl_extend("keep", float, { bufnr = bufnr, scope = "cursor", focus = false }))
    end)
  end
  if opts.on_jump then
    vim.schedule(function()
      opts.on_jump(found, bufnr)
    end)
  end
  return found
end

---@deprecated
---@param opts? table
function M.goto_next(opts)
  M.jump(vim.tbl_extend("keep", { count = 1 }, opts or {}, { float = true }))
end

---@deprecated
---@param opts? table
function M.goto_prev(opts)
  M.jump(vim.tbl_extend("keep", { count = -1 }, opts or {}, { float = true }))
end

return M
