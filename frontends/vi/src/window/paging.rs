//! Scrolling by pages and by half pages, which are counted in rows of the screen.

use super::Viewport;
use crate::motions::LINE_END;
use crate::{Error, Opt, Result, Vi, Window};

/// A line, and a row within it.
pub(super) type Place = (usize, usize);

impl Window {
    /// The place that is `rows` rows from another, as far as the text goes, and how many rows that was.
    pub(super) fn step_rows(&self, viewport: &Viewport, from: Place, rows: usize, down: bool) -> (Place, usize) {
        let (mut line, mut row, mut left) = (viewport.first(from.0), from.1, rows);
        while left > 0 {
            let room =
                if down { self.rows_of(line, row.saturating_add(left) + 1).saturating_sub(row + 1) } else { row };
            let step = room.min(left);
            (row, left) = (if down { row + step } else { row - step }, left - step);
            match down {
                true if left > 0 && viewport.next(line) < viewport.count => (line, row) = (viewport.next(line), 0),
                false if left > 0 && line > 0 => {
                    line = viewport.previous(line);
                    row = self.rows_of(line, usize::MAX) - 1;
                }
                _ => break,
            }
            left -= 1;
        }
        ((line, row), rows - left)
    }

    pub(super) fn top_place(&self) -> Place {
        (self.top(), self.skipped_rows.get())
    }

    pub(super) fn set_top_place(&self, (line, row): Place) {
        self.set_top(line);
        self.skipped_rows.set(row);
    }

    /// Without 'smoothscroll' it ends at the start of a line. Returns how many rows that added, or took away.
    fn scroll_rows(&self, viewport: &Viewport, rows: usize, down: bool) -> isize {
        let old = self.top_place();
        let ((line, row), _) = self.step_rows(viewport, old, rows, down);
        if row == 0 || self.options.flag(Opt::SmoothScroll) {
            self.set_top_place((line, row));
            return 0;
        }
        // Once a whole line has gone by, it is better to scroll too little than too much.
        let goes_on = line.abs_diff(old.0) <= usize::from(!down);
        let (line, further) = match goes_on == down && viewport.next(line) < viewport.count {
            true => (viewport.next(line), (self.rows_of(line, usize::MAX) - row) as isize),
            false => (line, -(row as isize)),
        };
        self.set_top_place((line, 0));
        if down { further } else { -further }
    }
}

/// The rows of a page. Up to two lines at its edge stay in sight on the next, if they are short.
fn page_rows(viewport: &Viewport, top: usize, down: bool) -> usize {
    let below = viewport.below(top).0;
    if if down { below >= viewport.count } else { top == 0 } {
        return viewport.height;
    }
    let edge: Vec<_> = match down {
        true => viewport.upward(viewport.next(below)).take(4).collect(),
        false => viewport.downward(viewport.previous(top)).take(4).collect(),
    };
    let rows = |index: usize| edge.get(index).map_or(viewport.height, |line| viewport.rows(*line));
    let fit = |lines: &[usize]| lines.iter().map(|index| rows(*index)).sum::<usize>() + 2 <= viewport.height;
    match fit(&[0, 1]) && fit(&[1, 2]) {
        true if fit(&[0, 1, 2]) && fit(&[1, 2, 3]) => viewport.height - 2,
        true => viewport.height - 1,
        false => viewport.height,
    }
}

impl Vi<'_> {
    /// As `CTRL-F` and `CTRL-B`.
    pub(crate) fn scroll_by_pages(&self, count: usize, down: bool) -> Result<()> {
        let (window, lines) = (self.folded_window(), self.lines());
        window.reveal_cursor(&self.editor);
        let (viewport, old) = (window.viewport(&self.editor), window.top_place());
        let rows = page_rows(&viewport, old.0, down).saturating_mul(count);
        // So many rows are more than there are, and need not be counted.
        if rows > lines.text.len().saturating_mul(window.metrics().tabstop.max(8)) + viewport.height {
            window.set_top_place((if down { lines.last() } else { 0 }, 0));
        } else {
            window.scroll_rows(&viewport, rows, down);
        }
        if window.top_place() == old {
            return Err(Error::Beep);
        }
        self.land_in_sight(if down { window.top() } else { window.bottom() }, self.wanted_column());
        Ok(())
    }

    /// As `CTRL-D` and `CTRL-U`. The cursor moves as many rows as the text does.
    pub(super) fn scroll_by_half(&self, count: Option<usize>, down: bool) -> Result<()> {
        let (window, wanted) = (self.window(), self.wanted_column());
        window.reveal_cursor(&self.editor);
        let (viewport, old) = (window.viewport(&self.editor), (window.top_place(), window.cursor()));
        if let Some(count) = count {
            window.options.store(Opt::Scroll, count.min(viewport.height).into());
        }
        let set = Some(window.options.count(Opt::Scroll)).filter(|rows| *rows > 0);
        let rows = set.unwrap_or(viewport.height / 2).clamp(1, viewport.height);
        let to_the_end = window.step_rows(&viewport, old.0, viewport.height + rows, true).1 + 1;
        let scrolled = if down { rows.min(to_the_end.saturating_sub(viewport.height)) } else { rows };
        let rows = rows.saturating_add_signed(window.scroll_rows(&viewport, scrolled, down));
        let width = window.metrics().wrap;
        let column = if wanted == LINE_END { window.cursor_column(false) } else { wanted };
        let row = column.checked_div(width).map_or(0, |row| row.min(window.rows_of(old.1.line, row + 1) - 1));
        let ((line, row), _) = window.step_rows(&viewport, (old.1.line, row), rows, down);
        let wanted = if width == 0 || wanted == LINE_END { wanted } else { row * width + wanted % width };
        self.land_in_sight(line, wanted);
        if old == (window.top_place(), window.cursor()) { Err(Error::Beep) } else { Ok(()) }
    }

    /// Puts the cursor as near to a line as 'scrolloff' lets it be without scrolling.
    fn land_in_sight(&self, line: usize, wanted: usize) {
        let window = self.window();
        let viewport = window.viewport(&self.editor);
        let line = viewport.first(if viewport.margin > 0 { viewport.nearest_in_sight(line) } else { line });
        window.wanted_column.set(Some(wanted));
        self.go(self.landing(&self.lines(), line));
        self.keep_cursor_below_top();
        if line <= window.bottom() {
            window.pin_top(window.top());
        }
    }

    /// Moves the cursor out of the rows of the top line that are above the window.
    pub(super) fn keep_cursor_below_top(&self) {
        let window = self.window();
        let ((top, skipped), width) = (window.top_place(), window.metrics().wrap);
        if skipped > 0 && window.cursor().line == top && window.cursor_column(false) < skipped * width {
            let column = skipped * width + window.cursor_column(false) % width;
            window.set_cursor(self.at_column(&self.lines(), top, column));
        }
    }
}
