//! Blocks: where their edges fall in each line, and typing into all their lines at once.

use std::ops::Range;

use super::{Region, check_size};
use crate::buffer::{Metrics, Row};
use crate::draft::Draft;
use crate::insert::Entry;
use crate::{Pos, Result, Shape, Vi};

/// Where a screen column falls in a line.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Edge {
    /// The character that has the column, or the line's end.
    pub(crate) col: usize,
    /// The length of that character, if the column is not its first and so splits it.
    pub(crate) split_len: usize,
    /// The columns of a split character on each side. At the line's end, `before` is how far the line falls short.
    pub(crate) before: usize,
    pub(super) after: usize,
}

impl Edge {
    pub(super) fn of(text: &str, column: usize, metrics: Metrics) -> Self {
        let plain = text.bytes().take(column.saturating_add(1)).take_while(|byte| matches!(byte, b' '..=b'~')).count();
        let skipped = plain.saturating_sub(1);
        let mut reached = skipped;
        for glyph in metrics.glyphs(&text[skipped..], skipped) {
            let (col, end) = (skipped + glyph.col, glyph.column + glyph.width);
            if reached == column {
                return Self { col, split_len: 0, before: 0, after: 0 };
            } else if end > column {
                return Self { col, split_len: glyph.len, before: column - reached, after: end - column };
            }
            reached = end;
        }
        Self { col: text.len(), split_len: 0, before: column - reached, after: 0 }
    }

    pub(crate) fn is_past_end(self) -> bool {
        self.split_len == 0 && self.before > 0
    }

    /// Inserts `text` at the column. Spaces fill a short line, and take the place of a split tab.
    pub(super) fn insert(self, draft: &mut Draft, row: &Row, text: &str) {
        let at = row.start + self.col;
        if self.before == 0 {
            return draft.push(at..at, text);
        }
        let (tab, after) = if row.text[self.col..].starts_with('\t') { (1, self.after) } else { (0, 0) };
        draft.push(at..at + tab, &[&spaces(self.before), text, &spaces(after)].concat());
    }
}

pub(super) fn spaces(count: usize) -> String {
    " ".repeat(count)
}

/// What a block has of one line.
pub(crate) struct Cut {
    pub(crate) left: Edge,
    pub(crate) right: Edge,
    /// The characters wholly within it, and those that it touches.
    pub(super) inner: Range<usize>,
    pub(crate) outer: Range<usize>,
}

impl Cut {
    pub(crate) fn of(text: &str, columns: &Range<usize>, metrics: Metrics) -> Self {
        let [left, right] = [columns.start, columns.end].map(|column| Edge::of(text, column, metrics));
        let first = left.col + left.split_len;
        Self { left, right, inner: first..right.col.max(first), outer: left.col..right.col + right.split_len }
    }

    /// The columns of split characters that lie outside, to the left and to the right.
    pub(super) fn outside(&self) -> (usize, usize) {
        (if self.left.split_len > 0 { self.left.before } else { 0 }, self.right.after)
    }

    /// As a register holds it, with spaces for parts of characters, and for all of a line that ends before it.
    /// With `pads`, a line that ends within it is filled out too.
    pub(super) fn text(&self, line: &str, width: usize, pads: bool) -> String {
        if self.left.is_past_end() || self.left.after > width {
            return spaces(width);
        }
        let trailing = if self.right.split_len > 0 || pads { self.right.before } else { 0 };
        [&spaces(self.left.after), &line[self.inner.clone()], &spaces(trailing)].concat()
    }
}

/// What typing has added to a line. That starts at `expected`, unless it is plain that it went in somewhere else.
fn added_text(old: &str, new: &str, expected: usize) -> Option<Range<usize>> {
    let added = new.len().checked_sub(old.len()).filter(|added| *added > 0)?;
    let fits =
        |at: &usize| old.split_at_checked(*at).is_some_and(|(head, tail)| new.starts_with(head) && new.ends_with(tail));
    let common = old.chars().zip(new.chars()).map_while(|(old, new)| (old == new).then(|| old.len_utf8())).sum();
    let start = [expected, common].into_iter().find(fits).unwrap_or(expected);
    Some(new.floor_char_boundary(start)..new.floor_char_boundary(start + added))
}

