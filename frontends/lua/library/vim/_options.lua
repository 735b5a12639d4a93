-- `vim.o`, `vim.go`, `vim.bo` and `vim.wo`.

local api = vim.api

---@param target table The API's `opts`, which say whose options these are.
---@param choose? fun(handle: integer): table What a number as the key gives.
---@return table<string|integer, any>
local function options_of(target, choose)
  return setmetatable({}, {
    __index = function(_, name)
      if choose and type(name) == "number" then
        return choose(name)
      end
      return api.nvim_get_option_value(name, target)
    end,
    __newindex = function(_, name, value)
      api.nvim_set_option_value(name, value, target)
    end,
  })
end

---@param window integer
---@return table<string|integer, any>
local function window_options(window)
  return options_of({ win = window }, function(buffer)
    assert(buffer == 0, "only bufnr=0 is supported")
    return options_of({ win = window, scope = "local" })
  end)
end

vim.o = options_of({})
vim.go = options_of({ scope = "global" })
vim.wo = options_of({ win = 0 }, window_options)
vim.bo = options_of({ buf = 0 }, function(buffer)
  return options_of({ buf = buffer })
end)
