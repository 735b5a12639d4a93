-- `vim.list`

local M = {}

---@param value any
---@return any
local function itself(value)
  return value
end

---Where a value belongs in a sorted list.
---@param items any[]
---@param value any
---@param opts? { lo?: integer, hi?: integer, key?: (fun(value: any): any), bound?: "lower"|"upper" }
---@return integer
function M.bisect(items, value, opts)
  opts = opts or {}
  local key_of = opts.key or itself
  local wanted = key_of(value)
  local low = opts.lo or 1
  local high = opts.hi or #items + 1
  while low < high do
    local middle = math.floor((low + high) / 2)
    local key = key_of(items[middle])
    if key < wanted or opts.bound == "upper" and key <= wanted then
      low = middle + 1
    else
      high = middle
    end
  end
  return low
end

---Keeps the first of each value, in place.
---@param items any[]
---@param key_of? fun(value: any): any
---@return any[] items
function M.unique(items, key_of)
  local seen = {}
  local kept = 0
  for index = 1, #items do
    local item = items[index]
    local key = (key_of or itself)(item)
    items[index] = nil
    if not seen[key] then
      kept = kept + 1
      items[kept] = item
    end
    if key ~= nil then
      seen[key] = true
    end
  end
  return items
end

return M
