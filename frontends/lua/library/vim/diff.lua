-- `vim.text.diff`, under its older name: compares two texts by lines.

local native = require("ropewalk.native")

---@alias vim.diff.Hunk [integer, integer, integer, integer] The lines before it and in it, of each text.

---Each with its line ending.
---@param text string
---@return string[]
local function lines_of(text)
  local lines = {}
  for line in text:gmatch("[^\n]*\n?") do
    lines[#lines + 1] = line ~= "" and line or nil
  end
  return lines
end

---What of a line is compared.
---@param line string
---@param opts table
---@return string
local function essence(line, opts)
  if opts.ignore_whitespace then
    return (line:gsub("%s", ""))
  elseif opts.ignore_whitespace_change then
    return (line:gsub("%s+", " "):gsub(" $", ""))
  elseif opts.ignore_whitespace_change_at_eol then
    return line:match("^.*%S") or ""
  end
  return opts.ignore_cr_at_eol and line:gsub("\r?\n$", "") or line
end

---@param old string[]
---@param new string[]
---@param opts table
---@return vim.diff.Hunk[]
local function hunks_between(old, new, opts)
  local count = 0
  local numbers = vim.defaulttable(function()
    count = count + 1
    return count
  end)
  local function number_of(line)
    return numbers[essence(line, opts)]
  end
  local hunks = native.hunks(vim.tbl_map(number_of, old), vim.tbl_map(number_of, new), opts.algorithm or "myers")
  return vim.tbl_filter(function(hunk)
    return not opts.ignore_blank_lines
      or table.concat(old, "", hunk[1] + 1, hunk[1] + hunk[2]):find("%S") ~= nil
      or table.concat(new, "", hunk[3] + 1, hunk[3] + hunk[4]):find("%S") ~= nil
  end, hunks)
end

---A run of lines is named by its first, or if it is empty by the line before.
---@param before integer
---@param count integer
---@return integer
local function first_line(before, count)
  return count > 0 and before + 1 or before
end

---@param before integer
---@param count integer
---@return string
local function span(before, count)
  return first_line(before, count) .. (count == 1 and "" or "," .. count)
end

---@param old string[]
---@param new string[]
---@param hunks vim.diff.Hunk[]
---@param opts table
---@return string
local function unified(old, new, hunks, opts)
  local context = opts.ctxlen or 0
  local widest_gap = 2 * context + (opts.interhunkctxlen or 0)
  local parts = {}
  local function add(sign, lines, before, last)
    for index = before + 1, last do
      local line = lines[index]
      parts[#parts + 1] = sign .. line .. (line:sub(-1) == "\n" and "" or "\n\\ No newline at end of file\n")
    end
  end
  local index = 1
  while hunks[index] do
    local old_start = math.max(hunks[index][1] - context, 0)
    local new_start = hunks[index][3] - (hunks[index][1] - old_start)
    local header = #parts + 1
    local old_end = old_start
    local new_end
    parts[header] = ""
    repeat
      local hunk = hunks[index]
      add(" ", old, old_end, hunk[1])
      old_end = hunk[1] + hunk[2]
      new_end = hunk[3] + hunk[4]
      add("-", old, hunk[1], old_end)
      add("+", new, hunk[3], new_end)
      index = index + 1
    until not hunks[index] or hunks[index][1] - old_end > widest_gap
    local after = math.min(context, #old - old_end)
    add(" ", old, old_end, old_end + after)
    parts[header] = ("@@ -%s +%s @@\n"):format(
      span(old_start, old_end + after - old_start),
      span(new_start, new_end + after - new_start)
    )
  end
  return table.concat(parts)
end

---@param a string
---@param b string
---@param opts? table
---@return string|integer[][]|nil
return function(a, b, opts)
  vim.validate("a", a, "string")
  vim.validate("b", b, "string")
  opts = opts or {}
  local old = lines_of(a)
  local new = lines_of(b)
  local hunks = hunks_between(old, new, opts)
  if not opts.on_hunk and opts.result_type ~= "indices" then
    return unified(old, new, hunks, opts)
  end
  for _, hunk in ipairs(hunks) do
    hunk[1] = first_line(hunk[1], hunk[2])
    hunk[3] = first_line(hunk[3], hunk[4])
    if opts.on_hunk and (tonumber((opts.on_hunk(unpack(hunk)))) or 0) < 0 then
      break
    end
  end
  return not opts.on_hunk and hunks or nil
end
