-- `vim.pack` is absent.

return require("vim._absent")("vim.pack", "Clone a plugin into pack/*/start in a folder of 'packpath'", {
  get = function()
    return {}
  end,
})
