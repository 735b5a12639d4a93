//! Moves folds with the edits of every client.

use std::ops::Range;

use ropewalk_core::direct::{Change, Observer};
use ropewalk_core::{Line, Text};

use super::Model;
use super::levels::Method;
use super::tree::{self, Splice};
use crate::buffer::Shift;

/// A change in more places than this is followed as one, by folds that can be worked out again.
const MOST_PLACES: usize = 64;

impl Model {
    pub(super) fn note_stale(&self, lines: Range<usize>) {
        let lines = match *self.method.borrow() {
            Method::Manual | Method::Unsupported => return,
            // An expression often looks at the lines beside its own.
            Method::Expression(_) => lines.start.saturating_sub(1)..lines.end + 1,
            _ => lines,
        };
        let mut stale = self.stale.borrow_mut();
        let mut merged =
            stale.partition_point(|it| it.end < lines.start)..stale.partition_point(|it| it.start <= lines.end);
        if stale.len() >= MOST_PLACES {
            merged = 0..stale.len();
        }
        let union = stale[merged.clone()].iter().fold(lines, |all, it| all.start.min(it.start)..all.end.max(it.end));
        stale.splice(merged, [union]);
    }

    /// The lines before `end` have been worked out.
    pub(super) fn note_fresh(&self, end: usize) {
        self.stale.borrow_mut().retain_mut(|stale| {
            stale.start = stale.start.max(end);
            stale.start <= stale.end
        });
    }

    fn splice(&self, splice: Splice) {
        if splice.removed > 0 {
            self.reshape(|folds| splice.apply(folds));
        } else {
            splice.apply(&mut self.folds.borrow_mut());
        }
        for stale in self.stale.borrow_mut().iter_mut() {
            *stale = splice.map_start(stale.start)..splice.map_start(stale.end);
        }
    }

    /// Lines that take the place of others stay in their folds, and so do those that are split off by typing.
    fn splice_for(&self, Shift { start, old_end, new_end }: Shift) -> Splice {
        let (removed, added) = (old_end.line - start.line, new_end.line - start.line);
        let is_typed = removed == 0 && self.session.upgrade().is_some_and(|session| session.mode().is_inserting());
        let keeps_first = is_typed || start.col + old_end.col + new_end.col > 0;
        let replaced = removed.min(added);
        let at = start.line + usize::from(keeps_first) + replaced;
        Splice { at, removed: removed - replaced, added: added - replaced, joins_above: is_typed }
    }
}

/// If a change only moves whole lines: the upper of the two blocks that change places, and where the lower one ends.
fn as_move(text: &Text, change: &Change) -> Option<(Range<usize>, usize)> {
    let mut all = change.iter();
    let (Some(first), Some(second), None) = (all.next(), all.next(), all.next()) else { return None };
    let (gone, new, bounds) = match first.text.is_empty() {
        true => (&first, &second, [first.range.start, first.range.end, second.range.start]),
        false => (&second, &first, [first.range.start, second.range.start, second.range.end]),
    };
    let is_moved = gone.text.is_empty()
        && new.range.is_empty()
        && gone.range.len() == new.text.len()
        && text.slice(gone.range.clone()) == new.text;
    let lines = bounds.map(|offset| text.line_of(offset));
    let is_whole = lines.iter().zip(bounds).all(|(line, offset)| text.line_start(*line) == offset);
    let [Line(start), Line(middle), Line(end)] = lines;
    (is_moved && is_whole).then_some((start..middle, end))
}

impl Observer for Model {
    fn before(&self, text: &Text, change: &Change) {
        let is_automatic = self.method.borrow().is_automatic();
        if !is_automatic && self.folds.borrow().is_empty() {
            return;
        } else if let Some((upper, end)) = as_move(text, change) {
            self.reshape(|folds| tree::swap(folds, upper.clone(), end));
            return self.note_stale(upper.start..end);
        }
        let (Some(first), Some(last)) = (change.iter().next(), change.iter().next_back()) else { return };
        let shifts = Shift::of(text, change);
        let lines_of = |range: Range<usize>| text.line_of(range.start).0..text.line_of(range.end).0 + 1;
        if is_automatic && change.iter().nth(MOST_PLACES).is_some() {
            let old = lines_of(first.range.start..last.range.end);
            let added: usize = shifts.iter().map(|shift| shift.new_end.line - shift.start.line).sum();
            let removed: usize = shifts.iter().map(|shift| shift.old_end.line - shift.start.line).sum();
            let both = added.min(removed);
            let (added, removed) = (added - both, removed - both);
            self.splice(Splice { at: old.end - removed, removed, added, joins_above: false });
            return self.note_stale(old.start..old.end + added - removed);
        }
        if is_automatic {
            change.iter().for_each(|replacement| self.note_stale(lines_of(replacement.range)));
        }
        for shift in shifts {
            self.splice(self.splice_for(shift));
            self.note_stale(shift.start.line..shift.new_end.line + 1);
        }
    }

    fn after(&self, text: &Text, _: &Change) {
        let is_terminated = || text.chunk_at(text.len()).0.ends_with('\n');
        let Some(end) = self.folds.borrow().last().map(tree::Fold::end) else { return };
        let count = text.last_line().0 + usize::from(end <= text.last_line().0 || !is_terminated());
        if end > count {
            self.reshape(|folds| Splice { at: count, removed: end - count, added: 0, joins_above: false }.apply(folds));
        }
    }
}
