-- `vim.fs`: paths, and searching folders.

local M = {}

---@alias vim.fs.Names string|string[]|fun(name: string, folder: string): boolean

---@param path? string
---@return string?
function M.basename(path)
  return path and path:match("^.*/(.*)") or path
end

---@param path? string
---@return string?
function M.dirname(path)
  if path == nil then
    return nil
  end
  local folder = path:match("^(.*)/")
  return folder == "" and "/" or folder or "."
end

---@param path string
---@return string
function M.ext(path)
  return M.basename(path):match("^.+%.(.*)") or ""
end

---@param ... string
---@return string
function M.joinpath(...)
  local parts = vim.tbl_filter(function(part)
    return part ~= ""
  end, { ... })
  return (table.concat(parts, "/"):gsub("//+", "/"))
end

---@param path string
---@return string
local function expand_home(path)
  if path == "~" or vim.startswith(path, "~/") then
    return (vim.uv.os_homedir() or "~"):gsub("/$", "") .. path:sub(2)
  end
  return path
end

---Expands `~` and variables, and resolves `.` and `..` without reading the disk.
---@param path string
---@param opts? { expand_env?: boolean }
---@return string
function M.normalize(path, opts)
  vim.validate("path", path, "string")
  if path == "" then
    return ""
  end
  path = expand_home(path)
  if not opts or opts.expand_env ~= false then
    path = path:gsub("%$([%w_]+)", os.getenv)
  end
  -- POSIX lets exactly two leading slashes mean something else than one.
  local root = path:match("^/*") == "//" and "//" or path:match("^/?")
  local parts = {}
  for part in path:gmatch("[^/]+") do
    if part == ".." and #parts > 0 and parts[#parts] ~= ".." then
      parts[#parts] = nil
    elseif part ~= "." and (part ~= ".." or root == "") then
      parts[#parts + 1] = part
    end
  end
  path = root .. table.concat(parts, "/")
  return path == "" and "." or path
end

---@param path string
---@return string
function M.abspath(path)
  vim.validate("path", path, "string")
  path = expand_home(path)
  return vim.startswith(path, "/") and path or M.joinpath(vim.fn.getcwd(), path == "." and "" or path)
end

---@param base string
---@param target string
---@return string? path `nil` unless `target` is within `base`.
function M.relpath(base, target)
  base = M.normalize(M.abspath(base))
  target = M.normalize(M.abspath(target))
  local prefix = base:gsub("/$", "") .. "/"
  return base == target and "." or vim.startswith(target, prefix) and target:sub(#prefix + 1) or nil
end

---Iterates over the folders above a path.
---@param start string
---@return fun(_, path: string): string?
---@return nil
---@return string
function M.parents(start)
  local function parent_of(_, path)
    local parent = M.dirname(path)
    return parent ~= path and parent or nil
  end
  return parent_of, nil, start
end

---@param path string
---@param kind string
---@param follows_links? boolean
---@return boolean
local function is_folder(path, kind, follows_links)
  return kind == "directory" or kind == "link" and follows_links == true and vim.fn.isdirectory(path) == 1
end

---Iterates over the names and types of what a folder holds, level by level.
---@param path string
---@param opts? { depth?: integer, skip?: (fun(folder: string): boolean), follow?: boolean }
---@return fun(): string?, string?
function M.dir(path, opts)
  opts = opts or {}
  path = M.normalize(path)
  local folders = { { name = "", depth = 1 } }
  local index = 1
  local listing = vim.uv.fs_scandir(path)
  return function()
    while folders[index] do
      local folder = folders[index]
      local name, kind
      if listing then
        name, kind = vim.uv.fs_scandir_next(listing)
      end
      if name then
        name = M.joinpath(folder.name, name)
        local may_enter = folder.depth < (opts.depth or 1) and is_folder(M.joinpath(path, name), kind, opts.follow)
        if may_enter and (not opts.skip or opts.skip(name) ~= false) then
          folders[#folders + 1] = { name = name, depth = folder.depth + 1 }
        end
        return name, kind
      end
      index = index + 1
      listing = folders[index] and vim.uv.fs_scandir(M.joinpath(path, folders[index].name))
    end
  end
end

---Iterates over the paths and types of what has one of the names, in one folder.
---@param folder string
---@param names vim.fs.Names
---@return Iter
local function matches_in(folder, names)
  if type(names) == "function" then
    return vim.iter(M.dir(folder)):map(function(name, kind)
      return names(name, folder) and M.joinpath(folder, name) or nil, kind
    end)
  end
  return vim.iter(type(names) == "table" and names or { names }):map(function(name)
    local status = vim.uv.fs_stat(M.joinpath(folder, name))
    return status and M.joinpath(folder, name), status and status.type
  end)
end

---@param names vim.fs.Names
---@param opts? { path?: string, upward?: boolean, stop?: string, type?: string, limit?: number, follow?: boolean }
---@return string[]
function M.find(names, opts)
  vim.validate("names", names, { "string", "table", "function" })
  opts = opts or {}
  local found = {}
  local folders = { opts.path or vim.fn.getcwd() }
  for _, folder in ipairs(folders) do
    for path, kind in matches_in(folder, names) do
      if kind == (opts.type or kind) then
        found[#found + 1] = M.normalize(path, { expand_env = false })
      end
      if #found >= (opts.limit or 1) then
        return found
      end
    end
    if not opts.upward then
      for name, kind in M.dir(folder) do
        local path = M.joinpath(folder, name)
        folders[#folders + 1] = path ~= opts.stop and is_folder(path, kind, opts.follow) and path or nil
      end
    elseif M.dirname(folder) ~= folder and M.dirname(folder) ~= opts.stop then
      folders[#folders + 1] = M.dirname(folder)
    end
  end
  return found
end

---The nearest folder at or above a file that holds a marker. An earlier marker in a list wins over a nearer one.
---@param source integer|string A buffer or a path.
---@param markers vim.fs.Names|vim.fs.Names[]
---@return string?
function M.root(source, markers)
  vim.validate("source", source, { "number", "string" })
  local path = type(source) == "string" and source
    or vim.bo[source].buftype == "" and vim.api.nvim_buf_get_name(source)
    or ""
  for _, marker in ipairs(type(markers) == "table" and markers or { markers }) do
    local found = M.find(marker, { upward = true, path = M.abspath(path) })[1]
    if found then
      return M.dirname(found)
    end
  end
  return nil
end

---@param path string
---@param opts? { recursive?: boolean, force?: boolean }
function M.rm(path, opts)
  opts = opts or {}
  local status, problem, code = vim.uv.fs_lstat(path)
  if not status then
    assert(opts.force and code == "ENOENT", problem)
  elseif status.type ~= "directory" then
    assert(vim.uv.fs_unlink(path))
  elseif not opts.recursive then
    error(path .. " is a directory", 2)
  else
    for name in vim.uv.fs_scandir_next, assert(vim.uv.fs_scandir(path)) do
      M.rm(path .. "/" .. name, opts)
    end
    assert(vim.uv.fs_rmdir(path))
  end
end

return M
