//! Keeps the matches of one pattern up to date as the text changes.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use super::pattern::Pattern;
use crate::change::Change;
use crate::text::Text;
use crate::view::spans::{Span, Spans};
use crate::view::stale::Stale;

/// Past this many, matches are not kept. They take 16 bytes each.
pub(crate) const MOST_MATCHES: usize = 1 << 24;

/// What starting a scan costs, in bytes scanned.
const SCAN_COST: usize = 512;

/// How much searching may be done.
#[derive(Clone, Copy)]
pub(super) struct Budget {
    pub bytes: usize,
    pub deadline: Option<Instant>,
}

impl Budget {
    pub(super) const UNLIMITED: Self = Self { bytes: usize::MAX, deadline: None };

    fn has_time(&self) -> bool {
        self.deadline.is_none_or(|deadline| Instant::now() < deadline)
    }
}

#[derive(Debug)]
pub(super) struct Matches {
    pub pattern: Arc<Pattern>,
    /// Where the text is stale these are old ones, moved along with it.
    pub spans: Spans<()>,
    stale: Stale,
    /// Whether a refresh has found or lost a match since this was last cleared.
    pub changed: bool,
}

impl Matches {
    /// With all the text still to be searched.
    pub(super) fn new(pattern: Arc<Pattern>, text: &Text) -> Self {
        let mut stale = Stale::default();
        stale.add(0..text.len());
        Self { pattern, spans: Spans::default(), stale, changed: true }
    }

    /// Searches all the text, or until `cancelled`.
    pub(super) fn scan(pattern: Arc<Pattern>, text: &Text, cancelled: &AtomicBool) -> Self {
        let mut spans = Spans::default();
        let found = pattern.find_in(text, 0..text.len(), || !cancelled.load(Ordering::Relaxed));
        found.take(MOST_MATCHES).for_each(|range| spans.push(span(range)));
        Self { pattern, spans, stale: Stale::default(), changed: true }
    }

    pub(super) fn follow(&mut self, change: &Change) {
        let count = self.spans.len();
        self.spans.follow(change);
        self.stale.follow(change);
        self.changed |= self.spans.len() != count;
    }

    /// Searches around the stale places, while the budget lasts. Returns whether none is left.
    pub(super) fn refresh(&mut self, text: &Text, mut budget: Budget) -> bool {
        while let Some(stale) = self.stale.first().cloned() {
            let back = self.pattern.reach_back(text, stale.start);
            // Whether an empty match counts depends on the match before it, so the scan starts with that one.
            let mut first = self.spans.count_while(|old| old.end < back);
            let mut from = self.spans.get(first).map_or(back, |old| old.start.min(back));
            while let Some(old) = first.checked_sub(1).and_then(|index| self.spans.get(index))
                && old.end >= from
                && self.spans.get(first).is_some_and(|next| next.start == next.end)
            {
                (first, from) = (first - 1, old.start);
            }
            let Some((until, fresh)) = self.rescan(text, from, stale.end, &mut budget) else { return false };
            let last = self.spans.count_while(|old| old.start <= until);
            if !self.spans.iter_from(first).take(last - first).eq(fresh.iter().copied()) {
                self.spans.splice(first..last, &fresh);
                self.changed = true;
            }
            while let Some(covered) = self.stale.take_first_by(until) {
                if covered.end >= until && until < text.len() {
                    self.stale.add(until..covered.end);
                    break;
                }
            }
        }
        true
    }

    /// The matches that start from `from` to a place past `stale_end` that no match, old or new, reaches across.
    /// The old matches after such a place still hold.
    fn rescan(
        &self,
        text: &Text,
        from: usize,
        stale_end: usize,
        budget: &mut Budget,
    ) -> Option<(usize, Vec<Span<()>>)> {
        let mut slack = 8;
        loop {
            let until = text.floor(stale_end + slack);
            let end = self.pattern.reach_forward(text, until);
            budget.bytes = budget.bytes.checked_sub(end - from + SCAN_COST)?;
            let found = self.pattern.find_in(text, from..end, || budget.has_time());
            let fresh: Vec<_> = found.take_while(|found| found.start <= until).take(MOST_MATCHES).map(span).collect();
            if !budget.has_time() {
                return None;
            }
            let old = self.spans.touching(until..until).last();
            let end_of = |last: Option<Span<()>>| last.map(|last| last.end).filter(|&end| end >= until);
            if until == text.len() || end_of(old) == end_of(fresh.last().copied()) {
                return Some((until, fresh));
            }
            slack = slack * 2 + 1;
        }
    }
}

