-- `vim.uv.fs_*()`. Each gives its result, or nil, a message and the error's name. With a callback as its last argument
-- it does the work at once all the same, and schedules the callback.

local host = require("ropewalk.host")

-- The numbers that Linux and macOS share, and both of theirs for a folder that is not empty.
local ERROR_NAMES = {
  [1] = "EPERM",
  [2] = "ENOENT",
  [9] = "EBADF",
  [13] = "EACCES",
  [17] = "EEXIST",
  [18] = "EXDEV",
  [20] = "ENOTDIR",
  [21] = "EISDIR",
  [22] = "EINVAL",
  [28] = "ENOSPC",
  [30] = "EROFS",
  [39] = "ENOTEMPTY",
  [66] = "ENOTEMPTY",
}

---@param errno integer?
---@param message string?
---@return nil, string, string
local function failure(errno, message)
  local name = ERROR_NAMES[errno] or "EIO"
  return nil, ("%s: %s"):format(name, message), name
end

---@param request string
---@param path string
---@return any, string?, string?
local function ask(request, path, ...)
  local answer = host[request](path, ...)
  if answer.errno then
    return failure(answer.errno, ("%s: %s"):format(answer.message, path))
  end
  return answer.result
end

---@type table<string, function>
local operations = {}

for name in ("stat lstat realpath readlink unlink rmdir mkdir chmod rename"):gmatch("%S+") do
  operations["fs_" .. name] = function(...)
    return ask("fs_" .. name, ...)
  end
end

---@param old string
---@param new string
---@param flags? { excl?: boolean }
---@return boolean?, string?, string?
function operations.fs_copyfile(old, new, flags)
  if type(flags) == "table" and flags.excl and ask("fs_lstat", new) then
    return failure(17, "file already exists: " .. new)
  end
  return ask("fs_copyfile", old, new)
end

---@param target string
---@param link string
---@return boolean?, string?, string?
function operations.fs_symlink(target, link)
  return ask("fs_symlink", link, target)
end

---@param path string
---@param mode string Some of "R", "W" and "X".
---@return boolean
function operations.fs_access(path, mode)
  local status = ask("fs_stat", path)
  if not status then
    return false
  end
  local is_folder = status.type == "directory"
  local allows = {
    R = is_folder or vim.fn.filereadable(path) == 1,
    W = vim.fn.filewritable(path) > 0,
    X = is_folder or vim.fn.executable(vim.fn.fnamemodify(path, ":p")) == 1,
  }
  for letter in tostring(mode):upper():gmatch("[RWX]") do
    if not allows[letter] then
      return false
    end
  end
  return true
end

---@param template string Ends in "XXXXXX".
---@return string?, string?, string?
function operations.fs_mkdtemp(template)
  local path = template:gsub("XXXXXX$", vim.fn.sha256(vim.fn.tempname() .. host.nanoseconds()):sub(1, 6))
  local is_made, message, name = ask("fs_mkdir", path, tonumber("700", 8))
  return is_made and path, message, name
end

---@class ropewalk.Listing
---@field entries { name: string, type: string }[]
---@field taken integer
---@field batch integer

---@param path string
---@param batch? integer How many entries `fs_readdir()` gives at a time.
---@return ropewalk.Listing?, string?, string?
function operations.fs_scandir(path, batch)
  local entries, message, name = ask("fs_entries", path)
  return entries and { entries = entries, taken = 0, batch = batch or 1 }, message, name
end

---@param listing ropewalk.Listing
---@return table[]?
function operations.fs_readdir(listing)
  local batch = table.move(listing.entries, listing.taken + 1, listing.taken + listing.batch, 1, {})
  listing.taken = listing.taken + #batch
  return batch[1] and batch
end

---@return boolean
function operations.fs_closedir()
  return true
end

-- By descriptor. A number here is none of the process's, so no file of the editor's can be reached by it.
---@type table<integer, { file: file*, path: string }>
local open = {}
local last_descriptor = 2

---@param path string
---@param flags string As for `io.open()`, with "x" for a file that must be new.
---@param mode integer
---@return integer?, string?, string?
function operations.fs_open(path, flags, mode)
  flags = flags == 0 and "r" or flags
  assert(type(flags) == "string", 'fs_open() takes its flags as a string, such as "r" or "w"')
  if not flags:find("r") then
    local is_made, message, name = ask("fs_create", path, mode, flags:find("x") ~= nil)
    if not is_made then
      return nil, message, name
    end
  end
  local file, message, errno = io.open(path, (flags:gsub("[xs]", "")))
  if not file then
    return failure(errno, message)
  end
  file:setvbuf("no")
  last_descriptor = last_descriptor + 1
  open[last_descriptor] = { file = file, path = host.locate(path) }
  return last_descriptor
end

---@type table<string, fun(file: file*, path: string, ...: any): ...>
local on_open_files = {
  fs_fstat = function(_, path)
    return ask("fs_stat", path)
  end,
  fs_fsync = function(file)
    return file:flush()
  end,
  fs_read = function(file, _, size, offset)
    file:seek(offset and offset >= 0 and "set" or "cur", math.max(offset or 0, 0))
    local data, message, errno = file:read(size)
    if message then
      return failure(errno, message)
    end
    return data or ""
  end,
  fs_write = function(file, _, data, offset)
    data = type(data) == "table" and table.concat(data) or data
    file:seek(offset and offset >= 0 and "set" or "cur", math.max(offset or 0, 0))
    local is_written, message, errno = file:write(data)
    if not is_written then
      return failure(errno, message)
    end
    return #data
  end,
  fs_close = function(file)
    return file:close()
  end,
}

for name, operation in pairs(on_open_files) do
  operations[name] = function(descriptor, ...)
    local found = open[descriptor]
    if not found then
      return failure(9, "bad file descriptor")
    end
    open[descriptor] = name ~= "fs_close" and found or nil
    return operation(found.file, found.path, ...)
  end
end

local files = {}

for name, operation in pairs(operations) do
  files[name] = function(...)
    local arguments = { ... }
    local last = table.maxn(arguments)
    if type(arguments[last]) ~= "function" then
      return operation(...)
    end
    local result, message = operation(unpack(arguments, 1, last - 1))
    vim.schedule_wrap(arguments[last])(message, result)
    return {}
  end
end

---@param path string
---@param callback? function
---@param batch? integer
---@return ropewalk.Listing?, string?, string?
function files.fs_opendir(path, callback, batch)
  if callback then
    return files.fs_scandir(path, batch, callback)
  end
  return files.fs_scandir(path, batch)
end

---@param listing ropewalk.Listing
---@return string?, string?
function files.fs_scandir_next(listing)
  listing.taken = listing.taken + 1
  local entry = listing.entries[listing.taken] or {}
  return entry.name, entry.type
end

return files
