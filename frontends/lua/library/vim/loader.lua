-- `vim.loader`. In Neovim it turns on a cache of compiled modules, which changes nothing but speed.

local function nothing() end

return { enable = nothing, disable = nothing, reset = nothing }
