//! The cursor, marks and the selection.

mod lists;
mod regions;

use std::rc::Rc;

use unicode_segmentation::UnicodeSegmentation;

use super::{Arguments, Builtin, index_of, number, windows};
use crate::keys::Mode;
use crate::motions::{LINE_END, LastFind};
use crate::normal::{MAX_COLUMN, VirtualPos};
use crate::{Buffer, Lines, Pos, Result, Value, Vi, fail};

pub(super) const FUNCTIONS: &[Builtin] = &[
    Builtin("line", 1..=2, |vi, a| {
        windows::within_id(vi, a.number(1)?, 0_i64.into(), || {
            Ok(locate(vi, &a[0], true, Unit::Byte)?.map_or(0, |(_, at)| at.pos.line + 1).into())
        })
    }),
    Builtin("col", 1..=2, |vi, a| column(vi, a, Unit::Byte)),
    Builtin("charcol", 1..=2, |vi, a| column(vi, a, Unit::Char)),
    Builtin("virtcol", 1..=3, screen_column),
    Builtin("virtcol2col", 3..=3, column_on_screen),
    Builtin("getpos", 1..=1, |vi, a| get_position(vi, a, Unit::Byte)),
    Builtin("getcharpos", 1..=1, |vi, a| get_position(vi, a, Unit::Char)),
    Builtin("getcurpos", 0..=1, |vi, a| get_cursor(vi, a, Unit::Byte)),
    Builtin("getcursorcharpos", 0..=1, |vi, a| get_cursor(vi, a, Unit::Char)),
    Builtin("setpos", 2..=2, |vi, a| set_position(vi, a, Unit::Byte)),
    Builtin("setcharpos", 2..=2, |vi, a| set_position(vi, a, Unit::Char)),
    Builtin("cursor", 1..=3, |vi, a| set_cursor(vi, a, Unit::Byte)),
    Builtin("setcursorcharpos", 1..=3, |vi, a| set_cursor(vi, a, Unit::Char)),
    Builtin("winsaveview", 0..=0, save_view),
    Builtin("winrestview", 1..=1, restore_view),
    Builtin("visualmode", 0..=1, |vi, a| {
        let mode = &vi.buffer().visual_mode;
        let clears = a.get(0).is_some_and(|it| !matches!(&*it.display(), "" | "0" | "v:false"));
        Ok(if clears { mode.take() } else { mode.get() }.map_or("", |shape| Mode::Visual(shape).code()).into())
    }),
    Builtin("getregion", 2..=3, regions::text),
    Builtin("getregionpos", 2..=3, regions::positions),
    Builtin("getjumplist", 0..=2, lists::jumps),
    Builtin("getchangelist", 0..=1, lists::changes),
    Builtin("getmarklist", 0..=1, lists::marks),
    Builtin("getcharsearch", 0..=0, get_last_find),
    Builtin("setcharsearch", 1..=1, set_last_find),
];

/// What a function's columns count.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Unit {
    Byte,
    Char,
}

impl Unit {
    /// A position's column in this unit, from 0.
    fn count_to(self, lines: &Lines, pos: Pos) -> usize {
        match self {
            Self::Char if pos.col < MAX_COLUMN - 1 => lines.slice(Pos::new(pos.line, 0)..pos).graphemes(true).count(),
            _ => pos.col,
        }
    }

    /// A column in this unit as one in bytes. Both count from 1, and 0 stays as it is.
    fn to_bytes(self, lines: &Lines, line: usize, col: usize) -> usize {
        if self == Self::Byte || col == 0 || col == MAX_COLUMN {
            return col;
        }
        lines.line(line).graphemes(true).take(col - 1).map(str::len).sum::<usize>() + 1
    }
}

/// A position as a script writes it. Lines and columns count from 1, and each may be 0.
struct Written {
    buffer: i64,
    line: usize,
    col: usize,
    offset: usize,
    wanted_column: Option<i64>,
}

