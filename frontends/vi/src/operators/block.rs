//! Blocks: where their edges fall in each line, and typing into all their lines at once.

use std::ops::Range;

use super::{Region, check_size};
use crate::buffer::{Metrics, Row};
use crate::draft::Draft;
use crate::insert::Entry;
use crate::{Pos, Result, Shape, Vi};

/// Where a screen column falls in a line.
#[derive(Debug, Clone, Copy)]
pub(super) struct Edge {
    /// The character that has the column, or the line's end.
    pub(super) col: usize,
    /// The length of that character, if the column is not its first and so splits it.
    pub(super) split_len: usize,
    /// The columns of a split character on each side. At the line's end, `before` is how far the line falls short.
    pub(super) before: usize,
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

    pub(super) fn is_past_end(self) -> bool {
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
pub(super) struct Cut {
    pub(super) left: Edge,
    pub(super) right: Edge,
    /// The characters wholly within it, and those that it touches.
    pub(super) inner: Range<usize>,
    pub(super) outer: Range<usize>,
}

impl Cut {
    pub(super) fn of(text: &str, columns: &Range<usize>, metrics: Metrics) -> Self {
        let [left, right] = [columns.start, columns.end].map(|column| Edge::of(text, column, metrics));
        let first = left.col + left.split_len;
        Self { left, right, inner: first..right.col.max(first), outer: left.col..right.col + right.split_len }
    }

    /// The columns of split characters that lie outside, to the left and to the right.
    pub(super) fn outside(&self) -> (usize, usize) {
        (if self.left.split_len > 0 { self.left.before } else { 0 }, self.right.after)
    }

    /// As a register holds it, with spaces for parts of characters, and for all of a line that ends before it.
    pub(super) fn text(&self, line: &str, width: usize) -> String {
        if self.left.is_past_end() || self.left.after > width {
            return spaces(width);
        }
        let trailing = if self.right.split_len > 0 { self.right.before } else { 0 };
        [&spaces(self.left.after), &line[self.inner.clone()], &spaces(trailing)].concat()
    }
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
        if appends {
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
            self.set_cursor(Pos::new(self.cursor().line, region.start.col));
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
        let (buffer, start) = (self.buffer(), self.cursor());
        let (first, old_len) = (buffer.track(start), self.lines().len(start.line));
        self.insert(Entry { is_in_block: true, ..entry })?;
        let (metrics, start, cursor) = (self.text_metrics(), first.pos(), self.cursor());
        let (lines, mut draft) = self.draft(start.line);
        let added = lines.len(start.line).saturating_sub(old_len);
        let is_finished = self.local().resume.get().is_none() && !self.session.keys.insert.was_cancelled.get();
        if self.buffer().id != buffer.id || cursor.line != start.line || added == 0 || !is_finished {
            return Ok(false);
        }
        let text = lines.slice(start..Pos::new(start.line, start.col + added));
        check_size(added + column.filter(|_| pads).unwrap_or(0), height)?;
        for row in lines.rows(start.line + 1..start.line + height) {
            draft.yield_point()?;
            let end = Edge { col: row.text.len(), split_len: 0, before: 0, after: 0 };
            let edge = column.map_or(end, |column| Edge::of(&row.text, column, metrics));
            if pads || !edge.is_past_end() {
                edge.insert(&mut draft, &row, &text);
            }
        }
        self.set_cursor(draft.apply(lines)?.pos(cursor));
        Ok(true)
    }
}
