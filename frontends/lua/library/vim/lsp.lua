-- `vim.lsp` is absent: the core runs the language servers, for all clients.

---@return table
local function none()
  return {}
end

local function nothing() end

---@type table<string, any>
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

-- Plugins read the protocol's enumerations even when no server is attached.
for name, words in pairs({
  CompletionItemKind = "Text Method Function Constructor Field Variable Class Interface Module Property Unit Value "
    .. "Enum Keyword Snippet Color File Reference Folder EnumMember Constant Struct Event Operator TypeParameter",
  CompletionTriggerKind = "Invoked TriggerCharacter TriggerForIncompleteCompletions",
  DiagnosticSeverity = "Error Warning Information Hint",
  InsertTextFormat = "PlainText Snippet",
  MessageType = "Error Warning Info Log Debug",
  SymbolKind = "File Module Namespace Package Class Method Property Field Constructor Enum Interface Function "
    .. "Variable Constant String Number Boolean Array Object Key Null EnumMember Struct Event Operator TypeParameter",
}) do
  members.protocol[name] = setmetatable(vim.tbl_add_reverse_lookup(vim.split(words, " ")), {})
end

return require("vim._absent")("vim.lsp", "Use its own language servers: see :help language-servers", members)