fn span(range: Range<usize>) -> Span<()> {
    Span { start: range.start, end: range.end, value: () }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::search::Query;
    use crate::testing::{recipe, sample_text, seeded};

    const SOURCES: [&str; 15] = [
        "日",
        "a",
        "aa",
        "ab|b",
        "a+",
        "a*",
        r"\s+",
        "^",
        "$",
        r"\bword\b",
        "é|日",
        r"b\r?\na",
        "(?s)a.*b",
        r"\w{2,3}",
        r"\B",
    ];

    fn pattern(source: &str, whole_words: bool) -> Arc<Pattern> {
        Arc::new(Pattern::new(&Query { regex: true, whole_words, ..Query::new(source.into()) }).unwrap())
    }

    fn ranges(matches: &Matches) -> Vec<Range<usize>> {
        matches.spans.iter_from(0).map(|span| span.range()).collect()
    }

    #[test]
    fn a_search_that_is_out_of_time_leaves_its_place_stale() {
        let text = Text::from("a b a");
        let mut matches = Matches::new(pattern("a", false), &text);
        assert!(!matches.refresh(&text, Budget { deadline: Some(Instant::now()), ..Budget::UNLIMITED }));
        assert!(matches.refresh(&text, Budget::UNLIMITED));
        assert_eq!(ranges(&matches), [0..1, 4..5]);
    }

    #[test]
    fn a_word_that_does_not_match_whole_is_searched_once() {
        let (text, mut searches) = (Text::from(&*("a".repeat(999) + "z aa")), 0);
        let count = || {
            searches += 1;
            true
        };
        assert_eq!(pattern("a+", true).find_in(&text, 0..text.len(), count).next(), Some(1001..1003));
        assert_eq!(searches, 2);
    }

    proptest! {
        #![proptest_config(seeded(600))]

        #[test]
        fn a_rope_with_either_line_end_matches_as_a_string_would(source in sample_text(), regex in prop::sample::select(&SOURCES[..])) {
            let source = source.replace('\r', "").repeat(25);
            let oracle = regex_automata::meta::Regex::new(&format!("(?imR){regex}")).unwrap();
            let feeds: Vec<_> = source.match_indices('\n').map(|(at, _)| at).collect();
            for ending in ["\n", "\r\n"] {
                let moved = |offset| offset + (ending.len() - 1) * feeds.partition_point(|&feed| feed < offset);
                let expected: Vec<_> = oracle.find_iter(&source).map(|found| moved(found.start())..moved(found.end())).collect();
                let text = Text::from(&*source.replace('\n', ending));
                prop_assert_eq!(ranges(&Matches::scan(pattern(regex, false), &text, &AtomicBool::new(false))), expected);
            }
        }

        #[test]
        fn edits_match_as_a_fresh_text_would(
            source in sample_text(),
            regex in prop::sample::select(&SOURCES[..]),
            whole_words in any::<bool>(),
            edits in prop::collection::vec((recipe(), 0..2000usize), 1..6),
        ) {
            let (mut text, pattern) = (Text::from(&*source), pattern(regex, whole_words));
            let mut matches = Matches::new(pattern.clone(), &text);
            for (recipe, budget) in edits {
                matches.refresh(&text, Budget { bytes: budget, deadline: None });
                let change = recipe.on(&text);
                text.apply(&change);
                matches.follow(&change);
            }
            prop_assert!(matches.refresh(&text, Budget::UNLIMITED));
            prop_assert_eq!(ranges(&matches), ranges(&Matches::scan(pattern, &text, &AtomicBool::new(false))));
        }
    }
}
