//! Which bytes of the text each row of a window shows.

use std::ops::Range;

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
}

pub(super) struct Rows {
    pub rows: Vec<Row>,
    /// Those of the grid that the text takes.
    pub columns: Range<usize>,
}

impl Row {
    /// The first cell that shows `offset` or what comes after it.
    fn cell_of(&self, offset: usize) -> usize {
        if self.offsets.is_empty() {
            offset.clamp(self.bytes.start, self.bytes.end) - self.bytes.start
        } else {
            self.prefix + self.offsets.partition_point(|shown| *shown < offset)
        }
    }
}

impl Rows {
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