impl Vi<'_> {
    /// `I` and `A` on a selection.
    pub(super) fn insert_beside(&self, region: &Region, appends: bool, count: usize) -> Result<()> {
        let (lines, entry) = (self.lines(), Entry { count, ..Entry::default() });
        if region.shape != Shape::Block {
            self.set_cursor(match (appends, region.shape) {
                (false, Shape::Lines) => region.start,
                (false, _) if region.end.line > region.start.line => Pos::new(region.start.line, 0),
                (false, _) => region.start,
                (true, Shape::Lines) => lines.right(region.end).unwrap_or(region.end),
                (true, _) => region.end,
            });
            drop(lines);
            return self.insert(entry);
        }
        let column = match appends {
            true if region.reaches_line_ends() => None,
            true => Some(region.columns.end),
            false => Some(region.columns.start),
        };
        let (line, mut start) = (region.start.line, region.start);
        if let Some(column) = column.filter(|_| region.is_virtual) {
            start = self.fill_to_column(line, column, true)?;
        } else if appends {
            let edge = column.map(|column| Edge::of(&lines.line(line), column, self.text_metrics()));
            start = edge.map_or(lines.end_of(line), |edge| Pos::new(line, edge.col + edge.split_len));
            let padding = edge.filter(|edge| edge.is_past_end()).map_or(0, |edge| edge.before);
            check_size(padding, 1)?;
            self.replace(start..start, &spaces(padding))?;
            start.col += padding;
        }
        drop(lines);
        self.set_cursor(start);
        if self.insert_in_lines(entry, region.lines().len(), column, appends)? {
            self.set_virtual_cursor(match region.is_virtual {
                true => self.buffer().virtual_pos_at(self.cursor().line, region.columns.start),
                false => Pos::new(self.cursor().line, region.start.col).into(),
            });
        }
        Ok(())
    }

    /// Runs insert mode, and copies what is typed to `column`, or the end, of the next lines. False if nothing is.
    pub(super) fn insert_in_lines(
        &self,
        entry: Entry,
        height: usize,
        column: Option<usize>,
        pads: bool,
    ) -> Result<bool> {
        let buffer = self.buffer();
        let first = buffer.track(self.cursor());
        let old = self.lines().line(self.cursor().line).into_owned();
        self.insert(Entry { is_in_block: true, ..entry })?;
        let (metrics, start, cursor) = (self.text_metrics(), first.pos(), self.cursor());
        let (lines, mut draft) = self.draft(start.line);
        let is_finished = self.local().resume.get().is_some() || !self.session.keys.insert.was_cancelled.get();
        if self.buffer().id != buffer.id || cursor.line != start.line || !is_finished {
            return Ok(false);
        }
        let new = lines.line(start.line).into_owned();
        let Some(added) = added_text(&old, &new, start.col) else { return Ok(false) };
        // The cursor was moved before anything was typed. After `$`, short lines still get the text at their ends.
        let fills = column.is_some();
        let column = match added.start {
            at if at == start.col => column,
            0 if !fills => return Ok(false),
            at => Some(metrics.advance(&new[..at], 0)),
        };
        let text = &new[added];
        check_size(text.len() + column.filter(|_| pads).unwrap_or(0), height)?;
        for row in lines.rows(start.line + 1..start.line + height) {
            draft.yield_point()?;
            let end = Edge { col: row.text.len(), split_len: 0, before: 0, after: 0 };
            let edge = column.map_or(end, |column| Edge::of(&row.text, column, metrics));
            if pads || !edge.is_past_end() {
                if edge.is_past_end() && !fills { end } else { edge }.insert(&mut draft, &row, text);
            }
        }
        self.set_cursor(draft.apply(lines)?.pos(cursor));
        Ok(true)
    }
}
