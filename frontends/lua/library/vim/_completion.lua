-- What `<Tab>` offers after `:lua`.

---The names that complete the last part of a path such as `vim.api.nvim_b`, each with the rest of the path before it.
---@param path string
---@return string[]
return function(path)
  local lead, start = path:match("^(.-)([%w_]*)$")
  local scope = _G
  for name in lead:gmatch("[%w_]+") do
    local is_ok, member = pcall(function()
      return scope[name]
    end)
    if not is_ok or type(member) ~= "table" then
      return {}
    end
    scope = member
  end
  local names = scope == vim.fn and vim.fn.getcompletion(start, "function") or vim.tbl_keys(scope)
  local offers = {}
  for _, key in ipairs(names) do
    local name = type(key) == "string" and key:match("^[%a_][%w_]*")
    if name and vim.startswith(name, start) and (start ~= "" or not vim.startswith(name, "_")) then
      table.insert(offers, lead .. name)
    end
  end
  table.sort(offers)
  return offers
end
