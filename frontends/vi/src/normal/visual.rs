//! Starting, reshaping and ending a selection.

use std::ops::Range;

use super::select::Style;
use super::{Command, VirtualPos};
use crate::motions::LINE_END;
use crate::operators::Operator;
use crate::{Error, Opt, Pos, Result, Shape, Vi};

/// The size of a selection, by which one like it is made elsewhere.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Extent {
    shape: Shape,
    lines: usize,
    /// Its width. Of characters over several lines, the column that they end at. [`LINE_END`] after `$`.
    columns: usize,
}

pub(super) fn shape_named(name: &str) -> Option<Shape> {
    match name {
        "v" => Some(Shape::Chars),
        "V" => Some(Shape::Lines),
        "<C-V>" | "<C-Q>" => Some(Shape::Block),
        _ => None,
    }
}

impl Vi<'_> {
    /// Begins or ends visual mode, for the mouse.
    pub fn set_visual(&self, shape: Option<Shape>) {
        let Some(shape) = shape else { return self.end_visual() };
        if self.window().visual.get().is_none() {
            self.choose_style("mouse");
        }
        self.begin_visual(shape);
    }

    /// Starts a selection at the cursor, or changes the shape of the one that there is.
    pub(super) fn begin_visual(&self, shape: Shape) {
        let window = self.window();
        let wanted = self.wanted_column();
        let was_virtual = window.is_virtual();
        let mut cursor = window.virtual_cursor();
        let is_new = window.visual.replace(Some(shape)).is_none();
        // The cursor stays on the cell that shows it, and must not leap to a column that it only wanted.
        let turns_virtual = window.is_virtual() && !was_virtual && wanted != LINE_END;
        if turns_virtual && self.lines().is_empty_space(cursor.pos) {
            cursor.offset = window.glyph(cursor.pos).width - 1;
        }
        self.select_virtual(if is_new { cursor } else { window.virtual_anchor() }, cursor);
        if !turns_virtual {
            window.wanted_column.set(Some(wanted));
        }
    }

    /// Notes the selection for `gv` and in the marks `<` and `>`.
    fn note_selection(&self, shape: Shape) {
        let window = self.window();
        let buffer = window.buffer();
        let anchor = window.virtual_anchor();
        let cursor = window.virtual_cursor();
        buffer.set_virtual_mark('<', anchor.min(cursor));
        buffer.set_virtual_mark('>', anchor.max(cursor));
        buffer.keys.last_visual.set(Some((shape, self.wanted_column(), cursor < anchor)));
        buffer.visual_mode.set(Some(shape));
    }

    pub(crate) fn end_visual(&self) {
        let window = self.window();
        if let Some(shape) = window.visual.get() {
            let cursor = window.virtual_cursor();
            self.note_selection(shape);
            window.visual.set(None);
            self.set_style(Style::Visual);
            self.set_virtual_cursor(VirtualPos { pos: self.resting(&self.lines(), cursor.pos), ..cursor });
        }
    }

    /// The same for `:`, which like an operator takes the cursor to the start of the selection.
    pub(super) fn end_visual_at_start(&self) {
        if let Some(shape) = self.window().visual.get() {
            let start = self.selected_region(shape, Operator::Filter, None).start;
            self.end_visual();
            self.set_cursor(self.resting(&self.lines(), start));
        }
    }

    pub(super) fn give_up(&self, command: &Command) -> Result<()> {
        let is_idle = self.window().visual.get().is_none() && command.count.is_none() && command.register.is_none();
        self.end_visual();
        self.session
            .keys
            .insert
            .has_left_insert_mode
            .set(command.name.ends_with("<C-N>") && self.flag(Opt::InsertMode));
        if command.name != "<Esc>" {
            self.local().resume.take();
        } else if is_idle {
            // A macro goes on, so this is no error.
            self.session.messages.bell.set(true);
        }
        Ok(())
    }

    pub(super) fn toggle_visual(&self, command: &Command) -> Result<()> {
        let (old, new) = (self.window().visual.get(), shape_named(&command.name));
        let Some(shape) = new.filter(|_| new != old) else {
            self.end_visual();
            return Ok(());
        };
        self.begin_visual(shape);
        if old.is_none() {
            self.choose_style("cmd");
        }
        let (Some(count), None) = (command.count, old) else { return Ok(()) };
        let scaled = |last: Extent| Extent {
            lines: if last.shape == Shape::Chars && last.lines == 1 { 1 } else { last.lines.saturating_mul(count) },
            columns: if last.shape == Shape::Chars && last.lines > 1 {
                last.columns
            } else {
                last.columns.saturating_mul(count)
            },
            ..last
        };
        let columns = count + usize::from(shape == Shape::Chars && self.window().selection_excludes_end());
        let plain = Extent { shape, lines: if shape == Shape::Lines { count } else { 1 }, columns };
        self.select_extent(self.session.keys.normal.last_extent.get().map_or(plain, scaled));
        Ok(())
    }

    pub(super) fn extent(&self, shape: Shape) -> Extent {
        let window = self.window();
        let [start, end] = window.selection_ends();
        let [first, last] = [start, end].map(|at| window.buffer().cells_at(at, window.is_virtual()));
        let columns = match shape {
            _ if window.wanted_column.get() == Some(LINE_END) => LINE_END,
            Shape::Chars if end.pos.line > start.pos.line => last.end - 1,
            Shape::Block => window.block_columns().len(),
            _ => first.end.max(last.end) - first.start.min(last.start),
        };
        Extent { shape, lines: end.pos.line - start.pos.line + 1, columns }
    }

    /// From the cursor on.
    pub(super) fn select_extent(&self, extent: Extent) {
        let (window, lines, cursor) = (self.window(), self.lines(), self.cursor());
        let anchor = window.virtual_cursor();
        let line = cursor.line.saturating_add(extent.lines - 1).min(lines.last());
        let column = match extent.shape {
            _ if extent.columns == LINE_END => LINE_END,
            Shape::Lines => self.wanted_column(),
            Shape::Chars if extent.lines > 1 => extent.columns,
            Shape::Block if window.has_exclusive_selection() => {
                window.cursor_column(true).saturating_add(extent.columns)
            }
            _ => (window.cursor_column(window.is_virtual()) + anchor.offset).saturating_add(extent.columns - 1),
        };
        window.visual.set(Some(extent.shape));
        self.select_virtual(anchor, self.at_column(&lines, line, column).into());
        window.wanted_column.set(Some(column));
    }

    pub(super) fn operate_on_selection(&self, operator: Operator, command: &mut Command) -> Result<()> {
        let (window, repeated) = (self.window(), self.local().repeated_extent.take());
        let is_select_lines = self.session.is_selecting() && window.visual.get() == Some(Shape::Lines);
        let shape = match (window.visual.get().unwrap_or_default(), command.name.as_str()) {
            (Shape::Block, "C" | "D") => {
                window.wanted_column.set(Some(LINE_END));
                Shape::Block
            }
            (Shape::Block, "X" | "Y") => Shape::Block,
            (_, "C" | "D" | "X" | "Y" | "S" | "R") => Shape::Lines,
            (Shape::Chars, "I" | "A") => Shape::Lines,
            _ if is_select_lines && operator != Operator::Delete => {
                self.select_characters_of_lines();
                Shape::Chars
            }
            (shape, _) => shape,
        };
        let mut region = self.selected_region(shape, operator, repeated.map(|extent| extent.columns));
        command.extent = Some(repeated.unwrap_or_else(|| self.extent(shape)));
        if repeated.is_some() {
            (region.start, _) =
                (if shape == Shape::Lines { window.anchor() } else { region.start }, window.visual.take());
        } else {
            self.session.keys.normal.last_extent.set(command.extent);
            self.end_visual();
        }
        if is_select_lines {
            self.buffer()
                .keys
                .last_visual
                .update(|noted| noted.map(|(_, wanted, is_backward)| (Shape::Lines, wanted, is_backward)));
        }
        self.operate(operator, &region, command)
    }

    /// In select mode, lines are worked on as the characters in them.
    fn select_characters_of_lines(&self) {
        let window = self.window();
        let first = window.anchor().min(window.cursor());
        let last = window.anchor().max(window.cursor());
        window.visual.set(Some(Shape::Chars));
        self.select_virtual(Pos::new(first.line, 0).into(), self.lines().end_of(last.line).into());
    }

    /// Deletes any selection without a trace in the registers, for text that takes its place.
    pub(crate) fn delete_selection(&self) -> Result<()> {
        let Some(shape) = self.window().visual.get() else { return Ok(()) };
        let region = self.selected_region(shape, Operator::Delete, None);
        self.end_visual();
        self.set_cursor(region.start);
        self.delete(&region, Some('_'))
    }

    /// `o`, and with `sideways`, `O`, which in a block goes to the other corner of the same line.
    pub(super) fn swap_ends(&self, sideways: bool) -> Result<()> {
        let window = self.window();
        let anchor = window.virtual_anchor();
        let cursor = window.virtual_cursor();
        if !sideways || window.visual.get() != Some(Shape::Block) {
            self.select_virtual(cursor, anchor);
            return Ok(());
        }
        let buffer = window.buffer();
        let Range { start: left, end } = window.block_columns();
        // The right edge of an exclusive selection lies one further on when it is the later end.
        let right = |line: usize| {
            let is_later_end = line == anchor.pos.line.max(cursor.pos.line);
            end - usize::from(!(is_later_end && window.selection_excludes_end()))
        };
        let at = |line, column| {
            let found = buffer.virtual_pos_at(line, column);
            if window.is_virtual() { found } else { found.pos.into() }
        };
        let (anchor_column, cursor_column) = match at(cursor.pos.line, right(cursor.pos.line)) == cursor {
            true => (right(anchor.pos.line), left),
            false => (left, right(cursor.pos.line)),
        };
        self.select_virtual(at(anchor.pos.line, anchor_column), at(cursor.pos.line, cursor_column));
        window.wanted_column.set(Some(cursor_column));
        Ok(())
    }

    /// `gv`. In visual mode, the two selections change places.
    pub(super) fn reselect(&self) -> Result<()> {
        let window = self.window();
        let buffer = window.buffer();
        let lines = self.lines();
        let [Some(first), Some(last)] = ['<', '>'].map(|name| buffer.marks.borrow().get(&name).cloned()) else {
            return Err(Error::Beep);
        };
        if first.pos().line > lines.last() {
            return Err(Error::Beep);
        }
        let noted = buffer.keys.last_visual.get();
        let (shape, _, is_backward) = noted.unwrap_or_default();
        let [anchor, cursor] = if is_backward { [last, first] } else { [first, last] }.map(|mark| {
            let pos = lines.clamp(mark.pos());
            match mark.offset() {
                0 => pos.into(),
                // Text may have been put into the empty space since.
                offset => buffer.virtual_pos_at(pos.line, buffer.cells_at(pos.into(), true).start + offset),
            }
        });
        self.end_visual();
        window.visual.set(Some(shape));
        self.choose_style("cmd");
        self.select_virtual(anchor, cursor);
        let wanted = noted.map(|(_, wanted, _)| wanted);
        if !window.is_virtual() || wanted == Some(LINE_END) {
            window.wanted_column.set(wanted);
        }
        Ok(())
    }

    /// `gn` and `gN`.
    pub(super) fn select_match(&self, command: &Command) -> Result<()> {
        let window = self.window();
        let mut motion = self.follow(self.mover(command)?, command)?;
        if window.visual.replace(Some(Shape::Chars)).is_none() {
            self.choose_style("cmd");
            motion = self.past_last_character(&self.lines(), motion, motion.to, command);
        }
        self.go(motion);
        Ok(())
    }
}
