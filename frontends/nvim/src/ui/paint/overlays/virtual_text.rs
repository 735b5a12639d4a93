//! Text that is shown in a line and is no part of it. It is drawn last, so that no colour of the line's lies over it.

use ropewalk_core::direct::{Blending, Extmark, Placement, VirtualText};
use ropewalk_vi::{Lines, Shape, Window};

use super::Trailer;
use crate::ui::grid::Cell;
use crate::ui::paint::rows::{Row, Rows};
use crate::ui::paint::{Painter, width_of};

fn width(text: &VirtualText) -> usize {
    text.labels.iter().map(|label| width_of(&label.text)).sum()
}

fn is_selected(window: &Window, lines: &Lines, offset: usize) -> bool {
    let pos = lines.pos(offset);
    let start = window.anchor().min(window.cursor());
    let end = window.anchor().max(window.cursor());
    match window.visual.get() {
        None => false,
        Some(Shape::Chars) => (start..=end).contains(&pos),
        Some(_) if !(start.line..=end.line).contains(&pos.line) => false,
        Some(Shape::Lines) => true,
        Some(Shape::Block) => window.block_columns().contains(&window.glyph(pos).column),
    }
}

impl Painter<'_> {
    /// `trailers` are those of plugins, which come first. Of `marks`, the topmost is last.
    pub(super) fn virtual_text(
        &mut self,
        window: &Window,
        lines: &Lines,
        rows: &Rows,
        trailers: &[Trailer],
        marks: &[Extmark],
    ) {
        rows.rows.iter().for_each(|row| self.colour_inline_text(rows, row));
        if trailers.is_empty() && marks.is_empty() {
            return;
        }
        for of_line in rows.rows.chunk_by(|row, next| row.line == next.line).filter(|rows| !rows[0].is_fold) {
            let span = lines.span(of_line[0].line);
            let is_here = |offset: usize| (span.start..=span.end).contains(&offset);
            let here = marks.iter().filter(|mark| is_here(mark.start.0));
            let texts: Vec<_> =
                here.filter_map(|it| Some((it.start.0, it.decoration.virtual_text.as_ref()?))).collect();
            let last = &of_line[of_line.len() - 1];
            if let Some(end) = last.end {
                let mut column = rows.columns.start + end + 1;
                for (_, text, look) in trailers.iter().filter(|(offset, ..)| is_here(*offset)) {
                    let pen = self.palette.number(*look);
                    column = self.write(last.row, column..rows.columns.end, text, pen);
                }
                self.after_line(rows, last.row, column, &texts);
            }
            self.over_line(window, lines, rows, of_line, &texts);
        }
    }

    fn colour_inline_text(&mut self, rows: &Rows, row: &Row) {
        for inline in &row.inline {
            let column = rows.columns.start + inline.at;
            let cells = self.grid.part(row.row, column..(column + 1).min(rows.columns.end));
            if !inline.combines {
                cells.iter_mut().for_each(|cell| *cell = Cell::new(cell.text(), 0));
            }
            self.palette.overlay(cells, inline.look);
        }
    }

    /// A blank parts each from the next.
    fn after_line(&mut self, rows: &Rows, row: usize, mut column: usize, texts: &[(usize, &VirtualText)]) {
        let placed = |placement| texts.iter().map(|(_, text)| *text).filter(move |text| text.placement == placement);
        for text in placed(Placement::End) {
            column = self.write_virtual(rows, row, column, text) + 1;
        }
        let needed: usize = placed(Placement::EndRightAligned).map(|text| width(text) + 1).sum();
        column = column.max((rows.columns.end + 1).saturating_sub(needed));
        for text in placed(Placement::EndRightAligned) {
            column = self.write_virtual(rows, row, column, text) + 1;
        }
    }

    fn over_line(
        &mut self,
        window: &Window,
        lines: &Lines,
        rows: &Rows,
        of_line: &[Row],
        texts: &[(usize, &VirtualText)],
    ) {
        // Where the text that is aligned to the right starts so far, in each row.
        let mut right_edges = vec![rows.columns.end; of_line.len()];
        for &(offset, text) in texts {
            let own = of_line.partition_point(|row| row.bytes.end <= offset).min(of_line.len() - 1);
            let count = if text.repeats && text.placement != Placement::Overlay { of_line.len() } else { 1 };
            for (row, right_edge) in of_line.iter().zip(&mut right_edges).skip(own).take(count) {
                let column = match text.placement {
                    Placement::Overlay
                        if text.hides && (offset < row.bytes.start || is_selected(window, lines, offset)) =>
                    {
                        continue;
                    }
                    Placement::Overlay if offset >= row.bytes.end => continue,
                    Placement::Overlay => rows.columns.start + row.cell_of(offset),
                    Placement::Column(column) => rows.columns.start.saturating_add(column),
                    Placement::RightAligned => {
                        *right_edge = right_edge.saturating_sub(width(text)).max(rows.columns.start);
                        *right_edge
                    }
                    Placement::End | Placement::EndRightAligned | Placement::Inline => continue,
                };
                self.write_virtual(rows, row.row, column, text);
            }
        }
    }

    /// Returns the column after it.
    fn write_virtual(&mut self, rows: &Rows, row: usize, column: usize, text: &VirtualText) -> usize {
        let mut column = column.min(rows.columns.end);
        let replaces = text.blending.is_none_or(|blending| blending == Blending::Replace);
        for label in &text.labels {
            let look = self.look_of_all(&label.groups);
            let cells = self.cells(&label.text, 0, rows.columns.end - column);
            let places = self.grid.cover(row, column..column + cells.len());
            column += cells.len();
            for (place, cell) in places.iter_mut().zip(cells) {
                *place = if replaces { cell } else { Cell::new(cell.text(), place.look()) };
            }
            self.palette.overlay(places, look);
        }
        column
    }
}
