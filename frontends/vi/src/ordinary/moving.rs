//! The keys that move the cursor, and with Shift, select.

use crate::motions::Class;
use crate::{Lines, Pos, Result, Vi};

/// Each is forward or backward.
#[derive(Clone, Copy)]
pub(super) enum Move {
    Character(bool),
    Word(bool),
    Row(bool),
    Page(bool),
    EdgeOfLine(bool),
    EdgeOfText(bool),
}

impl Move {
    /// Also whether it selects.
    pub(super) fn named(key: &str) -> Option<(Self, bool)> {
        let step = match &*key.replace("S-", "") {
            name @ ("<Left>" | "<Right>") => Self::Character(name == "<Right>"),
            name @ ("<C-Left>" | "<C-Right>") => Self::Word(name == "<C-Right>"),
            name @ ("<Up>" | "<Down>") => Self::Row(name == "<Down>"),
            name @ ("<PageUp>" | "<PageDown>") => Self::Page(name == "<PageDown>"),
            name @ ("<Home>" | "<End>") => Self::EdgeOfLine(name == "<End>"),
            name @ ("<C-Home>" | "<C-End>") => Self::EdgeOfText(name == "<C-End>"),
            _ => return None,
        };
        Some((step, key.contains("S-")))
    }
}

/// One character on, where a line's end is one too.
fn beside(lines: &Lines, at: Pos, forward: bool) -> Option<Pos> {
    match forward {
        true => lines.right(at).or((at.line < lines.last()).then_some(Pos::new(at.line + 1, 0))),
        false => lines.left(at).or_else(|| Some(lines.end_of(at.line.checked_sub(1)?))),
    }
}

impl Vi<'_> {
    pub(super) fn make_move(&self, step: Move, selects: bool) -> Result<()> {
        let (window, lines, at, selection) = (self.window(), self.lines(), self.cursor(), self.selection());
        let anchor = if window.visual.get().is_some() { window.anchor() } else { at };
        let column = window.wanted_column.get().unwrap_or_else(|| window.glyph(at).column);
        let edge = |forward| if forward { lines.end_of(lines.last()) } else { Pos::default() };
        let to = match step {
            Move::Character(true) if !selects && !selection.is_empty() => lines.clamp(selection.end),
            Move::Character(false) if !selects && !selection.is_empty() => selection.start,
            Move::Character(forward) => beside(&lines, at, forward).unwrap_or(at),
            Move::Word(forward) => self.past_word(&lines, at, forward)?,
            Move::Row(forward) => self.next_row(&lines, at, column, forward).unwrap_or(edge(forward)),
            Move::Page(forward) => {
                let rows = window.area.get().height.saturating_sub(1).max(1);
                let mut path = std::iter::successors(Some(at), |at| self.next_row(&lines, *at, column, forward));
                let to = path.nth(rows);
                to.inspect(|to| window.set_top((window.top() + to.line).saturating_sub(at.line)));
                to.unwrap_or(edge(forward))
            }
            Move::EdgeOfLine(true) => lines.end_of(at.line),
            Move::EdgeOfLine(false) => {
                Some(lines.first_nonblank(at.line)).filter(|indent| *indent != at).unwrap_or(Pos::new(at.line, 0))
            }
            Move::EdgeOfText(forward) => edge(forward),
        };
        self.select_between(if selects { anchor } else { to }, to);
        window.wanted_column.set(matches!(step, Move::Row(_) | Move::Page(_)).then_some(column));
        Ok(())
    }

    /// The row of the screen above or below, which may be of the same line.
    fn next_row(&self, lines: &Lines, at: Pos, column: usize, forward: bool) -> Option<Pos> {
        let (window, metrics) = (self.window(), self.window().metrics());
        let last_row = |line| window.glyph(lines.end_of(line)).column.saturating_sub(1).checked_div(metrics.wrap);
        let last_row = |line| last_row(line).unwrap_or(0);
        let row = window.glyph(at).column.checked_div(metrics.wrap).unwrap_or(0).min(last_row(at.line));
        let (line, row) = match forward {
            true if row < last_row(at.line) => (at.line, row + 1),
            true => (Some(at.line + 1).filter(|line| *line <= lines.last())?, 0),
            false if row > 0 => (at.line, row - 1),
            false => at.line.checked_sub(1).map(|line| (line, last_row(line)))?,
        };
        let column = row * metrics.wrap + column.checked_rem(metrics.wrap).unwrap_or(column);
        Some(lines.clamp(Pos::new(line, self.buffer().glyph_at_column(line, column, metrics).col)))
    }

    /// Over any blanks and the word behind them, or over one line's end.
    fn past_word(&self, lines: &Lines, mut at: Pos, forward: bool) -> Result<Pos> {
        let (classes, start, mut word) = (self.classes(false), at, Class::Blank);
        while let Some(next) = beside(lines, at, forward) {
            let passed = lines.char_at(at.min(next));
            if passed.is_none() {
                return Ok(if at == start { next } else { at });
            } else if word != Class::Blank && classes.of(passed) != word {
                break;
            }
            (at, word) = (next, classes.of(passed));
            self.yield_point()?;
        }
        Ok(at)
    }
}
