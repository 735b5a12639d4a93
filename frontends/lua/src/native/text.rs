//! What `vim.base64` and `vim.text.diff` leave to a crate.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use imara_diff::{Algorithm, Diff, InternedInput};
use mlua::{Lua, LuaString, Result, Table};

pub(super) fn register(lua: &Lua, native: &Table) -> Result<()> {
    native.set("to_base64", lua.create_function(to_base64)?)?;
    native.set("from_base64", lua.create_function(from_base64)?)?;
    native.set("hunks", lua.create_function(hunks)?)
}

fn to_base64(_: &Lua, bytes: LuaString) -> Result<String> {
    Ok(BASE64_STANDARD.encode(bytes.as_bytes()))
}

/// `None` if it is not Base64.
fn from_base64(lua: &Lua, text: LuaString) -> Result<Option<LuaString>> {
    BASE64_STANDARD.decode(text.as_bytes()).ok().map(|bytes| lua.create_string(bytes)).transpose()
}

/// Compares two lists of lines, in which equal lines have equal numbers. A hunk is the count of lines before it and its
/// length, in the old text and then in the new.
fn hunks(_: &Lua, (old, new, algorithm): (Vec<u32>, Vec<u32>, String)) -> Result<Vec<[u32; 4]>> {
    let mut input = InternedInput::default();
    input.update_before(old.into_iter());
    input.update_after(new.into_iter());
    let algorithm = if algorithm == "histogram" { Algorithm::Histogram } else { Algorithm::Myers };
    let mut diff = Diff::compute(algorithm, &input);
    diff.postprocess_no_heuristic(&input);
    let hunks = diff.hunks().map(|hunk| (hunk.before, hunk.after));
    Ok(hunks.map(|(old, new)| [old.start, old.end - old.start, new.start, new.end - new.start]).collect())
}
