//! One pass over the matches, to replace some and leave others.

use std::ops::Range;

use super::{Pattern, Search};
use crate::change::Change;
use crate::text::Text;
use crate::view::spans::{Span, Spans};

/// The matches that have yet to be decided. None is ever added, so a pass ends whatever the replacements hold.
#[derive(Default)]
pub(super) struct Pass {
    /// Those from where it began to the end of the text, and then those before.
    legs: [Spans<()>; 2],
    replaced: usize,
}

impl Pass {
    pub(super) fn follow(&mut self, change: &Change) {
        self.legs.iter_mut().for_each(|leg| leg.follow(change));
    }
}

impl Search {
    /// The matches must be up to date.
    pub(crate) fn start_review(&mut self, from: usize) {
        let mut pass = Pass::default();
        for (Range { start, end }, _) in self.every_match() {
            pass.legs[usize::from(start < from && end <= from)].push(Span { start, end, value: () });
        }
        self.pass = pass;
    }

    /// The query that matches just this range.
    fn pattern_at(&self, text: &Text, range: &Range<usize>) -> Option<&Pattern> {
        let mut patterns = self.all().map(|matches| &*matches.pattern);
        patterns.find(|pattern| pattern.find_in(text, range.clone(), || true).next().as_ref() == Some(range))
    }

    /// Passes over those at the front that an edit has spoilt.
    pub(crate) fn drop_spoilt(&mut self, text: &Text) {
        for leg in 0..self.pass.legs.len() {
            let spans = self.pass.legs[leg].iter_from(0);
            let spoilt = spans.take_while(|span| self.pattern_at(text, &span.range()).is_none()).count();
            self.pass.legs[leg].splice(0..spoilt, &[]);
        }
    }

    /// The match to decide now, unless an edit has spoilt it.
    pub(crate) fn under_review(&self, text: &Text) -> Option<(Range<usize>, &Pattern)> {
        let range = self.pass.legs.iter().find_map(|leg| leg.get(0))?.range();
        self.pattern_at(text, &range).map(|pattern| (range, pattern))
    }

    /// In the order of the text. The matches must be up to date.
    pub(crate) fn undecided(&self, text: &Text) -> Vec<(Range<usize>, &Pattern)> {
        let with_pattern = |range: Range<usize>| {
            let known = self.first_after(|found| found.start < range.start).filter(|(found, _)| *found == range);
            known.or_else(|| self.pattern_at(text, &range).map(|pattern| (range, pattern)))
        };
        let spans = self.pass.legs.iter().rev().flat_map(|leg| leg.iter_from(0));
        spans.filter_map(|span| with_pattern(span.range())).collect()
    }

    pub(crate) fn decide_one(&mut self, is_replaced: bool) {
        if let Some(leg) = self.pass.legs.iter_mut().find(|leg| leg.len() > 0) {
            leg.splice(0..1, &[]);
            self.pass.replaced += usize::from(is_replaced);
        }
    }

    pub(crate) fn decide_rest(&mut self, replaced: usize) {
        self.pass = Pass { replaced: self.pass.replaced + replaced, ..Pass::default() };
    }

    /// How many matches are left, and how many have been replaced.
    pub(crate) fn review_counts(&self) -> (usize, usize) {
        (self.pass.legs.iter().map(Spans::len).sum(), self.pass.replaced)
    }
}
