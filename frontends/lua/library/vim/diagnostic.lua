-- `vim.diagnostic`

local display = require("vim.diagnostic._display")
local severity = require("vim.diagnostic._severity")
local store = require("vim.diagnostic._store")

local M = vim.tbl_extend("error", require("vim.diagnostic._jumping"), require("vim.diagnostic._lists"), {
  severity = severity.levels,
  handlers = require("vim.diagnostic._handlers"),
  open_float = require("vim.diagnostic._float"),
  get_namespace = store.namespace,
  is_enabled = store.is_enabled,
})

---Sets how diagnostics are shown, for all or for one namespace. Without `opts` it returns the settings.
---@param opts? table
---@param namespace? integer
---@return table?
function M.config(opts, namespace)
  vim.validate("opts", opts, "table", true)
  local settings = namespace and store.namespace(namespace).opts or store.defaults
  if not opts then
    return vim.deepcopy(settings)
  end
  for key, value in pairs(opts) do
    settings[key] = value
  end
  if not namespace or namespace == store.plugins then
    display.take_over()
  end
  display.for_each(namespace, nil, display.show)
end

---Replaces the diagnostics that a namespace has in a buffer.
---@param namespace integer
---@param bufnr integer
---@param diagnostics table[]
---@param opts? table
function M.set(namespace, bufnr, diagnostics, opts)
  vim.validate("bufnr", bufnr, "number")
  vim.validate("diagnostics", diagnostics, vim.islist, "a list of diagnostics")
  assert(
    namespace ~= store.plugins,
    "Only language servers and other plugins can set the diagnostics of ropewalk.plugins"
  )
  bufnr = store.buffer(bufnr)
  store.set(namespace, bufnr, diagnostics)
  if vim.api.nvim_buf_is_loaded(bufnr) then
    store.publish(namespace, bufnr)
  end
  if #diagnostics == 0 then
    display.hide(namespace, bufnr)
  else
    display.show(namespace, bufnr, nil, opts)
  end
  display.announce(bufnr, store.get(bufnr, { namespace = namespace }))
end

---Removes diagnostics. Those of language servers are only hidden, until they change.
---@param namespace? integer
---@param bufnr? integer
function M.reset(namespace, bufnr)
  display.for_each(namespace, bufnr, function(each, buffer)
    if each ~= store.plugins and #store.get(buffer, { namespace = each }) > 0 then
      M.set(each, buffer, {})
    else
      M.hide(each, buffer)
    end
  end)
end

---Those of one buffer, or else of all.
---@param bufnr? integer
---@param opts? { namespace?: integer|integer[], lnum?: integer, severity?: any, enabled?: boolean }
---@return vim.Diagnostic[]
function M.get(bufnr, opts)
  vim.validate("bufnr", bufnr, "number", true)
  vim.validate("opts", opts, "table", true)
  return store.get(bufnr, opts)
end

---@param bufnr? integer
---@param opts? table As for `get()`.
---@return table<integer, integer> counts By severity.
function M.count(bufnr, opts)
  local counts = {}
  for _, it in ipairs(M.get(bufnr, opts)) do
    counts[it.severity] = (counts[it.severity] or 0) + 1
  end
  return counts
end

---The counts, as a part of a 'statusline'.
---@param bufnr? integer
---@return string
function M.status(bufnr)
  local counts = M.count(bufnr or 0)
  local format = store.defaults.status and store.defaults.status.format or {}
  if type(format) == "function" then
    return format(counts)
  end
  local parts = {}
  for level, name in ipairs(severity.levels) do
    if counts[level] then
      local text = format[level] or name:sub(1, 1)
      table.insert(parts, ("%%#%s#%s:%d"):format(severity.group("Sign", level), text, counts[level]))
    end
  end
  return #parts > 0 and table.concat(parts, " ") .. "%##" or ""
end

---@return table<integer, table>
function M.get_namespaces()
  return vim.deepcopy(store.namespaces)
end

---Shows the diagnostics that have been set, or else those that are given.
---@param namespace? integer
---@param bufnr? integer
---@param diagnostics? vim.Diagnostic[]
---@param opts? table
function M.show(namespace, bufnr, diagnostics, opts)
  assert(not diagnostics or namespace and bufnr, "Cannot show diagnostics without a buffer and namespace")
  if opts and (not namespace or namespace == store.plugins) then
    display.take_over()
  end
  display.for_each(namespace, bufnr, function(each, buffer)
    display.show(each, buffer, diagnostics, opts)
  end)
end

---@param namespace? integer
---@param bufnr? integer
function M.hide(namespace, bufnr)
  if not namespace or namespace == store.plugins then
    display.take_over()
  end
  display.for_each(namespace, bufnr, display.hide)
end

---@param enable? boolean
---@param filter? { ns_id?: integer, bufnr?: integer }
function M.enable(enable, filter)
  vim.validate("enable", enable, "boolean", true)
  vim.validate("filter", filter, "table", true)
  filter = filter or {}
  store.switch(enable ~= false, filter)
  local apply = enable == false and M.hide or M.show
  apply(filter.ns_id, filter.bufnr)
end

return M
