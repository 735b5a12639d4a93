-- `vim.opt_local`, which works like `:setlocal`.

return require("vim._opt")("local")
