-- The diagnostics of each buffer and namespace, and the settings for showing them.
--
-- Those of language servers stay in the core, and are read from there as the namespace `M.plugins`. Those that Lua sets
-- are kept here, and published to the core, where each is an extmark that follows the text.

local host = require("ropewalk.host")
local severity = require("vim.diagnostic._severity")

local api = vim.api

---@class vim.Diagnostic
---@field bufnr integer
---@field namespace integer
---@field lnum integer From 0, as are the columns.
---@field col integer
---@field end_lnum integer
---@field end_col integer
---@field severity integer
---@field message string
---@field source? string
---@field code? string|integer
---@field user_data? any

local M = {}

M.plugins = api.nvim_create_namespace("ropewalk.plugins")

---@type table<integer, { name: string, opts: table, user_data: table, disabled?: boolean }>
M.namespaces = {}

M.defaults = {
  signs = true,
  underline = true,
  virtual_text = false,
  virtual_lines = false,
  float = true,
  update_in_insert = false,
  severity_sort = false,
  jump = { wrap = true },
}

-- By buffer and namespace.
---@type table<integer, table<integer, vim.Diagnostic[]>>
local sets = {}

-- By buffer, whether each namespace is enabled. The key `all` stands for every buffer, or for every namespace.
---@type table<integer|string, table<integer|string, boolean>>
local switches = {}

---@param bufnr? integer
---@return integer
function M.buffer(bufnr)
  return bufnr ~= 0 and bufnr or api.nvim_get_current_buf()
end

---One buffer, or else all.
---@param bufnr? integer
---@return integer[]
function M.buffers(bufnr)
  return bufnr and { M.buffer(bufnr) } or api.nvim_list_bufs()
end

---@param namespace integer
---@return { name: string, opts: table, user_data: table, disabled?: boolean }
function M.namespace(namespace)
  vim.validate("namespace", namespace, "number")
  for name, id in pairs(M.namespaces[namespace] and {} or api.nvim_get_namespaces()) do
    if id == namespace then
      M.namespaces[namespace] = { name = name, opts = {}, user_data = {} }
    end
  end
  return M.namespaces[namespace] or error("namespace does not exist or is anonymous", 0)
end

---The namespace of the extmarks that do one job for a namespace of diagnostics.
---@param namespace integer
---@param job string
---@return integer
function M.marks_of(namespace, job)
  local info = M.namespace(namespace)
  local key = job .. "_ns"
  info.user_data[key] = info.user_data[key]
    or api.nvim_create_namespace(("nvim.%s.diagnostic.%s"):format(info.name, job))
  return info.user_data[key]
end

---Those that are asked for, or else all that a buffer has.
---@param bufnr integer
---@param wanted? integer|integer[]
---@return integer[]
function M.namespaces_in(bufnr, wanted)
  if wanted then
    return type(wanted) == "table" and wanted or { wanted }
  end
  local all = vim.tbl_keys(sets[bufnr] or {})
  table.sort(all)
  table.insert(all, 1, M.plugins)
  return all
end

---@param filter? { ns_id?: integer, bufnr?: integer }
---@return boolean
function M.is_enabled(filter)
  local namespace = filter and filter.ns_id
  if namespace and M.namespace(namespace).disabled then
    return false
  end
  local own = switches[M.buffer(filter and filter.bufnr)] or switches.all or {}
  return vim.F.if_nil(own[namespace or "all"], own.all, true)
end

---@param is_on boolean
---@param filter table With `ns_id` and `bufnr`, either or neither.
function M.switch(is_on, filter)
  local bufnr = filter.bufnr and M.buffer(filter.bufnr)
  if bufnr and filter.ns_id then
    switches[bufnr] = switches[bufnr] or { all = M.is_enabled({ bufnr = bufnr }) }
    switches[bufnr][filter.ns_id] = is_on
  elseif bufnr then
    switches[bufnr] = { all = is_on }
  elseif filter.ns_id then
    M.namespace(filter.ns_id).disabled = not is_on
  else
    switches = { all = { all = is_on } }
  end
end

---The settings, with functions called and `true` made a table. `opts` go before a namespace's, and those before all.
---@param opts? table
---@param namespace? integer
---@param bufnr integer
---@return table
function M.settings(opts, namespace, bufnr)
  local settings = {}
  for _, level in ipairs({ M.defaults, namespace and M.namespace(namespace).opts or {}, opts or {} }) do
    for key, value in pairs(level) do
      if type(value) == "function" then
        value = value(namespace, bufnr)
      end
      if value == true and key ~= "update_in_insert" and key ~= "severity_sort" then
        value = type(settings[key]) == "table" and settings[key] or {}
      end
      settings[key] = value
    end
  end
  return settings
