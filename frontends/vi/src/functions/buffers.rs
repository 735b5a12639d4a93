//! Buffers, and the variables and options of buffers, windows and tabs.

use std::path::PathBuf;
use std::rc::Rc;

use ropewalk_script::Host;

use super::{Arguments, Builtin, number, windows};
use crate::ex::{path_of, text_of};
use crate::{Buffer, Opt, Result, Value, Vi, Window, fail};

pub(super) const FUNCTIONS: &[Builtin] = &[
    Builtin("bufnr", 0..=2, |vi, a| match a.get(0).map_or(Some(vi.buffer()), |which| find(vi, which)) {
        None if a.flag(1)? => add(vi, a),
        found => number(found.map_or(-1, |buffer| buffer.number)),
    }),
    Builtin("bufname", 0..=1, |vi, a| {
        let buffer = a.get(0).map_or(Some(vi.buffer()), |which| find(vi, which));
        Ok(buffer.map(|buffer| vi.session.name_of(&buffer)).unwrap_or_default().into())
    }),
    Builtin("bufexists", 1..=1, |vi, a| Ok(exactly(vi, &a[0]).is_some().into())),
    Builtin("bufloaded", 1..=1, |vi, a| Ok(exactly(vi, &a[0]).is_some_and(|it| vi.session.has_loaded(&it)).into())),
    Builtin("buflisted", 1..=1, |vi, a| {
        Ok(exactly(vi, &a[0]).is_some_and(|it| it.options.flag(Opt::BufListed)).into())
    }),
    Builtin("bufadd", 1..=1, add),
    Builtin("bufload", 1..=1, |vi, a| match find(vi, &a[0]) {
        Some(buffer) => vi.load_buffer(&buffer).and(number(0)),
        None => fail!("E158: Invalid buffer name: {}", a[0].display()),
    }),
    Builtin("bufwinid", 1..=1, |vi, a| number(window_on(vi, &a[0]).map_or(-1, |window| window.id))),
    Builtin("bufwinnr", 1..=1, |vi, a| {
        number(window_on(vi, &a[0]).and_then(|window| vi.tab().number_of(&window)).map_or(-1, |it| it as i64))
    }),
    Builtin("win_findbuf", 1..=1, |vi, a| {
        Ok(exactly(vi, &a[0]).iter().flat_map(|buffer| vi.windows_showing(buffer)).map(|window| window.id).collect())
    }),
    Builtin("getbufinfo", 0..=1, describe_all),
    Builtin("getbufvar", 2..=3, |vi, a| {
        let missing = a.get(2).cloned().unwrap_or("".into());
        match find(vi, &a[0]) {
            Some(closed) if !closed.is_open() => Ok(variable_of_closed(&closed, &a.string(1)?).unwrap_or(missing)),
            _ => within(vi, &a[0], missing, || get_variable(vi, 'b', a.rest())),
        }
    }),
    Builtin("setbufvar", 3..=3, |vi, a| {
        find(vi, &a[0]).map_or(number(0), |buffer| vi.in_buffer(&buffer, || set_variable(vi, 'b', a.rest())))
    }),
    Builtin("findfile", 1..=3, |vi, a| find_in_path(vi, a, false)),
    Builtin("finddir", 1..=3, |vi, a| find_in_path(vi, a, true)),
    Builtin("argc", 0..=1, |vi, a| number(arguments_of(vi, a.get(0))?.map_or(-1, |paths| paths.len() as i64))),
    Builtin("argidx", 0..=0, |vi, _| Ok(vi.place_in_arguments().index.into())),
    Builtin("arglistid", 0..=2, |vi, a| {
        let window = windows::find(vi, a.number(0)?, a.number(1)?);
        number(window.map_or(-1, |window| vi.session.ex.arguments.place_of(&window).id() as i64))
    }),
    Builtin("argv", 0..=2, |vi, a| {
        let paths = arguments_of(vi, a.get(1))?.unwrap_or_default();
        Ok(match a.get(0).map_or(Ok(-1), Value::number)? {
            -1 => paths.iter().map(|path| vi.session.shortened(path)).collect(),
            index => paths.get(index as usize).map(|path| vi.session.shortened(path)).unwrap_or_default().into(),
        })
    }),
];

/// By its number, or by its name as `:buffer` takes it.
fn find(vi: &Vi, which: &Value) -> Option<Rc<Buffer>> {
    match which {
        Value::Number(0) => vi.alternate(),
        Value::Number(number) => vi.buffer_numbered(*number),
        Value::String(name) if &**name == "$" => vi.session.known_buffers().pop(),
        Value::String(name) => vi.buffer_named(name).ok(),
        _ => None,
    }
}

fn exactly(vi: &Vi, which: &Value) -> Option<Rc<Buffer>> {
    if let Value::String(name) = which { vi.buffer_at(name) } else { find(vi, which) }
}

/// What `work` gives with that buffer as the current one, or `missing`.
pub(super) fn within(vi: &Vi, which: &Value, missing: Value, work: impl FnOnce() -> Result<Value>) -> Result<Value> {
    find(vi, which).filter(|buffer| buffer.is_open()).map_or(Ok(missing), |buffer| vi.in_buffer(&buffer, work))
}

