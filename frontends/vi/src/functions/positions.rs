//! The cursor, marks and searching.

use std::rc::Rc;

use super::{Arguments, Builtin, index_of, number, windows};
use crate::search::Seek;
use crate::{Buffer, Opt, Pos, Result, Value, Vi, fail};

/// The column that stands for the end of any line.
const END: usize = i32::MAX as usize;

pub(super) const FUNCTIONS: &[Builtin] = &[
    Builtin("line", 1..=2, |vi, a| {
        windows::within_id(vi, a.number(1)?, 0_i64.into(), || {
            Ok(locate(vi, &a[0], true)?.map_or(0, |it| it.1.line + 1).into())
        })
    }),
    Builtin("col", 1..=1, |vi, a| Ok(column(vi, &a[0])?.map_or(0, |pos| pos.col + 1).into())),
    Builtin("charcol", 1..=1, |vi, a| {
        let before = |pos: Pos| vi.lines().slice(Pos::new(pos.line, 0)..pos).chars().count();
        Ok(column(vi, &a[0])?.map_or(0, |pos| before(pos) + 1).into())
    }),
    Builtin("virtcol", 1..=1, |vi, a| {
        let glyph = column(vi, &a[0])?.map(|pos| vi.buffer().glyph_at(pos, vi.window().metrics()));
        Ok(glyph.map_or(0, |glyph| glyph.column + glyph.width).into())
    }),
    Builtin("getpos", 1..=1, get_position),
    Builtin("getcurpos", 0..=1, |vi, a| {
        windows::within_id(vi, a.number(0)?, Value::from_iter([0_i64; 5]), || {
            let Pos { line, col } = vi.cursor();
            Ok(Value::from_iter([0, line + 1, col + 1, 0, (wanted_column(vi) + 1).min(END)]))
        })
    }),
    Builtin("setpos", 2..=2, set_position),
    Builtin("cursor", 1..=3, cursor),
    Builtin("search", 1..=4, |vi, a| Ok(search(vi, a)?.map_or(0, |pos| pos.line + 1).into())),
    Builtin("searchpos", 1..=4, |vi, a| {
        Ok(Value::from_iter(search(vi, a)?.map_or([0, 0], |it| [it.line + 1, it.col + 1])))
    }),
    Builtin("winsaveview", 0..=0, save_view),
    Builtin("winrestview", 1..=1, restore_view),
];

fn wanted_column(vi: &Vi) -> usize {
    vi.wanted_column().min(END)
}

/// What `"."`, `"'a"`, `[line, col]` and the like mean. `"$"` is the last line, or the end of the cursor's.
fn locate(vi: &Vi, value: &Value, wants_line: bool) -> Result<Option<(Rc<Buffer>, Pos)>> {
    let (window, buffer) = (vi.window(), vi.buffer());
    if let Value::List(list) = value {
        let (lines, line) = (vi.lines(), list.get(0).unwrap_or_default().number()?);
        let end = lines.len(index_of(line)) as i64 + 1;
        let col = match list.get(1).unwrap_or_default() {
            Value::String(text) if &*text == "$" => end,
            other => other.number()?,
        };
        let exists = (1..=lines.count() as i64).contains(&line) && (1..=end).contains(&col);
        return Ok(exists.then(|| (buffer, Pos::new(index_of(line), index_of(col)))));
    }
    let name = value.string()?;
    let pos = match &*name {
        "v" => window.anchor(),
        "$" if wants_line => Pos::new(vi.lines().last(), 0),
        "$" => Pos::new(window.cursor().line, vi.lines().len(window.cursor().line)),
        "w0" | "w$" => {
            window.reveal_cursor(&vi.editor);
            Pos::new(if &*name == "w0" { window.top() } else { window.bottom() }, 0)
        }
        _ if name.starts_with('.') => window.cursor(),
        _ => return Ok(name.strip_prefix('\'').and_then(|mark| vi.find_mark(mark.chars().next()?))),
    };
    Ok(Some((buffer, pos)))
}

/// From 1. It may be out of range.
pub(super) fn line_argument(vi: &Vi, value: &Value) -> Result<i64> {
    match (value, value.number()?) {
        (Value::String(_), 0) => Ok(locate(vi, value, true)?.map_or(0, |(_, pos)| pos.line as i64 + 1)),
        (_, line) => Ok(line),
    }
}

