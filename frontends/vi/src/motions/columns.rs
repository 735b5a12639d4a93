//! Motions within a line.

use super::{LINE_END, Motion, Origin, Step};
use crate::operators::Operator;
use crate::{Error, Opt, Pos, Result};

/// What `;` repeats.
#[derive(Debug, Clone, Copy)]
pub(crate) struct LastFind {
    target: char,
    forward: bool,
    stops_short: bool,
}

/// `flag` is the key's letter in 'whichwrap'.
pub(super) fn left(from: &Origin, flag: char) -> Result<Motion> {
    let (mut walker, mut takes_break) = (from.walker(), false);
    for _ in 0..from.count {
        if walker.left()? {
            continue;
        } else if !from.vi.string(Opt::WhichWrap).contains(flag) || walker.backward()? == Step::Stuck {
            break;
        } else if matches!(from.command.operator, Some(Operator::Delete | Operator::Change)) {
            takes_break |= !walker.is_on_empty_line();
        } else if !from.vi.allows_line_end() {
            walker.left()?;
        }
    }
    if walker.pos() == from.at && !from.has_operator() {
        return Err(Error::Beep);
    }
    Ok(Motion { takes_break, ..Motion::exclusive(walker.pos()) })
}

pub(super) fn right(from: &Origin, flag: char) -> Result<Motion> {
    let (mut walker, mut is_inclusive) = (from.walker(), false);
    for _ in 0..from.count {
        let (before, has_char) = (walker.pos(), walker.char().is_some());
        if has_char && (walker.forward()? == Step::Within || from.anchor.is_some()) {
            continue;
        }
        walker.jump(before);
        let wraps = from.vi.string(Opt::WhichWrap).contains(flag) && before.line < from.lines.last();
        if from.has_operator() && has_char && !is_inclusive {
            is_inclusive = true;
        } else if wraps {
            walker.jump(Pos::new(before.line + 1, 0));
            is_inclusive = false;
        }
        if !wraps {
            break;
        }
    }
    if walker.pos() == from.at && !from.has_operator() {
        return Err(Error::Beep);
    }
    Ok(Motion::inclusive_if(is_inclusive, walker.pos()))
}

pub(super) fn line_end(from: &Origin) -> Result<Motion> {
    let line = from.line_below(from.count - 1).inspect_err(|_| from.vi.window().wanted_column.set(Some(LINE_END)))?;
    Ok(Motion::inclusive(from.vi.at_column(from.lines, line, LINE_END)).wanting(LINE_END))
}

pub(super) fn last_nonblank(from: &Origin) -> Result<Motion> {
    let mut walker = from.walker();
    walker.jump(from.lines.clamp_to_char(line_end(from)?.to));
    while walker.is_on_blank() && walker.left()? {}
    Ok(Motion { wanted_column: from.has_operator().then_some(LINE_END), ..Motion::inclusive(walker.pos()) })
}

pub(super) fn column(from: &Origin) -> Result<Motion> {
    Ok(Motion::exclusive(from.vi.at_column(from.lines, from.at.line, from.count - 1)).wanting(from.count - 1))
}

pub(super) fn middle(from: &Origin) -> Result<Motion> {
    let width = from.vi.window().glyph(from.lines.end_of(from.at.line)).column;
    let percent = from.command.count.filter(|count| *count <= 100).unwrap_or(50);
    Ok(Motion::exclusive(from.vi.at_column(from.lines, from.at.line, width * percent / 100)))
}

/// The line's first column in the cursor's screen row.
fn first_column_in_row(from: &Origin) -> usize {
    let window = from.vi.window();
    match window.metrics().wrap {
        0 => window.left.get(),
        width => window.cursor_column(false) / width * width,
    }
}

pub(super) fn row_start(from: &Origin) -> Result<Motion> {
    let inset = if from.command.name == "gm" { from.vi.window().text_width() / 2 } else { 0 };
    let mut walker = from.walker();
    walker.jump(from.vi.at_column(from.lines, from.at.line, first_column_in_row(from) + inset));
    while from.command.name == "g^" && walker.is_on_blank() && walker.forward()? == Step::Within {}
    Ok(Motion::exclusive(from.vi.resting(from.lines, walker.pos())))
}

pub(super) fn row_end(from: &Origin) -> Result<Motion> {
    let window = from.vi.window();
    if from.count > 1 && window.metrics().wrap > 0 {
        window.wanted_column.set(Some(LINE_END));
        let below = super::lines::by_rows(&Origin { count: from.count - 1, ..*from }, true)?;
        return Ok(Motion::inclusive(below.to).wanting(LINE_END));
    }
    let (line, column) = (from.line_below(from.count - 1).unwrap_or(from.at.line), first_column_in_row(from));
    let last_column = column + window.text_width() - 1;
    let to = from.vi.at_column(from.lines, line, last_column);
    let glyph = window.glyph(to);
    let straddles = glyph.column + glyph.width > last_column + 1;
    Ok(Motion::inclusive(from.lines.left(to).filter(|_| straddles).unwrap_or(to)))
}

pub(super) fn find(from: &Origin) -> Result<Motion> {
    let name = from.command.name.as_str();
    let find = LastFind {
        target: from.command.char()?,
        forward: matches!(name, "f" | "t"),
        stops_short: matches!(name, "t" | "T"),
    };
    if !from.command.is_replayed {
        from.vi.session.keys.normal.last_find.set(Some(find));
    }
    seek(from, find, false)
}

pub(super) fn find_again(from: &Origin) -> Result<Motion> {
    let last = from.vi.session.keys.normal.last_find.get().ok_or(Error::Beep)?;
    let find = LastFind { forward: last.forward == (from.command.name == ";"), ..last };
    seek(from, find, find.stops_short && from.count == 1)
}

fn seek(from: &Origin, find: LastFind, mut passes_neighbour: bool) -> Result<Motion> {
    let (mut walker, mut left) = (from.walker(), from.count);
    while left > 0 {
        if walker.step(find.forward)? != Step::Within {
            return Err(Error::Beep);
        }
        left -= usize::from(walker.char() == Some(find.target) && !passes_neighbour);
        passes_neighbour = false;
    }
    if find.stops_short {
        walker.step(!find.forward)?;
    }
    Ok(Motion::inclusive_if(find.forward, walker.pos()))
}
