//! Which part of the text is in sight. A window scrolls by whole lines, unless one is taller than it is.

use crate::buffer::{Glyph, Metrics, is_plain};
use crate::{Editor, Lines, Opt, Pos, Window};

/// The last count of rows above the cursor: what it was of, at which revision, and the count.
pub(super) type Counted = ((ropewalk_core::ViewId, usize, usize, Metrics, usize), u64, usize);

/// What scrolling goes by, read once.
pub(crate) struct Viewport<'a> {
    window: &'a Window,
    lines: Lines,
    metrics: Metrics,
    pub(crate) height: usize,
    /// Of lines in the buffer.
    pub(crate) count: usize,
    /// 'scrolloff'.
    pub(crate) margin: usize,
}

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
            ..self.viewport_without_margin()
        }
    }

    fn viewport_without_margin(&self) -> Viewport<'_> {
        let (lines, height) = (self.buffer().lines(), self.area.get().height.max(1));
        Viewport { window: self, count: lines.count(), lines, metrics: self.metrics(), height, margin: 0 }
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
        let (top, metrics) =
            (pinned.map_or_else(|| viewport.top_that_shows(cursor.line), |view| view[1]), viewport.metrics);
        self.keys.scrolled.set(pinned);
        self.set_top(top);
        if metrics.wrap == 0 {
            self.skipped_rows.set(0);
            return self.reveal_column(editor, cursor);
        }
        self.left.set(0);
        // No character takes more cells than this for each of its bytes.
        let may_be_too_low = (cursor.col + 1) * metrics.tabstop.max(4) >= viewport.height * metrics.wrap;
        let row = if top == cursor.line && may_be_too_low { self.glyph(cursor).column / metrics.wrap } else { 0 };
        let skipped =
            if row < viewport.height { 0 } else { self.skipped_rows.get().clamp(row + 1 - viewport.height, row) };
        self.skipped_rows.set(skipped);
    }

    pub(crate) fn glyph(&self, pos: Pos) -> Glyph {
        self.buffer().glyph_at(pos, self.metrics())
    }

    pub(crate) fn side_margin(&self, editor: &Editor) -> usize {
        self.margin(editor, Opt::SideScrollOff).min(self.text_width().saturating_sub(1) / 2)
    }

    fn reveal_column(&self, editor: &Editor, cursor: Pos) {
        let (glyph, width, left) = (self.glyph(cursor), self.text_width(), self.left.get());
        let margin = self.side_margin(editor);
        let before = (left + margin).saturating_sub(glyph.column);
        let beyond = (glyph.column + glyph.width + margin).saturating_sub(left + width);
        let (step, distance) = (editor.options.count(Opt::SideScroll), before.max(beyond));
        self.left.set(if distance == 0 {
            left
        } else if step == 0 || distance >= width / 2 || before > 0 && beyond > 0 {
            self.cursor_column(false).saturating_sub(width / 2)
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
        if cursor.col == 0 && lines.char_at(cursor) != Some('\t') {
            return 0;
        }
        let glyph = self.glyph(cursor);
        let starts_selection = || self.visual.get().is_some() && cursor <= self.anchor();
        let is_on_tab = glyph.width > 1 && lines.char_at(cursor) == Some('\t') && !self.options.flag(Opt::List);
        glyph.column + if is_on_tab && !is_inserting && !starts_selection() { glyph.width - 1 } else { 0 }
    }

    /// The cursor's row and column within `area`, the gutter counted. It is on a tab's last cell unless `is_inserting`.
    pub fn cursor_cell(&self, is_inserting: bool) -> (usize, usize) {
        let (viewport, column, wrap) =
            (self.viewport_without_margin(), self.cursor_column(is_inserting), self.metrics().wrap);
        let above = viewport.rows_between(self.top(), self.cursor().line);
        let (row, column) = match wrap {
            0 => (0, column.saturating_sub(self.left.get()).min(self.text_width() - 1)),
            _ => (column / wrap, column % wrap),
        };
        ((above + row).saturating_sub(self.skipped_rows.get()).min(viewport.height - 1), self.gutter() + column)
    }
}

impl Viewport<'_> {
    /// At most the window's height.
    pub(crate) fn rows(&self, line: usize) -> usize {
        let span = self.lines.span(line);
        let is_all_plain = || is_plain(self.lines.text.slice(span.clone()).as_bytes());
        let is_one_row = self.metrics.wrap == 0 || span.len() <= self.metrics.wrap && is_all_plain();
        if is_one_row { 1 } else { self.window.rows_of(line, self.height) }
    }

    /// Of the lines from `top` to before `line`, counted no further than past the window's height. Typing on `line`
    /// does not change it, so it is not counted again for each key.
    fn rows_between(&self, top: usize, line: usize) -> usize {
        let key = (self.window.view(), top, line, self.metrics, self.height);
        let known = self
            .window
            .counted
            .get()
            .filter(|(of, revision, _)| *of == key && self.lines.has_only_changed(line, *revision));
        let rows = known
            .map_or_else(|| (top..line).take(self.height + 1).map(|line| self.rows(line)).sum(), |(.., rows)| rows);
        self.window.counted.set((!self.lines.is_loading).then_some((key, self.lines.revision, rows)));
        rows
    }

    /// With `top` at the top: the first line that is not wholly in sight, and the rows left over above it.
    pub(crate) fn below(&self, top: usize) -> (usize, usize) {
        let mut free = self.height;
        for line in top..self.count {
            match free.checked_sub(self.rows(line)) {
                Some(rest) => free = rest,
                None => return (line, free),
            }
        }
        (self.count, free)
    }

    /// The top line with which `last` is the last one in sight.
    pub(crate) fn top_above(&self, last: usize) -> usize {
        let mut used = 0;
        let fitting = (0..=last).rev().take_while(|line| {
            used += self.rows(*line);
            used <= self.height
        });
        fitting.last().unwrap_or(last)
    }

    /// Whether some lines take at least `rows` rows.
    fn fill(&self, lines: impl Iterator<Item = usize>, rows: usize) -> bool {
        lines.take(rows).map(|line| self.rows(line)).sum::<usize>() >= rows
    }

    /// A cursor a little out of sight is scrolled to, and one far out of sight is centred.
    fn top_that_shows(&self, line: usize) -> usize {
        let mut top = self.window.top();
        if self.margin == 0
            && (line == top || line > top && self.rows_between(top, line) + self.rows(line) <= self.height)
        {
            return top;
        }
        if top > 0 && (line < top || !self.fill((top..line).rev(), self.margin)) {
            if top + self.margin >= line + (self.height / 2).saturating_sub(1).max(2) {
                return self.top_centring(line, false);
            }
            top = self.top_with_margin(line).min(top);
        }
        let (below, free) = self.below(top);
        if below >= self.count || line < below && self.fill(line + 1..below, self.margin.saturating_sub(free)) {
            top
        } else if line + self.margin > below + self.height {
            self.top_centring(line, false)
        } else {
            self.top_scrolled_down(top, line)
        }
    }

    /// The top line with which `line` is as high as the margin lets it be.
    pub(crate) fn top_with_margin(&self, line: usize) -> usize {
        let (mut top, mut used, mut above) = (line, self.rows(line), 0);
        while top > 0 && above < self.margin {
            let (rows, mirrored) = (self.rows(top - 1), 2 * line + 1 - top);
            above += rows;
            used += rows + if above <= self.margin && mirrored + 1 < self.count { self.rows(mirrored) } else { 0 };
            if used > self.height {
                return self.top_centring(line, false);
            }
            top -= 1;
        }
        // The line above the margin is weighed too, so that a tall one is not left just out of sight.
        if top > 0 && used + self.rows(top - 1) > self.height { self.top_centring(line, false) } else { top }
    }

    /// The top line with which `line` is in the middle. Rows past the end count only if `past_end`.
    pub(crate) fn top_centring(&self, line: usize, past_end: bool) -> usize {
        let (mut top, mut last, mut used, mut above, mut below) = (line, line, self.rows(line), 0, 0);
        while top > 0 {
            if below <= above {
                last += 1;
                let rows = if last < self.count { self.rows(last) } else { 1 };
                used += if last < self.count || past_end { rows } else { 0 };
                below += rows;
                if used > self.height && last < self.count {
                    break;
                }
            }
            if below > above {
                let rows = self.window.rows_of(top - 1, self.height + 1);
                (used, above) = (used + rows.min(self.height), above + rows);
                if used > self.height {
                    break;
                }
                top -= 1;
            }
        }
        top
    }

    /// Scrolls from `top` until `line` and its margin are in sight, or centres it if that takes a screenful.
    pub(crate) fn top_scrolled_down(&self, top: usize, line: usize) -> usize {
        let (below, free) = self.below(top);
        let hidden = |line: usize| match line.cmp(&below) {
            std::cmp::Ordering::Less => 0,
            std::cmp::Ordering::Equal => self.rows(line).saturating_sub(free),
            std::cmp::Ordering::Greater => self.rows(line),
        };
        let (mut first, mut last, mut used, mut needed, mut margin) = (line, line, self.rows(line), hidden(line), 0);
        while first > 0 && used <= self.height && (first > below || margin < self.margin && last + 1 < self.count) {
            first -= 1;
            used += self.rows(first);
            if used > self.height {
                break;
            }
            needed += hidden(first);
            if last + 1 < self.count {
                last += 1;
                used += self.rows(last);
                if used <= self.height && margin < self.margin {
                    (margin, needed) = (margin + self.rows(last), needed + hidden(last));
                }
            }
        }
        let (mut scrolled, mut gained) = (0, 0);
        while gained < needed && top + scrolled <= below {
            (gained, scrolled) = (gained + self.rows(top + scrolled), scrolled + 1);
        }
        match needed {
            0 => top,
            _ if used > self.height || gained < needed || scrolled >= self.height.max(2) => {
                self.top_centring(line, false)
            }
            _ => (top + scrolled).min(line),
        }
    }

    /// The line nearest to `line` that the cursor may be on without scrolling.
    pub(crate) fn nearest_in_sight(&self, line: usize) -> usize {
        let top = self.window.top();
        let below = self.below(top).0.max(top + 1);
        let (mut wanted_above, mut wanted_below) = (self.margin, self.margin);
        if top == 0 {
            (wanted_above, wanted_below) = (0, wanted_below.min(self.height / 2));
        }
        if below >= self.count {
            (wanted_above, wanted_below) = (wanted_above.min((self.height - 1) / 2), 0);
        }
        let (mut first, mut last, mut above, mut under) = (top, below - 1, 0, 0);
        while (above < wanted_above || under < wanted_below) && first < last {
            if under < wanted_below && (under <= above || above >= wanted_above) {
                (under, last) = (under + self.rows(last), last - 1);
            }
            if above < wanted_above && (above < under || under >= wanted_below) {
                (above, first) = (above + self.rows(first), first + 1);
            }
        }
        line.max(first).min(last)
    }
}
