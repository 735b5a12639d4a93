//! The change from one text to another.

use std::ops::Range;

use imara_diff::{Algorithm, Diff, InternedInput};
use unicode_segmentation::UnicodeSegmentation;

use super::Change;
use crate::text::Text;

/// Lines that differ are compared word by word only up to this many bytes in a row, which bounds the time.
const LARGEST_REFINED: usize = 256 << 10;

/// So much of what two texts start and end with is compared all the same, since a difference may slide into it.
const MARGIN: usize = 64 << 10;

/// A range of the old text, and the range of the new one that takes its place.
pub(super) type Hunk = (Range<usize>, Range<usize>);

impl Change {
    /// Replaces little, so that what stays keeps its cursors and its author. It compares lines, then the words of the
    /// lines that differ, and leaves out what the ends of each differing run have in common.
    ///
    /// It copies both texts, so it is for another thread.
    pub(crate) fn between(old: &Text, new: &Text) -> Self {
        Self::between_strings(&old.slice(0..old.len()), &new.slice(0..new.len()))
    }

    pub(super) fn between_strings(old: &str, new: &str) -> Self {
        let mut change = Self::default();
        for (gone, come) in line_hunks(old, new).into_iter().flat_map(|lines| refine(old, new, lines)) {
            change.push_difference(gone.start, &old[gone], &new[come]);
        }
        change
    }

    /// Replaces `old`, which lies at `start`, but for the ends that it shares with `new`.
    pub(super) fn push_difference(&mut self, start: usize, old: &str, new: &str) {
        let (same, deleted, inserted) = without_common_ends(old, new);
        self.push(start + same..start + same + deleted.len(), inserted);
    }
}

fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.split_inclusive('\n')
}

pub(super) fn line_start(text: &str, offset: usize) -> usize {
    memchr::memrchr(b'\n', &text.as_bytes()[..offset]).map_or(0, |end| end + 1)
}

/// Where the line after the one at `offset` starts, or the text ends.
pub(super) fn next_line_start(text: &str, offset: usize) -> usize {
    memchr::memchr(b'\n', &text.as_bytes()[offset..]).map_or(text.len(), |end| offset + end + 1)
}

fn moved((old, new): Hunk, old_start: usize, new_start: usize) -> Hunk {
    (old_start + old.start..old_start + old.end, new_start + new.start..new_start + new.end)
}

/// The runs of whole lines that differ, placed as Git places them.
pub(super) fn line_hunks(old: &str, new: &str) -> Vec<Hunk> {
    let (same_start, old_rest, _) = without_common_ends(old, new);
    let start = line_start(old, same_start.saturating_sub(MARGIN));
    let same_end = old.len() - next_line_start(old, old.len().min(same_start + old_rest.len() + MARGIN));
    let (old, new) = (&old[start..old.len() - same_end], &new[start..new.len() - same_end]);
    hunks(lines(old), lines(new), |line| line).into_iter().map(|hunk| moved(hunk, start, start)).collect()
}

/// Compares two texts that have been cut into tokens. Tokens with the same key count as equal.
fn hunks<'a>(
    old: impl Iterator<Item = &'a str>,
    new: impl Iterator<Item = &'a str>,
    key: impl Fn(&'a str) -> &'a str,
) -> Vec<Hunk> {
    let (mut old_starts, mut new_starts) = (vec![0], vec![0]);
    let note = |starts: &mut Vec<usize>, token: &'a str| {
        starts.push(starts[starts.len() - 1] + token.len());
        key(token)
    };
    let mut input = InternedInput::default();
    input.update_before(old.map(|token| note(&mut old_starts, token)));
    input.update_after(new.map(|token| note(&mut new_starts, token)));
    let mut diff = Diff::compute(Algorithm::Myers, &input);
    diff.postprocess_no_heuristic(&input);
    let bytes = |starts: &[usize], tokens: Range<u32>| starts[tokens.start as usize]..starts[tokens.end as usize];
    diff.hunks().map(|hunk| (bytes(&old_starts, hunk.before), bytes(&new_starts, hunk.after))).collect()
}

