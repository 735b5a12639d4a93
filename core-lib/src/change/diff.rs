//! The change from one text to another.

use imara_diff::{Algorithm, Diff, InternedInput};

use super::Change;
use crate::text::Text;

impl Change {
    /// Replaces as little as a comparison by lines finds, less what the ends of each differing run have in common.
    /// It copies both texts, so it is for another thread.
    pub(crate) fn between(old: &Text, new: &Text) -> Self {
        let (old, new) = (old.slice(0..old.len()), new.slice(0..new.len()));
        let (skipped, old, new) = without_common_ends(&old, &new);
        let input = InternedInput::new(old, new);
        let starts = |lines: &[imara_diff::Token]| {
            let ends = lines.iter().scan(0, |end, &line| {
                *end += input.interner[line].len();
                Some(*end)
            });
            std::iter::once(0).chain(ends).collect::<Vec<_>>()
        };
        let (old_starts, new_starts) = (starts(&input.before), starts(&input.after));
        let diff = Diff::compute(Algorithm::Myers, &input);
        Self::replacing(diff.hunks().map(|hunk| {
            let range = |starts: &[usize], lines: std::ops::Range<u32>| {
                starts[lines.start as usize]..starts[lines.end as usize]
            };
            let gone = range(&old_starts, hunk.before);
            let (same, deleted, inserted) =
                without_common_ends(&old[gone.clone()], &new[range(&new_starts, hunk.after)]);
            let start = skipped + gone.start + same;
            (start..start + deleted.len(), inserted)
        }))
    }
}

/// The length of the common start, and what is left of each.
fn without_common_ends<'a>(old: &'a str, new: &'a str) -> (usize, &'a str, &'a str) {
    let start = old.floor_char_boundary(old.bytes().zip(new.bytes()).take_while(|(old, new)| old == new).count());
    let (old, new) = (&old[start..], &new[start..]);
    let common = old.bytes().rev().zip(new.bytes().rev()).take_while(|(old, new)| old == new).count();
    let common = old.len() - old.ceil_char_boundary(old.len() - common);
    (start, &old[..old.len() - common], &new[..new.len() - common])
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{applied, sample_text, seeded};

    #[test]
    fn leaves_what_is_common_alone() {
        let change = Change::between(&"one\ntwo\nthree\nfour\n".into(), &"once\ntwo\nthree\nfive\n".into());
        assert_eq!(change, Change::replacing([(2..2, "c"), (15..18, "ive")]));
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn leads_to_the_new_text(old in sample_text(), new in sample_text()) {
            let (old, new) = (Text::from(&*old), Text::from(&*new));
            prop_assert_eq!(applied(&old, &Change::between(&old, &new)), new);
        }
    }
}