/// Reads `[buffer, line, col, offset, wanted]`, of which the last two may be left out. `None` if it is not valid.
fn read_position(vi: &Vi, value: &Value, has_buffer: bool, unit: Unit) -> Result<Option<Written>> {
    let Value::List(list) = value else { return Ok(None) };
    let given = list.to_vec();
    let numbers: Vec<_> =
        (!has_buffer).then_some(Ok(0)).into_iter().chain(given.iter().map(Value::number)).collect::<Result<_>>()?;
    let [buffer @ (0..), line @ (0..), col @ (0..), ref rest @ ..] = numbers[..] else { return Ok(None) };
    let bounded = |number: i64| number.clamp(0, MAX_COLUMN as i64) as usize;
    let lines = vi.editor.buffer(buffer).filter(|_| buffer > 0).unwrap_or_else(|| vi.buffer()).lines();
    let col = unit.to_bytes(&lines, if line == 0 { vi.cursor().line } else { index_of(line) }, bounded(col));
    let offset = rest.first().copied().map_or(0, bounded);
    Ok((rest.len() <= 2).then(|| Written {
        buffer,
        line: bounded(line),
        col,
        offset,
        wanted_column: rest.get(1).copied(),
    }))
}

fn position_value(buffer: i64, at: VirtualPos) -> Value {
    Value::from_iter([buffer as usize, at.pos.line + 1, at.pos.col.min(MAX_COLUMN - 1) + 1, at.offset])
}

/// What `"."`, `"'a"`, `[line, col]` and the like mean. `"$"` is the last line, or the end of the cursor's.
fn locate(vi: &Vi, value: &Value, wants_line: bool, unit: Unit) -> Result<Option<(Rc<Buffer>, VirtualPos)>> {
    let window = vi.window();
    let buffer = window.buffer();
    if let Value::List(list) = value {
        let item = |index| list.get(index).unwrap_or_default();
        let lines = vi.lines();
        let line = item(0).number()?;
        let end = lines.end_of(index_of(line));
        let last = unit.count_to(&lines, end) as i64 + 1;
        let col = if matches!(item(1), Value::String(text) if &*text == "$") { last } else { item(1).number()? };
        if !(1..=lines.count() as i64).contains(&line) || !(1..=last).contains(&col) {
            return Ok(None);
        }
        let pos = Pos::new(end.line, unit.to_bytes(&lines, end.line, col as usize) - 1);
        return Ok(Some((buffer, VirtualPos { pos, offset: index_of(item(2).number()?.saturating_add(1)) })));
    }
    let name = value.string()?;
    let at = match &*name {
        "v" => window.virtual_anchor(),
        "$" if wants_line => Pos::new(vi.lines().last(), 0).into(),
        "$" => vi.lines().end_of(window.cursor().line).into(),
        "w0" | "w$" => {
            window.reveal_cursor(&vi.editor);
            Pos::new(if &*name == "w0" { window.top() } else { window.bottom() }, 0).into()
        }
        _ if name.starts_with('.') => window.virtual_cursor(),
        _ => return Ok(name.strip_prefix('\'').and_then(|mark| vi.find_virtual_mark(mark.chars().next()?))),
    };
    Ok(Some((buffer, at)))
}

/// From 1. It may be out of range.
pub(super) fn line_argument(vi: &Vi, value: &Value) -> Result<i64> {
    match (value, value.number()?) {
        (Value::String(_), 0) => Ok(locate(vi, value, true, Unit::Byte)?.map_or(0, |(_, at)| at.pos.line as i64 + 1)),
        (_, line) => Ok(line),
    }
}

/// A position in the current buffer, with the real column for one at the end of any line.
fn locate_here(vi: &Vi, value: &Value, unit: Unit) -> Result<Option<VirtualPos>> {
    let here = locate(vi, value, false, unit)?.filter(|(buffer, _)| buffer.id == vi.buffer().id);
    Ok(here.map(|(_, at)| if at.pos.col >= MAX_COLUMN - 1 { vi.lines().end_of(at.pos.line).into() } else { at }))
}

/// An argument that must be a number if it is given, and not a string of digits.
fn strict_number(arguments: Arguments, index: usize) -> Result<i64> {
    match arguments.get(index) {
        None | Some(Value::Number(_)) => arguments.number(index),
        Some(_) => fail!("E1210: Number required for argument {}", index + 1),
    }
}

fn column(vi: &Vi, arguments: Arguments, unit: Unit) -> Result<Value> {
    if !matches!(arguments[0], Value::String(_) | Value::List(_)) {
        fail!("E1222: String or List required for argument 1");
    }
    windows::within_id(vi, strict_number(arguments, 1)?, 0_i64.into(), || {
        Ok(locate_here(vi, &arguments[0], unit)?.map_or(0, |at| unit.count_to(&vi.lines(), at.pos) + 1).into())
    })
}

