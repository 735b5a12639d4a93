//! Reading and changing lines.

use ropewalk_script::{List, Pattern, limits, list_matches, wants_submatches};

use super::positions::line_argument;
use super::{Arguments, Builtin, buffers, empty_list, index_of, number};
use crate::{Pos, Result, Value, Vi, fail};

pub(super) const FUNCTIONS: &[Builtin] = &[
    Builtin("getline", 1..=2, |vi, a| if a.get(1).is_some() { get_lines(vi, a) } else { get_line(vi, a) }),
    Builtin("setline", 2..=2, |vi, a| put_lines(vi, a, true)),
    Builtin("append", 2..=2, |vi, a| put_lines(vi, a, false)),
    Builtin("getbufline", 2..=3, |vi, a| buffers::within(vi, &a[0], empty_list(), || get_lines(vi, a.rest()))),
    Builtin("getbufoneline", 2..=2, |vi, a| buffers::within(vi, &a[0], "".into(), || get_line(vi, a.rest()))),
    Builtin("setbufline", 3..=3, |vi, a| buffers::within(vi, &a[0], true.into(), || put_lines(vi, a.rest(), true))),
    Builtin("appendbufline", 3..=3, |vi, a| buffers::within(vi, &a[0], true.into(), || put_lines(vi, a.rest(), false))),
    Builtin("deletebufline", 2..=3, |vi, a| buffers::within(vi, &a[0], true.into(), || delete_lines(vi, a.rest()))),
    Builtin("indent", 1..=1, indent),
    Builtin("nextnonblank", 1..=1, |vi, a| nonblank(vi, a, 1)),
    Builtin("prevnonblank", 1..=1, |vi, a| nonblank(vi, a, -1)),
    Builtin("line2byte", 1..=1, line_to_byte),
    Builtin("byte2line", 1..=1, byte_to_line),
    Builtin("wordcount", 0..=0, word_count),
    Builtin("shiftwidth", 0..=1, |vi, _| Ok(vi.indents().step.into())),
    Builtin("strdisplaywidth", 1..=2, |vi, a| {
        let start = index_of(a.number(1)?.saturating_add(1));
        Ok((vi.text_metrics().advance(&a.string(0)?, start) - start).into())
    }),
    Builtin("charclass", 1..=1, |vi, a| number(a.string(0)?.chars().next().map_or(0, |c| character_class(vi, c)))),
    Builtin("matchbufline", 4..=5, |vi, a| {
        match buffers::within(vi, &a[0], Value::Null, || matches_in_lines(vi, a))? {
            Value::Null => fail!("E158: Invalid buffer name: {}", a.string(0)?),
            matches => Ok(matches),
        }
    }),
];

/// From 0, if there is such a line.
fn existing_line(vi: &Vi, value: &Value) -> Result<Option<usize>> {
    let line = line_argument(vi, value)?;
    Ok((1..=vi.lines().count() as i64).contains(&line).then(|| index_of(line)))
}

/// In a string, a line feed stands for a NUL in a line.
fn as_string(line: &str) -> Value {
    if line.contains('\0') { line.replace('\0', "\n").into() } else { line.into() }
}

fn get_line(vi: &Vi, arguments: Arguments) -> Result<Value> {
    Ok(existing_line(vi, &arguments[0])?.map_or("".into(), |line| as_string(&vi.lines().line(line))))
}

/// The lines from the first argument to the second, or the first alone.
fn range(vi: &Vi, arguments: Arguments) -> Result<(i64, i64)> {
    let first = line_argument(vi, &arguments[0])?;
    let last = arguments.get(1).map_or(Ok(first), |last| line_argument(vi, last))?;
    Ok((first, last.min(vi.lines().count() as i64)))
}

fn get_lines(vi: &Vi, arguments: Arguments) -> Result<Value> {
    let ((first, last), lines) = (range(vi, arguments)?, vi.lines());
    if first < 0 {
        return Ok(empty_list());
    } else if last.saturating_sub(first) >= limits::ITEMS as i64 {
        fail!("E342: Out of memory: a List or Dictionary is limited to {} items", limits::ITEMS);
    }
    (index_of(first)..last.max(0) as usize)
        .map(|line| vi.yield_point().map(|()| as_string(&lines.line(line))))
        .collect()
}

fn matches_in_lines(vi: &Vi, arguments: Arguments) -> Result<Value> {
    let pattern = Pattern::for_strings(vi, &arguments.string(1)?, None)?;
    let first = line_argument(vi, &arguments[2])?;
    let last = line_argument(vi, &arguments[3])?;
    if first < 1 || last < first {
        fail!("E475: Invalid value for argument {}", if first < 1 { "lnum" } else { "end_lnum" });
    }
    let with_groups = wants_submatches(arguments.get(4))?;
    let lines = vi.lines();
    let found = List::default();
    for line in index_of(first)..lines.count().min(last as usize) {
        vi.yield_point()?;
        list_matches(vi, &pattern, &lines.line(line), ("lnum", line + 1), with_groups, &found)?;
    }
    Ok(found.into())
}

