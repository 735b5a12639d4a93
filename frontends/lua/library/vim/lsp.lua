-- `vim.lsp` is absent: the core runs the language servers, for all clients.

---@return table
local function none()
  return {}
end

local function nothing() end

local members = { get_clients = none, get_active_clients = none, buf_get_clients = none, get_client_by_id = nothing }

---@return string
function members.status()
  return ""
end

for _, name in ipairs({ "buf", "config", "diagnostic", "handlers", "log", "protocol", "rpc", "util" }) do
  members[name] = {}
end
for _, name in ipairs({ "codelens", "completion", "document_color", "inlay_hint", "semantic_tokens" }) do
  members[name] = { is_enabled = nothing }
end

return require("vim._absent")("vim.lsp", "Use its own language servers: see :help language-servers", members)
