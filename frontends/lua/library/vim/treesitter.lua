-- `vim.treesitter` is absent. To a plugin that asks, no buffer has a parser.

local ADVICE = "It highlights, indents and comments with its own languages: see :help languages"
local NO_PARSER = "vim.treesitter is not in Ropewalk. " .. ADVICE

---@return table
local function none()
  return {}
end

local function nothing() end

local members = {
  get_captures_at_cursor = none,
  get_captures_at_pos = none,
  get_node = nothing,
  get_node_at_pos = nothing,
  stop = nothing,
  highlighter = { active = {} },
  language = { get_filetypes = none, get_lang = nothing },
  query = { get = nothing, get_files = none },
}

---Before Neovim 0.12 this failed without a parser, so an older plugin hands it to `pcall` and trusts a success.
---@return nil, string
function members.get_parser()
  local caller = debug.getinfo(2, "f")
  if caller and caller.func == pcall then
    error(NO_PARSER, 2)
  end
  return nil, NO_PARSER
end

---@return nil, string
function members.language.add()
  return nil, NO_PARSER
end

return require("vim._absent")("vim.treesitter", ADVICE, members)
