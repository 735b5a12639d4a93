//! Finds plain text, in a fraction of the time that the regex engine takes for each match.

use std::ops::Range;

use memchr::memmem::Finder;
use regex_syntax::hir::{Hir, HirKind};

use crate::text::Text;

/// This much may be copied at each seam between two pieces of the rope.
const LONGEST: usize = 64;

#[derive(Debug)]
pub(super) struct Literal(Finder<'static>);

impl Literal {
    pub(super) fn of(hir: &Hir) -> Option<Self> {
        let HirKind::Literal(literal) = hir.kind() else { return None };
        (1..=LONGEST).contains(&literal.0.len()).then(|| Self(Finder::new(&literal.0).into_owned()))
    }

    /// Gives the first match within `range` from an offset on. The offsets must not decrease.
    pub(super) fn searcher(&self, text: &Text, range: Range<usize>) -> impl FnMut(usize) -> Option<Range<usize>> {
        let (needle, mut chunks) = (self.0.needle(), text.chunks(range.clone()));
        let (mut chunk, mut start) = (&b""[..], range.start);
        move |at| loop {
            let end = start + chunk.len();
            let from = at.clamp(start, end);
            let across_seam = || {
                let tail = from.max(end.saturating_sub(needle.len() - 1));
                let first = tail + memchr::memchr(needle[0], &chunk[tail - start..])?;
                let seam = text.slice(first..text.floor(range.end.min(end + needle.len() - 1)));
                Some(first + self.0.find(seam.as_bytes())?)
            };
            if let Some(found) = self.0.find(&chunk[from - start..]).map(|index| from + index).or_else(across_seam) {
                return Some(found..found + needle.len());
            }
            (chunk, start) = (chunks.next()?.as_bytes(), end);
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn it_finds_in_a_rope_what_a_string_has(
            (unit, needle) in ("[aé日]{1,9}", "[aé日]{1,4}"),
            (start, len) in (0..2000_usize, 0..4000_usize),
        ) {
            let source = unit.repeat(1500);
            let text = Text::from(&*source);
            let range = text.floor(start)..text.floor(start + len);
            let literal = Literal::of(&Hir::literal(needle.as_bytes())).unwrap();
            let mut search = literal.searcher(&text, range.clone());
            let found = std::iter::successors(search(range.start), |last| search(last.end));
            let expected = source[range.clone()].match_indices(&needle).map(|(index, _)| range.start + index);
            prop_assert!(found.map(|found| found.start).eq(expected));
        }
    }
}
