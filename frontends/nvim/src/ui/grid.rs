//! The cells of a screen.

use std::ops::Range;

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
}

impl Grid {
    pub(super) fn clear(&mut self, (width, height): (usize, usize)) {
        (self.width, self.height) = (width, height);
        self.cells.clear();
        self.cells.resize(width * height, Cell::BLANK);
    }

    pub(super) fn row(&self, row: usize) -> &[Cell] {
        &self.cells[row * self.width..][..self.width]
    }

    /// As much of a part of a row as is on the grid.
    pub(super) fn part(&mut self, row: usize, columns: Range<usize>) -> &mut [Cell] {
        if row >= self.height {
            return &mut [];
        }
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