/// `virtcol()`.
fn screen_column(vi: &Vi, arguments: Arguments) -> Result<Value> {
    let wants_both = arguments.flag(1)?;
    let describe = |cells: [usize; 2]| if wants_both { Value::from_iter(cells) } else { cells[1].into() };
    windows::within_id(vi, arguments.number(2)?, describe([0; 2]), || {
        let window = vi.window();
        let lines = vi.lines();
        let found = locate_here(vi, &arguments[0], Unit::Byte)?.filter(|at| at.pos.line < lines.count());
        Ok(describe(found.map_or([0; 2], |at| {
            let glyph = window.glyph(at.pos);
            match window.is_virtual() && lines.is_empty_space(at.pos) {
                true => [glyph.column + at.offset + 1; 2],
                false => [glyph.column + 1, glyph.column + glyph.width],
            }
        })))
    })
}

/// `virtcol2col()`.
fn column_on_screen(vi: &Vi, arguments: Arguments) -> Result<Value> {
    let id = match strict_number(arguments, 0)? {
        window @ 1..1000 => {
            Some(vi.call_function(&"win_getid".into(), &[window.into()])?.number()?).filter(|id| *id > 0)
        }
        id => Some(id),
    };
    let line = strict_number(arguments, 1)?;
    let column = strict_number(arguments, 2)?;
    windows::within_id(vi, id.unwrap_or(-1), (-1_i64).into(), || {
        let lines = vi.lines();
        if !(0..=lines.count() as i64).contains(&line) || column < 0 {
            return number(-1);
        }
        let pos = lines.clamp_to_char(vi.at_column(&lines, index_of(line), index_of(column)));
        Ok((pos.col + usize::from(lines.len(pos.line) > 0)).into())
    })
}

fn get_position(vi: &Vi, arguments: Arguments, unit: Unit) -> Result<Value> {
    let is_global = |name: &str| name.ends_with(|c: char| c.is_ascii_uppercase() || c.is_ascii_digit()) && name != "w0";
    let is_global = matches!(&arguments[0], Value::String(name) if is_global(name));
    let Some((buffer, mut at)) = locate(vi, &arguments[0], true, unit)? else {
        return Ok(Value::from_iter([0_i64; 4]));
    };
    at.pos.col = unit.count_to(&buffer.lines(), at.pos);
    Ok(position_value(if is_global { buffer.number } else { 0 }, at))
}

fn wanted_column(vi: &Vi) -> usize {
    vi.wanted_column().min(MAX_COLUMN)
}

fn get_cursor(vi: &Vi, arguments: Arguments, unit: Unit) -> Result<Value> {
    windows::within_id(vi, arguments.number(0)?, Value::from_iter([0_i64; 5]), || {
        let VirtualPos { pos, offset } = vi.window().virtual_cursor();
        let col = unit.count_to(&vi.buffer().lines(), pos);
        Ok(Value::from_iter([0, pos.line + 1, col + 1, offset, (wanted_column(vi) + 1).min(MAX_COLUMN)]))
    })
}

/// All count from 1.
pub(super) fn place_cursor(vi: &Vi, line: i64, col: i64, wanted: Option<i64>) {
    vi.set_cursor(vi.resting(&vi.lines(), Pos::new(index_of(line), index_of(col))));
    let wanted = wanted.map(|column| if column >= MAX_COLUMN as i64 { LINE_END } else { index_of(column) });
    vi.window().wanted_column.set(wanted);
}

fn go_to(vi: &Vi, to: &Written) {
    place_cursor(vi, to.line as i64, to.col as i64, to.wanted_column.filter(|column| *column >= 0));
    let window = vi.window();
    if window.is_virtual() && to.wanted_column.is_none() {
        // A column past the end of the line is in empty space too.
        let pos = window.cursor();
        let beyond = if to.col < MAX_COLUMN { to.col.saturating_sub(vi.lines().len(pos.line) + 1) } else { 0 };
        vi.set_virtual_cursor(VirtualPos { pos, offset: to.offset + beyond });
    }
}

