//! Commands that set, delete and list marks, jumps and changes.

use std::rc::Rc;

use super::Call;
use super::showing::excerpt;
use crate::messages::Kind;
use crate::{Buffer, Pos, Result, Vi, fail};

pub(super) fn set(vi: &Vi, call: &Call) -> Result<()> {
    let Ok(name) = call.argument.parse() else { fail!("E488: Trailing characters: {}", call.argument) };
    vi.place_mark(name, vi.lines().home(call.last - 1))
}

pub(super) fn delete(vi: &Vi, call: &Call) -> Result<()> {
    let written = match (call.bang, call.argument) {
        (true, "") => {
            vi.buffer().keys.changes.take();
            "a-z\"^.[]"
        }
        (false, "") => fail!("E471: Argument required"),
        (true, _) => fail!("E474: Invalid argument"),
        (false, written) => written,
    };
    let mut rest = written.as_bytes();
    while let [first, more @ ..] = rest {
        let last;
        (last, rest) = if let [b'-', last, more @ ..] = more { (last, more) } else { (first, more) };
        let kinds = [u8::is_ascii_lowercase, u8::is_ascii_uppercase, u8::is_ascii_digit];
        let is_range = first < last && kinds.iter().any(|is_of_kind| is_of_kind(first) && is_of_kind(last));
        if first != last && !is_range || !first.is_ascii_alphanumeric() && !b" <>[].^\"".contains(first) {
            fail!("E475: Invalid argument: {written}");
        }
        (*first..=*last).for_each(|name| vi.delete_mark(name.into()));
    }
    Ok(())
}

/// The text at a place in the current buffer, and else the name of its buffer, to fit after `taken` columns.
fn text_at(vi: &Vi, buffer: &Rc<Buffer>, pos: Pos, taken: usize) -> String {
    let lines = buffer.lines();
    match buffer.id == vi.buffer().id {
        true if pos.line > lines.last() => "-invalid-".into(),
        true => excerpt(vi, lines.chars(lines.first_nonblank(pos.line)), taken),
        false => vi.session.label_of(buffer),
    }
}

pub(super) fn list(vi: &Vi, call: &Call) -> Result<()> {
    let names = ['\''].into_iter().chain('a'..='z').chain('A'..='Z').chain('0'..='9').chain("\"[]^.<>".chars());
    let names = names.filter(|name| call.argument.is_empty() || call.argument.contains(*name));
    let found: Vec<_> = names.filter_map(|name| Some((name, vi.find_mark(name)?))).collect();
    if found.is_empty() && !call.argument.is_empty() {
        fail!("E283: No marks matching \"{}\"", call.argument);
    }
    vi.say(Kind::Echo, "mark line  col file/text");
    for (name, (buffer, pos)) in found {
        // A selection of lines shows where its ends were, and not the ends of its lines.
        let pos = buffer.mark(name).unwrap_or(pos);
        vi.say(Kind::Echo, &format!(" {name} {:6} {:4} {}", pos.line + 1, pos.col, text_at(vi, &buffer, pos, 15)));
    }
    Ok(())
}

/// Each row says how far its place is from the one at `current`, which gets a `>`.
fn list_places(vi: &Vi, places: &[(Rc<Buffer>, Pos)], current: usize, width: usize) {
    for (index, (buffer, pos)) in places.iter().enumerate() {
        let pointer = if index == current { '>' } else { ' ' };
        let start = format!("{pointer} {:width$} {:5} {:4} ", index.abs_diff(current), pos.line + 1, pos.col);
        vi.say(Kind::Echo, &format!("{start}{}", text_at(vi, buffer, *pos, start.len())));
    }
    if current == places.len() {
        vi.say(Kind::Echo, ">");
    }
}

pub(super) fn list_jumps(vi: &Vi, _: &Call) -> Result<()> {
    let (places, current) = vi.jump_list();
    vi.say(Kind::Echo, " jump line  col file/text");
    list_places(vi, &places, current, 2);
    Ok(())
}

pub(super) fn clear_jumps(vi: &Vi, _: &Call) -> Result<()> {
    vi.clear_jumps();
    Ok(())
}

pub(super) fn list_changes(vi: &Vi, _: &Call) -> Result<()> {
    let (places, current) = vi.change_list();
    vi.say(Kind::Echo, "change line  col text");
    list_places(vi, &places.into_iter().map(|pos| (vi.buffer(), pos)).collect::<Vec<_>>(), current, 3);
    Ok(())
}
