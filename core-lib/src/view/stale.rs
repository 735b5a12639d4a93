//! The parts of a text whose derived data is out of date.

use std::collections::VecDeque;
use std::ops::Range;

use crate::change::{Bias, Change, Mapper};

/// Ranges closer than this are joined, since one pass over both costs less than starting two.
const GAP: usize = if cfg!(test) { 2 } else { 256 };

/// Ranges in order and apart from each other. An empty one counts: it marks a deletion, or where work stopped.
#[derive(Debug, Clone, Default)]
pub(crate) struct Stale(VecDeque<Range<usize>>);

impl Stale {
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &Range<usize>> {
        self.0.iter()
    }

    pub(crate) fn first(&self) -> Option<&Range<usize>> {
        self.0.front()
    }

    /// Removes the first range if it starts at or before `offset`.
    pub(crate) fn take_first_by(&mut self, offset: usize) -> Option<Range<usize>> {
        self.0.pop_front_if(|first| first.start <= offset)
    }

    pub(crate) fn add(&mut self, range: Range<usize>) {
        let first = self.0.partition_point(|other| other.end + GAP < range.start);
        let last = self.0.partition_point(|other| other.start <= range.end + GAP);
        let joined = self.0.drain(first..last).fold(range, |all, one| all.start.min(one.start)..all.end.max(one.end));
        self.0.insert(first, joined);
    }

    /// Moves the ranges with the text, and adds the places that `change` touched.
    pub(crate) fn follow(&mut self, change: &Change) {
        // Typing, in a view that nobody lays out or that has yet to catch up.
        if let (1, Some(only), Some(key)) = (self.0.len(), self.0.front_mut(), change.as_single())
            && only.start <= key.range.start
            && key.range.end <= only.end
        {
            only.end = only.end - key.range.len() + key.text.len();
            return;
        }
        let (mut starts, mut ends) = (Mapper::new(change), Mapper::new(change));
        let mut touched = change.new_ranges().peekable();
        // The old ranges leave at the front as the new ones join at the back, so that typing allocates nothing.
        let mut old_count = self.0.len();
        while old_count > 0 {
            let old = self.0.pop_front().unwrap_or_default();
            old_count -= 1;
            let moved = starts.map(old.start, Bias::Before)..ends.map(old.end, Bias::After);
            while let Some(range) = touched.next_if(|range| range.start <= moved.start) {
                self.append(range, old_count);
            }
            self.append(moved, old_count);
        }
        touched.for_each(|range| self.append(range, 0));
    }

    fn append(&mut self, range: Range<usize>, old_count: usize) {
        match self.0.range_mut(old_count..).next_back().filter(|last| range.start <= last.end + GAP) {
            Some(last) => last.end = last.end.max(range.end),
            None => self.0.push_back(range),
        }
    }
}
