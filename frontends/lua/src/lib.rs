//! Neovim's Lua, on LuaJIT. `docs/lua.md` is the guide.
//!
//! Lua never calls the editor directly. Each run is a Lua coroutine, which *yields* a request, and
//! `Interpreter::call` carries that out while no Lua is on the stack. So a request may wait for as long as it likes,
//! or be dropped with its task, while other clients run Lua in the same state.
//!
//! It serves the binary of this workspace, and is no part of the stable API.
#![doc(hidden)]

mod callbacks;
mod interpreter;
mod library;
mod native;
mod requests;
mod state;
mod values;

use std::cell::OnceCell;
use std::rc::{Rc, Weak};

use interpreter::Interpreter;
use ropewalk_nvim::Neovim;
use ropewalk_script::{Func, check_count};
use ropewalk_vi::{Error, Extension, Result, Value, Vi};

/// Gives an editor Lua. It is started when it is first used.
pub fn add_lua(hub: &Rc<Neovim>) {
    let lua = Rc::new(LazyLua { hub: Rc::downgrade(hub), interpreter: OnceCell::new() });
    hub.editor.extensions.borrow_mut().push(lua.clone());
    hub.editor.lua.get_or_init(|| lua);
}

struct LazyLua {
    hub: Weak<Neovim>,
    interpreter: OnceCell<Interpreter>,
}

impl LazyLua {
    fn interpreter(&self) -> Result<&Interpreter> {
        if let Some(interpreter) = self.interpreter.get() {
            return Ok(interpreter);
        }
        let started = Interpreter::start(self.hub.clone());
        let started = started.map_err(|cause| Error::new(format!("E970: Lua could not start: {cause}")))?;
        Ok(self.interpreter.get_or_init(|| started))
    }
}

impl ropewalk_vi::Lua for LazyLua {
    fn run(&self, vi: &Vi, name: &str, source: &str, arguments: &[Value]) -> Result<Value> {
        let interpreter = self.interpreter()?;
        interpreter.call(vi, &interpreter.compile(vi, name, source)?, arguments)
    }

    fn call(&self, vi: &Vi, function: &Func, arguments: &[Value]) -> Result<Value> {
        match values::lua_function(function) {
            Some(function) => self.interpreter()?.call_back(vi, function, arguments),
            None => {
                let path = function.name().trim_start_matches("v:lua.");
                self.run(vi, "=v:lua", &format!("return {path}(...)"), arguments)
            }
        }
    }
}

impl Extension for LazyLua {
    fn names(&self) -> Vec<&'static str> {
        vec!["luaeval"]
    }

    fn call(&self, vi: &Vi, name: &str, arguments: &[Value]) -> Option<Result<Value>> {
        (name == "luaeval").then(|| {
            check_count(name, arguments.len(), &(1..=2))?;
            let source = format!("local _A = ... return ({}\n)", arguments[0].string()?);
            ropewalk_vi::Lua::run(self, vi, "=luaeval()", &source, &arguments[1..])
        })
    }
}
