-- The functions of Lua's standard library that would not do in a shared editor as they are: those that call back from
-- C, where nothing can yield, and those that use the process's folder, its streams or its life.

local host = require("ropewalk.host")

local gsub, sort = string.gsub, table.sort

---With a function, the matches are collected first, then each is worked out, and then they are put in.
---@param text string
---@param pattern string
---@param replacement string|table|function
---@param most? integer
---@return string, integer
function string.gsub(text, pattern, replacement, most)
  if type(replacement) ~= "function" then
    return gsub(text, pattern, replacement, most)
  end
  local results, count = {}, 0
  gsub(text, pattern, function(...)
    count = count + 1
    results[count] = { ... }
  end, most)
  for index = 1, count do
    results[index] = replacement(unpack(results[index]))
  end
  count = 0
  return gsub(text, pattern, function()
    count = count + 1
    return results[count]
  end, most)
end

---A merge sort, so equal items keep their order.
---@param items any[]
---@param is_before? fun(a: any, b: any): boolean
function table.sort(items, is_before)
  if not is_before then
    return sort(items)
  end
  local count, from, to, width = #items, items, {}, 1
  while width < count do
    for first = 1, count, 2 * width do
      local middle, stop = math.min(first + width, count + 1), math.min(first + 2 * width, count + 1)
      local left, right = first, middle
      for index = first, stop - 1 do
        if left < middle and (right == stop or not is_before(from[right], from[left])) then
          to[index], left = from[left], left + 1
        else
          to[index], right = from[right], right + 1
        end
      end
    end
    from, to, width = to, from, 2 * width
  end
  table.move(from, 1, count, 1, items)
end

function _G.print(...)
  local words = {}
  for index = 1, select("#", ...) do
    words[index] = tostring((select(index, ...)))
  end
  host.print(table.concat(words, " "))
end

for owner, names in pairs({ [_G] = { "loadfile" }, [io] = { "open", "lines" }, [os] = { "remove" } }) do
  for _, name in ipairs(names) do
    local original = owner[name]
    owner[name] = function(path, ...)
      return original(host.locate(assert(path, "a path is needed: there is no standard input")), ...)
    end
  end
end

local rename = os.rename

---@param old string
---@param new string
---@return boolean?, string?
function os.rename(old, new)
  return rename(host.locate(old), host.locate(new))
end

---@param path string
---@return ...
function _G.dofile(path)
  return assert(loadfile(path))()
end

---@param name string
---@return string?
function os.getenv(name)
  return host.or_nil(host.call("getenv", name))
end

---@param status? integer|boolean
function os.exit(status)
  host.api("nvim_command", "cquit " .. (tonumber(status) or status == false and 1 or 0))
end

---@param command string
---@return integer
function os.execute(command)
  host.call("system", command)
  return host.api("nvim_get_vvar", "shell_error") * 256
end

---The command runs to its end first, and other clients go on meanwhile.
---@param command string
---@param mode? string
---@return file*
function io.popen(command, mode)
  assert(mode == nil or mode == "r", "io.popen() can only read: use vim.system() to write")
  local output = io.tmpfile()
  output:write(host.call("system", command))
  output:seek("set")
  return output
end

-- The process's own streams may carry a protocol, so what is written to them becomes messages.
local messages = { flush = function() end, setvbuf = function() end, close = function() end }

---@return table
function messages:write(...)
  host.print((table.concat({ ... }):gsub("\n$", "")))
  return self
end

io.stdout, io.stderr, io.stdin = messages, messages, io.tmpfile()
io.input(io.stdin)
io.output(io.tmpfile())
local default_output, write = io.output(), io.write

---@return table|file*
function io.write(...)
  return io.output() == default_output and messages:write(...) or write(...)
end
