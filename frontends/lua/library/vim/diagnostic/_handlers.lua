-- The built-in ways of showing diagnostics, each with extmarks of its own.

local host = require("ropewalk.host")
local severity = require("vim.diagnostic._severity")
local store = require("vim.diagnostic._store")

local api = vim.api

---@alias ropewalk.Mark fun(line: integer, col: integer, opts: table)
---@alias ropewalk.Draw fun(mark: ropewalk.Mark, diagnostics: vim.Diagnostic[], opts: table, all: table, bufnr: integer)

---@param base integer
---@param diagnostic vim.Diagnostic
---@param sort boolean|{ reverse?: boolean }|nil
---@return integer
local function priority(base, diagnostic, sort)
  if not sort then
    return base
  end
  return base + (type(sort) == "table" and sort.reverse and diagnostic.severity - 1 or 4 - diagnostic.severity)
end

---@param diagnostics vim.Diagnostic[]
---@return table<integer, vim.Diagnostic[]>
local function by_line(diagnostics)
  local lines = {}
  for _, it in ipairs(diagnostics) do
    lines[it.lnum] = lines[it.lnum] or {}
    table.insert(lines[it.lnum], it)
  end
  return lines
end

---@param value any
---@param ... any
---@return any
local function evaluate(value, ...)
  if type(value) == "function" then
    return value(...)
  end
  return value
end

---@type ropewalk.Draw
local function signs(mark, diagnostics, opts, all)
  for _, it in ipairs(diagnostics) do
    local name = severity.levels[it.severity]
    local texts = opts.text or {}
    mark(it.lnum, 0, {
      sign_text = texts[it.severity] or texts[name] or name:sub(1, 1),
      sign_hl_group = severity.group("Sign", it.severity),
      number_hl_group = opts.numhl and opts.numhl[it.severity],
      line_hl_group = opts.linehl and opts.linehl[it.severity],
      priority = priority(opts.priority or 10, it, all.severity_sort),
    })
  end
end

---@type ropewalk.Draw
local function underline(mark, diagnostics, _, all)
  for _, it in ipairs(diagnostics) do
    local is_point = it.end_lnum == it.lnum and it.end_col == it.col
    mark(it.lnum, it.col, {
      end_row = math.max(it.end_lnum, 0),
      end_col = math.max(it.end_col, 0) + (is_point and 1 or 0),
      hl_group = severity.group("Underline", it.severity),
      priority = priority(vim.hl.priorities.diagnostics, it, all.severity_sort),
    })
  end
end

