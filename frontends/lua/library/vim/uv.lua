-- The timers, files and processes of libuv's binding, on the editor's own event loop.

local host = require("ropewalk.host")

local uv = {}

for _, part in ipairs({ "timers", "files", "processes" }) do
  for name, member in pairs(require("vim.uv." .. part)) do
    uv[name] = member
  end
end

-- These are the methods of handles, as plain functions.
for name, method in pairs({
  close = "close",
  is_active = "is_active",
  is_closing = "is_closing",
  process_kill = "kill",
  read_start = "read_start",
  read_stop = "read_stop",
  shutdown = "shutdown",
  timer_again = "again",
  timer_start = "start",
  timer_stop = "stop",
  write = "write",
}) do
  uv[name] = function(handle, ...)
    return handle[method](handle, ...)
  end
end

---@return number nanoseconds
function uv.hrtime()
  return host.nanoseconds()
end

---@return integer milliseconds
function uv.now()
  return math.floor(host.nanoseconds() / 1e6)
end

---`now()` is never out of date.
function uv.update_time() end

---@return integer seconds, integer microseconds
function uv.gettimeofday()
  local seconds, fraction = math.modf(host.seconds_since_1970())
  return seconds, math.floor(fraction * 1e6)
end

---@param milliseconds integer
function uv.sleep(milliseconds)
  vim.wait(milliseconds)
end

---@return string
function uv.cwd()
  return vim.fn.getcwd()
end

---@param folder string
---@return integer
function uv.chdir(folder)
  vim.fn.chdir(folder)
  return 0
end

---@return string
function uv.exepath()
  return vim.api.nvim_get_vvar("progpath")
end

uv.os_getenv = os.getenv

---@param name string
---@param value string?
---@return boolean
function uv.os_setenv(name, value)
  vim.fn.setenv(name, value)
  return true
end

---@param name string
---@return boolean
function uv.os_unsetenv(name)
  return uv.os_setenv(name, nil)
end

---@return table<string, string>
function uv.os_environ()
  return vim.fn.environ()
end

---@return string?
function uv.os_homedir()
  return os.getenv("HOME")
end

---@return string
function uv.os_tmpdir()
  return os.getenv("TMPDIR") or "/tmp"
end

---@return string
function uv.os_gethostname()
  return vim.fn.hostname()
end

---@return integer
function uv.os_getpid()
  return vim.fn.getpid()
end

uv.getpid = uv.os_getpid

---@return { sysname: string, machine: string, release: string, version: string }
function uv.os_uname()
  local machine = jit.arch == "x64" and "x86_64" or jit.arch
  return { sysname = jit.os == "OSX" and "Darwin" or jit.os, machine = machine, release = "", version = "" }
end

for _, name in ipairs({ "fs_event", "fs_poll", "poll", "signal", "tcp", "thread", "tty", "udp", "work" }) do
  uv["new_" .. name] = function()
    error(
      ("vim.uv.new_%s() is not available in Ropewalk, which has vim.uv's timers, files and processes"):format(name),
      2
    )
  end
end

return uv
