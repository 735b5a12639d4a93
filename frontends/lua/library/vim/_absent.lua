-- Stands in for a part of Neovim's library that Ropewalk does not have. A plugin can look into it, and ask whether it
-- is in use. Any other call is an error that says what to use instead.

---@param name string
---@param advice string
---@param members table<string, any> The answers to probes. A table without a metatable is a namespace.
---@return table
local function absent(name, advice, members)
  local function refusal(path)
    return function()
      error(("%s is not in Ropewalk. %s"):format(path, advice), 2)
    end
  end
  for key, member in pairs(members) do
    if type(member) == "table" and not getmetatable(member) then
      absent(name .. "." .. key, advice, member)
    end
  end
  package.loaded[name] = members
  return setmetatable(members, {
    __call = refusal(name),
    __index = function(_, key)
      return type(key) == "string" and refusal(name .. "." .. key) or nil
    end,
  })
end

return absent
