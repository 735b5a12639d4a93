//! Reading and setting quickfix and location lists.

use std::collections::HashMap;
use std::path::Path;

use ropewalk_script::limits;

use super::{Arguments, Builtin, empty_list, number, windows};
use crate::ex::quickfix::{Entry, List, MOST_ENTRIES, Scopes, Stack, parse};
use crate::ex::with;
use crate::{Dict, Error, Opt, Result, Value, Vi, Window, fail};

/// One call opens no more files to give their entries a buffer number.
const MOST_OPENED: usize = 100;
const PROPERTIES: &str = "changedtick context id idx items nr qfbufnr quickfixtextfunc size title winid";

pub(super) const FUNCTIONS: &[Builtin] = &[
    Builtin("getqflist", 0..=1, |vi, a| get(vi, &vi.session.ex.quickfix, None, a)),
    Builtin("setqflist", 1..=3, |vi, a| set(vi, &vi.session.ex.quickfix, a)),
    Builtin("getloclist", 1..=2, |vi, a| match windows::find(vi, a.number(0)?, 0) {
        Some(window) => get(vi, &window.location_stack(), Some(&window), a.rest()),
        None => Ok(if a.get(1).is_some() { Dict::default().into() } else { empty_list() }),
    }),
    Builtin("setloclist", 2..=4, |vi, a| {
        windows::find(vi, a.number(0)?, 0).map_or(number(-1), |window| set(vi, &window.location_stack(), a.rest()))
    }),
];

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

/// The index that `nr` names, or else that of the current list. It need not be of a list that there is.
fn numbered(stack: &Stack, what: &Dict) -> Option<usize> {
    match what.get("nr") {
        _ if is_last(what, "nr") => Some(stack.lists().len().saturating_sub(1)),
        None | Some(Value::Number(0)) => Some(stack.index.get()),
        Some(Value::Number(number @ 1..)) => Some(number as usize - 1),
        Some(_) => None,
    }
}

/// The index of the list that `id` names, or else `nr`.
fn chosen(stack: &Stack, what: &Dict) -> Option<usize> {
    let lists = stack.lists();
    match what.get("id") {
        None | Some(Value::Number(0)) => numbered(stack, what).filter(|index| *index < lists.len()),
        Some(Value::Number(id)) => lists.iter().position(|list| list.id == id),
        Some(_) => None,
    }
}

/// The entries that `lines` and `efm` stand for. `None` if either is of the wrong type.
fn parsed(vi: &Vi, what: &Dict, scopes: &mut Scopes) -> Result<Option<Vec<Entry>>> {
    let formats = what.get("efm").unwrap_or_else(|| vi.string(Opt::ErrorFormat).into());
    let (Some(Value::List(lines)), Value::String(formats)) = (what.get("lines"), formats) else { return Ok(None) };
    let mut text = String::new();
    for line in lines.to_vec() {
        if let Value::String(line) = line {
            text.extend([&line, "\n"]);
        }
        if text.len() > limits::STRING {
            fail!("E342: Out of memory: the lines pass the limit of a String");
        }
    }
    parse(vi, &text, &formats, scopes).map(Some)
}

/// `window` is the one whose location lists are asked for.
fn get(vi: &Vi, stack: &Stack, window: Option<&Window>, arguments: Arguments) -> Result<Value> {
    let Some(what) = arguments.get(0).map(Value::as_dict).transpose()? else {
        return stack.current().map_or(Ok(empty_list()), |list| items(vi, &list.read(vi, 0..usize::MAX)?));
    };
    let answer = Dict::default();
    if what.contains("lines") {
        if let Some(entries) = parsed(vi, &what, &mut Scopes::default())? {
            answer.set("items", items(vi, &entries)?);
        }
        return Ok(answer.into());
    }
    let Value::Number(only) = what.get("idx").unwrap_or(Value::Number(0)) else { return Ok(answer.into()) };
    let wanted = match only {
        0 => 0..usize::MAX,
        1.. => only as usize - 1..only as usize,
        _ => 0..0,
    };
    let index = chosen(stack, &what);
    let list = index.and_then(|index| stack.lists().get(index).cloned());
    let keys = PROPERTIES.split(' ').chain(window.map(|_| "filewinid"));
    for key in keys.filter(|key| what.contains(key) || what.contains("all")) {
        let value = match (key, &list) {
            ("winid", _) => stack.window(vi).map_or(0, |window| window.id).into(),
            ("filewinid", _) => {
                stack.owner.get().filter(|id| window.is_some_and(|it| it.id != *id)).unwrap_or(0).into()
            }
            ("qfbufnr", _) => stack.buffer().map_or(0, |buffer| buffer.number).into(),
            ("nr", _) => index.map_or(0, |index| index + 1).into(),
            ("items", None) => empty_list(),
            ("title" | "context" | "quickfixtextfunc", None) => "".into(),
            (_, None) => Value::Number(0),
            ("items", Some(list)) => items(vi, &list.read(vi, wanted.clone())?)?,
            ("title", Some(list)) => list.title.borrow().as_str().into(),
            ("context", Some(list)) => list.context.borrow().clone(),
            ("quickfixtextfunc", Some(list)) => list.text_function.borrow().clone().unwrap_or("".into()),
            ("changedtick", Some(list)) => list.tick.get().into(),
            ("id", Some(list)) => list.id.into(),
            ("idx", Some(_)) if only != 0 => only.into(),
            ("idx", Some(list)) => (list.index.get() + 1).min(list.len()).into(),
            (_, Some(list)) => list.len().into(),
        };
        answer.set(key, value);
    }
    Ok(answer.into())
}

