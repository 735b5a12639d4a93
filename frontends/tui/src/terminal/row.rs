//! Writes a row so that nothing in it is overwritten, whichever way the terminal measures clusters.

use std::io::{self, Write};

use crossterm::queue;
use crossterm::terminal::{DisableLineWrap, EnableLineWrap};
use ratatui::backend::{Backend, CrosstermBackend};
use ratatui::buffer::{Cell, CellWidth};
use ropewalk_plugin::width::widest;

struct Glyph<'a> {
    cell: &'a Cell,
    x: u16,
    /// How many more cells the terminal may take than it was given.
    excess: usize,
}

/// A row, cut into runs. Each run starts at its own column, and within it the terminal sets the columns.
///
/// Most runs are one glyph. After one that may be too wide, the run goes on up to enough blanks to take up the excess:
/// in `👍🏽ok    x`, the `ok` may be two cells late, and the `x` is in its place. In a row without such blanks, the next
/// glyph covers the end of the wide one instead, so that no letter is pushed off the screen.
pub(super) struct Row<'a> {
    cells: &'a [Cell],
    y: u16,
    runs: Vec<Vec<Glyph<'a>>>,
}

impl<'a> Row<'a> {
    pub(super) fn new(cells: &'a [Cell], y: u16) -> Self {
        let mut glyphs = Vec::new();
        let mut x = 0;
        while let Some(cell) = cells.get(x) {
            let width = usize::from(cell.cell_width().max(1));
            glyphs.push(Glyph { cell, x: x as u16, excess: widest(cell.symbol()).saturating_sub(width) });
            x += width;
        }
        let mut glyphs = glyphs.into_iter();
        let mut runs = Vec::new();
        while !glyphs.as_slice().is_empty() {
            let (len, excess) = first_run(glyphs.as_slice()).unwrap_or((1, 0));
            runs.push(glyphs.by_ref().take(len).collect());
            glyphs.by_ref().take(excess).for_each(drop);
        }
        Self { cells, y, runs }
    }

    pub(super) fn write(&self, output: &mut CrosstermBackend<impl Write>) -> io::Result<()> {
        // A cluster that the terminal takes to be narrower would leave old text in its other cells.
        let mut blanks = self.cells.to_vec();
        blanks.iter_mut().for_each(|cell| _ = cell.set_symbol(" "));
        queue!(output, DisableLineWrap)?;
        output.draw(blanks.iter().zip(0..).map(|(cell, x)| (x, self.y, cell)))?;
        output.draw(self.runs.iter().flat_map(|run| self.placed(run)))?;
        queue!(output, EnableLineWrap)
    }

    /// Only the terminal knows a column within a run, so the cursor gets there by writing the run's start again.
    pub(super) fn correct_cursor(&self, output: &mut CrosstermBackend<impl Write>, x: u16) -> io::Result<()> {
        let start = self.runs.iter().find_map(|run| Some(&run[..run.iter().position(|glyph| glyph.x == x)?]));
        output.draw(self.placed(start.unwrap_or_default()))
    }

    /// The backend does not move the cursor between cells whose columns are consecutive.
    fn placed(&self, run: &[Glyph<'a>]) -> impl Iterator<Item = (u16, u16, &'a Cell)> {
        run.iter().zip(0..).map(|(glyph, index)| (run[0].x + index, self.y, glyph.cell))
    }
}

/// How many glyphs it has, and how many blanks after them are left to its excess. One blank stays, to part words.
fn first_run(glyphs: &[Glyph]) -> Option<(usize, usize)> {
    let mut excess = 0;
    for (index, glyph) in glyphs.iter().enumerate() {
        excess += glyph.excess;
        if excess == 0 || glyphs.get(index..=index + excess)?.iter().all(|glyph| glyph.cell.symbol() == " ") {
            return Some((index + 1, excess));
        }
    }
    None
}
