//! The small edits that turn one text into another, so that the rest keeps its cursors and its authors.

use std::hash::Hash;
use std::ops::Range;

use imara_diff::{Algorithm, Diff, InternedInput};
use serde::Serialize;

/// A range of bytes and what takes its place, as `apply_changes` takes it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub(crate) struct Replacement {
    pub start: usize,
    pub end: usize,
    pub text: String,
}

/// In order and apart. Of the lines that differ, what their ends have in common is left out.
pub(crate) fn between(old: &str, new: &str) -> Vec<Replacement> {
    let (old_starts, new_starts) = (line_starts(old), line_starts(new));
    let bytes = |starts: &[usize], lines: Range<usize>| starts[lines.start]..starts[lines.end];
    let mut replacements = Vec::new();
    let mut push = |gone: Range<usize>, come: Range<usize>| {
        let gone = bytes(&old_starts, gone);
        replacements.push(trimmed(gone.start, &old[gone], &new[bytes(&new_starts, come)]));
    };
    for (gone, come) in differing_lines(old.split_inclusive('\n'), new.split_inclusive('\n')) {
        if gone.len() == come.len() {
            gone.zip(come).for_each(|(gone, come)| push(gone..gone + 1, come..come + 1));
        } else {
            push(gone, come);
        }
    }
    replacements
}

/// Each run of old lines that differs, with the new lines that take its place.
pub(crate) fn differing_lines<T: Hash + Eq + Default>(
    old: impl Iterator<Item = T>,
    new: impl Iterator<Item = T>,
) -> Vec<(Range<usize>, Range<usize>)> {
    let mut input = InternedInput::default();
    input.update_before(old);
    input.update_after(new);
    let widen = |lines: Range<u32>| lines.start as usize..lines.end as usize;
    Diff::compute(Algorithm::Myers, &input).hunks().map(|hunk| (widen(hunk.before), widen(hunk.after))).collect()
}

/// `replacements` must be in order and apart, and must fit the text.
pub(crate) fn applied(text: &str, replacements: &[Replacement]) -> String {
    let mut result = String::with_capacity(text.len());
    let mut copied = 0;
    for replacement in replacements {
        result.extend([&text[copied..replacement.start], &replacement.text]);
        copied = replacement.end;
    }
    result + &text[copied..]
}

/// The offset of each line, and last the length of the text.
fn line_starts(text: &str) -> Vec<usize> {
    let ends = text.split_inclusive('\n').scan(0, |end, line| {
        *end += line.len();
        Some(*end)
    });
    std::iter::once(0).chain(ends).collect()
}

/// Replaces `old`, which lies at `offset`, but for the ends that it has in common with `new`.
fn trimmed(offset: usize, old: &str, new: &str) -> Replacement {
    let head = old.floor_char_boundary(old.bytes().zip(new.bytes()).take_while(|(old, new)| old == new).count());
    let (old, new) = (&old[head..], &new[head..]);
    let tail = old.bytes().rev().zip(new.bytes().rev()).take_while(|(old, new)| old == new).count();
    let kept = old.ceil_char_boundary(old.len() - tail);
    let start = offset + head;
    Replacement { start, end: start + kept, text: new[..new.len() - (old.len() - kept)].into() }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn only_what_differs_is_replaced() {
        let replacement = |start, end, text: &str| Replacement { start, end, text: text.into() };
        let found = between("let a = 1;\nlet b = 2;\nend\n", "let a = 7;\nlet c = 2;\nend\nmore\n");
        assert_eq!(found, [replacement(8, 9, "7"), replacement(15, 16, "c"), replacement(26, 26, "more\n")]);
    }

    proptest! {
        #![proptest_config(crate::seeded())]

        #[test]
        fn they_lead_to_the_new_text(old in "[abéè\r\n]{0,30}", new in "[abéè\r\n]{0,30}") {
            prop_assert_eq!(applied(&old, &between(&old, &new)), new);
        }
    }
}