fn column(vi: &Vi, value: &Value) -> Result<Option<Pos>> {
    let here = locate(vi, value, false)?.filter(|(buffer, _)| buffer.id == vi.buffer().id);
    Ok(here.map(|(_, pos)| Pos::new(pos.line, if pos.col >= END - 1 { vi.lines().len(pos.line) } else { pos.col })))
}

fn get_position(vi: &Vi, arguments: Arguments) -> Result<Value> {
    let is_global = matches!(&arguments[0], Value::String(name) if name.ends_with(|c: char| c.is_ascii_uppercase()));
    Ok(Value::from_iter(locate(vi, &arguments[0], true)?.map_or([0; 4], |(buffer, pos)| {
        [if is_global { buffer.number as usize } else { 0 }, pos.line + 1, pos.col.min(END - 1) + 1, 0]
    })))
}

fn place_cursor(vi: &Vi, line: i64, col: i64, wanted: Option<i64>) {
    vi.set_cursor(vi.resting(&vi.lines(), Pos::new(index_of(line), index_of(col))));
    vi.window()
        .wanted_column
        .set(wanted.map(|column| if column >= END as i64 { usize::MAX } else { index_of(column) }));
}

fn numbers(list: &Value) -> Result<Vec<i64>> {
    list.list()?.to_vec().iter().map(Value::number).collect()
}

fn set_position(vi: &Vi, arguments: Arguments) -> Result<Value> {
    let name = arguments.string(0)?;
    let [buffer, line @ (0..), col @ (0..), ref rest @ ..] = numbers(&arguments[1])?[..] else { return number(-1) };
    let buffer = vi.editor.buffer(buffer).unwrap_or_else(|| vi.buffer());
    match name.strip_prefix('\'').and_then(|mark| mark.parse().ok()) {
        Some(mark) if line == 0 => drop(buffer.marks.borrow_mut().remove(&mark)),
        Some(mark) => vi.in_buffer(&buffer, || vi.place_mark(mark, Pos::new(index_of(line), index_of(col))))?,
        None if &*name == "." => place_cursor(vi, line, col, rest.get(1).copied()),
        None => fail!("E474: Invalid argument"),
    }
    number(0)
}

fn cursor(vi: &Vi, arguments: Arguments) -> Result<Value> {
    let given = match arguments.get(1) {
        Some(col) => vec![line_argument(vi, &arguments[0])?, col.number()?],
        None => numbers(&arguments[0]).unwrap_or_default(),
    };
    let ([line, col, rest @ ..], old) = (&given[..], vi.cursor()) else { fail!("E474: Invalid argument") };
    if *line < 0 || *col < 0 {
        return number(-1);
    }
    let or_old = |new: i64, old: usize| if new == 0 { old as i64 + 1 } else { new };
    place_cursor(vi, or_old(*line, old.line), or_old(*col, old.col), rest.get(1).copied());
    number(0)
}

fn search(vi: &Vi, arguments: Arguments) -> Result<Option<Pos>> {
    let (flags, stop) = (arguments.string(1)?, arguments.number(2)?);
    if !flags.chars().all(|flag| "bcenpswWz".contains(flag)) {
        fail!("E475: Invalid argument: {flags}");
    }
    let how = Seek {
        backward: flags.contains('b'),
        wrap: stop == 0 && !flags.contains('W') && (flags.contains('w') || vi.flag(Opt::WrapScan)),
        accept_here: flags.contains('c'),
        by_end: flags.contains('e'),
        stop_line: (stop > 0).then(|| index_of(stop)),
    };
    let (pattern, lines) = (vi.pattern(&arguments.string(0)?, false)?, vi.lines());
    let Some(range) = vi.seek(&lines, &pattern, vi.cursor(), how)?.map(|found| found.range) else { return Ok(None) };
    let last = || lines.clamp(lines.pos(lines.offset(range.end).saturating_sub(1))).max(range.start);
    let pos = if how.by_end { last() } else { range.start };
    if flags.contains('s') {
        vi.note_jump();
    }
    if !flags.contains('n') {
        place_cursor(vi, pos.line as i64 + 1, pos.col as i64 + 1, None);
    }
    Ok(Some(pos))
}

fn save_view(vi: &Vi, _: Arguments) -> Result<Value> {
    let (window, cursor) = (vi.window(), vi.cursor());
    window.reveal_cursor(&vi.editor);
    let names = ["lnum", "col", "curswant", "topline", "leftcol", "coladd", "topfill", "skipcol"];
    let values = [cursor.line + 1, cursor.col, wanted_column(vi), window.top() + 1, window.left.get(), 0, 0, 0];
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
