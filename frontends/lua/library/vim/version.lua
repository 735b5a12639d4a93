-- `vim.version`: semantic versions and their ranges. Called, it gives the version of Neovim that is modelled.

local M = {}

---@class vim.Version
---@field major integer
---@field minor integer
---@field patch integer
---@field prerelease? string
---@field build? string
local Version = {}

---@alias vim.AnyVersion vim.Version|integer[]|string

local PARTS = { "major", "minor", "patch" }

---@param index any
---@return integer?
function Version:__index(index)
  return PARTS[index] and rawget(self, PARTS[index])
end

---@return string
function Version:__tostring()
  local prerelease = self.prerelease and "-" .. self.prerelease or ""
  local build = type(self.build) == "string" and "+" .. self.build or ""
  return ("%d.%d.%d%s%s"):format(self.major, self.minor, self.patch, prerelease, build)
end

---@param text string
---@param opts? { strict?: boolean } Unless it is strict, text around the version and missing parts are allowed.
---@return vim.Version?
function M.parse(text, opts)
  vim.validate("version", text, "string")
  local is_strict = opts and opts.strict
  local numbers, rest = text:match(is_strict and "^v?(%d+%.%d+%.%d+)(.*)" or "(%d+%.?%d*%.?%d*)(.*)")
  if not numbers or is_strict and rest ~= "" and not rest:find("^[-+][%w.+-]+$") then
    return nil
  end
  local version = { prerelease = rest:match("^%-([%w.-]+)"), build = rest:match("^[%w.-]*%+([%w.-]+)") }
  for index, number in ipairs({ numbers:match("(%d+)%.?(%d*)%.?(%d*)") }) do
    version[PARTS[index]] = tonumber(number) or 0
  end
  return setmetatable(version, Version)
end

---@param value vim.AnyVersion
---@return vim.Version
local function version_of(value)
  if type(value) == "string" then
    return M.parse(value) or error("invalid version: " .. value, 0)
  elseif getmetatable(value) == Version then
    return value
  end
  ---@type table<string, any>
  local version = { prerelease = value.prerelease }
  for index, part in ipairs(PARTS) do
    version[part] = value[part] or value[index] or 0
  end
  return setmetatable(version, Version)
end

---@generic T: number|string
---@param a T
---@param b T
---@return -1|0|1
local function compare(a, b)
  return a == b and 0 or a < b and -1 or 1
end

---A release follows its prereleases, and among those a number comes before a word.
---@param a? string
---@param b? string
---@return -1|0|1
local function compare_prereleases(a, b)
  if not a or not b then
    return compare(a and 0 or 1, b and 0 or 1)
  end
  local left = vim.split(a, ".", { plain = true })
  local right = vim.split(b, ".", { plain = true })
  for index = 1, math.min(#left, #right) do
    local order = compare(tonumber(left[index]) or math.huge, tonumber(right[index]) or math.huge)
    order = order ~= 0 and order or compare(left[index], right[index])
    if order ~= 0 then
      return order
    end
  end
  return compare(#left, #right)
end

---@param a vim.AnyVersion
---@param b vim.AnyVersion
---@return -1|0|1
function M.cmp(a, b)
  a = version_of(a)
  b = version_of(b)
  for _, part in ipairs(PARTS) do
    if a[part] ~= b[part] then
      return compare(a[part], b[part])
    end
  end
  return compare_prereleases(a.prerelease, b.prerelease)
end

for name, orders in pairs({ eq = { 0 }, lt = { -1 }, le = { -1, 0 }, gt = { 1 }, ge = { 0, 1 } }) do
  ---@type fun(a: vim.AnyVersion, b: vim.AnyVersion): boolean
  M[name] = function(a, b)
    return vim.list_contains(orders, M.cmp(a, b))
  end
end
Version.__eq, Version.__lt, Version.__le = M.eq, M.lt, M.le

---@param versions vim.Version[]
---@return vim.Version?
function M.last(versions)
  local last = versions[1]
  for _, version in ipairs(versions) do
    last = M.gt(version, last) and version or last
  end
  return last
end

---@class vim.VersionRange
---@field from vim.Version
---@field to? vim.Version Not in the range, unless it is `from`.
local Range = {}
Range.__index = Range

---@param version vim.AnyVersion
---@return boolean
function Range:has(version)
  version = type(version) == "string" and M.parse(version) or version
  if type(version) == "string" then
    return false
  elseif self.from == self.to then
    return M.eq(version, self.from)
  end
  return M.ge(version, self.from) and (not self.to or M.lt(version, self.to))
end

---The first version whose part at `position` is higher.
---@param version vim.Version
---@param position integer
---@return vim.Version
local function after(version, position)
  local parts = vim.list_slice({ version.major, version.minor, version.patch }, 1, position)
  parts[position] = parts[position] + 1
  return version_of(parts)
end

---@param text string As `1.2.3`, `1.2` or `1.x`.
---@return vim.Version? version
---@return integer given How many parts it has.
local function partial(text)
  local numbers = text:match("^v?([%d.]*)")
  return numbers:find("^%d") and M.parse(text) or nil, select(2, numbers:gsub("%d+", ""))
end

---@param spec string As `1.2.3`, `>=1.2`, `^1.2`, `~1.2`, `1.x` or `1.0 - 2.0`.
---@return vim.VersionRange?
function M.range(spec)
  if spec == "" or spec == "*" or spec == "x" then
    return setmetatable({ from = version_of({}) }, Range)
  end
  local first, last = spec:match("^(%S+) %- (%S+)$")
  local operator, text = spec:match("^([<>=^~]*)%s*(.*)")
  local version, given = partial(last or text)
  if not version or given > 3 then
    return nil
  end
  local caret_part = version.major > 0 and 1 or version.minor > 0 and 2 or 3
  local plain = { from = version, to = given == 3 and version or after(version, given) }
  local range = ({
    [""] = first and { from = partial(first), to = plain.to } or plain,
    ["="] = plain,
    [">"] = { from = after(version, given) },
    [">="] = { from = version },
    ["<"] = { from = version_of({}), to = version },
    ["<="] = { from = version_of({}), to = after(version, given) },
    ["~"] = { from = version, to = after(version, math.min(given, 2)) },
    ["^"] = { from = version, to = after(version, math.min(given, caret_part)) },
  })[operator]
  return range and range.from and setmetatable(range, Range)
end

---@param a vim.VersionRange
---@param b vim.VersionRange
---@return vim.VersionRange?
function M.intersect(a, b)
  local from = a.from < b.from and b.from or a.from
  local to = a.to and b.to and a.to < b.to and a.to or b.to or a.to
  return a:has(from) and b:has(from) and setmetatable({ from = from, to = to }, Range) or nil
end

return setmetatable(M, {
  __call = function()
    local version = vim.fn.api_info().version
    version.prerelease = version.prerelease == true and "dev" or nil
    return setmetatable(version, Version)
  end,
})
