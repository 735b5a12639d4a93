//! Making a list: what all commands that do so share, and those that take it from an expression, a file or a buffer.

use super::{Entry, List, moving, parse, stack_for};
use crate::ex::{Call, path_of};
use crate::{Opt, Result, Value, Vi, fail};

/// Makes a list of what `find` gives, or adds that to the current one if the command's name says so. With `jumps`, it
/// then goes to the first new entry that is valid. Returns how many of them are.
pub(super) fn load(vi: &Vi, call: &Call, jumps: bool, find: impl FnOnce() -> Result<Vec<Entry>>) -> Result<usize> {
    let stack = stack_for(vi, call);
    vi.fire_about("QuickFixCmdPre", call.name, &vi.buffer())?;
    let entries = find()?;
    let first_valid = entries.iter().position(|entry| entry.is_valid);
    let valid = entries.iter().filter(|entry| entry.is_valid).count();
    let extended = stack.current().filter(|_| call.name.contains("add"));
    let title = format!(":{} {:.200}", call.name, call.argument).trim_end().into();
    let list = extended.clone().unwrap_or_else(|| List::new(vi, title));
    let kept = list.len();
    list.fill(vi, entries, true)?;
    if extended.is_none() {
        stack.push(list.clone());
    }
    stack.redraw(vi, kept)?;
    vi.fire_about("QuickFixCmdPost", call.name, &vi.buffer())?;
    let is_current = stack.current().is_some_and(|current| current.id == list.id && current.len() > 0);
    if let Some(index) = first_valid.filter(|_| jumps && is_current) {
        moving::jump(vi, &stack, kept + index, call.bang)?;
    }
    Ok(valid)
}

fn load_text(vi: &Vi, call: &Call, read: impl FnOnce() -> Result<String>) -> Result<()> {
    let jumps = !call.action().starts_with("get") && !call.action().starts_with("add");
    load(vi, call, jumps, || parse(vi, &read()?, &vi.string(Opt::ErrorFormat))).map(drop)
}

/// `:cexpr`
pub(in crate::ex) fn from_expression(vi: &Vi, call: &Call) -> Result<()> {
    load_text(vi, call, || match vi.evaluate(call.argument.trim())? {
        Value::String(text) => Ok(text.to_string()),
        Value::List(list) => {
            let (items, mut text) = (list.to_vec(), String::new());
            for item in items {
                if let Value::String(line) = item {
                    text.extend([&line, "\n"]);
                }
                if text.len() > ropewalk_script::limits::STRING {
                    fail!("E342: Out of memory: the lines pass the limit of a String");
                }
            }
            Ok(text)
        }
        _ => fail!("E777: String or List expected"),
    })
}

/// `:cfile`
pub(in crate::ex) fn from_file(vi: &Vi, call: &Call) -> Result<()> {
    load_text(vi, call, || {
        vi.read_path(&vi.expand_name(call.argument)?.unwrap_or_else(|| path_of(&vi.string(Opt::ErrorFile))))
    })
}

/// `:cbuffer`
pub(in crate::ex) fn from_buffer(vi: &Vi, call: &Call) -> Result<()> {
    let buffer = if call.argument.is_empty() { vi.buffer() } else { vi.buffer_named(call.argument)? };
    load_text(vi, call, || Ok(vi.lines_of(&buffer).slice_lines(call.count().map_or(0..usize::MAX, |_| call.lines()))))
}
