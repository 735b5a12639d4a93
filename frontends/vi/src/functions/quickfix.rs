//! Reading and setting quickfix and location lists.

use std::collections::HashMap;
use std::path::Path;
use std::rc::Rc;

use ropewalk_script::limits;

use super::{Arguments, Builtin, empty_list, number, strings};
use crate::ex::quickfix::{Entry, List, MOST_ENTRIES, Stack, parse};
use crate::{Dict, Error, Opt, Result, Value, Vi, fail};

/// One call opens no more files to give their entries a buffer number.
const MOST_OPENED: usize = 100;
const PROPERTIES: [&str; 9] = ["changedtick", "context", "id", "idx", "items", "nr", "qfbufnr", "size", "title"];

pub(super) const FUNCTIONS: &[Builtin] = &[
    Builtin("getqflist", 0..=1, |vi, a| get(vi, &vi.session.ex.quickfix, a)),
    Builtin("setqflist", 1..=3, |vi, a| set(vi, &vi.session.ex.quickfix, a)),
    Builtin("getloclist", 1..=2, |vi, a| get(vi, &locations(vi, a)?.unwrap_or_default(), a.rest())),
    Builtin("setloclist", 2..=4, |vi, a| locations(vi, a)?.map_or(number(-1), |stack| set(vi, &stack, a.rest()))),
];

/// Those of the window with the number or the id that is the first argument.
fn locations(vi: &Vi, arguments: Arguments) -> Result<Option<Rc<Stack>>> {
    let window = match arguments.number(0)? {
        0 => Some(vi.window()),
        id => vi.editor.window(id).or_else(|| vi.tab().windows().get(usize::try_from(id).ok()? - 1).cloned()),
    };
    Ok(window.map(|window| window.location_stack()))
}

fn number_in(dict: &Dict, key: &str) -> Result<i64> {
    dict.get(key).map_or(Ok(0), |value| value.number())
}

fn count_in(dict: &Dict, key: &str) -> Result<usize> {
    Ok(number_in(dict, key)?.clamp(0, i32::MAX.into()) as usize)
}

fn string_in(dict: &Dict, key: &str) -> Result<String> {
    dict.get(key).map_or(Ok(String::new()), |value| Ok(value.string()?.to_string()))
}

fn is_last(dict: &Dict, key: &str) -> bool {
    matches!(dict.get(key), Some(Value::String(text)) if &*text == "$")
}

/// The index of the list that `id` or `nr` names, or else of the current one.
fn chosen(stack: &Stack, what: &Dict) -> Result<Option<usize>> {
    let lists = stack.lists();
    let index = match (number_in(what, "id")?, count_in(what, "nr")?) {
        (0, _) if is_last(what, "nr") => lists.len().checked_sub(1),
        (0, 0) => Some(stack.index.get()),
        (0, number) => Some(number - 1),
        (id, _) => lists.iter().position(|list| list.id == id),
    };
    Ok(index.filter(|index| *index < lists.len()))
}

/// The entries that `lines` and `efm` stand for, if there are `lines`.
fn parsed(vi: &Vi, what: &Dict) -> Result<Option<Vec<Entry>>> {
    let Some(lines) = what.get("lines") else { return Ok(None) };
    let formats = what.get("efm").map_or_else(|| Ok(vi.string(Opt::ErrorFormat)), |formats| formats.string())?;
    let text: String = strings(&lines)?.into_iter().map(|line| line + "\n").collect();
    parse(vi, &text, &formats).map(Some)
}

