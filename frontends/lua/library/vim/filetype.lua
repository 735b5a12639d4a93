-- `vim.filetype`: a user's own rules, which come before the detection of the core's languages.

local host = require("ropewalk.host")

local M = {}

---@alias vim.filetype.Rule string|function A file type, or what gives one for a path, a buffer and captures.

local added = { extension = {}, filename = {}, pattern = {} }
-- Highest priority first.
---@type { pattern: string, rule: vim.filetype.Rule, priority: number }[]
local patterns = {}

---@param rule? vim.filetype.Rule|false
---@param ... any
---@return string?, function?
local function apply(rule, ...)
  if type(rule) == "function" then
    return rule(...)
  end
  return rule or nil
end

---A pattern with a slash is for the whole path, and any other for its last part.
---@param pattern string
---@param path string
---@return string ... The captures.
local function match_path(pattern, path)
  local is_set = true
  pattern = pattern:gsub("^~/", "${HOME}/"):gsub("%${(.-)}", function(name)
    is_set = is_set and vim.env[name] ~= nil
    return vim.pesc(vim.env[name] or "")
  end)
  if is_set then
    local subject = pattern:find("/") and path or vim.fs.basename(path)
    return subject:match("^" .. pattern:gsub("^%^", ""):gsub("%$$", "") .. "$")
  end
end

---@param path string
---@param buffer? integer
---@param are_fallbacks boolean Whether to try those whose priority is negative, or the others.
---@return string?, function?
local function by_pattern(path, buffer, are_fallbacks)
  for _, entry in ipairs(patterns) do
    local captures = (entry.priority < 0) == are_fallbacks and { match_path(entry.pattern, path) } or {}
    local file_type, on_detect = apply(captures[1] and entry.rule, path, buffer, unpack(captures))
    if file_type then
      return file_type, on_detect
    end
  end
  return nil
end

---@param args { buf?: integer, filename?: string, contents?: string[] }
---@return string? file_type
---@return fun(buffer: integer)? on_detect
function M.match(args)
  assert(args.buf or args.filename or args.contents, 'At least one of "buf", "filename", or "contents" must be given')
  local name = args.filename or args.buf and vim.api.nvim_buf_get_name(args.buf) or ""
  local path = name == "" and name or vim.fs.abspath(name)
  local lines = args.contents or args.buf and vim.api.nvim_buf_get_lines(args.buf, 0, 1, false) or {}
  local function with_patterns(are_fallbacks)
    return function()
      return by_pattern(path, args.buf, are_fallbacks)
    end
  end
  ---@type (vim.filetype.Rule|false)[]
  local rules = {
    added.filename[path] or false,
    added.filename[vim.fs.basename(path)] or false,
    with_patterns(false),
    added.extension[path:match("%.([^./]*)$")] or false,
    host.file_type_for(path, lines[1] or ""),
    with_patterns(true),
  }
  for _, rule in ipairs(rules) do
    local file_type, on_detect = apply(rule, path, args.buf)
    if file_type and file_type ~= "" then
      return file_type, on_detect
    end
  end
  return nil
end

---@param event { buf: integer }
local function detect(event)
  local file_type, on_detect = M.match({ buf = event.buf })
  if on_detect then
    on_detect(event.buf)
  end
  if file_type then
    vim.cmd("setfiletype " .. vim.fn.fnameescape(file_type))
  end
end

---@param rules { extension?: table, filename?: table, pattern?: table }
function M.add(rules)
  for kind, known in pairs(added) do
    for key, rule in pairs(rules[kind] or {}) do
      known[kind == "filename" and vim.fs.normalize(key) or key] = rule
    end
  end
  patterns = {}
  for pattern, rule in vim.spairs(added.pattern) do
    rule = type(rule) == "table" and rule or { rule }
    patterns[#patterns + 1] = { pattern = pattern, rule = rule[1], priority = vim.tbl_get(rule, 2, "priority") or 0 }
  end
  table.sort(patterns, function(a, b)
    return a.priority > b.priority
  end)
  local group = vim.api.nvim_create_augroup("vim.filetype", {})
  vim.api.nvim_create_autocmd({ "BufNewFile", "BufReadPost" }, { group = group, callback = detect })
end

---The rules that have been added.
---@return table
function M.inspect()
  return vim.deepcopy(added)
end

local option_values = vim.defaulttable(function()
  return {}
end)

---The value that an option has in a new buffer of that type.
---@param file_type string
---@param option string
---@return string|integer|boolean
function M.get_option(file_type, option)
  local known = option_values[file_type]
  if known[option] == nil then
    known[option] = vim.api.nvim_get_option_value(option, { filetype = file_type })
  end
  return known[option]
end

return M
