//! Making a list: what all commands that do so share, and those that take it from an expression, a file or a buffer.

use super::{Entry, List, Scopes, moving, parse, stack_for};
use crate::ex::{Call, path_of, text_of};
use crate::{Error, Opt, Result, Value, Vi, fail};

/// Makes a list of what `find` gives, or adds that to the current one if the command's name says so. With `jumps`, it
/// then goes to the first new entry that is valid. Returns how many of them are.
pub(super) fn load(
    vi: &Vi,
    call: &Call,
    jumps: bool,
    find: impl FnOnce(&mut Scopes) -> Result<Vec<Entry>>,
) -> Result<usize> {
    vi.fire_about("QuickFixCmdPre", call.name, &vi.buffer())?;
    let stack = stack_for(vi, call);
    let extended = stack.current().filter(|_| call.name.contains("add"));
    let mut scopes = extended.as_ref().map(|list| list.scopes.borrow().clone()).unwrap_or_default();
    let entries = find(&mut scopes)?;
    let first_valid = entries.iter().position(|entry| entry.is_valid);
    let valid = entries.iter().filter(|entry| entry.is_valid).count();
    let title = format!(":{} {:.200}", call.name, call.argument).trim_end().into();
    let list = extended.clone().unwrap_or_else(|| List::new(vi, title));
    let kept = list.len();
    list.fill(vi, entries, true)?;
    list.scopes.replace(scopes);
    list.note_change();
    if extended.is_none() {
        stack.push(vi, list.clone());
    }
    stack.redraw(vi, kept)?;
    vi.fire_about("QuickFixCmdPost", call.name, &vi.buffer())?;
    // An autocommand may have gone to another list, or emptied this one.
    let place = stack.lists().iter().position(|it| it.id == list.id && it.len() > 0);
    if let (Some(index), Some(place)) = (first_valid.filter(|_| jumps), place) {
        if stack.index.replace(place) != place {
            stack.redraw(vi, 0)?;
        }
        moving::jump(vi, &stack, kept + index, call.bang)?;
    }
    Ok(valid)
}

fn load_text(vi: &Vi, call: &Call, read: impl FnOnce() -> Result<String>) -> Result<()> {
    let jumps = !call.action().starts_with("get") && !call.action().starts_with("add");
    load(vi, call, jumps, |scopes| parse(vi, &read()?, &vi.string(Opt::ErrorFormat), scopes)).map(drop)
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
        let path = vi.expand_name(call.argument)?.unwrap_or_else(|| path_of(&vi.string(Opt::ErrorFile)));
        vi.editor.options.store(Opt::ErrorFile, text_of(&path).into());
        vi.read_path(&path).map_err(|error| match error.number() {
            Some(484) => Error::new(format!("E40: Can't open errorfile {}", path.display())),
            _ => error,
        })
    })
}

/// `:cbuffer`
pub(in crate::ex) fn from_buffer(vi: &Vi, call: &Call) -> Result<()> {
    let buffer = match call.argument.parse() {
        Ok(number) => vi.buffer_numbered(number),
        Err(_) => vi.buffer_named(call.argument).ok(),
    };
    let Some(buffer) = buffer else { fail!("E474: Invalid argument") };
    if !vi.session.has_loaded(&buffer) {
        fail!("E681: Buffer is not loaded");
    }
    let name = vi.session.name_of(&buffer);
    let title = if name.is_empty() { call.argument.into() } else { format!("{} ({name})", call.argument) };
    let read = || Ok(vi.lines_of(&buffer).slice_lines(call.count().map_or(0..usize::MAX, |_| call.lines())));
    load_text(vi, &Call { argument: title.trim_start(), ..call.clone() }, read)
}
