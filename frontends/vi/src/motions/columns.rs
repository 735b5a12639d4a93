//! Motions within a line.

use super::{LINE_END, Motion, Origin, Step};
use crate::operators::Operator;
use crate::{Error, Opt, Pos, Result};

/// What `;` repeats.
#[derive(Debug, Clone, Copy)]
pub(crate) struct LastFind {
    pub(crate) target: char,
    pub(crate) forward: bool,
    pub(crate) stops_short: bool,
}

/// `h` and `l` under 'virtualedit', where each cell of a tab and past the end of the line is a step.
fn by_cells(from: &Origin, forward: bool) -> Result<Motion> {
    let window = from.vi.window();
    let buffer = window.buffer();
    let mut at = window.virtual_cursor();
    let mut left = from.count;
    while left > 0 && (forward || at != Pos::new(at.pos.line, 0).into()) {
        from.vi.yield_point()?;
        let steps = match from.lines.char_at(at.pos) {
            None if forward => left,
            None => at.offset.clamp(1, left),
            Some(_) => 1,
        };
        at = buffer.step_cells(at, steps, forward);
        left -= steps;
    }
    Ok(Motion { wanted_column: window.column_for(at), ..Motion::exclusive(at.pos) })
}

/// To a column of the screen, which under 'virtualedit' need not have a character.
fn to_cell(from: &Origin, motion: Motion, column: usize) -> Motion {
    if from.vi.window().is_virtual() { motion.wanting(column) } else { motion }
}

/// `flag` is the key's letter in 'whichwrap'.
pub(super) fn left(from: &Origin, flag: char) -> Result<Motion> {
    let window = from.vi.window();
    if window.is_virtual() && (from.at.col > 0 || window.cursor_offset() > 0) {
        return by_cells(from, false);
    }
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
    if from.vi.window().is_virtual() {
        return by_cells(from, true);
    }
    let (mut walker, mut is_inclusive) = (from.walker(), false);
    let passes_end = !from.has_operator() && from.vi.allows_line_end() && from.vi.local().resume.get().is_none()
        || from.anchor.is_some() && from.vi.allows_line_end();
    for _ in 0..from.count {
        let (before, has_char) = (walker.pos(), walker.char().is_some());
        if has_char && (walker.forward()? == Step::Within || passes_end) {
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
    let window = from.vi.window();
    if from.has_operator() && from.count == 1 && window.is_virtual() && from.lines.char_at(from.at).is_none() {
        return Ok(Motion { wanted_column: window.wanted_column.get(), ..Motion::exclusive(from.at) });
    }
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
    let motion = Motion::exclusive(from.vi.resting(from.lines, walker.pos()));
    Ok(if from.command.name == "g^" { motion } else { to_cell(from, motion, first_column_in_row(from) + inset) })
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
    let mut walker = from.walker();
    walker.jump(from.lines.left(to).filter(|_| straddles).unwrap_or(to));
    if from.command.name == "g$" {
        return Ok(to_cell(from, Motion::inclusive(walker.pos()), last_column));
    }
    while (walker.is_on_blank() || walker.char().is_none()) && walker.left()? {}
    Ok(Motion::inclusive(walker.pos()))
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
    seek(from, find, find.stops_short && from.count == 1 && !from.vi.is_vi_compatible(';'))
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
