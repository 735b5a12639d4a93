//! Which part of the text is in sight. A window scrolls by whole lines, unless one is taller than it is or it has
//! 'smoothscroll'.

use super::Viewport;
use crate::{Editor, Opt, Pos, Window};

impl Window {
    /// One of the options for which a window goes by the global value until it has its own.
    fn margin(&self, editor: &Editor, option: Opt) -> usize {
        match self.options.get(option) {
            crate::Value::Number(own @ 0..) => own as usize,
            _ => editor.options.count(option),
        }
    }

    pub(crate) fn viewport(&self, editor: &Editor) -> Viewport<'_> {
        Viewport {
            margin: self.margin(editor, Opt::ScrollOff).min(u32::MAX as usize),
            jump: match editor.options.get(Opt::ScrollJump) {
                crate::Value::Number(percent @ -100..0) => {
                    self.area.get().height * percent.unsigned_abs() as usize / 100
                }
                _ => editor.options.count(Opt::ScrollJump),
            },
            ..self.viewport_without_margin()
        }
    }

    fn viewport_without_margin(&self) -> Viewport<'_> {
        let (lines, height) = (self.buffer().lines(), self.area.get().height.max(1));
        Viewport {
            window: self,
            count: lines.count(),
            lines,
            metrics: self.metrics(),
            has_folds: self.has_folds(),
            has_layout_marks: self.has_layout_marks(),
            height,
            margin: 0,
            jump: 0,
        }
    }

    fn view_now(&self, line: usize) -> [usize; 4] {
        [line, self.top(), self.area.get().height, self.buffer().tick() as usize]
    }

    /// Scrolls on purpose, with the cursor in sight.
    pub(crate) fn pin_top(&self, top: usize) {
        self.set_top(top);
        self.keys.scrolled.set(Some(self.view_now(self.cursor().line)));
    }

    /// Scrolls as Neovim would to bring the cursor into sight. It does not wait for a file that is loading.
    pub fn reveal_cursor(&self, editor: &Editor) {
        let (viewport, cursor) = (self.viewport(editor), self.cursor());
        let pinned = self.keys.scrolled.get().filter(|view| viewport.margin > 0 && *view == self.view_now(cursor.line));
        let (top, metrics) = (
            pinned.map_or_else(|| viewport.top_that_shows(viewport.first(cursor.line)), |view| view[1]),
            viewport.metrics,
        );
        self.keys.scrolled.set(pinned);
        self.set_top(top);
        if self.closed_fold(cursor.line).is_some() {
            return self.skipped_rows.set(0);
        } else if metrics.wrap == 0 {
            self.skipped_rows.set(0);
            return self.reveal_column(editor, cursor);
        }
        self.left.set(0);
        let (old, is_smooth) = (self.skipped_rows.get(), self.options.flag(Opt::SmoothScroll));
        // No character takes more cells than this for each of its bytes.
        let may_be_tall = viewport.has_layout_marks
            || viewport.lines.len(cursor.line) * metrics.tabstop.max(4) >= viewport.height * metrics.wrap;
        self.skipped_rows.set(if top != cursor.line {
            if is_smooth { old } else { 0 }
        } else if may_be_tall || old > 0 {
            let row = self.glyph(cursor).column / metrics.wrap;
            let rows = self.rows_of(top, row + viewport.height + 1).max(row + 1);
            let below = viewport.margin.min((viewport.height - 1) / 2).min(rows - row - 1);
            let least = (row + below + 1).saturating_sub(viewport.height);
            let most = if is_smooth && pinned.is_some() {
                row
            } else {
                row.saturating_sub(viewport.margin.min(viewport.height / 2))
            };
            let is_kept = is_smooth || row >= viewport.height || viewport.margin > 0 && rows > viewport.height;
            if is_kept { old.min(most).max(least) } else { 0 }
        } else {
            0
        });
    }

    pub(crate) fn side_margin(&self, editor: &Editor) -> usize {
        self.margin(editor, Opt::SideScrollOff).min(self.text_width().saturating_sub(1) / 2)
    }

    fn reveal_column(&self, editor: &Editor, cursor: Pos) {
        let (mut glyph, width, left) = (self.glyph(cursor), self.text_width(), self.left.get());
        if self.cursor_offset() > 0 {
            (glyph.column, glyph.width) = (glyph.column + self.cursor_offset(), 1);
        }
        // A margin that is too wide for both sides keeps the cursor in the middle.
        let margin = self.margin(editor, Opt::SideScrollOff).min(width);
        let before = (left + margin).saturating_sub(glyph.column);
        let beyond = (glyph.column + glyph.width + margin).saturating_sub(left + width);
        let (step, distance) = (editor.options.count(Opt::SideScroll), before.max(beyond));
        self.left.set(if distance == 0 {
            left
        } else if step == 0 || distance >= width / 2 || before > 0 && beyond > 0 {
            (self.cursor_column(self.is_virtual()) + self.cursor_offset()).saturating_sub(width / 2)
        } else if before > 0 {
            left.saturating_sub(distance.max(step))
        } else {
            (left + distance.max(step)).min(glyph.column)
        });
    }

    /// The last line that is wholly in sight, or the top one.
    pub fn bottom(&self) -> usize {
        let top = self.top();
        self.viewport_without_margin().below(top).0.saturating_sub(1).max(top)
    }

    /// The cursor's screen column within its line. It is on a tab's last cell, except where a selection starts.
    pub(crate) fn cursor_column(&self, is_inserting: bool) -> usize {
        let (cursor, lines) = (self.cursor(), self.buffer().lines());
        if self.has_layout_marks() {
            let shaped = self.shaped(&lines, cursor.line).filter(|_| is_inserting || lines.char_at(cursor).is_none());
            if let Some(column) = shaped.and_then(|shaped| shaped.typing_column(cursor.col)) {
                return column;
            }
        } else if cursor.col == 0 && lines.char_at(cursor) != Some('\t') {
            return 0;
        }
        let glyph = self.glyph(cursor);
        let starts_selection = || self.visual.get().is_some() && cursor <= self.anchor();
        let is_on_tab = glyph.width > 1 && lines.char_at(cursor) == Some('\t') && !self.options.flag(Opt::List);
        glyph.column + if is_on_tab && !is_inserting && !starts_selection() { glyph.width - 1 } else { 0 }
    }

    /// The cursor's row and column within `area`, the gutter counted. It is on a tab's last cell unless `is_inserting`.
    pub fn cursor_cell(&self, is_inserting: bool) -> (usize, usize) {
        let (viewport, column, wrap) = (
            self.viewport_without_margin(),
            self.cursor_column(is_inserting || self.is_virtual()) + self.cursor_offset(),
            self.metrics().wrap,
        );
        let line = self.cursor().line;
        let above = viewport.rows_between(self.top(), viewport.first(line)) + self.spacing(&viewport.lines, line).above;
        let (row, column) = match wrap {
            _ if self.closed_fold(line).is_some() => (0, 0),
            0 => (0, column.saturating_sub(self.left.get()).min(self.text_width() - 1)),
            _ => (column / wrap, column % wrap),
        };
        ((above + row).saturating_sub(self.skipped_in(line)).min(viewport.height - 1), self.gutter() + column)
    }

    /// How many rows of a line are above the window.
    fn skipped_in(&self, line: usize) -> usize {
        if line == self.top() { self.skipped_rows.get() } else { 0 }
    }

    /// The row and the columns within `area` that show a position, if it is in sight.
    pub(crate) fn cell_of(&self, pos: Pos) -> Option<(usize, std::ops::Range<usize>)> {
        let (viewport, top, glyph) = (self.viewport_without_margin(), self.top(), self.glyph(pos));
        let (row, column, width) = match viewport.metrics.wrap {
            _ if self.closed_fold(pos.line).is_some() => (0, 0, 1),
            0 => (0, glyph.column.checked_sub(self.left.get())?, glyph.width),
            wrap => (glyph.column / wrap, glyph.column % wrap, glyph.width),
        };
        let row = row + self.spacing(&viewport.lines, pos.line).above;
        let row =
            (viewport.rows_between(top, viewport.first(pos.line)) + row).checked_sub(self.skipped_in(pos.line))?;
        let start = self.gutter() + column;
        (pos.line >= top && row < viewport.height && column < self.text_width()).then_some((row, start..start + width))
    }

    /// The line that `H`, `M` or `L` goes to, before the margin is heeded.
    pub(crate) fn line_in_sight(&self, editor: &Editor, key: &str, count: usize) -> usize {
        let (viewport, top) = (self.viewport(editor), self.top());
        let lines = match key {
            "H" => viewport.downward(top).take(count).last(),
            "L" if count == 1 => Some(self.bottom()),
            "L" => viewport.upward(self.bottom() + 1).take(count).last(),
            _ => {
                let (half, mut used) = ((viewport.height - viewport.below(top).1).div_ceil(2), 0);
                viewport.downward(top).find(|line| {
                    used += viewport.rows(*line);
                    used >= half
                })
            }
        };
        lines.unwrap_or(viewport.count - 1)
    }
}
