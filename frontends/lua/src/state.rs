//! Makes the Lua state, with the hook that stops a busy loop now and then. This is the only `unsafe` code.
//!
//! The hook only yields or raises an error, as LuaJIT lets a count hook do, and owns nothing that needs dropping. The
//! `debug` library, which `mlua` calls unsafe, loses the functions that could break the state's own invariants before any
//! user's code runs. There is no `ffi`.
#![allow(unsafe_code)]

use std::cell::Cell;
use std::ffi::c_int;

use mlua::{Lua, LuaOptions, StdLib, ffi};

/// About a tenth of a millisecond.
const INSTRUCTIONS_PER_TURN: c_int = 10_000;
/// Code that a C function calls, such as an error handler, cannot yield. It fails after about a second.
const MOST_MISSED_TURNS: u32 = 10_000;

thread_local! {
    static MISSED_TURNS: Cell<u32> = const { Cell::new(0) };
}

unsafe extern "C" {
    /// LuaJIT has it, though Lua 5.1 does not.
    fn lua_isyieldable(state: *mut ffi::lua_State) -> c_int;
}

unsafe extern "C-unwind" fn end_turn(state: *mut ffi::lua_State, _: *mut ffi::lua_Debug) {
    // SAFETY: LuaJIT calls a hook with the running thread, and with room on its stack.
    unsafe {
        if lua_isyieldable(state) != 0 {
            MISSED_TURNS.set(0);
            ffi::lua_yield(state, 0);
        } else if MISSED_TURNS.replace(MISSED_TURNS.get() + 1) > MOST_MISSED_TURNS {
            MISSED_TURNS.set(0);
            ffi::lua_pushstring(state, c"this ran too long in a place where Lua cannot pause".as_ptr());
            ffi::lua_error(state);
        }
    }
}

/// Compiled traces call no hook, so the compiler is off.
pub(crate) fn new() -> mlua::Result<Lua> {
    // SAFETY: see above.
    let lua = unsafe { Lua::unsafe_new_with(StdLib::ALL_SAFE | StdLib::DEBUG, LuaOptions::default()) };
    lua.load(
        "jit.off()
         jit.on = jit.off
         debug.sethook, debug.getregistry, debug.setmetatable, debug.debug = nil
         package.loadlib, package.preload.ffi, newproxy = nil",
    )
    .exec()?;
    // SAFETY: it leaves the stack alone. In LuaJIT one hook serves all threads.
    unsafe {
        lua.exec_raw::<()>((), |state| {
            ffi::lua_sethook(state, Some(end_turn), ffi::LUA_MASKCOUNT, INSTRUCTIONS_PER_TURN);
        })?;
    }
    Ok(lua)
}
