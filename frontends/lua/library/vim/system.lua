-- `vim.system()`

local uv = require("vim.uv")

-- As timeout(1) has it.
local TIMED_OUT = 124

---@class vim.SystemCompleted
---@field code integer
---@field signal integer
---@field stdout? string
---@field stderr? string

---@class vim.SystemObj
---@field cmd string[]
---@field pid integer
---@field process ropewalk.Process
---@field input? ropewalk.Pipe
---@field result? vim.SystemCompleted
---@field has_timed_out? boolean
local System = {}
System.__index = System

---@param signal integer|string
function System:kill(signal)
  self.process:kill(signal)
end

---@param timeout? integer In milliseconds. The process is killed after it.
---@return vim.SystemCompleted
function System:wait(timeout)
  local function has_ended()
    return self.result ~= nil
  end
  if not vim.wait(timeout or math.huge, has_ended) then
    self.has_timed_out = true
    self:kill("sigkill")
    vim.wait(math.huge, has_ended)
  end
  return self.result
end

---@param data string|string[]|nil Lines, or nil to close the input.
function System:write(data)
  assert(self.input, "stdin has not been opened on this object")
  if data == nil then
    self.input:shutdown()
  else
    self.input:write(type(data) == "table" and table.concat(data, "\n") .. (data[1] and "\n" or "") or data)
  end
end

---@return boolean
function System:is_closing()
  return self.result ~= nil
end

---@param handler? boolean|function
---@param is_text? boolean
---@return ropewalk.Pipe? pipe, fun(): string? collected
local function output(handler, is_text)
  local pipe = handler ~= false and uv.new_pipe() or nil
  local parts = {}
  if pipe then
    pipe:read_start(type(handler) == "function" and handler or function(_, data)
      parts[#parts + 1] = data
    end)
  end
  return pipe,
    function()
      local text = pipe and type(handler) ~= "function" and table.concat(parts) or nil
      return text and is_text and text:gsub("\r\n", "\n") or text
    end
end

---@param options table
---@return string[]?
local function environment(options)
  if not options.env and not options.clear_env then
    return nil
  end
  local variables, entries = options.clear_env and {} or uv.os_environ(), {}
  for name, value in pairs(options.env or {}) do
    variables[name] = value
  end
  for name, value in pairs(variables) do
    entries[#entries + 1] = ("%s=%s"):format(name, value)
  end
  return entries
end

---@param command string[]
---@param options? table
---@param on_exit? fun(result: vim.SystemCompleted)
---@return vim.SystemObj
return function(command, options, on_exit)
  if type(options) == "function" then
    options, on_exit = nil, options
  end
  options = options or {}
  assert(type(command) == "table" and command[1], "cmd: expected a list of strings")
  local system = setmetatable({ cmd = command, input = options.stdin and uv.new_pipe() or nil }, System)
  local stdout, collected_stdout = output(options.stdout, options.text)
  local stderr, collected_stderr = output(options.stderr, options.text)
  local timer = uv.new_timer()
  local launch = {
    args = { unpack(command, 2) },
    stdio = { system.input, stdout, stderr },
    cwd = options.cwd,
    env = environment(options),
    detached = options.detach,
  }
  local process, pid = uv.spawn(command[1], launch, function(code, signal)
    timer:close()
    code = system.has_timed_out and TIMED_OUT or code
    system.result = { code = code, signal = signal, stdout = collected_stdout(), stderr = collected_stderr() }
    if on_exit then
      on_exit(system.result)
    end
  end)
  system.process, system.pid = assert(process, pid)
  if options.timeout then
    timer:start(options.timeout, 0, function()
      system.has_timed_out = true
      system:kill("sigterm")
    end)
  end
  if options.stdin and options.stdin ~= true then
    system:write(options.stdin)
    system:write(nil)
  end
  return system
end
