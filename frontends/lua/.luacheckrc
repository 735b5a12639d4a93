std = "luajit"
-- The library defines `vim`, and replaces parts of the standard one.
globals = { "vim", "coroutine", "io", "os", "package", "string", "table" }