/// Cuts a run of lines that differ into runs of whole words. Lines that differ only in the blanks at their ends are
/// paired first, so a text that has been indented anew keeps all its words.
pub(super) fn refine(whole_old: &str, whole_new: &str, (gone, come): Hunk) -> Vec<Hunk> {
    if gone.is_empty() || come.is_empty() {
        return vec![(gone, come)];
    }
    let (old, new) = (&whole_old[gone.clone()], &whole_new[come.clone()]);
    let end = (old.len()..old.len(), new.len()..new.len());
    let mut found = Vec::new();
    let mut paired_from = (0, 0);
    for block in hunks(lines(old), lines(new), str::trim).into_iter().chain([end]) {
        let paired = (paired_from.0..block.0.start, paired_from.1..block.1.start);
        found.extend(line_by_line(old, new, paired, blank_hunks));
        paired_from = (block.0.end, block.1.end);
        let (old_block, new_block) = (&old[block.0.clone()], &new[block.1.clone()]);
        if old_block.len().max(new_block.len()) > LARGEST_REFINED
            && lines(old_block).count() == lines(new_block).count()
        {
            found.extend(line_by_line(old, new, block, word_hunks));
        } else if old_block != new_block {
            found
                .extend(word_hunks(old_block, new_block).into_iter().map(|it| moved(it, block.0.start, block.1.start)));
        }
    }
    found.into_iter().map(|hunk| moved(hunk, gone.start, come.start)).collect()
}

/// Compares each line of a run with the one in the same place of the other.
fn line_by_line(old: &str, new: &str, (gone, come): Hunk, compare: fn(&str, &str) -> Vec<Hunk>) -> Vec<Hunk> {
    let (mut old_start, mut new_start) = (gone.start, come.start);
    let mut found = Vec::new();
    for (old, new) in lines(&old[gone]).zip(lines(&new[come])) {
        found.extend(compare(old, new).into_iter().map(|hunk| moved(hunk, old_start, new_start)));
        old_start += old.len();
        new_start += new.len();
    }
    found
}

/// For two lines with the same words: their indentation, and what follows the last word.
fn blank_hunks(old: &str, new: &str) -> Vec<Hunk> {
    let shared_end = usize::from(old.ends_with('\n') && new.ends_with('\n'));
    let ends = |line: &str| {
        let indentation = if line.trim().is_empty() { 0 } else { line.len() - line.trim_start().len() };
        [0..indentation, line.trim_end().len()..line.len() - shared_end]
    };
    ends(old).into_iter().zip(ends(new)).filter(|(gone, come)| old[gone.clone()] != new[come.clone()]).collect()
}

/// Two unrelated lines have spaces and the like in common. What is shorter than the differences on both sides of it is
/// taken for such a chance, and replaced along with them. A line end is no chance if the number of lines stays the same.
fn word_hunks(old: &str, new: &str) -> Vec<Hunk> {
    if old.is_empty() || new.is_empty() || old.len().max(new.len()) > LARGEST_REFINED {
        let (start, deleted, inserted) = without_common_ends(old, new);
        return vec![(start..start + deleted.len(), start..start + inserted.len())];
    }
    let size = |(gone, come): &Hunk| gone.len().max(come.len());
    let has_same_lines = lines(old).count() == lines(new).count();
    let is_chance = |earlier: &Hunk, later: &Hunk| {
        let between = &old[earlier.0.end..later.0.start];
        between.len() <= size(earlier).min(size(later)) && !(has_same_lines && between.contains('\n'))
    };
    let mut kept = Vec::<Hunk>::new();
    for mut hunk in hunks(old.split_word_bounds(), new.split_word_bounds(), |word| word) {
        while let Some(last) = kept.pop_if(|last| is_chance(last, &hunk)) {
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

    #[test]
    fn a_new_line_is_inserted_whole_and_indenting_touches_no_word() {
        let between = |old: &str, new: &str| Change::between(&old.into(), &new.into());
        assert_eq!(between("a1\na3\n", "a1\na2\na3\n"), Change::single(3..3, "a2\n"));
        assert_eq!(between("a\n b\n", "  a\r\n   b\n"), Change::replacing([(0..0, "  "), (1..1, "\r"), (3..3, "  ")]));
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
