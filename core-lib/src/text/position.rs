//! The kinds of position. A bare `usize` is always a UTF-8 byte offset; every other kind has a type. All count from 0.

/// A line of the text. Only LF ends one.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Line(pub usize);

/// A line on the screen. A wrapped or very long [`Line`] takes several.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Row(pub usize);

/// A place on the screen.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Point {
    /// The row that holds it.
    pub row: Row,
    /// Its offset from the start of that row.
    pub byte: usize,
}

/// A count of terminal cells from the start of a row.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Column(pub usize);

impl Line {
    pub(crate) fn next(self) -> Self {
        Self(self.0.saturating_add(1))
    }
}

impl Row {
    pub(crate) fn plus(self, rows: usize) -> Self {
        Self(self.0.saturating_add(rows))
    }

    pub(crate) fn minus(self, rows: usize) -> Self {
        Self(self.0.saturating_sub(rows))
    }
}
