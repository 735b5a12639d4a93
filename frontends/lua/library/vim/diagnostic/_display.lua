-- When diagnostics are shown and hidden, and when their changes are announced.

local handlers = require("vim.diagnostic._handlers")
local host = require("ropewalk.host")
local severity = require("vim.diagnostic._severity")
local store = require("vim.diagnostic._store")

local api = vim.api

local M = {}

local group = api.nvim_create_augroup("nvim.diagnostic", {})

-- The screen shows the diagnostics of language servers by itself, until someone says how they are to be shown.
local has_taken_over = false

-- By buffer and namespace, what to do once insert mode has ended.
---@type table<integer, table<integer, function>>
local postponed = {}

-- By buffer, the version of its language servers' diagnostics that was last announced.
---@type table<integer, integer>
local versions = {}

---Calls a function with one namespace or each, and one buffer or each.
---@param namespace? integer
---@param bufnr? integer
---@param action fun(namespace: integer, bufnr: integer)
function M.for_each(namespace, bufnr, action)
  for _, buffer in ipairs(store.buffers(bufnr)) do
    for _, each in ipairs(store.namespaces_in(buffer, namespace)) do
      action(each, buffer)
    end
  end
end

---@param namespace integer
---@param bufnr integer
function M.hide(namespace, bufnr)
  if postponed[bufnr] then
    postponed[bufnr][namespace] = nil
  end
  for _, handler in pairs(handlers) do
    if handler.hide then
      handler.hide(namespace, bufnr)
    end
  end
end

---@param namespace integer
---@param bufnr integer
---@param diagnostics? vim.Diagnostic[] Those that have been set, unless these are given.
---@param opts? table
function M.show(namespace, bufnr, diagnostics, opts)
  if namespace == store.plugins and not has_taken_over or not api.nvim_buf_is_loaded(bufnr) then
    return
  elseif not store.is_enabled({ bufnr = bufnr, ns_id = namespace }) then
    return M.hide(namespace, bufnr)
  end
  local settings = store.settings(opts, namespace, bufnr)
  local function show_now()
    M.hide(namespace, bufnr)
    local all = diagnostics or store.get(bufnr, { namespace = namespace }, true)
    all = severity.sorted(all, settings.severity_sort, true)
    for name, handler in pairs(#all > 0 and handlers or {}) do
      if handler.show and settings[name] then
        handler.show(namespace, bufnr, severity.filter(all, settings[name].severity), settings)
      end
    end
  end
  if settings.update_in_insert or not api.nvim_get_mode().mode:match("^i") then
    return show_now()
  end
  postponed[bufnr] = postponed[bufnr] or {}
  postponed[bufnr][namespace] = show_now
end

---From now on the handlers show the diagnostics of language servers too.
function M.take_over()
  if not has_taken_over then
    has_taken_over = true
    host.take_over_diagnostics()
    M.for_each(store.plugins, nil, M.show)
  end
end

---@param bufnr integer
---@param diagnostics vim.Diagnostic[]
function M.announce(bufnr, diagnostics)
  local data = { diagnostics = diagnostics }
  api.nvim_exec_autocmds("DiagnosticChanged", { buffer = bufnr, modeline = false, data = data })
end

---@param event string
---@param callback fun(bufnr: integer)
local function on(event, callback)
  api.nvim_create_autocmd(event, {
    group = group,
    callback = function(args)
      callback(args.buf)
    end,
  })
end

on("InsertLeave", function()
  local due = postponed
  postponed = {}
  for bufnr, actions in pairs(due) do
    for _, action in pairs(api.nvim_buf_is_loaded(bufnr) and actions or {}) do
      action()
    end
  end
end)

on("BufReadPost", function(bufnr)
  M.for_each(nil, bufnr, function(namespace)
    store.publish(namespace, bufnr)
    M.show(namespace, bufnr)
  end)
end)

on("BufWipeout", function(bufnr)
  store.forget(bufnr)
  postponed[bufnr], versions[bufnr] = nil, nil
end)

-- A language server's diagnostics have the screen drawn again, which is when their change is noticed.
api.nvim_set_decoration_provider(store.plugins, {
  on_win = function(_, _, bufnr)
    local version = host.plugin_diagnostics_version(bufnr)
    if version ~= (versions[bufnr] or 0) then
      versions[bufnr] = version
      vim.schedule(function()
        if api.nvim_buf_is_valid(bufnr) then
          M.show(store.plugins, bufnr)
          M.announce(bufnr, store.get(bufnr, { namespace = store.plugins }))
        end
      end)
    end
    return false
  end,
})

return M
