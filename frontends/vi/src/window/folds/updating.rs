//! Works out automatic folds again around the lines that have changed.
//!
//! It reads from the last line above them whose level is known, and stops at the first line below them that comes out
//! with the level it had. So an edit costs as many lines as it gives new levels to.

use std::ops::Range;
use std::rc::Rc;

use super::Model;
use super::levels::{Level, Method, Step, is_steady};
use super::tree::{self, Fold, Span, State};
use crate::{Lines, Result, Vi, Window};

/// Lines that are read before the result is stored and others get a turn.
const LINES_AT_ONCE: usize = 4096;
/// Others may edit while 'foldexpr' runs, and then its results are of no use. After this many times it is left for later.
const MOST_SETBACKS: usize = 3;

/// The levels of consecutive lines.
struct Stretch {
    first: usize,
    levels: Vec<Level>,
    /// Whether the lines below are as they were.
    is_settled: bool,
}

impl Vi<'_> {
    pub(super) fn recompute_folds(&self, window: &Rc<Window>, model: &Model) -> Result<()> {
        let (buffer, mut setbacks) = (window.buffer(), 0);
        while setbacks < MOST_SETBACKS {
            let Some(stale) = model.stale.borrow().first().cloned() else { break };
            let lines = buffer.lines();
            if lines.is_loading || window.buffer().id != buffer.id {
                break;
            }
            let method = model.method.borrow().clone();
            let stretch = self.in_window(window, || self.read_levels(model, &method, &lines, stale))?;
            if buffer.lines().revision != lines.revision || *model.method.borrow() != method {
                setbacks += 1;
                continue;
            }
            let end = stretch.first + stretch.levels.len();
            if !stretch.agrees_with(&model.folds.borrow()) {
                model.reshape(|folds| stretch.store(folds));
            }
            model.note_fresh(if end >= lines.count() { usize::MAX } else { end });
            if !stretch.is_settled {
                model.note_stale(end..end);
                self.give_way();
                self.yield_point()?;
            }
        }
        Ok(())
    }

    fn read_levels(&self, model: &Model, method: &Method, lines: &Lines, stale: Range<usize>) -> Result<Stretch> {
        let old_depth = |line| tree::around(&model.folds.borrow(), line).count();
        let mut first = stale.start.min(lines.count());
        while first > 0 && !is_steady(&method.read(self, lines, first - 1)?) {
            first -= 1;
        }
        let mut carried = first.checked_sub(1).map_or(0, old_depth);
        let (mut levels, mut undefined) = (Vec::new(), 0);
        for line in first..lines.count() {
            let steps = method.read(self, lines, line)?;
            if steps == [Step::Undefined] {
                undefined += 1;
                continue;
            }
            let level = Level::after(carried, &steps);
            if undefined > 0 {
                // They stay out of a nested fold that is about to end, but not out of the outermost one.
                let depth = level.continued.max(1).min(carried).min(level.depth);
                levels.extend(std::iter::repeat_n(Level::after(depth, &[]), std::mem::take(&mut undefined)));
            }
            levels.push(level);
            carried = level.next;
            let is_settled = line >= stale.end && level.depth == old_depth(line);
            if is_steady(&steps) && (is_settled || levels.len() >= LINES_AT_ONCE) {
                return Ok(Stretch { first, levels, is_settled });
            }
        }
        // Blank lines at the end are in no fold by indent.
        let depth = if matches!(method, Method::Expression(_)) { carried } else { 0 };
        levels.extend(std::iter::repeat_n(Level::after(depth, &[]), undefined));
        Ok(Stretch { first, levels, is_settled: true })
    }
}

impl Stretch {
    /// It is so after most edits, and then the folds need not be taken apart.
    fn agrees_with(&self, folds: &[Fold]) -> bool {
        (self.first..).zip(&self.levels).all(|(line, level)| {
            let continued = tree::around(folds, line).filter(|span| span.lines.start < line).count();
            (tree::around(folds, line).count(), continued) == (level.depth, level.continued)
        })
    }

    fn store(&self, mut folds: &mut Vec<Fold>) {
        let end = self.first + self.levels.len();
        let reach = self.first.saturating_sub(1)..end;
        let shared = self.levels.iter().map(|level| level.continued).min().unwrap_or(0);
        let (mut base, mut depth, mut parent) = (0, 0, State::ByLevel);
        // A fold that goes on through all the lines is only made long enough, however much else it holds.
        loop {
            let touched = tree::touching(folds, base, &reach);
            if depth == shared || touched.len() != 1 || base + folds[touched.start].start >= self.first {
                break;
            }
            let fold = &mut folds[touched.start];
            base += fold.start;
            fold.len = fold.len.max(end - base);
            (depth, parent) = (depth + 1, fold.state);
            folds = &mut fold.nested;
        }
        let before = tree::touching(folds, base, &reach).start.checked_sub(1).map(|index| folds[index].state);
        tree::rework(folds, (base, depth), &reach, |spans| *spans = self.spans(spans, depth, parent, before));
    }

    /// What becomes of `old`, whose outermost folds have the depth `top`. `before` is the state of the one above them.
    fn spans(&self, old: &[Span], top: usize, parent: State, before: Option<State>) -> Vec<Span> {
        let end = self.first + self.levels.len();
        let mut all: Vec<_> = old.iter().filter(|span| span.lines.start < self.first).cloned().collect();
        let mut open: Vec<_> = (0..all.len()).filter(|index| all[*index].lines.end >= self.first).collect();
        open.iter().for_each(|index| all[*index].lines.end = self.first);
        let known = all.len();
        for (line, level) in (self.first..).zip(&self.levels) {
            open.truncate(level.continued.saturating_sub(top));
            while top + open.len() < level.depth {
                all.push(Span { lines: line..line, depth: top + open.len(), state: State::ByLevel });
                open.push(all.len() - 1);
            }
            open.iter().for_each(|index| all[*index].lines.end = line + 1);
        }
        for span in old.iter().filter(|span| span.lines.end > end) {
            match open.get(span.depth - top).filter(|_| span.lines.start < end) {
                Some(index) => all[*index].lines.end = span.lines.end,
                None => all.push(Span { lines: span.lines.start.max(end)..span.lines.end, ..span.clone() }),
            }
        }
        inherit_states(&mut all, known, old, (top, parent, before));
        all
    }
}

/// A new fold is as open as the old one that it shares lines with. Without one, it is open in an open parent, and else
/// like the fold before it.
fn inherit_states(
    all: &mut [Span],
    first_new: usize,
    old: &[Span],
    (top, parent, before): (usize, State, Option<State>),
) {
    let mut old: Vec<_> = old.iter().collect();
    old.sort_by_key(|span| (span.depth, span.lines.start));
    // The last state at each depth from `top`, within the present parent.
    let mut latest: Vec<State> = before.into_iter().collect();
    for (index, span) in all.iter_mut().enumerate() {
        let at = span.depth - top;
        if index >= first_new {
            let found = old.partition_point(|it| (it.depth, it.lines.end) <= (span.depth, span.lines.start));
            let same = old.get(found).filter(|it| it.depth == span.depth && it.lines.start < span.lines.end);
            let outer = at.checked_sub(1).and_then(|outer| latest.get(outer).copied()).unwrap_or(parent);
            let sibling = latest.get(at).copied().filter(|_| outer != State::Open);
            span.state = same.map(|it| it.state).or(sibling).unwrap_or(outer);
        }
        latest.truncate(at);
        latest.push(span.state);
    }
}
