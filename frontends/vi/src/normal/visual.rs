//! Starting, reshaping and ending a selection.

use super::Command;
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
        let (window, wanted) = (self.window(), self.wanted_column());
        if shape.is_none() {
            return self.end_visual();
        } else if window.visual.get().is_none() {
            window.set_cursor(window.cursor());
        }
        window.visual.set(shape);
        window.wanted_column.set(Some(wanted));
    }

    /// Notes the selection for `gv` and in the marks `<` and `>`.
    fn note_selection(&self, shape: Shape) {
        let (window, buffer) = (self.window(), self.buffer());
        let (anchor, cursor) = (window.anchor(), window.cursor());
        buffer.set_mark('<', anchor.min(cursor));
        buffer.set_mark('>', anchor.max(cursor));
        buffer.keys.last_visual.set(Some((shape, self.wanted_column(), cursor < anchor)));
    }

    pub(crate) fn end_visual(&self) {
        let window = self.window();
        if let Some(shape) = window.visual.get() {
            self.note_selection(shape);
            window.visual.set(None);
            window.set_cursor(self.resting(&self.lines(), window.cursor()));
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
        self.set_visual(new.filter(|_| new != old));
        let (Some(count), None, Some(shape)) = (command.count, old, new) else { return Ok(()) };
        let scaled = |last: Extent| Extent {
            lines: if last.shape == Shape::Chars && last.lines == 1 { 1 } else { last.lines.saturating_mul(count) },
            columns: if last.shape == Shape::Chars && last.lines > 1 {
                last.columns
            } else {
                last.columns.saturating_mul(count)
            },
            ..last
        };
        let plain = Extent { shape, lines: if shape == Shape::Lines { count } else { 1 }, columns: count };
        self.select_extent(self.session.keys.normal.last_extent.get().map_or(plain, scaled));
        Ok(())
    }

    pub(super) fn extent(&self, shape: Shape) -> Extent {
        let (window, buffer, metrics) = (self.window(), self.buffer(), self.text_metrics());
        let (start, end) = (window.anchor().min(window.cursor()), window.anchor().max(window.cursor()));
        let [first, last] = [start, end].map(|pos| buffer.glyph_at(pos, metrics));
        let columns = match shape {
            _ if window.wanted_column.get() == Some(LINE_END) => LINE_END,
            Shape::Chars if end.line > start.line => last.column + last.width - 1,
            _ => (first.column + first.width).max(last.column + last.width) - first.column.min(last.column),
        };
        Extent { shape, lines: end.line - start.line + 1, columns }
    }

    /// From the cursor on.
    pub(super) fn select_extent(&self, extent: Extent) {
        let (window, lines, cursor) = (self.window(), self.lines(), self.cursor());
        let line = cursor.line.saturating_add(extent.lines - 1).min(lines.last());
        let column = match extent.shape {
            _ if extent.columns == LINE_END => LINE_END,
            Shape::Lines => self.wanted_column(),
            Shape::Chars if extent.lines > 1 => extent.columns,
            _ => window.cursor_column(false).saturating_add(extent.columns - 1),
        };
        window.visual.set(Some(extent.shape));
        window.select(cursor, self.at_column(&lines, line, column));
        window.wanted_column.set(Some(column));
    }

    pub(super) fn operate_on_selection(&self, operator: Operator, command: &mut Command) -> Result<()> {
        let (window, repeated) = (self.window(), self.local().repeated_extent.take());
        let shape = match (window.visual.get().unwrap_or_default(), command.name.as_str()) {
            (Shape::Block, "C" | "D") => {
                window.wanted_column.set(Some(LINE_END));
                Shape::Block
            }
            (Shape::Block, "X" | "Y") => Shape::Block,
            (_, "C" | "D" | "X" | "Y" | "S" | "R") => Shape::Lines,
            (Shape::Chars, "I" | "A") => Shape::Lines,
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
        self.session.keys.variables.operator.replace(command.name.clone());
        self.operate(operator, &region, command)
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
        let (window, lines) = (self.window(), self.lines());
        let (anchor, cursor) = (window.anchor(), window.cursor());
        if !sideways || window.visual.get() != Some(Shape::Block) {
            window.select(cursor, anchor);
            return Ok(());
        }
        let [first, last] = [anchor, cursor].map(|corner| window.glyph(corner));
        let mut edges = [first.column.min(last.column), (first.column + first.width).max(last.column + last.width) - 1];
        if self.at_column(&lines, cursor.line, edges[1]) == cursor {
            edges.reverse();
        }
        window.select(self.at_column(&lines, anchor.line, edges[0]), self.at_column(&lines, cursor.line, edges[1]));
        window.wanted_column.set(Some(edges[1]));
        Ok(())
    }

    /// `gv`. In visual mode, the two selections change places.
    pub(super) fn reselect(&self) -> Result<()> {
        let (window, buffer, lines) = (self.window(), self.buffer(), self.lines());
        let (Some(first), Some(last)) = (buffer.mark('<'), buffer.mark('>')) else { return Err(Error::Beep) };
        let noted = buffer.keys.last_visual.get();
        let (shape, _, is_backward) = noted.unwrap_or_default();
        let [anchor, cursor]: [Pos; 2] =
            if is_backward { [last, first] } else { [first, last] }.map(|pos| lines.clamp(pos));
        if first.line > lines.last() {
            return Err(Error::Beep);
        }
        self.end_visual();
        window.visual.set(Some(shape));
        window.select(anchor, cursor);
        window.wanted_column.set(noted.map(|(_, wanted, _)| wanted));
        Ok(())
    }

    /// `gn` and `gN`.
    pub(super) fn select_match(&self, command: &Command) -> Result<()> {
        let motion = self.follow(self.mover(command)?, command)?;
        self.window().visual.set(Some(Shape::Chars));
        self.go(motion);
        Ok(())
    }
}
