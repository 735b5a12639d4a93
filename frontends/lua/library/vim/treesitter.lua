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
  stop = nothing,
  highlighter = { active = {} },
  language = { get_filetypes = none, get_lang = nothing },
  query = { get = nothing, get_files = none },
}

---@param opts? { error?: boolean }
---@return nil, string
function members.get_parser(_, _, opts)
  if not opts or opts.error ~= false then
    error(NO_PARSER, 2)
  end
  return nil, NO_PARSER
end

---@return nil, string
function members.language.add()
  return nil, NO_PARSER
end

return require("vim._absent")("vim.treesitter", ADVICE, members)
