-- `vim.validate`: checks a function's arguments.

---@alias vim.Validator string|string[]|fun(value: any): boolean, string?

local ABBREVIATIONS = { b = "boolean", c = "callable", f = "function", n = "number", s = "string", t = "table" }

---@param name string
---@param value any
---@param validator? vim.Validator
---@param is_optional? boolean|string A string is the message.
---@param expected? string
---@return string? problem
local function check(name, value, validator, is_optional, expected)
  if type(is_optional) == "string" then
    expected = is_optional
  elseif is_optional and value == nil then
    return nil
  end
  if validator and vim.is_callable(validator) then
    local is_valid, detail = validator(value)
    if is_valid then
      return nil
    end
    return ("%s: expected %s, got %s%s"):format(name, expected or "?", value, detail and ". Info: " .. detail or "")
  end
  local kinds = {}
  for index, kind in ipairs(type(validator) == "table" and validator or { validator }) do
    kind = ABBREVIATIONS[kind] or kind
    if kind == type(value) or kind == "callable" and vim.is_callable(value) then
      return nil
    end
    kinds[index] = tostring(kind)
  end
  return ("%s: expected %s, got %s"):format(name, expected or table.concat(kinds, "|"), type(value))
end

---@param name string|table<string, [any, vim.Validator, boolean|string]> Or several checks, by name.
---@param value? any
---@param validator? vim.Validator
---@param is_optional? boolean|string
---@param expected? string
return function(name, value, validator, is_optional, expected)
  local problem
  if validator == type(value) then
    return
  elseif type(name) == "table" then
    for key, row in vim.spairs(name) do
      problem = problem or check(key, row[1], row[2], row[3])
    end
  else
    problem = check(name, value, validator, is_optional, expected)
  end
  if problem then
    error(problem, 2)
  end
end
