//! The rows that extmarks put between the lines.

use std::ops::Range;

use ropewalk_core::direct::{Extmark, Label};
use ropewalk_vi::Window;
use ropewalk_vi::buffer::Metrics;

use crate::ui::grid::Cell;
use crate::ui::paint::Painter;

/// Of a row that scrolls sideways, no more cells than this can come into sight.
const WIDEST: usize = 16 << 10;

impl Painter<'_> {
    /// Draws as many as fit in `rows`, of those above a line the last ones and of those below it the first.
    pub(super) fn virtual_lines(&mut self, window: &Window, marks: &[Extmark], are_above: bool, rows: Range<usize>) {
        if rows.is_empty() {
            return;
        }
        let area = window.area.get();
        let text_start = area.column + window.gutter();
        let blocks = marks.iter().filter_map(|mark| mark.decoration.virtual_lines.as_ref());
        let blocks = blocks.filter(|block| block.are_above == are_above);
        let all = blocks.flat_map(|block| block.lines.iter().map(move |labels| (block, labels)));
        let left_out = if are_above { all.clone().count().saturating_sub(rows.len()) } else { 0 };
        for (row, (block, labels)) in rows.zip(all.skip(left_out)) {
            let start = if block.cover_margin { area.column } else { text_start };
            let numbers = start.saturating_sub(window.number_width()).max(area.column);
            for (group, columns) in [("SignColumn", area.column..numbers), ("LineNr", numbers..start)] {
                let pen = self.pen(group);
                self.fill(row, columns, ' ', pen);
            }
            let columns = start..area.column + area.width;
            let scrolled = if block.scroll { window.left.get().min(WIDEST) } else { 0 };
            let cells = self.cells_of_labels(labels, window.metrics().tabstop, scrolled + columns.len());
            for (index, (place, cell)) in
                self.grid.part(row, columns).iter_mut().zip(cells.iter().skip(scrolled)).enumerate()
            {
                *place = if index == 0 && cell.is_continued() { Cell::new(' '.into(), cell.look()) } else { *cell };
            }
        }
    }

    /// As far as `most`.
    fn cells_of_labels(&mut self, labels: &[Label], tabstop: usize, most: usize) -> Vec<Cell> {
        let metrics = Metrics { tabstop, wrap: 0 };
        let mut cells = Vec::new();
        for label in labels {
            let pen = self.palette.number(self.look_of_all(&label.groups));
            for piece in label.text.split_inclusive('\t') {
                let shown = self.cells(piece.trim_end_matches('\t'), pen, most - cells.len());
                cells.extend(shown);
                if piece.ends_with('\t') {
                    cells.resize(metrics.advance("\t", cells.len()).min(most), Cell::new(' '.into(), pen));
                }
            }
        }
        cells
    }
}
