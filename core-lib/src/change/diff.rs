//! The change from one text to another.

use std::ops::Range;

use imara_diff::{Algorithm, Diff, InternedInput};
use unicode_segmentation::UnicodeSegmentation;

use super::Change;
use crate::text::Text;

/// Lines that differ are compared word by word only up to this many bytes in a row, which bounds the time.
const LARGEST_REFINED: usize = 256 << 10;

/// A range of the old text, and the range of the new one that takes its place.
type Hunk = (Range<usize>, Range<usize>);

impl Change {
    /// Replaces little, so that what stays keeps its cursors and its author. It compares lines, then the words of the
    /// lines that differ, and leaves out what the ends of each differing run have in common.
    ///
    /// It copies both texts, so it is for another thread.
    pub(crate) fn between(old: &Text, new: &Text) -> Self {
        let (old, new) = (old.slice(0..old.len()), new.slice(0..new.len()));
        let (skipped, old, new) = without_common_ends(&old, &new);
        let mut change = Self::default();
        for (old_lines, new_lines) in hunks(old.split_inclusive('\n'), new.split_inclusive('\n')) {
            let (start, old, new) = (skipped + old_lines.start, &old[old_lines], &new[new_lines]);
            for (gone, come) in word_hunks(old, new) {
                let (same, deleted, inserted) = without_common_ends(&old[gone.clone()], &new[come]);
                let start = start + gone.start + same;
                change.push(start..start + deleted.len(), inserted);
            }
        }
        change
    }
}

/// Compares two texts that have been cut into tokens.
fn hunks<'a>(old: impl Iterator<Item = &'a str>, new: impl Iterator<Item = &'a str>) -> Vec<Hunk> {
    let mut input = InternedInput::default();
    input.update_before(old);
    input.update_after(new);
    let starts = |tokens: &[imara_diff::Token]| {
        let ends = tokens.iter().scan(0, |end, &token| {
            *end += input.interner[token].len();
            Some(*end)
        });
        std::iter::once(0).chain(ends).collect::<Vec<_>>()
    };
    let (old_starts, new_starts) = (starts(&input.before), starts(&input.after));
    let bytes = |starts: &[usize], tokens: Range<u32>| starts[tokens.start as usize]..starts[tokens.end as usize];
    let diff = Diff::compute(Algorithm::Myers, &input);
    diff.hunks().map(|hunk| (bytes(&old_starts, hunk.before), bytes(&new_starts, hunk.after))).collect()
}

/// Two unrelated lines have spaces and the like in common. What is shorter than the differences on both sides of it is
/// taken for such a chance, and replaced along with them.
fn word_hunks(old: &str, new: &str) -> Vec<Hunk> {
    if old.is_empty() || new.is_empty() || old.len().max(new.len()) > LARGEST_REFINED {
        return vec![(0..old.len(), 0..new.len())];
    }
    let size = |(gone, come): &Hunk| gone.len().max(come.len());
    let mut kept = Vec::<Hunk>::new();
    for mut hunk in hunks(old.split_word_bounds(), new.split_word_bounds()) {
        while let Some(last) = kept.pop_if(|last| hunk.0.start - last.0.end <= size(last).min(size(&hunk))) {
            hunk = (last.0.start..hunk.0.end, last.1.start..hunk.1.end);
        }
        kept.push(hunk);
    }
    kept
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

    #[test]
    fn keeps_the_words_between_two_changes_in_a_line_but_not_chance_spaces() {
        let between = |old: &str, new: &str| Change::between(&old.into(), &new.into());
        assert_eq!(between("a = cost * b;", "x = cost * y;"), Change::replacing([(0..1, "x"), (11..12, "y")]));
        assert_eq!(between("one two six", "red cat day"), Change::single(0..11, "red cat day"));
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
