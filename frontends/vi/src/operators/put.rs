//! Putting a register's text into the buffer.

use std::ops::Range;

use super::block::{Edge, spaces};
use super::indent::indent_of;
use super::{Operator, check_size};
use crate::buffer::Row;
use crate::registers::Register;
use crate::{Pos, Result, Shape, Vi};

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Placement {
    pub(crate) count: usize,
    pub(crate) after: bool,
    /// The cursor ends just past the new text.
    pub(crate) follow: bool,
}

impl Vi<'_> {
    /// As `p`, `P`, `gp` and `gP`.
    pub fn put(&self, register: &Register, count: usize, after: bool, follow: bool) -> Result<()> {
        let (how, old_count) = (Placement { count: count.max(1), after, follow }, self.lines().count());
        match register.shape {
            Shape::Chars => self.put_chars(&register.text, how),
            Shape::Lines if !register.text.ends_with('\n') => self.put_lines(&format!("{}\n", register.text), how),
            Shape::Lines => self.put_lines(&register.text, how),
            Shape::Block => self.put_block(register, how),
        }?;
        let lines = self.lines();
        self.set_cursor(self.resting(&lines, self.cursor()));
        let added = lines.count().saturating_sub(old_count);
        self.report_count(added, if added == 1 { "more line" } else { "more lines" });
        Ok(())
    }

    /// New lines go beside a closed fold, and not into it.
    pub(crate) fn go_to_edge_of_fold(&self, is_last: bool) {
        let cursor = self.cursor();
        if let Some(fold) = self.closed_fold(cursor.line) {
            self.set_cursor(Pos::new(if is_last { fold.end - 1 } else { fold.start }, cursor.col));
        }
    }

    /// The unwrapped column before the cursor, or after it.
    fn column_to_put_at(&self, after: bool) -> usize {
        let window = self.window();
        let is_virtual = window.has_virtual_edit("all");
        let cells = self.buffer().cells_at(window.virtual_cursor(), is_virtual);
        if after && (is_virtual || self.lines().char_at(window.cursor()).is_some()) { cells.end } else { cells.start }
    }

    fn put_chars(&self, text: &str, how: Placement) -> Result<()> {
        if text.is_empty() {
            self.note_empty_step();
            self.mark_span(self.cursor(), self.cursor());
            return Ok(());
        }
        let cursor = self.cursor();
        let at = match self.window().has_virtual_edit("all") {
            true => self.fill_to_column(cursor.line, self.column_to_put_at(how.after), true)?,
            false => self.lines().right(cursor).filter(|_| how.after).unwrap_or(cursor),
        };
        let Range { start, end } = self.insert_copies(at, text, how.count)?;
        let last = self.lines().left(end).unwrap_or(end);
        self.mark_span(start, last);
        self.set_cursor(match how.follow {
            true => end,
            false if end.line == start.line => last,
            false => start,
        });
        Ok(())
    }

    fn put_lines(&self, text: &str, how: Placement) -> Result<()> {
        let at = Pos::new(self.cursor().line + usize::from(how.after), 0);
        let (Range { start, end }, lines) = (self.insert_copies(at, text, how.count)?, self.lines());
        self.mark_span(start, lines.clamp_to_char(lines.end_of(end.line - 1)));
        self.set_cursor(if how.follow { end } else { lines.home(start.line) });
        Ok(())
    }

    fn put_block(&self, register: &Register, how: Placement) -> Result<()> {
        let (metrics, cursor) = (self.text_metrics(), self.cursor());
        let (lines, mut draft) = self.draft(cursor.line);
        let column = self.column_to_put_at(how.after);
        let height = register.text.split('\n').count();
        check_size(register.text.len(), how.count)?;
        check_size(register.width.saturating_mul(how.count).saturating_add(column), height)?;
        let (mut rows, mut new_lines) = (lines.rows(cursor.line..cursor.line + height), String::new());
        let (mut start, mut end) = (cursor, cursor);
        for (line, piece) in (cursor.line..).zip(register.text.split('\n')) {
            draft.yield_point()?;
            let row = rows.next().unwrap_or(Row { line, start: 0, text: "".into() });
            let edge = Edge::of(&row.text, column, metrics);
            let padded = [piece, &spaces(register.width.saturating_sub(metrics.advance(piece, 0)))].concat();
            let text = padded.repeat(how.count - 1) + if edge.col < row.text.len() { &padded } else { piece };
            if line < lines.count() {
                edge.insert(&mut draft, &row, &text);
            } else {
                new_lines.extend([&spaces(column), &text, "\n"]);
            }
            end = Pos::new(line, edge.col + edge.before + text.len() + edge.after);
            start = if line == cursor.line { Pos::new(line, edge.col + edge.before) } else { start };
        }
        drop(rows);
        draft.push_text(&lines, Pos::new(lines.count(), 0)..Pos::new(lines.count(), 0), &new_lines);
        let drift = draft.commit(lines)?;
        let (start, end) = (drift.pos(start), drift.pos(end));
        self.mark_span(start, Pos::new(end.line, end.col.saturating_sub(1)));
        self.set_cursor(if how.follow { end } else { start });
        Ok(())
    }

    /// Whole lines, shifted so that the first has the indent of the cursor's line.
    pub(crate) fn reindented(&self, register: Register) -> Result<Register> {
        if register.shape != Shape::Lines {
            return Ok(register);
        }
        let (indents, mut first, mut text) = (self.indents(), None, String::new());
        let wanted = indents.width(&self.lines(), self.cursor().line);
        for line in register.text.split_inclusive('\n') {
            self.yield_point()?;
            let indent = indent_of(line);
            let width = indents.metrics.advance(indent, 0);
            let width = if line == "\n" { 0 } else { (width + wanted).saturating_sub(*first.get_or_insert(width)) };
            text.extend([&indents.blanks(0..width)?, &line[indent.len()..]]);
            check_size(text.len(), 1)?;
        }
        Ok(Register { text, ..register })
    }

    /// Puts a register in the place of the selection, which goes to the register `keeps`.
    pub(crate) fn put_over_selection(&self, register: &Register, how: Placement, keeps: Option<char>) -> Result<()> {
        let Some(shape) = self.window().visual.get() else {
            if register.shape == Shape::Lines {
                self.go_to_edge_of_fold(how.after);
            }
            return self.put(register, how.count, how.after, how.follow);
        };
        let region = self.selected_region(shape, Operator::Delete, None);
        check_size(register.text.len(), how.count)?;
        self.end_visual();
        self.set_virtual_cursor(region.ends()[0]);
        self.forget_select();
        self.delete(&region, keeps)?;
        let (lines, cursor) = (self.lines(), self.cursor());
        let (was_emptied, is_below) = (lines.text.is_empty(), cursor.line < region.start.line);
        drop(lines);
        let put = |register: &Register, after| self.put(register, how.count, after, how.follow);
        match (shape, register.shape) {
            (Shape::Lines, _) => put(&register.clone().into_lines(), is_below)?,
            (Shape::Chars, Shape::Lines) => {
                self.replace(cursor..cursor, "\n")?;
                self.set_cursor(cursor);
                put(register, true)?;
            }
            (Shape::Block, Shape::Lines) => {
                self.set_cursor(if how.after { region.origin } else { cursor });
                put(register, how.after)?;
            }
            (Shape::Block, Shape::Chars) if !register.text.contains('\n') => {
                self.put_in_lines(&register.text.repeat(how.count), region.lines().len(), how.follow)?;
            }
            _ => put(register, false)?,
        }
        let (buffer, lines) = (self.buffer(), self.lines());
        if was_emptied && lines.count() > 1 && lines.len(lines.last()) == 0 {
            let cursor = self.cursor();
            self.replace_lines(lines.last()..lines.count(), "")?;
            self.set_cursor(cursor);
        }
        for (selected, changed) in [('<', '['), ('>', ']')] {
            let is_past = selected == '>' && self.window().has_exclusive_selection();
            let place = |pos| self.lines().right(pos).filter(|_| is_past).unwrap_or(pos);
            buffer.mark(changed).into_iter().for_each(|pos| buffer.set_mark(selected, place(pos)));
        }
        Ok(())
    }

    /// Puts text of one line at the cursor's screen column, in each line from the cursor's that reaches it.
    fn put_in_lines(&self, text: &str, height: usize, follow: bool) -> Result<()> {
        let (metrics, cursor) = (self.text_metrics(), self.cursor());
        let (lines, mut draft) = self.draft(cursor.line);
        let column = self.buffer().glyph_at(cursor, metrics).column;
        check_size(text.len(), height)?;
        for row in lines.rows(cursor.line..cursor.line + height) {
            draft.yield_point()?;
            let edge = Edge::of(&row.text, column, metrics);
            if !edge.is_past_end() {
                draft.push(row.start + edge.col..row.start + edge.col, text);
            }
        }
        let cursor = draft.commit(lines)?.pos(cursor);
        let end = Pos::new(cursor.line, cursor.col + text.len());
        let last = self.lines().left(end).unwrap_or(end);
        self.mark_span(cursor, last);
        self.set_cursor(if follow { end } else { last });
        Ok(())
    }

    /// After the cursor, or in the place of the selection. The cursor ends on the last character.
    pub(crate) fn paste_in_normal_mode(&self, text: String) -> Result<()> {
        let after = self.window().visual.get().is_none();
        self.delete_selection()?;
        self.put_chars(&text, Placement { count: 1, after, follow: true })?;
        self.set_cursor(self.lines().left(self.cursor()).unwrap_or(self.cursor()));
        Ok(())
    }
}
