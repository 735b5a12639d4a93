//! Buffers, and the variables and options of buffers, windows and tabs.

use std::rc::Rc;

use ropewalk_script::Host;

use super::{Arguments, Builtin, number};
use crate::ex::{path_of, text_of};
use crate::{Buffer, Opt, Result, Value, Vi, Window};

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
    Builtin("bufloaded", 1..=1, |vi, a| Ok(exactly(vi, &a[0]).is_some().into())),
    Builtin("buflisted", 1..=1, |vi, a| {
        Ok(exactly(vi, &a[0]).is_some_and(|it| it.options.flag(Opt::BufListed)).into())
    }),
    Builtin("bufadd", 1..=1, add),
    Builtin("bufload", 1..=1, |vi, a| within(vi, &a[0], 0_i64.into(), || Ok(vi.lines().is_loading.into()))),
    Builtin("bufwinid", 1..=1, |vi, a| number(window_on(vi, &a[0]).map_or(-1, |window| window.id))),
    Builtin("bufwinnr", 1..=1, |vi, a| {
        number(window_on(vi, &a[0]).and_then(|window| vi.tab().number_of(&window)).map_or(-1, |it| it as i64))
    }),
    Builtin("win_findbuf", 1..=1, |vi, a| {
        Ok(exactly(vi, &a[0]).iter().flat_map(|buffer| vi.windows_showing(buffer)).map(|window| window.id).collect())
    }),
    Builtin("getbufinfo", 0..=1, describe_all),
    Builtin("getbufvar", 2..=3, |vi, a| {
        within(vi, &a[0], a.get(2).cloned().unwrap_or("".into()), || get_variable(vi, 'b', a.rest()))
    }),
    Builtin("setbufvar", 3..=3, |vi, a| within(vi, &a[0], 0_i64.into(), || set_variable(vi, 'b', a.rest()))),
    Builtin("argc", 0..=1, |vi, _| Ok(vi.session.ex.arguments.paths.borrow().len().into())),
    Builtin("argidx", 0..=0, |vi, _| Ok(vi.session.ex.arguments.index.get().into())),
    Builtin("argv", 0..=2, |vi, a| {
        let paths = vi.session.ex.arguments.paths.borrow();
        let mut names = paths.iter().map(|path| vi.session.shortened(path));
        Ok(match a.get(0).map_or(Ok(-1), Value::number)? {
            -1 => names.collect(),
            index => names.nth(index as usize).unwrap_or_default().into(),
        })
    }),
];

/// By its number, or by its name as `:buffer` takes it.
fn find(vi: &Vi, which: &Value) -> Option<Rc<Buffer>> {
    match which {
        Value::Number(0) => vi.alternate(),
        Value::Number(number) => vi.buffer_numbered(*number),
        Value::String(name) if &**name == "$" => vi.session.buffers().pop(),
        Value::String(name) => vi.buffer_named(name).ok(),
        _ => None,
    }
}

fn exactly(vi: &Vi, which: &Value) -> Option<Rc<Buffer>> {
    if let Value::String(name) = which { vi.buffer_at(name) } else { find(vi, which) }
}

/// What `work` gives with that buffer as the current one, or `missing`.
pub(super) fn within(vi: &Vi, which: &Value, missing: Value, work: impl FnOnce() -> Result<Value>) -> Result<Value> {
    find(vi, which).map_or(Ok(missing), |buffer| vi.in_buffer(&buffer, work))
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
    let buffer = vi.open_buffer((!name.is_empty()).then(|| path_of(&name)).as_deref(), None)?;
    buffer.options.store(Opt::BufListed, Value::Bool(false));
    number(buffer.number)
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
        None => (vi.session.buffers(), None),
        Some(Value::Dict(filter)) => (vi.session.buffers(), Some(filter)),
        Some(which) => (Vec::from_iter(find(vi, which)), None),
    };
    let wants = |key| filter.and_then(|filter| filter.get(key)).is_some_and(|it| it.is_true().unwrap_or(false));
    let describe = |buffer: Rc<Buffer>| {
        let (properties, windows, is_listed) =
            (buffer.properties(), vi.windows_showing(&buffer), buffer.options.flag(Opt::BufListed));
        let cursor = windows.first().map_or(buffer.last_cursor.get(), |window| window.cursor());
        ((is_listed || !wants("buflisted")) && (properties.is_edited || !wants("bufmodified"))).then(|| {
            Value::dict([
                ("bufnr", buffer.number.into()),
                ("name", properties.path.map(|path| text_of(&path)).unwrap_or_default().into()),
                ("lnum", (cursor.line + 1).into()),
                ("linecount", buffer.lines().count().into()),
                ("loaded", true.into()),
                ("listed", is_listed.into()),
                ("hidden", windows.is_empty().into()),
                ("changed", properties.is_edited.into()),
                ("changedtick", (buffer.tick() as i64).into()),
                ("variables", buffer.variables.clone().into()),
                ("windows", windows.iter().map(|window| window.id).collect()),
            ])
        })
    };
    Ok(all.into_iter().filter_map(describe).collect())
}