/// A count below 0 gives a list of all.
fn find_in_path(vi: &Vi, arguments: Arguments, wants_folders: bool) -> Result<Value> {
    let name = arguments.string(0)?;
    let path = Some(arguments.string(1)?).filter(|path| !path.is_empty()).unwrap_or_else(|| vi.string(Opt::Path));
    let count = usize::try_from(arguments.number(2)?).ok().map(|count| count.max(1));
    let found = match &*name {
        "" => Vec::new(),
        _ => vi.find_along(&name, &path, wants_folders, count.unwrap_or(usize::MAX))?,
    };
    let is_given_in_full = name.starts_with(['/', '~']);
    let mut names = found.iter().map(|path| if is_given_in_full { text_of(path) } else { vi.session.shortened(path) });
    Ok(match count {
        Some(count) => names.nth(count - 1).unwrap_or_default().into(),
        None => names.collect(),
    })
}

/// The argument list of the window with a number or an id, or for -1 the session's.
fn arguments_of(vi: &Vi, window: Option<&Value>) -> Result<Option<Vec<PathBuf>>> {
    let list = &vi.session.ex.arguments;
    Ok(match window.map_or(Ok(0), Value::number)? {
        -1 => Some(list.global().paths()),
        number => windows::find(vi, number, 0).map(|window| list.place_of(&window).paths()),
    })
}

/// Asking does not open its file again.
fn variable_of_closed(buffer: &Buffer, name: &str) -> Option<Value> {
    match name.strip_prefix('&').map(|option| Opt::named(option).map(|option| buffer.options.get(option))) {
        Some(Some(Value::Bool(is_on))) => Some(is_on.into()),
        Some(value) => value.filter(|value| !matches!(value, Value::Null)),
        None if name.is_empty() => Some(buffer.variables.clone().into()),
        None => buffer.variables.get(name),
    }
}

fn window_on(vi: &Vi, which: &Value) -> Option<Rc<Window>> {
    let buffer = find(vi, which)?;
    vi.tab().windows().into_iter().find(|window| window.buffer().id == buffer.id)
}

fn add(vi: &Vi, arguments: Arguments) -> Result<Value> {
    let name = arguments.string(0)?;
    if let Some(buffer) = vi.buffer_at(&name) {
        return number(buffer.number);
    }
    number(vi.open_unlisted((!name.is_empty()).then(|| path_of(&name)).as_deref())?.number)
}

/// Takes a name, which may be `&option` or empty for all, and a default.
pub(super) fn get_variable(vi: &Vi, scope: char, arguments: Arguments) -> Result<Value> {
    let name = arguments.string(0)?;
    let found = match name.strip_prefix('&') {
        Some(option) => vi.option(option).ok(),
        None if name.is_empty() => Some(vi.scope(scope).into()),
        None => vi.computed(scope, &name).or_else(|| vi.scope(scope).get(&name)),
    };
    Ok(found.or(arguments.get(1).cloned()).unwrap_or("".into()))
}

pub(super) fn set_variable(vi: &Vi, scope: char, arguments: Arguments) -> Result<Value> {
    let name = arguments.string(0)?;
    match name.strip_prefix('&') {
        Some(option) => vi.set_option(&format!("l:{option}"), arguments[1].clone())?,
        None => vi.scope(scope).set(&name, arguments[1].clone()),
    }
    number(0)
}

fn describe_all(vi: &Vi, arguments: Arguments) -> Result<Value> {
    let (all, filter) = match arguments.get(0) {
        None => (vi.session.known_buffers(), None),
        Some(Value::Dict(filter)) => (vi.session.known_buffers(), Some(filter)),
        Some(which) => (Vec::from_iter(find(vi, which)), None),
    };
    let wants = |key| filter.and_then(|filter| filter.get(key)).is_some_and(|it| it.is_true().unwrap_or(false));
    let describe = |buffer: Rc<Buffer>| {
        let (properties, windows, is_listed) =
            (buffer.properties(), vi.windows_showing(&buffer), buffer.options.flag(Opt::BufListed));
        let cursor = windows.first().map_or(buffer.last_cursor.get(), |window| window.cursor());
        let is_loaded = vi.session.has_loaded(&buffer);
        let conditions = [("buflisted", is_listed), ("bufmodified", properties.is_edited), ("bufloaded", is_loaded)];
        conditions.into_iter().all(|(key, holds)| holds || !wants(key)).then(|| {
            Value::dict([
                ("bufnr", buffer.number.into()),
                ("name", vi.session.file_of(&buffer).map(|path| text_of(&path)).unwrap_or_default().into()),
                ("lnum", (cursor.line + 1).into()),
                ("linecount", buffer.lines().count().into()),
                ("loaded", is_loaded.into()),
                ("listed", is_listed.into()),
                ("hidden", (is_loaded && windows.is_empty()).into()),
                ("changed", properties.is_edited.into()),
                ("command", vi.session.command_window().is_some_and(|it| it.buffer().id == buffer.id).into()),
                ("changedtick", (buffer.tick() as i64).into()),
                ("variables", buffer.variables.clone().into()),
                ("windows", windows.iter().map(|window| window.id).collect()),
            ])
        })
    };
    Ok(all.into_iter().filter_map(describe).collect())
}
