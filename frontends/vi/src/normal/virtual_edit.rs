//! 'virtualedit': a cursor inside a tab or past the end of its line.
//!
//! The core's cursor stays on the tab or the line's end. How far it is beyond that follows from the window's wanted
//! column, so whatever sets the cursor also takes it out of empty space.

use std::ops::Range;

use crate::motions::LINE_END;
use crate::operators::check_size;
use crate::{Buffer, Lines, Opt, Pos, Result, Shape, Value, Vi, Window};

/// A position, and a number of cells further on within a tab or past the end of the line.
///
/// In `"a\tb"`, the fourth cell is column 1 with offset 2. On any other character the offset is 0.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct VirtualPos {
    pub(crate) pos: Pos,
    pub(crate) offset: usize,
}

impl From<Pos> for VirtualPos {
    fn from(pos: Pos) -> Self {
        Self { pos, offset: 0 }
    }
}

impl Lines {
    /// Whether a position is on a tab or the end of its line, where the cursor can be on any cell.
    pub(crate) fn is_empty_space(&self, pos: Pos) -> bool {
        matches!(self.char_at(pos), None | Some('\t'))
    }
}

impl Buffer {
    /// The unwrapped columns of the character at a position, or with `is_virtual`, of one cell of empty space.
    pub(crate) fn cells_at(&self, at: VirtualPos, is_virtual: bool) -> Range<usize> {
        let glyph = self.glyph_at(at.pos, self.text_metrics());
        match is_virtual && self.lines().is_empty_space(at.pos) {
            true => glyph.column + at.offset..glyph.column + at.offset + 1,
            false => glyph.column..glyph.column + glyph.width,
        }
    }

    /// What is in an unwrapped column.
    pub(crate) fn virtual_pos_at(&self, line: usize, column: usize) -> VirtualPos {
        let glyph = self.glyph_at_column(line, column, self.text_metrics());
        let pos = Pos::new(line, glyph.col);
        let offset = if self.lines().is_empty_space(pos) { column.saturating_sub(glyph.column) } else { 0 };
        VirtualPos { pos, offset }
    }

    /// `count` cells of empty space or characters further on, or back, within the line.
    pub(crate) fn step_cells(&self, at: VirtualPos, count: usize, forward: bool) -> VirtualPos {
        let cells = self.cells_at(at, true);
        let column = if forward { cells.end + count - 1 } else { cells.start.saturating_sub(count) };
        self.virtual_pos_at(at.pos.line, column)
    }
}

impl Window {
    /// Whether 'virtualedit' has a word.
    pub fn has_virtual_edit(&self, word: &str) -> bool {
        let own =
            Some(self.options.get(Opt::VirtualEdit)).filter(|it| matches!(it, Value::String(it) if !it.is_empty()));
        let words = own.or_else(|| Some(self.session.upgrade()?.editor.options.get(Opt::VirtualEdit)));
        matches!(words, Some(Value::String(words)) if words.contains(word))
    }

    /// Whether the cursor may be in empty space in the present mode. It is then drawn on its own cell of a tab.
    pub fn is_virtual(&self) -> bool {
        let is_inserting = || self.session.upgrade().is_some_and(|session| session.mode().is_inserting());
        self.has_virtual_edit("all")
            || self.visual.get() == Some(Shape::Block) && self.has_virtual_edit("block")
            || self.has_virtual_edit("insert") && is_inserting()
    }

    /// How many cells the cursor is beyond the start of its tab, or the end of its line.
    pub fn cursor_offset(&self) -> usize {
        self.wanted_column.get().map_or(0, |column| self.offset_towards(self.cursor(), column))
    }

    /// The offset that a cursor at `pos` has if it wants a column.
    pub(crate) fn offset_towards(&self, pos: Pos, column: usize) -> usize {
        if column == LINE_END || !self.is_virtual() || !self.buffer().lines().is_empty_space(pos) {
            return 0;
        }
        let glyph = self.glyph(pos);
        let offset = column.saturating_sub(glyph.column);
        if glyph.len == 0 { offset } else { offset.min(glyph.width - 1) }
    }

    pub(crate) fn virtual_cursor(&self) -> VirtualPos {
        VirtualPos { pos: self.cursor(), offset: self.cursor_offset() }
    }

    /// The other end of the selection, or the cursor.
    pub(crate) fn virtual_anchor(&self) -> VirtualPos {
        if self.visual.get().is_none() {
            return self.virtual_cursor();
        }
        let anchor = self.anchor();
        let noted = self.session.upgrade().map(|session| session.keys.normal.anchor.get());
        noted.filter(|noted| noted.pos == anchor && self.is_virtual()).unwrap_or(anchor.into())
    }

    /// The wanted column that puts the cursor at an offset, if it has one.
    pub(crate) fn column_for(&self, at: VirtualPos) -> Option<usize> {
        (at.offset > 0).then(|| self.glyph(at.pos).column + at.offset)
    }
}

impl Vi<'_> {
    pub(crate) fn set_virtual_cursor(&self, at: VirtualPos) {
        let window = self.window();
        window.set_cursor(at.pos);
        window.wanted_column.set(window.column_for(at).filter(|_| window.is_virtual()));
    }

    /// Sets both ends of the selection.
    pub(crate) fn select_virtual(&self, anchor: VirtualPos, cursor: VirtualPos) {
        self.window().select(anchor.pos, cursor.pos);
        self.session.keys.normal.anchor.set(anchor);
        self.set_virtual_cursor(cursor);
    }

    /// Makes a character start at an unwrapped column: a tab there becomes spaces, and with `pads`, a short line grows.
    pub(crate) fn fill_to_column(&self, line: usize, column: usize, pads: bool) -> Result<Pos> {
        let buffer = self.buffer();
        let VirtualPos { pos, offset } = buffer.virtual_pos_at(line, column);
        let glyph = buffer.glyph_at(pos, buffer.text_metrics());
        if offset == 0 || glyph.len == 0 && !pads {
            return Ok(pos);
        }
        check_size(offset, 1)?;
        let spaces = " ".repeat(if glyph.len == 0 { offset } else { glyph.width });
        self.replace(pos..Pos::new(line, pos.col + glyph.len), &spaces)?;
        Ok(Pos::new(line, pos.col + offset))
    }

    /// Turns the empty space before the cursor into spaces, so that text can go there.
    pub(crate) fn fill_virtual_columns(&self) -> Result<()> {
        let window = self.window();
        if window.cursor_offset() > 0 {
            let cursor = window.virtual_cursor();
            let column = self.buffer().cells_at(cursor, true).start;
            self.set_cursor(self.fill_to_column(cursor.pos.line, column, true)?);
        }
        Ok(())
    }

    /// Moves the cursor by one cell, if that is a move within empty space.
    pub(crate) fn step_virtually(&self, forward: bool) -> bool {
        let window = self.window();
        let moves = match forward {
            true => window.is_virtual() && self.lines().is_empty_space(window.cursor()),
            false => window.cursor_offset() > 0,
        };
        if moves {
            self.set_virtual_cursor(self.buffer().step_cells(window.virtual_cursor(), 1, forward));
        }
        moves
    }
}