fn get(vi: &Vi, stack: &Stack, arguments: Arguments) -> Result<Value> {
    let Some(what) = arguments.get(0).map(Value::as_dict).transpose()? else {
        return stack.current().map_or(Ok(empty_list()), |list| items(vi, &list.read(vi, 0..usize::MAX)?));
    };
    if let Some(entries) = parsed(vi, &what)? {
        return Ok(Value::dict([("items", items(vi, &entries)?)]));
    }
    let (index, only, answer) = (chosen(stack, &what)?, count_in(&what, "idx")?, Dict::default());
    let list = index.and_then(|index| stack.lists().get(index).cloned());
    let keys = PROPERTIES.into_iter().chain(["winid"]).chain(stack.owner.map(|_| "filewinid"));
    for key in keys.filter(|key| what.contains(key) || what.contains("all")) {
        let value = match (key, &list) {
            ("winid", _) => stack.window(vi).map_or(0, |window| window.id).into(),
            ("filewinid", _) => stack.owner.filter(|id| *id != vi.window().id).unwrap_or(0).into(),
            ("qfbufnr", _) => stack.buffer().map_or(0, |buffer| buffer.number).into(),
            ("nr", _) => index.map_or(0, |index| index + 1).into(),
            ("items", None) => empty_list(),
            ("title" | "context", None) => "".into(),
            (_, None) => Value::Number(0),
            ("items", Some(list)) => items(vi, &list.read(vi, if only > 0 { only - 1..only } else { 0..usize::MAX })?)?,
            ("title", Some(list)) => list.title.borrow().as_str().into(),
            ("context", Some(list)) => list.context.borrow().clone(),
            ("changedtick", Some(list)) => list.tick.get().into(),
            ("id", Some(list)) => list.id.into(),
            ("idx", Some(list)) => if only > 0 { only } else { list.index.get() + 1 }.min(list.len()).into(),
            (_, Some(list)) => list.len().into(),
        };
        answer.set(key, value);
    }
    Ok(answer.into())
}

/// The number of a file's buffer, which is not listed if it is new. 0 if the file cannot be opened.
fn open_unlisted(vi: &Vi, path: &Path) -> Result<i64> {
    let was_open = vi.session.client.buffer_at(path).is_some();
    match vi.open_buffer(Some(path), None) {
        Ok(buffer) if was_open => Ok(buffer.number),
        Ok(buffer) => {
            buffer.options.store(Opt::BufListed, Value::Bool(false));
            Ok(buffer.number)
        }
        Err(Error::Interrupted) => Err(Error::Interrupted),
        Err(_) => Ok(0),
    }
}

fn items(vi: &Vi, entries: &[Entry]) -> Result<Value> {
    let (mut opened, mut items) = (HashMap::new(), Vec::new());
    for entry in entries {
        vi.yield_point()?;
        let buffer = match (entry.buffer, &entry.path) {
            (Some(id), _) => vi.editor.adopt(id).number,
            (None, Some(path)) => {
                if opened.len() < MOST_OPENED && !opened.contains_key(path) {
                    opened.insert(path, open_unlisted(vi, path)?);
                }
                opened.get(path).copied().unwrap_or(0)
            }
            (None, None) => 0,
        };
        let fields = [
            ("bufnr", buffer.into()),
            ("module", entry.module.as_str().into()),
            ("lnum", entry.line.into()),
            ("end_lnum", entry.end_line.into()),
            ("col", entry.column.into()),
            ("end_col", entry.end_column.into()),
            ("vcol", entry.is_virtual.into()),
            ("nr", entry.number.into()),
            ("pattern", entry.pattern.as_str().into()),
            ("text", entry.text.as_str().into()),
            ("type", entry.kind.map(String::from).unwrap_or_default().into()),
            ("valid", entry.is_valid.into()),
        ];
        let name =
            entry.path.as_ref().filter(|_| buffer == 0).map(|path| ("filename", vi.session.shortened(path).into()));
        items.push(Value::dict(
            fields.into_iter().chain(name).chain(entry.user_data.clone().map(|it| ("user_data", it))),
        ));
    }
    Ok(items.into_iter().collect())
}

