-- `vim.uv.spawn()` and its pipes, as jobs of the editor's.

local handle_class = require("vim.uv.handle")
local host = require("ropewalk.host")

local SIGNALS = { sighup = 1, sigint = 2, sigquit = 3, sigkill = 9, sigpipe = 13, sigalrm = 14, sigterm = 15 }
-- A job that a signal has ended has this status, plus the signal's number.
local SIGNALLED = 128

---@class ropewalk.Pipe: ropewalk.Handle
---@field job? integer Set if it is a process's standard input.
---@field private unread (string|false)[] `false` is the end.
---@field private reader? fun(error: nil, data: string?)
local Pipe = handle_class()

---@private
function Pipe:deliver()
  while self.reader and #self.unread > 0 do
    self.reader(nil, table.remove(self.unread, 1) or nil)
  end
end

---Takes what a job's callback is given: lines, in which a line feed stands for a zero byte.
---@param lines string[]
function Pipe:receive(lines)
  for index, line in ipairs(lines) do
    lines[index] = line:gsub("\n", "\0")
  end
  local data = table.concat(lines, "\n")
  if not self:is_closing() then
    table.insert(self.unread, data ~= "" and data)
    vim.schedule_wrap(self.deliver)(self)
  end
end

---@param reader fun(error: nil, data: string?)
---@return integer
function Pipe:read_start(reader)
  self.reader, self.active = reader, true
  vim.schedule_wrap(self.deliver)(self)
  return 0
end

---@return integer
function Pipe:read_stop()
  self.reader, self.active = nil, false
  return 0
end

---@param data string|string[]
---@param callback? fun(error: string?)
---@return integer
function Pipe:write(data, callback)
  local is_sent = pcall(vim.fn.chansend, self.job, type(data) == "table" and table.concat(data) or data)
  if callback then
    vim.schedule_wrap(callback)(not is_sent and "EPIPE" or nil)
  end
  return 0
end

---@param callback? function
---@return integer
function Pipe:shutdown(callback)
  if self.job then
    -- The job may have ended already.
    pcall(vim.fn.chanclose, self.job, "stdin")
  end
  if callback then
    vim.schedule(callback)
  end
  return 0
end

---@return integer
function Pipe:stop()
  self:shutdown()
  return self:read_stop()
end

---@class ropewalk.Process: ropewalk.Handle
---@field job integer
---@field pid integer
---@field signals table<integer, boolean> Those that it has been sent.
local Process = handle_class()

---@param signal? integer|string
---@return integer?, string?, string?
function Process:kill(signal)
  local number = type(signal) == "string" and assert(SIGNALS[signal:lower()], "unknown signal") or signal or 15
  self.signals[number] = true
  if not host.signal(self.job, number) then
    return nil, "ESRCH: no such process", "ESRCH"
  end
  return 0
end

---@return integer
function Process:get_pid()
  return self.pid
end

local processes = {}

---@return ropewalk.Pipe
function processes.new_pipe()
  return setmetatable({ unread = {} }, Pipe)
end

---@param pipe? ropewalk.Pipe
---@return function?
local function receiver(pipe)
  return type(pipe) == "table" and function(_, lines)
    pipe:receive(lines)
  end or nil
end

---@param entries? string[] Each is "NAME=value".
---@return table<string, string>?
local function environment(entries)
  local variables = entries and vim.empty_dict()
  for _, entry in ipairs(entries or {}) do
    local name, value = entry:match("^([^=]*)=?(.*)$")
    variables[name] = value
  end
  return variables
end

---@param program string
---@param options { args?: string[], stdio?: ropewalk.Pipe[], env?: string[], cwd?: string, detached?: boolean }
---@param on_exit? fun(code: integer, signal: integer)
---@return ropewalk.Process?, integer|string, string?
function processes.spawn(program, options, on_exit)
  local input, output, errors = unpack(options.stdio or {}, 1, 3)
  local process = setmetatable({ active = true, signals = {} }, Process)
  local is_started, job = pcall(vim.fn.jobstart, { program, unpack(options.args or {}) }, {
    cwd = options.cwd,
    env = environment(options.env),
    clear_env = options.env ~= nil,
    detach = options.detached == true,
    stdin = type(input) == "table" and "pipe" or "null",
    on_stdout = receiver(output),
    on_stderr = receiver(errors),
    on_exit = vim.schedule_wrap(function(_, status)
      process.active = false
      local signal = process.signals[status - SIGNALLED] and status - SIGNALLED or 0
      if on_exit then
        on_exit(signal > 0 and 0 or status, signal)
      end
    end),
  })
  if not is_started then
    return nil, "ENOENT: " .. job, "ENOENT"
  end
  -- One that has ended already has no number left.
  local is_running, pid = pcall(vim.fn.jobpid, job)
  process.job, process.pid = job, is_running and pid or 0
  if type(input) == "table" then
    input.job = job
  end
  return process, process.pid
end

return processes
