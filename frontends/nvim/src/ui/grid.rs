//! The cells of a screen.

use std::ops::Range;

use ropewalk_vi::window::Area;

/// Both halves are numbers that the [`Palette`](super::palette::Palette) gave out, so that rows compare as memory.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, bytemuck::NoUninit)]
#[repr(transparent)]
pub(super) struct Cell(u64);

impl Cell {
    pub(super) const BLANK: Self = Self::new(' ' as u32, 0);
    /// Equal to no cell that is ever drawn.
    pub(super) const UNKNOWN: Self = Self(u64::MAX);
    /// The text of the second half of a wide character.
    pub(super) const CONTINUED: u32 = 0;

    pub(super) const fn new(text: u32, look: u32) -> Self {
        Self((look as u64) << 32 | text as u64)
    }

    pub(super) fn text(self) -> u32 {
        self.0 as u32
    }

    pub(super) fn look(self) -> u32 {
        (self.0 >> 32) as u32
    }

    pub(super) fn is_continued(self) -> bool {
        self.text() == Self::CONTINUED
    }
}

/// As numbers, which are compared as memory.
pub(super) fn are_same(one: &[Cell], other: &[Cell]) -> bool {
    bytemuck::must_cast_slice::<_, u64>(one) == bytemuck::must_cast_slice::<_, u64>(other)
}

#[derive(Default)]
pub(super) struct Grid {
    pub width: usize,
    pub height: usize,
    pub cells: Vec<Cell>,
    /// The row and the column of the screen that it starts at. Only [`Self::part`] and [`Self::cover`] count from there.
    origin: (usize, usize),
    /// The rows whose line goes on in the next.
    pub wrapping: Vec<usize>,
}

impl Grid {
    /// One for a part of the screen, to be drawn on by the screen's rows and columns.
    pub(super) fn over(area: Area, cell: Cell) -> Self {
        let Area { row, column, height, width } = area;
        Self { width, height, cells: vec![cell; width * height], origin: (row, column), wrapping: Vec::new() }
    }

    /// From now on it counts from its own corner.
    pub(super) fn detach(mut self) -> Self {
        self.origin = (0, 0);
        self
    }

    /// The screen's column after its last.
    pub(super) fn right(&self) -> usize {
        self.origin.1 + self.width
    }

    /// The least area that holds every cell that is known.
    pub(super) fn known_area(&self) -> Option<Area> {
        let is_known = |cell: &Cell| *cell != Cell::UNKNOWN;
        let spans: Vec<_> = (0..self.height)
            .filter_map(|row| {
                Some((row, self.row(row).iter().position(is_known)?, self.row(row).iter().rposition(is_known)?))
            })
            .collect();
        let (row, column) = (spans.first()?.0, spans.iter().map(|span| span.1).min()?);
        let (last_row, last_column) = (spans.last()?.0, spans.iter().map(|span| span.2).max()?);
        Some(Area { row, column, height: last_row + 1 - row, width: last_column + 1 - column })
    }

    /// A grid that starts with a part of this one. Its other cells, and those that are unknown, are blank.
    pub(super) fn cropped(&self, area: Area) -> Self {
        let mut cropped = Self::over(area, Cell::BLANK).detach();
        for row in 0..area.height.min(self.height.saturating_sub(area.row)) {
            let cells = cropped.part(row, 0..area.width).iter_mut().zip(&self.row(area.row + row)[area.column..]);
            cells.filter(|(_, cell)| **cell != Cell::UNKNOWN).for_each(|(place, cell)| *place = *cell);
        }
        cropped
    }

    pub(super) fn clear(&mut self, (width, height): (usize, usize)) {
        (self.width, self.height) = (width, height);
        self.cells.clear();
        self.wrapping.clear();
        self.cells.resize(width * height, Cell::BLANK);
    }

    pub(super) fn row(&self, row: usize) -> &[Cell] {
        &self.cells[row * self.width..][..self.width]
    }

    /// As much of a part of a row as is on the grid.
    pub(super) fn part(&mut self, row: usize, columns: Range<usize>) -> &mut [Cell] {
        let Some(row) = row.checked_sub(self.origin.0).filter(|row| *row < self.height) else { return &mut [] };
        let columns = columns.start.saturating_sub(self.origin.1)..columns.end.saturating_sub(self.origin.1);
        let end = columns.end.min(self.width);
        &mut self.cells[row * self.width..][columns.start.min(end)..end]
    }

    /// The same, to be drawn over: a wide character that it cuts in half is blanked.
    pub(super) fn cover(&mut self, row: usize, columns: Range<usize>) -> &mut [Cell] {
        for edge in [columns.start, columns.end] {
            if let [first, second] = self.part(row, edge.saturating_sub(1)..edge + 1)
                && second.is_continued()
            {
                [*first, *second] = [Cell::new(' '.into(), first.look()); 2];
            }
        }
        self.part(row, columns)
    }
}
