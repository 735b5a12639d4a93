-- The floating window with the messages of diagnostics.

local severity = require("vim.diagnostic._severity")
local store = require("vim.diagnostic._store")

local api = vim.api

local marks = api.nvim_create_namespace("nvim.diagnostic.float")

---Those in the scope that `opts` ask for.
---@param bufnr integer
---@param opts table
---@return vim.Diagnostic[]
local function in_scope(bufnr, opts)
  local scope = (opts.scope or "line"):sub(1, 1)
  local cursor = api.nvim_win_get_cursor(0)
  local pos = type(opts.pos) == "number" and { opts.pos, 0 } or opts.pos or { cursor[1] - 1, cursor[2] }
  local filter = { namespace = opts.namespace, severity = opts.severity, lnum = scope ~= "b" and pos[1] or nil }
  local last_col = math.max(#(api.nvim_buf_get_lines(bufnr, pos[1], pos[1] + 1, false)[1] or "") - 1, 0)
  return vim.tbl_filter(function(it)
    local has_begun = it.lnum < pos[1] or math.min(it.col, last_col) <= pos[2]
    return scope ~= "c" or has_begun and (it.end_lnum > pos[1] or math.max(it.end_col, it.col + 1) > pos[2])
  end, store.get(bufnr, filter, true))
end

---A text and its group, from a setting that is a text, a pair or a function.
---@param setting any
---@param ... any
---@return [string, string?]
local function chunk(setting, ...)
  if type(setting) == "function" then
    local text, group = setting(...)
    return { text or "", group }
  end
  return type(setting) == "table" and { setting[1] or "", setting[2] } or { setting }
end

---The window's lines, each as a list of chunks.
---@param diagnostics vim.Diagnostic[]
---@param opts table
---@return [string, string?][][]
local function rows_of(diagnostics, opts)
  local header = chunk(opts.header or "Diagnostics:")
  local rows = header[1] == "" and {} or { { { header[1], header[2] or "Bold" } } }
  local is_numbered = #diagnostics > 1 or (opts.scope or "line"):sub(1, 1) ~= "c"
  for index, it in ipairs(diagnostics) do
    local prefix = chunk(opts.prefix or is_numbered and index .. ". " or "", it, index, #diagnostics)
    local suffix = chunk(opts.suffix or it.code and (" [%s]"):format(it.code) or "", it, index, #diagnostics)
    for _, line in ipairs(vim.split(it.message, "\n")) do
      table.insert(rows, { prefix, { line, severity.group("Floating", it.severity) } })
      prefix = { (" "):rep(api.nvim_strwidth(prefix[1])) }
    end
    table.insert(rows[#rows], suffix)
  end
  return rows
end

---@param rows [string, string?][][]
---@return integer bufnr
---@return string[] lines
local function buffer_with(rows)
  local bufnr = api.nvim_create_buf(false, true)
  local lines, colours = {}, {}
  for index, row in ipairs(rows) do
    local line = ""
    for _, piece in ipairs(row) do
      table.insert(colours, { index - 1, #line, { end_col = #line + #piece[1], hl_group = piece[2] } })
      line = line .. piece[1]
    end
    lines[index] = line
  end
  api.nvim_buf_set_lines(bufnr, 0, -1, true, lines)
  for _, colour in ipairs(colours) do
    api.nvim_buf_set_extmark(bufnr, marks, unpack(colour))
  end
  vim.bo[bufnr].modifiable = false
  vim.bo[bufnr].bufhidden = "wipe"
  vim.keymap.set("n", "q", "<Cmd>close<CR>", { buffer = bufnr, nowait = true })
  return bufnr, lines
end

---Beside the cursor, on the side that has more room.
---@param lines string[]
---@param opts table
---@return table
local function placement(lines, opts)
  local widths = vim.tbl_map(vim.fn.strdisplaywidth, lines)
  local widest = 1
  for _, width in ipairs(widths) do
    widest = math.max(widest, width)
  end
  local width = opts.width or math.max(1, math.min(widest, opts.max_width or math.huge, vim.o.columns - 2))
  local height = 0
  for _, each in ipairs(widths) do
    height = height + math.max(1, math.ceil(each / width))
  end
  local above, below = vim.fn.winline() - 1, vim.fn.winheight(0) - vim.fn.winline()
  return {
    relative = "cursor",
    anchor = above > below and "SW" or "NW",
    row = (above > below and 0 or 1) + (opts.offset_y or 0),
    col = opts.offset_x or 0,
    width = width,
    height = opts.height or math.max(1, math.min(height, opts.max_height or math.huge, math.max(above, below))),
    style = "minimal",
    border = opts.border,
    title = opts.title,
    title_pos = opts.title_pos,
    focusable = opts.focusable,
    zindex = opts.zindex,
  }
end

---@param winid integer
---@param bufnr integer The one whose diagnostics it shows.
---@param events? string[]
local function close_when_left(winid, bufnr, events)
  local owner = api.nvim_get_current_win()
  local cursor = api.nvim_win_get_cursor(owner)
  api.nvim_create_autocmd(events or { "CursorMoved", "CursorMovedI", "InsertCharPre", "BufHidden" }, {
    buffer = bufnr,
    callback = function(args)
      -- A jump that opened the window is announced only afterwards.
      if args.event == "CursorMoved" and vim.deep_equal(api.nvim_win_get_cursor(0), cursor) then
        return not api.nvim_win_is_valid(winid)
      end
      vim.schedule(function()
        pcall(api.nvim_win_close, winid, true)
      end)
      return true
    end,
  })
end

---Shows diagnostics in a floating window, which closes when the cursor moves. A second call enters the window.
---@param opts? table|integer
---@return integer? float_bufnr
---@return integer? winid
return function(opts)
  opts = type(opts) == "number" and { bufnr = opts } or opts or {}
  local bufnr = store.buffer(opts.bufnr)
  local settings = store.settings(nil, type(opts.namespace) == "number" and opts.namespace or nil, bufnr)
  opts = vim.tbl_extend("keep", opts, settings.float or {}, { severity_sort = settings.severity_sort })
  local diagnostics = store.formatted(severity.sorted(in_scope(bufnr, opts), opts.severity_sort), opts, bufnr)
  if #diagnostics == 0 then
    return nil, nil
  end
  local old = vim.w.diagnostic_float
  if old and api.nvim_win_is_valid(old) then
    if opts.focus ~= false and opts.focusable ~= false then
      api.nvim_set_current_win(old)
      return api.nvim_win_get_buf(old), old
    end
    api.nvim_win_close(old, true)
  end
  local float_bufnr, lines = buffer_with(rows_of(diagnostics, opts))
  local winid = api.nvim_open_win(float_bufnr, false, placement(lines, opts))
  vim.wo[winid].wrap = opts.wrap ~= false
  vim.w.diagnostic_float = winid
  close_when_left(winid, api.nvim_get_current_buf(), opts.close_events)
  return float_bufnr, winid
end
