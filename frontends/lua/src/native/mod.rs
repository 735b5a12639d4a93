//! Functions of the library that are written in Rust and need no editor.

mod message_pack;
mod text;

use mlua::{Lua, Result, Table};

/// Adds them to the module `ropewalk.native`.
pub(crate) fn register(lua: &Lua, native: &Table, empty_dict: &Table) -> Result<()> {
    message_pack::register(lua, native, empty_dict)?;
    text::register(lua, native)
}
