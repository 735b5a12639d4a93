-- `vim.highlight`, the old name of `vim.hl`

return require("vim.hl")
