-- `vim.opt_global`, which works like `:setglobal`.

return require("vim._opt")("global")
