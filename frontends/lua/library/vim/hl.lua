-- `vim.hl`

local api = vim.api

local M = {}

M.priorities = { syntax = 50, treesitter = 100, semantic_tokens = 125, diagnostics = 150, user = 200 }

---A place as `getpos()` gives it, within the buffer's text or at the end of a line.
---@param buffer integer
---@param place [integer, integer]|string
---@return integer[]?
local function position(buffer, place)
  local line, column, offset
  if type(place) == "string" then
    line, column, offset = unpack(vim.fn.getpos(place), 2)
  else
    line, column, offset = place[1] + 1, place[2] + 1, 0
    line = place[1] == -1 and math.huge or line
    column = place[2] == -1 and math.huge or column
  end
  if line < 1 then
    return nil
  elseif line > api.nvim_buf_line_count(buffer) then
    line, column = api.nvim_buf_line_count(buffer), math.huge
  end
  local text = api.nvim_buf_get_lines(buffer, line - 1, line, true)[1]
  return { buffer, line, math.max(1, math.min(column, #text + 1)), offset }
end

---What to mark, each as a row, a column, and the same for the end.
---@param buffer integer
---@param first integer[]
---@param last integer[]
---@param opts table
---@return integer[][]
local function pieces(buffer, first, last, opts)
  if first[2] > last[2] or first[2] == last[2] and first[3] > last[3] then
    first, last = last, first
  end
  local kind = opts.regtype or "v"
  if kind == "V" then
    return { { first[2] - 1, 0, last[2], 0 } }
  elseif kind == "v" then
    local rest = api.nvim_buf_get_lines(buffer, last[2] - 1, last[2], true)[1]:sub(last[3])
    local end_row, end_col = last[2] - 1, last[3] - 1
    if opts.inclusive and rest == "" then
      end_row, end_col = end_row + 1, 0
    elseif opts.inclusive then
      end_col = end_col + vim.fn.byteidx(rest, 1)
    end
    return { { first[2] - 1, first[3] - 1, end_row, end_col } }
  end
  local all = {}
  for _, ends in ipairs(vim.fn.getregionpos(first, last, { type = kind, exclusive = not opts.inclusive })) do
    if ends[1][3] > 0 then
      table.insert(all, { ends[1][2] - 1, ends[1][3] - 1, ends[2][2] - 1, ends[2][3] })
    end
  end
  return all
end

---Colours a range of text. With a `timeout` it returns the timer, and a function that clears the colour at once.
---@param buffer integer
---@param namespace integer
---@param group string
---@param start [integer, integer]|string
---@param finish [integer, integer]|string
---@param opts? { regtype?: string, inclusive?: boolean, priority?: integer, timeout?: integer }
---@return table? timer
---@return function? clear
function M.range(buffer, namespace, group, start, finish, opts)
  opts = opts or {}
  buffer = buffer == 0 and api.nvim_get_current_buf() or buffer
  local first, last = position(buffer, start), position(buffer, finish)
  if not first or not last then
    return nil, nil
  end
  local ids = {}
  for index, piece in ipairs(pieces(buffer, first, last, opts)) do
    ids[index] = api.nvim_buf_set_extmark(buffer, namespace, piece[1], piece[2], {
      end_row = piece[3],
      end_col = piece[4],
      hl_group = group,
      priority = opts.priority or M.priorities.user,
      strict = false,
    })
  end
  if (opts.timeout or -1) < 0 then
    return nil, nil
  end
  local function clear()
    for _, id in ipairs(api.nvim_buf_is_valid(buffer) and ids or {}) do
      api.nvim_buf_del_extmark(buffer, namespace, id)
    end
    ids = {}
  end
  return vim.defer_fn(clear, opts.timeout), clear
end

---@type function?
local clear_last_yank

---Colours the yanked text for a moment. Call it from `TextYankPost`.
---@param opts? table With `higroup`, `timeout`, `on_macro`, `on_visual`, `event` and `priority`.
function M.on_yank(opts)
  vim.validate("opts", opts, "table", true)
  opts = opts or {}
  local event = opts.event or vim.v.event
  local is_unwanted = event.visual and opts.on_visual == false or not opts.on_macro and vim.fn.reg_executing() ~= ""
  if event.operator ~= "y" or event.regtype == "" or is_unwanted then
    return
  end
  if clear_last_yank then
    clear_last_yank()
  end
  local namespace = api.nvim_create_namespace("nvim.hlyank")
  local how = { regtype = event.regtype, inclusive = true, priority = opts.priority, timeout = opts.timeout or 150 }
  clear_last_yank = select(2, M.range(0, namespace, opts.higroup or "IncSearch", "'[", "']", how))
end

return M