fn set_position(vi: &Vi, arguments: Arguments, unit: Unit) -> Result<Value> {
    let name = arguments.string(0)?;
    let Some(to) = read_position(vi, &arguments[1], true, unit)? else { return number(-1) };
    let mark = match name.strip_prefix('\'').and_then(|mark| mark.parse::<char>().ok()) {
        Some(mark) => mark,
        None if &*name == "." => {
            go_to(vi, &to);
            return number(0);
        }
        None => fail!("E474: Invalid argument"),
    };
    // Mark `'` is the window's, whatever buffer is named.
    let is_here = to.buffer == 0 || matches!(mark, '\'' | '`');
    let Some(buffer) = (if is_here { Some(vi.buffer()) } else { vi.editor.buffer(to.buffer) }) else {
        return number(-1);
    };
    vi.in_buffer(&buffer, || {
        if to.line == 0 {
            vi.delete_mark(mark);
            return number(0);
        }
        let at = VirtualPos { pos: Pos::new(to.line - 1, to.col.saturating_sub(1)), offset: to.offset };
        number(if vi.place_virtual_mark(mark, at).is_ok() { 0 } else { -1 })
    })
}

fn set_cursor(vi: &Vi, arguments: Arguments, unit: Unit) -> Result<Value> {
    let given = match (&arguments[0], arguments.get(1)) {
        (list @ Value::List(_), _) => list.clone(),
        (line @ (Value::Number(_) | Value::String(_)), Some(col)) => {
            let line = line_argument(vi, line)?;
            if line < 0 {
                fail!("E475: Invalid argument: {line}");
            } else if col.number()? < 0 {
                return number(-1);
            }
            Value::from_iter([line, col.number()?, arguments.number(2)?])
        }
        _ => fail!("E474: Invalid argument"),
    };
    let Some(mut to) = read_position(vi, &given, false, unit)? else { fail!("E474: Invalid argument") };
    let old = vi.cursor();
    to.line = if to.line == 0 { old.line + 1 } else { to.line };
    to.col = if to.col == 0 { old.col + 1 } else { to.col };
    go_to(vi, &to);
    number(0)
}

fn save_view(vi: &Vi, _: Arguments) -> Result<Value> {
    let window = vi.window();
    let VirtualPos { pos, offset } = window.virtual_cursor();
    window.reveal_cursor(&vi.editor);
    let names = ["lnum", "col", "curswant", "topline", "leftcol", "coladd", "topfill", "skipcol"];
    let skipped = window.skipped_rows.get() * window.text_width();
    let values = [pos.line + 1, pos.col, wanted_column(vi), window.top() + 1, window.left.get(), offset, 0, skipped];
    Ok(Value::dict(names.into_iter().zip(values.map(Value::from))))
}

fn restore_view(vi: &Vi, arguments: Arguments) -> Result<Value> {
    let (view, window, old) = (arguments[0].as_dict()?, vi.window(), vi.cursor());
    let get = |name| view.get(name).map(|value| value.number()).transpose();
    let from_one = |name| Ok::<_, crate::Error>(get(name)?.map(|number| number.saturating_add(1)));
    let (line, col) = (get("lnum")?.unwrap_or(old.line as i64 + 1), from_one("col")?.unwrap_or(old.col as i64 + 1));
    place_cursor(vi, line, col, from_one("curswant")?);
    window.set_top(get("topline")?.map_or(window.top(), index_of));
    window.left.set(from_one("leftcol")?.map_or(window.left.get(), index_of));
    vi.session.touch();
    number(0)
}

fn get_last_find(vi: &Vi, _: Arguments) -> Result<Value> {
    let last = vi.session.keys.normal.last_find.get();
    Ok(Value::dict([
        ("char", String::from_iter(last.map(|it| it.target)).into()),
        ("forward", last.is_none_or(|it| it.forward).into()),
        ("until", last.is_none_or(|it| it.stops_short).into()),
    ]))
}

fn set_last_find(vi: &Vi, arguments: Arguments) -> Result<Value> {
    let Value::Dict(fields) = &arguments[0] else { fail!("E1206: Dictionary required for argument 1") };
    let last_find = &vi.session.keys.normal.last_find;
    let old = last_find.get();
    let flag = |name, old: Option<bool>| fields.get(name).map_or(Ok(old.unwrap_or(true)), |it| it.is_true());
    let forward = flag("forward", old.map(|it| it.forward))?;
    let stops_short = flag("until", old.map(|it| it.stops_short))?;
    let target = match fields.get("char") {
        Some(text) => text.string()?.chars().next(),
        None => old.map(|it| it.target),
    };
    last_find.set(target.map(|target| LastFind { target, forward, stops_short }));
    number(0)
}
