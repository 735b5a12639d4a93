//! Works out which line should be at the top of a window. A closed fold counts as one line, which its first stands for.

use crate::buffer::{Metrics, is_plain};
use crate::{Lines, Window};

/// The last count of rows above the cursor: what it was of, at which revision, and the count.
pub(super) type Counted = ((ropewalk_core::ViewId, usize, usize, Metrics, usize, u64, usize), u64, usize);

/// What scrolling goes by, read once.
pub(crate) struct Viewport<'a> {
    pub(super) window: &'a Window,
    pub(super) lines: Lines,
    pub(super) metrics: Metrics,
    pub(super) has_folds: bool,
    /// Whether extmarks may give a line more rows, or none.
    pub(super) has_layout_marks: bool,
    pub(crate) height: usize,
    /// Of lines in the buffer.
    pub(crate) count: usize,
    /// 'scrolloff'.
    pub(crate) margin: usize,
    /// The fewest lines to scroll by, from 'scrolljump'.
    pub(super) jump: usize,
}

impl Viewport<'_> {
    /// The line that stands for this one.
    pub(crate) fn first(&self, line: usize) -> usize {
        if self.has_folds { self.window.shown_with(line).start } else { line }
    }

    /// The line that is shown below this one. It may be the count of lines, or more.
    pub(crate) fn next(&self, line: usize) -> usize {
        if self.has_folds { self.window.shown_with(line).end } else { line + 1 }
    }

    /// The line that is shown above this one, which must not be in a closed fold but as its first.
    pub(crate) fn previous(&self, line: usize) -> usize {
        self.first(line.saturating_sub(1))
    }

    /// From `line` to the end.
    pub(crate) fn downward(&self, line: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(line), |line| Some(self.next(*line))).take_while(|line| *line < self.count)
    }

    /// From the one above `line` to the start.
    pub(crate) fn upward(&self, line: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(line), |line| (*line > 0).then(|| self.previous(*line))).skip(1)
    }

    /// How many lines are shown from `upper` to before `lower`, counted no further than `most`.
    fn distance(&self, upper: usize, lower: usize, most: usize) -> usize {
        match self.has_folds {
            true => self.downward(upper).take_while(|line| *line < lower).take(most).count(),
            false => lower.saturating_sub(upper).min(most),
        }
    }

    /// With its virtual lines, and at most the window's height.
    pub(crate) fn rows(&self, line: usize) -> usize {
        if self.has_layout_marks {
            return self.window.height_of(&self.lines, line, self.height);
        }
        let span = self.lines.span(line);
        let is_all_plain = || is_plain(self.lines.text.slice(span.clone()).as_bytes());
        let is_one_row = self.metrics.wrap == 0 || span.len() <= self.metrics.wrap && is_all_plain();
        if is_one_row { 1 } else { self.window.rows_of(line, self.height) }
    }

    /// The same, less those that 'smoothscroll' has above the window.
    fn rows_in_sight(&self, line: usize) -> usize {
        match self.window.skipped_rows.get() {
            skipped @ 1.. if line == self.window.top() => {
                self.window.height_of(&self.lines, line, self.height + skipped).saturating_sub(skipped)
            }
            _ => self.rows(line),
        }
    }

    /// Of the lines from `top` to before `line`, counted no further than past the window's height. Typing on `line`
    /// does not change it, so it is not counted again for each key.
    pub(super) fn rows_between(&self, top: usize, line: usize) -> usize {
        let key = (
            self.window.view(),
            top,
            line,
            self.metrics,
            self.height,
            self.window.options.version(),
            self.window.skipped_rows.get(),
        );
        let is_plain = !self.has_folds && !self.has_layout_marks;
        let known = self
            .window
            .counted
            .get()
            .filter(|(of, revision, _)| *of == key && is_plain && self.lines.has_only_changed(line, *revision));
        let above = self.downward(top).take_while(|above| *above < line);
        let heights = above.map(|line| self.rows_in_sight(line)).filter(|rows| *rows > 0).take(self.height + 1);
        let rows = known.map_or_else(|| heights.sum(), |(.., rows)| rows);
        self.window.counted.set((!self.lines.is_loading && is_plain).then_some((key, self.lines.revision, rows)));
        rows
    }

    /// With `top` at the top: the first line that is not wholly in sight, and the rows left over above it.
    pub(crate) fn below(&self, top: usize) -> (usize, usize) {
        let mut free = self.height;
        for line in self.downward(top) {
            match free.checked_sub(self.rows_in_sight(line)) {
                Some(rest) => free = rest,
                None => return (line, free),
            }
        }
        (self.count, free)
    }

    /// The top line with which `last` is the last one in sight.
    pub(crate) fn top_above(&self, last: usize) -> usize {
        let mut used = 0;
        let fitting = self.upward(self.next(last)).take_while(|line| {
            used += self.rows(*line);
            used <= self.height
        });
        fitting.last().unwrap_or(self.first(last))
    }

    /// Whether some lines take at least `rows` rows.
    fn fill(&self, lines: impl Iterator<Item = usize>, rows: usize) -> bool {
        lines.map(|line| self.rows(line)).filter(|rows| *rows > 0).take(rows).sum::<usize>() >= rows
    }

    /// A cursor a little out of sight is scrolled to, and one far out of sight is centred.
    pub(super) fn top_that_shows(&self, line: usize) -> usize {
        let mut top = self.window.top();
        if self.margin == 0
            && (line == top || line > top && self.rows_between(top, line) + self.rows(line) <= self.height)
        {
            return top;
        }
        if top > 0 && (line < top || !self.fill(self.upward(line).take_while(|above| *above >= top), self.margin)) {
            let far = (self.height / 2).saturating_sub(1).max(2);
            if self.distance(line, top, far) + self.margin >= self.distance(top, line, self.margin) + far {
                return self.top_centring(line, false);
            }
            let jumped = self.upward(top).take(self.jump.min(self.height / 2)).last().filter(|_| self.jump > 1);
            top = self.top_with_margin(line).min(jumped.unwrap_or(top));
        }
        let (below, free) = self.below(top);
        let under = self.downward(self.next(line)).take_while(|under| *under < below);
        if below >= self.count || line < below && self.fill(under, self.margin.saturating_sub(free)) {
            top
        } else if self.distance(below, line, self.height + 1) + self.margin
            > self.distance(line, below, self.margin) + self.height
        {
            self.top_centring(line, false)
        } else {
            let jumped = self.downward(top).take(self.jump.min(self.height) + 1).last().filter(|_| self.jump > 1);
            let jumped = jumped.map_or(0, |jumped| jumped.min(self.top_with_margin(line)));
            self.top_scrolled_down(top, line).max(jumped.min(self.top_above(self.count - 1)))
        }
    }

    /// The top line with which `line` is as high as the margin lets it be.
    pub(crate) fn top_with_margin(&self, line: usize) -> usize {
        let (mut top, mut mirrored, mut used, mut above) = (self.first(line), line, self.rows(line), 0);
        while top > 0 && above < self.margin {
            let rows = self.rows(top - 1);
            mirrored = self.next(mirrored);
            above += rows;
            used += rows + if above <= self.margin && mirrored + 1 < self.count { self.rows(mirrored) } else { 0 };
            if used > self.height {
                return self.top_centring(line, false);
            }
            top = self.previous(top);
        }
        // The line above the margin is weighed too, so that a tall one is not left just out of sight.
        if top > 0 && used + self.rows(top - 1) > self.height { self.top_centring(line, false) } else { top }
    }

    /// The top line with which `line` is in the middle. Rows past the end count only if `past_end`.
    pub(crate) fn top_centring(&self, line: usize, past_end: bool) -> usize {
        self.top_around(line, past_end, false)
    }

    /// The same. A row that is left over goes above the line if `prefers_above`.
    fn top_around(&self, line: usize, past_end: bool, prefers_above: bool) -> usize {
        let (mut top, mut last, mut used, mut above, mut below) = (self.first(line), line, self.rows(line), 0, 0);
        while top > 0 {
            if below < above || below == above && !prefers_above {
                last = self.next(last);
                let rows = if last < self.count { self.rows(last) } else { 1 };
                used += if last < self.count || past_end { rows } else { 0 };
                below += rows;
                if used > self.height && last < self.count {
                    break;
                }
            } else {
                let rows = self.window.height_of(&self.lines, top - 1, self.height + 1);
                (used, above) = (used + rows.min(self.height), above + rows);
                if used > self.height {
                    break;
                }
                top = self.previous(top);
            }
        }
        top
    }

    /// Scrolls from `top` until `line` and its margin are in sight, or centres it if that takes a screenful.
    pub(crate) fn top_scrolled_down(&self, top: usize, line: usize) -> usize {
        let (line, (below, free)) = (self.first(line), self.below(top));
        let hidden = |line: usize| match line.cmp(&below) {
            std::cmp::Ordering::Less => 0,
            std::cmp::Ordering::Equal => self.rows(line).saturating_sub(free),
            std::cmp::Ordering::Greater => self.rows(line),
        };
        let (mut first, mut last, mut used, mut needed, mut margin) = (line, line, self.rows(line), hidden(line), 0);
        while first > 0
            && used <= self.height
            && (first > below || margin < self.margin && self.next(last) < self.count)
        {
            first = self.previous(first);
            used += self.rows(first);
            if used > self.height {
                break;
            }
            needed += hidden(first);
            if self.next(last) < self.count {
                last = self.next(last);
                used += self.rows(last);
                if used <= self.height && margin < self.margin {
                    (margin, needed) = (margin + self.rows(last), needed + hidden(last));
                }
            }
        }
        let (mut new_top, mut scrolled, mut gained) = (top, 0, 0);
        while gained < needed && new_top <= below {
            (gained, scrolled, new_top) = (gained + self.rows(new_top), scrolled + 1, self.next(new_top));
        }
        match needed {
            0 => top,
            _ if used > self.height || gained < needed || scrolled >= self.height.max(2) => {
                self.top_around(line, false, true)
            }
            _ => new_top.min(line),
        }
    }

    /// The line nearest to `line` that the cursor may be on without scrolling.
    pub(crate) fn nearest_in_sight(&self, line: usize) -> usize {
        let top = self.window.top();
        let below = self.below(top).0.max(self.next(top));
        let (mut wanted_above, mut wanted_below) = (self.margin, self.margin);
        if top == 0 {
            (wanted_above, wanted_below) = (0, wanted_below.min(self.height / 2));
        }
        if below >= self.count {
            (wanted_above, wanted_below) = (wanted_above.min((self.height - 1) / 2), 0);
        }
        let (mut first, mut last, mut above, mut under) = (top, self.previous(below), 0, 0);
        while (above < wanted_above || under < wanted_below) && first < last {
            if under < wanted_below && (under <= above || above >= wanted_above) {
                (under, last) = (under + self.rows(last), self.previous(last));
            }
            if above < wanted_above && (above < under || under >= wanted_below) {
                (above, first) = (above + self.rows(first), self.next(first));
            }
        }
        if self.first(line).max(first) > last { last } else { line.max(first) }
    }
}