fn entry_of(vi: &Vi, item: &Dict) -> Result<Entry> {
    let (number, name) = (number_in(item, "bufnr")?, string_in(item, "filename")?);
    let buffer = if number == 0 { None } else { vi.editor.buffer(number) };
    if number != 0 && buffer.is_none() {
        fail!("E92: Buffer {number} not found");
    }
    let named = || (!name.is_empty()).then(|| vi.session.locate(&name));
    let entry = Entry {
        path: buffer.as_ref().map_or_else(named, |buffer| buffer.properties().path),
        buffer: buffer.map(|buffer| buffer.id),
        module: string_in(item, "module")?,
        line: count_in(item, "lnum")?,
        column: count_in(item, "col")?,
        end_line: count_in(item, "end_lnum")?,
        end_column: count_in(item, "end_col")?,
        is_virtual: number_in(item, "vcol")? != 0,
        pattern: string_in(item, "pattern")?,
        kind: string_in(item, "type")?.chars().next(),
        number: number_in(item, "nr")?,
        text: string_in(item, "text")?,
        is_valid: false,
        user_data: item.get("user_data"),
    };
    let has_place = entry.has_file() && (entry.line > 0 || !entry.pattern.is_empty());
    Ok(Entry { is_valid: item.get("valid").map_or(Ok(has_place), |valid| valid.is_true())?, ..entry })
}

/// Items that are no dictionaries are left out.
fn entries_of(vi: &Vi, items: &Value) -> Result<Vec<Entry>> {
    let dicts = items.list()?.to_vec().into_iter().filter_map(|item| item.as_dict().ok());
    let (mut entries, mut size) = (Vec::new(), 0);
    // One more than the limit is enough for the list to refuse them.
    for item in dicts.take(MOST_ENTRIES + 1) {
        vi.yield_point()?;
        let entry = entry_of(vi, &item)?;
        // Items may all share one long string, of which each entry has a copy.
        size += entry.size();
        if size > limits::STRING {
            fail!("E342: Out of memory: the limit is {} MiB of text in the items", limits::STRING >> 20);
        }
        entries.push(entry);
    }
    Ok(entries)
}

fn set(vi: &Vi, stack: &Stack, arguments: Arguments) -> Result<Value> {
    let action = arguments.string(1)?;
    match &*action {
        "" | " " | "a" | "r" | "u" => {}
        "f" => {
            stack.clear();
            return stack.redraw(vi, 0).and(number(0));
        }
        _ => fail!("E927: Invalid action: '{action}'"),
    }
    let what = match arguments.get(2) {
        None => Value::dict([("items", arguments[0].clone())]),
        Some(title @ Value::String(_)) => Value::dict([("items", arguments[0].clone()), ("title", title.clone())]),
        Some(_) if !arguments[0].list()?.is_empty() => fail!("E475: Invalid argument: both a list and properties"),
        Some(what) => what.clone(),
    };
    let what = what.as_dict()?;
    if what.contains("quickfixtextfunc") {
        fail!("E319: quickfixtextfunc is not supported");
    }
    let entries = what.get("items").map_or_else(|| parsed(vi, &what), |items| entries_of(vi, &items).map(Some))?;
    let (index, is_named) = (chosen(stack, &what)?, number_in(&what, "id")? != 0 || count_in(&what, "nr")? != 0);
    if is_named && index.is_none() {
        return number(-1);
    }
    let old = index.filter(|_| !action.trim().is_empty()).and_then(|index| stack.lists().get(index).cloned());
    let title = if stack.is_local() { ":setloclist()" } else { ":setqflist()" };
    let list = old.clone().unwrap_or_else(|| List::new(vi, title.into()));
    let (kept, selected) = (if &*action == "a" || entries.is_none() { list.len() } else { 0 }, list.index.get());
    entries.map_or(Ok(()), |entries| list.fill(vi, entries, &*action == "a"))?;
    if &*action == "u" {
        list.index.set(selected.min(list.len().saturating_sub(1)));
    }
    set_properties(&list, &what)?;
    if old.is_none() {
        stack.index.set(index.unwrap_or(0));
        stack.push(list.clone());
    }
    if stack.current().is_some_and(|current| current.id == list.id) {
        stack.redraw(vi, kept)?;
    }
    number(0)
}

fn set_properties(list: &List, what: &Dict) -> Result<()> {
    if let Some(title) = what.get("title") {
        list.title.replace(title.string()?.to_string());
    }
    if let Some(context) = what.get("context") {
        list.context.replace(context);
    }
    let number = if is_last(what, "idx") { list.len() } else { count_in(what, "idx")?.min(list.len()) };
    number.checked_sub(1).into_iter().for_each(|index| list.index.set(index));
    Ok(())
}