end

---Tells the core of them, once the buffer has its text.
---@param namespace integer
---@param bufnr integer
function M.publish(namespace, bufnr)
  local plain = vim.tbl_map(function(it)
    return {
      lnum = it.lnum,
      col = it.col,
      end_lnum = it.end_lnum,
      end_col = it.end_col,
      severity = it.severity,
      message = it.message,
    }
  end, sets[bufnr] and sets[bufnr][namespace] or {})
  host.publish_diagnostics(bufnr, M.marks_of(namespace, "location"), plain)
end

---@param namespace integer
---@param bufnr integer
---@param diagnostics table[]
function M.set(namespace, bufnr, diagnostics)
  M.namespace(namespace)
  for _, it in ipairs(diagnostics) do
    vim.validate("lnum", it.lnum, "number")
    it.severity = severity.number(it.severity or 1)
    it.col = it.col or 0
    it.end_lnum = it.end_lnum or it.lnum
    it.end_col = it.end_col or it.col
    it.namespace = namespace
    it.bufnr = bufnr
  end
  sets[bufnr] = sets[bufnr] or {}
  sets[bufnr][namespace] = #diagnostics > 0 and vim.deepcopy(diagnostics) or nil
end

---@param bufnr integer
function M.forget(bufnr)
  sets[bufnr], switches[bufnr] = nil, nil
end

---Copies of those of one namespace.
---@param namespace integer
---@param bufnr integer
---@param follows_text? boolean Each is where its text is now, and is left out if that is gone.
---@return vim.Diagnostic[]
local function of_namespace(namespace, bufnr, follows_text)
  if not api.nvim_buf_is_valid(bufnr) then
    return {}
  elseif namespace == M.plugins then
    return vim.tbl_map(function(it)
      it.namespace, it.bufnr = namespace, bufnr
      return it
    end, host.plugin_diagnostics(bufnr))
  end
  local all = vim.deepcopy(sets[bufnr] and sets[bufnr][namespace] or {})
  if not follows_text or #all == 0 then
    return all
  end
  local is_gone = {}
  local marks = api.nvim_buf_get_extmarks(bufnr, M.marks_of(namespace, "location"), 0, -1, { details = true })
  for _, mark in ipairs(marks) do
    local it, details = all[mark[1]] or {}, mark[4]
    it.lnum, it.col, it.end_lnum, it.end_col = mark[2], mark[3], details.end_row, details.end_col
    is_gone[it] = details.invalid
  end
  return vim.tbl_filter(function(it)
    return not is_gone[it]
  end, all)
end

---@param bufnr? integer
---@param opts? { namespace?: integer|integer[], lnum?: integer, severity?: any, enabled?: boolean }
---@param follows_text? boolean
---@return vim.Diagnostic[]
function M.get(bufnr, opts, follows_text)
  opts = opts or {}
  local all = {}
  for _, buffer in ipairs(M.buffers(bufnr)) do
    for _, namespace in ipairs(M.namespaces_in(buffer, opts.namespace)) do
      if opts.enabled == nil or opts.enabled == M.is_enabled({ bufnr = buffer, ns_id = namespace }) then
        vim.list_extend(all, of_namespace(namespace, buffer, follows_text))
      end
    end
  end
  return vim.tbl_filter(function(it)
    return not opts.lnum or it.lnum <= opts.lnum and opts.lnum <= it.end_lnum
  end, severity.filter(all, opts.severity))
end

---Copies whose messages are as the settings `format` and `source` ask. Those that `format` refuses are left out.
---@param diagnostics vim.Diagnostic[]
---@param opts { format?: function, source?: boolean|string }
---@param bufnr integer
---@return vim.Diagnostic[]
function M.formatted(diagnostics, opts, bufnr)
  local names_source = opts.source
  if opts.source == "if_many" then
    local sources = {}
    for _, it in ipairs(M.get(bufnr)) do
      sources[it.source or ""] = it.source
    end
    names_source = vim.tbl_count(sources) > 1
  end
  local all = {}
  for _, it in ipairs(diagnostics) do
    local message = it.message
    if opts.format then
      message = opts.format(it)
    end
    if message then
      message = names_source and it.source and it.source .. ": " .. message or message
      table.insert(all, vim.tbl_extend("force", it, { message = message }))
    end
  end
  return all
end

M.namespace(M.plugins)

return M
