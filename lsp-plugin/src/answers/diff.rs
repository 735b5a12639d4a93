//! Cuts a replacement down to the words that differ. Some servers send the whole file for one new name, which would
//! move every cursor and clash with all typing.

use std::ops::Range;

use imara_diff::{Algorithm, Diff, InternedInput};
use ropewalk_plugin::protocol::Splice;

use crate::text::is_word;

pub(super) fn with_ending(text: &str, ending: &str) -> String {
    text.replace("\r\n", "\n").replace('\n', ending)
}

/// What turns `old`, which is at `start`, into `new`. Line ends that are there already stay as they are, whatever the
/// server made of them, and new ones are `ending`.
pub(super) fn splices(start: usize, old: &str, new: &str, ending: &str) -> Vec<Splice> {
    let mut splices = Vec::new();
    for (gone, come) in differences(old, new, lines) {
        let (start, old, new) = (start + gone.start, &old[gone], &new[come]);
        let splice = |(gone, come): (Range<usize>, Range<usize>)| {
            Splice::new(start + gone.start..start + gone.end, with_ending(&new[come], ending))
        };
        splices.extend(differences(old, new, words).into_iter().map(splice));
    }
    splices
}

fn lines(text: &str) -> Vec<&str> {
    text.split_inclusive('\n').collect()
}

/// Words, line ends and single other characters.
fn words(mut text: &str) -> Vec<&str> {
    let next = || {
        let len = match text.chars().next()? {
            '\r' if text.starts_with("\r\n") => 2,
            c if is_word(c) => text.find(|c| !is_word(c)).unwrap_or(text.len()),
            c => c.len_utf8(),
        };
        let word;
        (word, text) = text.split_at(len);
        Some(word)
    };
    std::iter::from_fn(next).collect()
}

/// A piece without its line end, and whether it had one.
fn key<'a>(piece: &&'a str) -> (&'a str, bool) {
    piece.strip_suffix('\n').map_or((piece, false), |rest| (rest.strip_suffix('\r').unwrap_or(rest), true))
}

/// Each run of pieces that differs, as its bytes in both texts.
fn differences(old: &str, new: &str, split: fn(&str) -> Vec<&str>) -> Vec<(Range<usize>, Range<usize>)> {
    let (old, new, mut input) = (split(old), split(new), InternedInput::default());
    input.update_before(old.iter().map(key));
    input.update_after(new.iter().map(key));
    let starts = |pieces: &[&str]| {
        let ends = pieces.iter().scan(0, |end, piece| {
            *end += piece.len();
            Some(*end)
        });
        std::iter::once(0).chain(ends).collect::<Vec<_>>()
    };
    let (old, new) = (starts(&old), starts(&new));
    let bytes = |starts: &[usize], run: Range<u32>| starts[run.start as usize]..starts[run.end as usize];
    let diff = Diff::compute(Algorithm::Myers, &input);
    diff.hunks().map(|hunk| (bytes(&old, hunk.before), bytes(&new, hunk.after))).collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn only_words_change_and_line_ends_are_the_files() {
        let found = splices(10, "a = 1\r\nb\nf(a)\r\nd\n", "ab = 1\nb\nf(ab)\nd\nc\n", "\r\n");
        assert_eq!(found, [Splice::new(10..11, "ab"), Splice::new(21..22, "ab"), Splice::new(27..27, "c\r\n")]);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(9), failure_persistence: None, ..Default::default() })]

        #[test]
        fn they_lead_to_the_new_text(old in "[ab 日(\n]{0,20}", new in "[ab 日(\n]{0,20}") {
            let mut text = with_ending(&old, "\r\n");
            for splice in splices(0, &text.clone(), &new, "\r\n").into_iter().rev() {
                text.replace_range(splice.start..splice.end, &splice.text);
            }
            prop_assert_eq!(text, with_ending(&new, "\r\n"));
        }
    }
}