---A prefix for each diagnostic of a line, and the message of the last.
---@type ropewalk.Draw
local function virtual_text(mark, diagnostics, opts, _, bufnr)
  for line, here in pairs(by_line(store.formatted(diagnostics, opts, bufnr))) do
    local chunks = { { (" "):rep(opts.spacing or 4) } }
    for index, it in ipairs(here) do
      local prefix = evaluate(opts.prefix or "■", it, index, #here)
      table.insert(chunks, { prefix or "", severity.group("VirtualText", it.severity) })
    end
    local last = here[#here]
    local message = last.message:gsub("\r", ""):gsub("\n", "  ") .. (evaluate(opts.suffix, last) or "")
    table.insert(chunks, { " " .. message, severity.group("VirtualText", last.severity) })
    mark(line, 0, {
      virt_text = opts.virt_text or chunks,
      hl_mode = opts.hl_mode or "combine",
      virt_text_pos = opts.virt_text_pos,
      virt_text_hide = opts.virt_text_hide,
      virt_text_win_col = opts.virt_text_win_col,
    })
  end
end

---The rows below one line: each message hangs from its column, the rightmost first.
---@param here vim.Diagnostic[]
---@param text string
---@return table[]
local function hanging_rows(here, text)
  local columns = {}
  for index, it in ipairs(here) do
    columns[it] = { cell = vim.fn.strdisplaywidth(text:sub(1, math.max(it.col, 0))), index = index }
  end
  table.sort(here, function(one, other)
    local left, right = columns[one], columns[other]
    return left.cell < right.cell or left.cell == right.cell and left.index < right.index
  end)
  local rows = {}
  for index = #here, 1, -1 do
    local cell = columns[here[index]].cell
    local group = severity.group("VirtualLines", here[index].severity)
    local lead, used, is_shared = {}, 0, false
    for _, earlier in ipairs(vim.list_slice(here, 1, index - 1)) do
      local at = columns[earlier].cell
      is_shared = at == cell
      if at >= used and not is_shared then
        table.insert(lead, { (" "):rep(at - used) .. "│", severity.group("VirtualLines", earlier.severity) })
        used = at + 1
      end
    end
    local branch = is_shared and "├──── " or "└──── "
    for message in here[index].message:gmatch("[^\r\n]+") do
      table.insert(
        rows,
        vim.list_extend(vim.list_slice(lead), { { (" "):rep(cell - used) }, { branch .. message, group } })
      )
      branch = is_shared and "│     " or "      "
    end
  end
  return rows
end

---@param diagnostic vim.Diagnostic
---@return string
local function with_code(diagnostic)
  return diagnostic.code and diagnostic.code .. ": " .. diagnostic.message or diagnostic.message
end

---@type ropewalk.Draw
local function virtual_lines(mark, diagnostics, opts, _, bufnr)
  for line, here in pairs(by_line(store.formatted(diagnostics, { format = opts.format or with_code }, bufnr))) do
    local text = api.nvim_buf_get_lines(bufnr, line, line + 1, false)[1] or ""
    mark(line, 0, { virt_lines = hanging_rows(here, text), virt_lines_overflow = "scroll" })
  end
end

---Those that the setting `current_line` lets through, with the cursor in a line.
---@param diagnostics vim.Diagnostic[]
---@param line integer
---@param is_on_line boolean
---@return vim.Diagnostic[]
local function near_cursor(diagnostics, line, is_on_line)
  return vim.tbl_filter(function(it)
    return (it.lnum <= line and line <= it.end_lnum) == is_on_line
  end, diagnostics)
end

---@param name string
---@param draw ropewalk.Draw
---@return { show: function, hide: function }
local function handler(name, draw)
  -- By buffer and namespace, the autocommand that follows the cursor.
  ---@type table<string, integer>
  local followers = {}

  local function hide(namespace, bufnr)
    bufnr = store.buffer(bufnr)
    local key = bufnr .. ":" .. namespace
    if followers[key] then
      pcall(api.nvim_del_autocmd, followers[key])
      followers[key] = nil
    end
    if api.nvim_buf_is_valid(bufnr) then
      api.nvim_buf_clear_namespace(bufnr, store.marks_of(namespace, name), 0, -1)
    end
  end

  local function show(namespace, bufnr, diagnostics, all)
    bufnr = store.buffer(bufnr)
    all = all or {}
    local opts = type(all[name]) == "table" and all[name] or {}
    local marks = store.marks_of(namespace, name)
    local function mark(line, col, how)
      how.strict = false
      line = math.max(0, math.min(line, api.nvim_buf_line_count(bufnr) - 1))
      api.nvim_buf_set_extmark(bufnr, marks, line, math.max(col, 0), how)
    end
    host.keep_to_grids(bufnr, marks)
    if opts.current_line == nil or name == "virtual_lines" and not opts.current_line then
      return draw(mark, diagnostics, opts, all, bufnr)
    end
    local function follow()
      local line = api.nvim_get_current_buf() == bufnr and api.nvim_win_get_cursor(0)[1] - 1 or -1
      api.nvim_buf_clear_namespace(bufnr, marks, 0, -1)
      draw(mark, near_cursor(diagnostics, line, opts.current_line), opts, all, bufnr)
    end
    hide(namespace, bufnr)
    followers[bufnr .. ":" .. namespace] = api.nvim_create_autocmd("CursorMoved", { buffer = bufnr, callback = follow })
    follow()
  end

  return { show = show, hide = hide }
end

return {
  signs = handler("signs", signs),
  underline = handler("underline", underline),
  virtual_text = handler("virtual_text", virtual_text),
  virtual_lines = handler("virtual_lines", virtual_lines),
}
