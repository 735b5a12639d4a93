-- The older name of `vim.uv`.

return require("vim.uv")