/// The number of a file's buffer, which is not listed if it is new. 0 if the file cannot be opened.
fn number_for(vi: &Vi, path: &Path) -> Result<i64> {
    match vi.session.closed_buffer_at(path).map_or_else(|| vi.open_unlisted(Some(path)), Ok) {
        Ok(buffer) => Ok(buffer.number),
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
                    opened.insert(path, number_for(vi, path)?);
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
    let buffer = if number == 0 { None } else { vi.buffer_numbered(number) };
    if number != 0 && buffer.is_none() {
        fail!("E92: Buffer {number} not found");
    }
    let named = || (!name.is_empty()).then(|| vi.session.locate(&name));
    let entry = Entry {
        path: buffer.as_ref().map_or_else(named, |buffer| vi.session.file_of(buffer)),
        buffer: buffer.filter(|buffer| buffer.is_open()).map(|buffer| buffer.id),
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
    let given = arguments[0].list()?;
    let action = match arguments.get(1) {
        None => ' ',
        Some(Value::String(action)) if matches!(&**action, " " | "a" | "r" | "u" | "f") => {
            action.chars().next().unwrap_or(' ')
        }
        Some(Value::String(action)) => fail!("E927: Invalid action: '{action}'"),
        Some(_) => fail!("E928: String required"),
    };
    let title = if stack.is_local() { ":setloclist()" } else { ":setqflist()" };
    let what = match arguments.get(2) {
        None if action == 'a' => Value::dict([("items", arguments[0].clone())]),
        None => Value::dict([("items", arguments[0].clone()), ("title", title.into())]),
        Some(title @ Value::String(_)) => Value::dict([("items", arguments[0].clone()), ("title", title.clone())]),
        Some(Value::Dict(_)) if !given.is_empty() => fail!("E475: Invalid argument: both a list and properties"),
        Some(what) => what.clone(),
    };
    let what = what.as_dict()?;
    if stack.is_being_set.get() {
        fail!("E952: Autocommand caused recursive behavior");
    }
    with(&stack.is_being_set, true, || {
        if action == 'f' {
            stack.clear();
            return stack.redraw(vi, 0).and_then(|()| stack.put_buffer_away(vi)).and(number(0));
        }
        change(vi, stack, action, &what, title).map(|is_done| Value::Number(if is_done { 0 } else { -1 }))
    })
}

/// Returns whether `what` names a list and has a property that can be set.
fn change(vi: &Vi, stack: &Stack, action: char, what: &Dict, title: &str) -> Result<bool> {
    let count = stack.lists().len();
    let Some(place) = numbered(stack, what).filter(|place| *place <= count) else { return Ok(false) };
    let is_new = action == ' ' || count == 0 || action == 'a' && place == count;
    let list = match chosen(stack, what) {
        _ if is_new && (action == ' ' || number_in(what, "id")? == 0) => List::new(vi, title.into()),
        Some(index) => stack.lists()[index].clone(),
        None => return Ok(false),
    };
    let old_len = list.len();
    let is_filled = set_entries(vi, &list, action, what)?;
    let is_done = set_properties(vi, &list, what)? || is_filled;
    if is_new {
        stack.index.set(place);
        stack.push(vi, list.clone());
    } else if !is_done {
        return Ok(false);
    }
    list.note_change();
    if stack.current().is_some_and(|current| current.id == list.id) {
        let keeps_lines = (action == 'a' || !is_filled) && !what.contains("quickfixtextfunc");
        stack.redraw(vi, if keeps_lines { old_len } else { 0 })?;
        if what.contains("idx") {
            stack.point_at_current(vi);
        }
    }
    Ok(is_done)
}

/// Returns whether there were `items` or `lines`.
fn set_entries(vi: &Vi, list: &List, action: char, what: &Dict) -> Result<bool> {
    let mut scopes = if action == 'a' { list.scopes.borrow().clone() } else { Scopes::default() };
    let entries = match what.get("items") {
        Some(items @ Value::List(_)) => Some(entries_of(vi, &items)?),
        _ => parsed(vi, what, &mut scopes)?,
    };
    let Some(entries) = entries else { return Ok(false) };
    let index = list.index.get();
    let selected = list.read(vi, index..index + 1)?.pop();
    list.fill(vi, entries, action == 'a')?;
    list.scopes.replace(scopes);
    match selected {
        Some(selected) if action == 'u' => list.select_nearest(&selected),
        _ if what.contains("items") => list.index.set(if action == 'a' { index } else { 0 }),
        _ => {}
    }
    Ok(true)
}

/// Returns whether there were any.
fn set_properties(vi: &Vi, list: &List, what: &Dict) -> Result<bool> {
    let mut has_any = what.contains("context") || what.contains("quickfixtextfunc");
    if let Some(Value::String(title)) = what.get("title") {
        list.title.replace(title.to_string());
        has_any = true;
    }
    if let Some(context) = what.get("context") {
        list.context.replace(context);
    }
    if let Some(function) = what.get("quickfixtextfunc") {
        let function = match &function {
            Value::String(name) if name.is_empty() => None,
            Value::String(_) => Some(vi.call_function(&"function".into(), &[function])?),
            Value::Func(_) => Some(function),
            _ => fail!("E921: Invalid callback argument"),
        };
        list.text_function.replace(function);
    }
    let number = if is_last(what, "idx") { list.len() } else { count_in(what, "idx")?.min(list.len()) };
    number.checked_sub(1).into_iter().for_each(|index| list.index.set(index));
    Ok(has_any || number > 0)
}
