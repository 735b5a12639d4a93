-- URIs to and from file names.

local SCHEME = "^%a[%w.+-]*:"
-- What each standard leaves unescaped, besides letters and digits.
local UNESCAPED = { rfc2396 = "%-_.!~*'()", rfc2732 = "%-_.!~*'()%[%]", rfc3986 = "%-._~!$&'()*+,;=:@/" }

---@param text string
---@param standard? "rfc2396"|"rfc2732"|"rfc3986"
---@return string
function vim.uri_encode(text, standard)
  local function escape(byte)
    return ("%%%02x"):format(byte:byte())
  end
  return (text:gsub("[^%w" .. UNESCAPED[standard or "rfc3986"] .. "]", escape))
end

---@param text string
---@return string
function vim.uri_decode(text)
  return (text:gsub("%%(%x%x)", vim.text.hexdecode))
end

---@param path string
---@return string
function vim.uri_from_fname(path)
  return "file://" .. vim.uri_encode(path)
end

---@param buffer integer
---@return string
function vim.uri_from_bufnr(buffer)
  local name = vim.api.nvim_buf_get_name(buffer)
  return name:find(SCHEME) and name or vim.uri_from_fname(name)
end

---A URI that is no file's comes back as it is.
---@param uri string
---@return string
function vim.uri_to_fname(uri)
  local scheme = assert(uri:match(SCHEME), "URI must contain a scheme: " .. uri)
  return scheme == "file:" and vim.uri_decode((uri:gsub("#.*", ""):gsub("^file:/*", "/"))) or uri
end

---@param uri string
---@return integer
function vim.uri_to_bufnr(uri)
  return vim.fn.bufadd(vim.uri_to_fname(uri))
end
