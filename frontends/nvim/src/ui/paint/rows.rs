//! Which bytes of the text each row of a window shows.

use std::ops::Range;

use ropewalk_vi::Lines;

use crate::ui::palette::Look;

/// Rows that have more bytes than this out of sight between them are looked up apart.
pub(super) const WIDEST_GAP: usize = 4096;

/// One row of text on the grid.
#[derive(Default)]
pub(super) struct Row {
    pub line: usize,
    pub row: usize,
    /// The screen column of the line that it starts with.
    pub first_column: usize,
    /// What it shows. The line's end counts as one byte, and takes a cell if there is one left.
    pub bytes: Range<usize>,
    /// The offset that each cell shows. Empty when each byte is a cell.
    pub offsets: Vec<usize>,
    /// The first cell after the line, if that is in this row.
    pub end: Option<usize>,
    /// The cells before its text, which 'breakindent' and 'showbreak' take.
    pub prefix: usize,
    /// It stands for a closed fold, and shows no bytes.
    pub is_fold: bool,
    /// Each of these cells stands for the offset of the character after it.
    pub inline: Vec<InlineCell>,
    /// If text has been concealed, where each cell after the prefix has gone.
    pub moved: Vec<usize>,
}

/// A cell of inline virtual text.
pub(super) struct InlineCell {
    /// Its place in the row.
    pub at: usize,
    pub look: Look,
    /// That lies over the look of the text, and does not replace it.
    pub combines: bool,
}

pub(super) struct Rows {
    pub rows: Vec<Row>,
    /// Those of the grid that the text takes.
    pub columns: Range<usize>,
}

impl Row {
    /// The first cell that shows `offset` or what comes after it.
    pub(super) fn cell_of(&self, offset: usize) -> usize {
        if self.offsets.is_empty() {
            offset.clamp(self.bytes.start, self.bytes.end) - self.bytes.start
        } else {
            self.prefix + self.offsets.partition_point(|shown| *shown < offset)
        }
    }

    /// Where a cell is now that text has been concealed.
    pub(super) fn moved_cell(&self, cell: usize) -> usize {
        let moved = cell.checked_sub(self.prefix).and_then(|index| self.moved.get(index).or(self.moved.last()));
        moved.copied().unwrap_or(cell)
    }
}

impl Rows {
    /// Runs of rows that show text which is close together, each with the range of that text.
    pub(super) fn runs(&self, lines: &Lines) -> impl Iterator<Item = (&[Row], Range<usize>)> {
        let runs = self.rows.chunk_by(|row, next| next.bytes.start.saturating_sub(row.bytes.end) < WIDEST_GAP);
        runs.map(|run| (run, lines.text.floor(run[0].bytes.start)..lines.text.floor(run[run.len() - 1].bytes.end + 3)))
    }

    /// Where a place on the grid is now that text has been concealed.
    pub(super) fn concealed_place(&self, (row, column): (usize, usize)) -> (usize, usize) {
        let found = self.rows.iter().find(|it| it.row == row).zip(column.checked_sub(self.columns.start));
        (row, found.map_or(column, |(row, cell)| self.columns.start + row.moved_cell(cell)))
    }

    /// As [`Rows::showing`]. Where the range holds a line's end, a part goes to the edge or else stops before that.
    pub(super) fn showing_text(
        &self,
        range: Range<usize>,
        fills_rows: bool,
    ) -> impl Iterator<Item = (usize, Range<usize>)> {
        self.showing(range).map(move |(row, columns)| {
            let end = self.rows[self.rows.partition_point(|it| it.row < row)].end;
            match end.map(|end| self.columns.start + end).filter(|end| *end < columns.end) {
                Some(_) if fills_rows => (row, columns.start..self.columns.end),
                Some(end) => (row, columns.start..end),
                None => (row, columns),
            }
        })
    }

    /// The parts of the grid's rows that show a range of the text.
    pub(super) fn showing(&self, range: Range<usize>) -> impl Iterator<Item = (usize, Range<usize>)> {
        let rows = &self.rows[self.rows.partition_point(|row| row.bytes.end <= range.start)..];
        let column = |row: &Row, offset| (self.columns.start + row.cell_of(offset)).min(self.columns.end);
        rows.iter()
            .take_while(move |row| row.bytes.start < range.end)
            .map(move |row| (row.row, column(row, range.start)..column(row, range.end)))
    }

    pub(super) fn place_of(&self, offset: usize) -> Option<(usize, usize)> {
        self.showing(offset..offset + 1).next().map(|(row, columns)| (row, columns.start))
    }
}