/// 0 for a blank, 1 for punctuation, 2 for a keyword character and 3 for an emoji.
fn character_class(vi: &Vi, c: char) -> i64 {
    match c {
        _ if c.is_whitespace() => 0,
        '\u{203c}' | '\u{2049}' | '\u{2600}'..='\u{27bf}' | '\u{1f000}'..='\u{1faff}' => 3,
        _ if vi.classes(false).is_keyword(c) => 2,
        _ => 1,
    }
}

/// Returns whether it failed.
fn put_lines(vi: &Vi, arguments: Arguments, replaces: bool) -> Result<Value> {
    let new = if let Value::List(list) = &arguments[1] { list.to_vec() } else { vec![arguments[1].clone()] };
    let at = line_argument(vi, &arguments[0])?.saturating_sub(replaces.into());
    let (count, cursor) = (vi.lines().count(), vi.cursor());
    let Some(at) = usize::try_from(at).ok().filter(|at| *at <= count) else { return number(1) };
    let mut text = String::new();
    for line in &new {
        text.extend([&*line.display().replace('\n', "\0"), "\n"]);
        if text.len() > limits::STRING {
            fail!("E342: Out of memory: a String is limited to {} MiB", limits::STRING >> 20);
        }
    }
    let (wanted, end) = (vi.window().wanted_column.get(), if replaces { (at + new.len()).min(count) } else { at });
    vi.replace_lines(at..end, &text)?;
    if replaces && new.len() > 1 {
        let line = if at + new.len() > count { count } else { end - 1 };
        vi.note_change_at(&vi.buffer(), Pos::new(line, 0), false);
    }
    let line = if !replaces && cursor.line >= at { cursor.line + new.len() } else { cursor.line };
    keep_cursor(vi, Pos::new(line, cursor.col), wanted);
    number(0)
}

fn keep_cursor(vi: &Vi, pos: Pos, wanted: Option<usize>) {
    vi.set_cursor(vi.resting(&vi.lines(), pos));
    vi.window().wanted_column.set(wanted);
}

fn delete_lines(vi: &Vi, arguments: Arguments) -> Result<Value> {
    let ((first, last), cursor) = (range(vi, arguments)?, vi.cursor());
    if first < 1 || last < first {
        return number(1);
    }
    let gone = index_of(first)..last as usize;
    vi.replace_lines(gone.clone(), "")?;
    let line = if cursor.line >= gone.end { cursor.line - gone.len() } else { cursor.line.min(gone.start) };
    keep_cursor(vi, Pos::new(line, cursor.col), None);
    number(0)
}

fn indent(vi: &Vi, arguments: Arguments) -> Result<Value> {
    let Some(line) = existing_line(vi, &arguments[0])? else { return number(-1) };
    Ok(vi.buffer().glyph_at(vi.lines().first_nonblank(line), vi.text_metrics()).column.into())
}

fn nonblank(vi: &Vi, arguments: Arguments, step: isize) -> Result<Value> {
    let (mut next, lines) = (existing_line(vi, &arguments[0])?, vi.lines());
    while let Some(line) = next.filter(|line| *line < lines.count()) {
        if lines.char_at(lines.first_nonblank(line)).is_some() {
            return Ok((line + 1).into());
        }
        vi.yield_point()?;
        next = line.checked_add_signed(step);
    }
    number(0)
}

fn line_to_byte(vi: &Vi, arguments: Arguments) -> Result<Value> {
    let (line, lines) = (line_argument(vi, &arguments[0])?, vi.lines());
    if lines.text.is_empty() || !(1..=lines.count() as i64 + 1).contains(&line) {
        return number(-1);
    }
    Ok((lines.terminated_offset(Pos::new(index_of(line), 0)) + 1).into())
}

fn byte_to_line(vi: &Vi, arguments: Arguments) -> Result<Value> {
    let (byte, lines) = (arguments.number(0)?, vi.lines());
    let is_inside = (1..=lines.text.len() as i64 + i64::from(!lines.is_terminated)).contains(&byte);
    if is_inside && !lines.text.is_empty() { Ok((lines.pos(index_of(byte)).line + 1).into()) } else { number(-1) }
}

fn word_count(vi: &Vi, _: Arguments) -> Result<Value> {
    let lines = vi.lines();
    let cursor = lines.offset(vi.cursor());
    let (mut counts, mut at_cursor, mut is_in_word) = ([0_usize; 3], [0; 3], false);
    for chunk in lines.text.chunks(0..lines.text.len()) {
        vi.yield_point()?;
        for c in chunk.chars() {
            let starts_word = !std::mem::replace(&mut is_in_word, !c.is_ascii_whitespace()) && is_in_word;
            let is_at_cursor = counts[0] == cursor;
            counts = [counts[0] + c.len_utf8(), counts[1] + 1, counts[2] + usize::from(starts_word)];
            at_cursor = if is_at_cursor { counts } else { at_cursor };
        }
    }
    let names = ["bytes", "chars", "words", "cursor_bytes", "cursor_chars", "cursor_words"];
    Ok(Value::dict(names.into_iter().zip(counts.into_iter().chain(at_cursor).map(Value::from))))
}
