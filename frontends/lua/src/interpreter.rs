//! The one Lua state of an editor, and the loop that runs a function in it.

use std::rc::Weak;

use mlua::{Function, IntoLuaMulti, Lua, MultiValue};
use ropewalk_nvim::Neovim;
use ropewalk_script::{DEFAULT_MEMORY_LIMIT, Host, to_bytes};
use ropewalk_vi::{Error, Result, Value, Vi, fail};

use crate::callbacks::Callbacks;
use crate::requests::{self, Arguments, Call, Failure};
use crate::values::Converter;
use crate::{library, state};

pub(crate) struct Interpreter {
    lua: Lua,
    hub: Weak<Neovim>,
    converter: Converter,
    callbacks: Callbacks,
    /// What each run's coroutine starts with. It calls a function, and returns whether that went well and its result.
    protected_call: Function,
}

fn failed(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("E5108: Lua: {cause}"))
}

impl Interpreter {
    pub(crate) fn start(hub: Weak<Neovim>) -> mlua::Result<Self> {
        let lua = state::new()?;
        let converter = Converter::new(&lua)?;
        let protected_call = library::load(&lua, &converter)?;
        Ok(Self { lua, hub, converter, callbacks: Callbacks::default(), protected_call })
    }

    fn limit_memory(&self, vi: &Vi) -> Result<()> {
        self.lua.set_memory_limit(vi.memory_limit().unwrap_or(DEFAULT_MEMORY_LIMIT)).map(drop).map_err(failed)
    }

    /// A name starts with `@` for a file, and else with `=`.
    pub(crate) fn compile(&self, vi: &Vi, name: &str, source: &str) -> Result<Function> {
        self.limit_memory(vi)?;
        self.lua.load(&*to_bytes(source)).set_name(name).into_function().map_err(|cause| match cause {
            mlua::Error::SyntaxError { message, .. } => Error::new(format!("E5107: Lua: {message}")),
            _ => failed(cause),
        })
    }

    pub(crate) fn call(&self, vi: &Vi, function: &Function, arguments: &[Value]) -> Result<Value> {
        self.converter.to_vim(&self.run(vi, function, arguments)?).map_err(failed)
    }

    /// A callback often returns whatever its last call gave. What cannot be converted counts as true.
    pub(crate) fn call_back(&self, vi: &Vi, function: &Function, arguments: &[Value]) -> Result<Value> {
        Ok(self.converter.to_vim(&self.run(vi, function, arguments)?).unwrap_or(Value::Bool(true)))
    }

    /// `<C-c>` drops the coroutine, so no `pcall` in a busy loop can keep it going.
    fn run(&self, vi: &Vi, function: &Function, arguments: &[Value]) -> Result<mlua::Value> {
        vi.task.check_depth()?;
        self.limit_memory(vi)?;
        let outcome = self.drive(vi, function, arguments);
        self.callbacks.ended.notify_waiters();
        // LuaJIT does not collect when an allocation fails, so what the failed run held would count against the next.
        if outcome.is_err() && 2 * self.lua.used_memory() > vi.memory_limit().unwrap_or(DEFAULT_MEMORY_LIMIT) {
            self.lua.set_memory_limit(0).and_then(|_| self.lua.gc_collect()).map_err(failed)?;
            self.limit_memory(vi)?;
        }
        outcome
    }

    fn drive(&self, vi: &Vi, function: &Function, arguments: &[Value]) -> Result<mlua::Value> {
        let thread = self.lua.create_thread(self.protected_call.clone()).map_err(failed)?;
        let mut input = MultiValue::from_iter([mlua::Value::Function(function.clone())]);
        for argument in arguments {
            input.push_back(self.converter.to_lua(&self.lua, argument).map_err(failed)?);
        }
        loop {
            self.callbacks.hold_back(vi);
            let mut output: MultiValue = thread.resume(input).map_err(failed)?;
            let first = output.pop_front().unwrap_or_default();
            if !thread.is_resumable() {
                let result = output.pop_front().unwrap_or_default();
                if first != mlua::Value::Boolean(true) {
                    return Err(failed(result.to_string().map_err(failed)?));
                }
                return Ok(result);
            }
            vi.yield_point()?;
            input = match first.as_usize() {
                Some(request) => self.answer(vi, request, &output)?,
                // Its turn has ended.
                None => MultiValue::new(),
            };
        }
    }

    /// Whether the request went well, and its result or its error.
    fn answer(&self, vi: &Vi, request: usize, arguments: &MultiValue) -> Result<MultiValue> {
        let (Some(hub), Some(request)) = (self.hub.upgrade(), requests::all().nth(request)) else {
            fail!("E5108: Lua: there is no such request");
        };
        let arguments = arguments.iter().map(|argument| self.converter.to_vim(argument)).collect::<Result<Vec<_>, _>>();
        let result = arguments.and_then(|arguments| {
            (request.1)(&Call { vi, hub: &hub, callbacks: &self.callbacks }, Arguments(&arguments))
        });
        match result.and_then(|value| self.converter.to_lua(&self.lua, &value)) {
            Ok(value) => (true, value).into_lua_multi(&self.lua),
            Err(Failure(message)) => (false, message).into_lua_multi(&self.lua),
        }
        .map_err(failed)
    }
}
