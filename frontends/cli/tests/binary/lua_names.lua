-- Gives the reference's section on Lua. Its argument is the names of the modules that `vim` loads when they are used.

local not_listed = { api = true, fn = true, loop = true, lsp = true, pack = true, treesitter = true }
for _, name in ipairs(...) do
  assert(vim[name])
end

local members, rows = {}, {}
for name, member in vim.spairs(vim) do
  local inner = {}
  if type(member) == "table" and not not_listed[name] then
    for key in vim.spairs(member) do
      inner[#inner + 1] = key:find("^%a") and ("`%s`"):format(key) or nil
    end
  end
  if #inner > 0 then
    rows[#rows + 1] = ("| `vim.%s` | %s |\n"):format(name, table.concat(inner, " "))
  elseif name:find("^%a") and name ~= "lsp" and name ~= "pack" and name ~= "treesitter" then
    members[#members + 1] = ("`%s`"):format(name)
  end
end
local head =
  "\n## Lua\n\n[The guide](lua.md) says how it differs from Neovim's.\n\n| Table | Members |\n| --- | --- |\n"
return ("%s| `vim` | %s |\n%s"):format(head, table.concat(members, " "), table.concat(rows))
