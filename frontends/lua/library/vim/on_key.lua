-- Functions that are told of every key.

local host = require("ropewalk.host")

---By namespace.
---@type table<integer, fun(key: string, typed: string): string?>
local listeners = {}

---@param namespace integer
---@param key string
---@param typed string
---@return boolean discards
local function tell(namespace, key, typed)
  local is_ok, answer = pcall(listeners[namespace], key, typed)
  if is_ok and (answer == nil or answer == "") then
    return answer == ""
  end
  vim.on_key(nil, namespace)
  local cause = is_ok and "return string must be empty" or tostring(answer)
  vim.api.nvim_err_writeln(("Error in the vim.on_key() listener of namespace %d: %s"):format(namespace, cause))
  return false
end

---@param key string
---@param typed string
---@return boolean discards
local function tell_all(key, typed)
  local namespaces = vim.tbl_keys(listeners)
  table.sort(namespaces)
  local discards = false
  for _, namespace in ipairs(namespaces) do
    if listeners[namespace] and tell(namespace, key, typed) then
      discards = true
    end
  end
  return discards
end

---Without a listener, it removes that of the namespace. Without either, it counts the listeners.
---@param listener? fun(key: string, typed: string): string? Returns "" to discard the key.
---@param namespace? integer
---@return integer
return function(listener, namespace)
  if listener == nil and namespace == nil then
    return vim.tbl_count(listeners)
  end
  vim.validate("fn", listener, "callable", true)
  vim.validate("ns_id", namespace, "number", true)
  if namespace == nil or namespace == 0 then
    namespace = vim.api.nvim_create_namespace("")
  end
  listeners[namespace] = listener
  host.listen_to_keys(next(listeners) and tell_all)
  return namespace
end
