-- `vim.opt`, which works like `:set`.

return require("vim._opt")()
