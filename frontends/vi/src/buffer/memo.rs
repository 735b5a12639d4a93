//! What was last looked up in a buffer's text. Typing stays on one line, so most look-ups need no search in the rope.

use std::cell::Cell;

use ropewalk_core::Text;
use ropewalk_core::direct::Change;

/// A line, and where it starts and ends.
pub(super) type Span = (usize, usize, usize);

#[derive(Default)]
pub(super) struct Memo {
    /// The revision and the size of the text that the rest is true of.
    pub text: Cell<Option<(u64, usize)>>,
    pub is_terminated: Cell<Option<bool>>,
    /// The latest first. There are two, since a script may edit one line while the cursor is on another.
    spans: Cell<[Option<Span>; 2]>,
    /// A line, and the revision since which all changes have been within it.
    streak: Cell<Option<(usize, u64)>>,
}

impl Memo {
    /// Forgets all, unless it is of this text already.
    pub(super) fn turn_to(&self, text: Option<(u64, usize)>) {
        if self.text.replace(text) != text || text.is_none() {
            self.is_terminated.set(None);
            self.spans.take();
            self.streak.set(None);
        }
    }

    #[inline]
    pub(super) fn find(&self, is_it: impl Fn(&Span) -> bool) -> Option<Span> {
        match self.spans.get() {
            [Some(latest), _] if is_it(&latest) => Some(latest),
            [latest, Some(older)] if is_it(&older) => {
                self.spans.set([Some(older), latest]);
                Some(older)
            }
            _ => None,
        }
    }

    pub(super) fn remember(&self, span: Span) {
        self.spans.set([Some(span), self.spans.get()[0]]);
    }

    /// `text` is the one before the change. Returns whether it is sure that the change lies within one line.
    pub(super) fn follow(&self, text: &Text, change: &Change) -> bool {
        let known = self.text.get().filter(|(_, len)| *len == text.len());
        if let (Some(only), Some((revision, len))) = (change.as_single(), known)
            && let Some((line, start, end)) = self.find(|(_, start, end)| *start <= only.range.start && only.range.end <= *end)
            && end < len
            && !only.text.bytes().any(|byte| matches!(byte, b'\n' | b'\r'))
            // A deletion at the end could leave a CR before the line's LF.
            && (only.range.end < end || only.range.start == start || !only.text.is_empty())
        {
            let moved = |offset: usize| offset - only.range.len() + only.text.len();
            let other = self.spans.get()[1].map(|(other, start, end)| {
                if other > line { (other, moved(start), moved(end)) } else { (other, start, end) }
            });
            self.text.set(Some((revision + 1, moved(len))));
            self.spans.set([Some((line, start, moved(end))), other]);
            self.streak.set(self.streak.get().filter(|(known, _)| *known == line).or(Some((line, revision))));
            return true;
        }
        self.turn_to(None);
        false
    }

    /// Whether every change since `revision` was within `line`.
    pub(super) fn has_only_changed(&self, line: usize, revision: u64) -> bool {
        self.text.get().is_some_and(|(now, _)| now == revision)
            || self.streak.get().is_some_and(|(known, since)| known == line && since <= revision)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;
    use ropewalk_core::direct::Edit;

    use super::*;
    use crate::Lines;
    use crate::testing::with_vi;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn it_agrees_with_a_fresh_look(
            steps in prop::collection::vec((0..30_usize, 0..3_usize, "[ab\r\n]{0,2}|x", [0..30_usize, 0..30_usize]), 1..30),
        ) {
            with_vi("one\ntwo\r\nthree\n\nfour five\n", move |vi| {
                for (at, deleted, typed, offsets) in steps {
                    let old = vi.lines();
                    let change = Change::replacing([(old.text.floor(at)..old.text.floor(at + deleted), typed)]);
                    let edit = Edit { change, revision: old.revision, view: None, note: None, program: None };
                    vi.session.client.edit(vi.buffer().id, edit).unwrap();
                    let lines = vi.lines();
                    let fresh = Lines::new(lines.text.clone(), 0, "\n", false);
                    assert_eq!(lines.count(), fresh.count());
                    for offset in offsets {
                        let pos = lines.pos(offset);
                        assert_eq!((pos, lines.span(pos.line)), (fresh.pos(offset), fresh.span(pos.line)));
                    }
                }
            });
        }
    }
}
