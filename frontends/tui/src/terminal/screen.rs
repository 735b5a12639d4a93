//! Brings the terminal's screen up to date with a frame.

use std::io::{self, BufWriter, Stdout, Write};

use crossterm::cursor::{Hide, MoveTo, Show};
use crossterm::queue;
use crossterm::terminal::{Clear, ClearType};
use ratatui::backend::{Backend, CrosstermBackend};
use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::{Position, Rect, Size};

use super::row::Row;
use crate::cells::is_cluster;

/// One picture of the whole screen. It starts blank, with the cursor hidden.
#[derive(Default)]
pub(crate) struct Frame {
    cells: Buffer,
    cursor: Option<Position>,
}

impl Frame {
    pub(crate) fn area(&self) -> Rect {
        self.cells.area
    }

    pub(crate) fn buffer_mut(&mut self) -> &mut Buffer {
        &mut self.cells
    }

    pub(crate) fn set_cursor_position(&mut self, cursor: Position) {
        self.cursor = Some(cursor);
    }

    fn clear(&mut self, area: Rect) {
        self.cells.resize(area);
        self.cells.reset();
        self.cursor = None;
    }

    /// Empty if it is outside the screen.
    fn row(&self, y: u16) -> &[Cell] {
        let width = usize::from(self.area().width);
        let start = usize::from(y) * width;
        self.cells.content.get(start..start + width).unwrap_or_default()
    }

    fn has_clusters_in(&self, y: u16) -> bool {
        self.row(y).iter().any(|cell| is_cluster(cell.symbol()))
    }
}

/// Only the cells that changed are written, except in a row with clusters. Where the terminal has put the cells of such
/// a row is not known, so it is written whole.
pub(crate) struct Screen {
    output: CrosstermBackend<BufWriter<Stdout>>,
    shown: Frame,
    next: Frame,
}

impl Screen {
    pub(super) fn new() -> Self {
        let output = CrosstermBackend::new(BufWriter::new(io::stdout()));
        Self { output, shown: Frame::default(), next: Frame::default() }
    }

    pub(super) fn output(&mut self) -> &mut impl Write {
        &mut self.output
    }

    pub(crate) fn size(&self) -> io::Result<Size> {
        self.output.size()
    }

    /// The next frame is drawn afresh.
    pub(super) fn forget(&mut self) {
        self.shown = Frame::default();
    }

    pub(crate) fn draw(&mut self, render: impl FnOnce(&mut Frame)) -> io::Result<()> {
        let area = self.size()?.into();
        let Self { output, shown, next } = self;
        if shown.area() != area {
            queue!(output, Clear(ClearType::All))?;
            shown.clear(area);
        }
        next.clear(area);
        render(next);

        let is_whole: Vec<_> = (0..area.height).map(|y| shown.has_clusters_in(y) || next.has_clusters_in(y)).collect();
        output.draw(shown.cells.diff_iter(&next.cells).filter(|&(_, y, _)| !is_whole[usize::from(y)]))?;
        for y in (0..area.height).filter(|&y| is_whole[usize::from(y)] && shown.row(y) != next.row(y)) {
            Row::new(next.row(y), y).write(output)?;
        }
        match next.cursor {
            Some(Position { x, y }) => {
                queue!(output, Show, MoveTo(x, y))?;
                if next.has_clusters_in(y) {
                    Row::new(next.row(y), y).correct_cursor(output, x)?;
                }
            }
            None => queue!(output, Hide)?,
        }
        std::mem::swap(shown, next);
        Write::flush(output)
    }
}
