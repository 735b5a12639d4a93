//! How vi reaches Lua, which another crate provides.

use std::rc::Rc;

use ropewalk_script::Func;

use crate::{Error, Result, Value, Vi};

pub trait Lua {
    /// Runs a chunk, which gets the arguments as `...`, and gives its first result. `name` is for error messages.
    fn run(&self, vi: &Vi, name: &str, source: &str, arguments: &[Value]) -> Result<Value>;
    /// Calls a function that Lua has handed out, or one with a name such as `v:lua.print`.
    fn call(&self, vi: &Vi, function: &Func, arguments: &[Value]) -> Result<Value>;
}

impl Vi<'_> {
    pub fn lua(&self) -> Result<Rc<dyn Lua>> {
        self.editor.lua.get().cloned().ok_or_else(|| Error::new("E319: Lua is not available in this version"))
    }
}
