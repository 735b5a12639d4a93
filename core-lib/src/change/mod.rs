//! The one type for every change to text.

mod algebra;
mod diff;
mod mapping;
mod merge;

use std::borrow::Cow;
use std::ops::Range;

pub(crate) use algebra::Precedence;
use compact_str::CompactString;
pub use mapping::Bias;
pub(crate) use mapping::Mapper;
pub(crate) use merge::{Clash, Merge};
use smallvec::SmallVec;

use crate::text::{Reader, Text};

/// A list of replacements in one text.
///
/// They are in order and do not overlap, though they may touch. Every range is in the text before the change.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Change {
    /// A keystroke's change fits in place, here and below, and so allocates nothing.
    edits: SmallVec<[Edit; 1]>,
    /// All the new text, end to end, so that a bulk change makes two allocations and not one for each replacement.
    inserted: CompactString,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Edit {
    start: usize,
    end: usize,
    /// Where this edit's text ends in `inserted`. It starts where the previous edit's ends.
    text_end: usize,
}

/// One part of a [`Change`].
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Replacement<'a> {
    /// What goes.
    pub range: Range<usize>,
    /// What takes its place.
    pub text: &'a str,
}

impl Change {
    pub(crate) fn with_capacity(replacements: usize) -> Self {
        Self { edits: SmallVec::with_capacity(replacements), ..Self::default() }
    }

    /// Pushes each in turn.
    pub fn replacing<T: AsRef<str>>(replacements: impl IntoIterator<Item = (Range<usize>, T)>) -> Self {
        let replacements = replacements.into_iter();
        let mut change = Self::with_capacity(replacements.size_hint().0);
        replacements.for_each(|(range, text)| change.push(range, text.as_ref()));
        change
    }

    /// The same as [`Self::replacing`] with one, in fewer steps.
    #[inline]
    pub fn single(range: Range<usize>, text: &str) -> Self {
        if range.is_empty() && text.is_empty() {
            return Self::default();
        }
        let only = Edit { start: range.start, end: range.end.max(range.start), text_end: text.len() };
        Self { edits: SmallVec::from_buf([only]), inserted: text.into() }
    }

    pub(crate) fn deleting(ranges: impl IntoIterator<Item = Range<usize>>) -> Self {
        Self::replacing(ranges.into_iter().map(|range| (range, "")))
    }

    /// Adds a replacement after the others. Any part of `range` that they cover already is left out.
    pub fn push(&mut self, range: Range<usize>, text: &str) {
        let start = self.edits.last().map_or(range.start, |last| last.end.max(range.start));
        let end = range.end.max(start);
        if start < end || !text.is_empty() {
            self.inserted.push_str(text);
            self.edits.push(Edit { start, end, text_end: self.inserted.len() });
        }
    }

    /// The same, but a replacement that touches the last becomes a part of it.
    pub(crate) fn push_joined(&mut self, range: Range<usize>, text: &str) {
        match self.edits.last_mut().filter(|last| last.end == range.start) {
            Some(last) => {
                self.inserted.push_str(text);
                last.end = range.end;
                last.text_end = self.inserted.len();
            }
            None => self.push(range, text),
        }
    }

    /// The same change, with the replacements that touch made one.
    pub(crate) fn with_touching_joined(&self) -> Cow<'_, Self> {
        if self.edits.is_sorted_by(|earlier, later| earlier.end < later.start) {
            return Cow::Borrowed(self);
        }
        let mut joined = Self::with_capacity(self.count());
        self.iter().for_each(|replacement| joined.push_joined(replacement.range, replacement.text));
        Cow::Owned(joined)
    }

    /// Whether it changes nothing.
    pub fn is_empty(&self) -> bool {
        self.edits.is_empty()
    }

    pub(crate) fn count(&self) -> usize {
        self.edits.len()
    }

    /// Its replacement, if it has just one.
    #[inline]
    pub fn as_single(&self) -> Option<Replacement<'_>> {
        let [only] = &*self.edits else { return None };
        Some(Replacement { range: only.start..only.end, text: &self.inserted })
    }

    pub(crate) fn inserted_len(&self) -> usize {
        self.inserted.len()
    }

    pub(crate) fn deleted_len(&self) -> usize {
        self.edits.iter().map(|edit| edit.end - edit.start).sum()
    }

    /// The size of the text that it applies to, given the size of the text that it makes.
    pub(crate) fn len_before(&self, len_after: usize) -> usize {
        len_after + self.deleted_len() - self.inserted_len()
    }

    /// Whether each of its ranges lies between characters of `text`.
    pub fn fits(&self, text: &Text) -> bool {
        let mut reader = Reader::new(text);
        self.edits.iter().all(|edit| reader.is_boundary(edit.start) && reader.is_boundary(edit.end))
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> Option<Replacement<'_>> {
        (index < self.count()).then(|| replacement_at(&self.edits, &self.inserted, index))
    }

    /// In order.
    #[inline]
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Replacement<'_>> {
        let (edits, inserted) = (&*self.edits, &*self.inserted);
        (0..edits.len()).map(move |index| replacement_at(edits, inserted, index))
    }

    /// Where each replacement's text lies after the change.
    pub fn new_ranges(&self) -> impl Iterator<Item = Range<usize>> {
        let (mut deleted, mut inserted) = (0, 0);
        self.edits.iter().map(move |edit| {
            let kept_before = edit.start - deleted;
            deleted += edit.end - edit.start;
            kept_before + std::mem::replace(&mut inserted, edit.text_end)..kept_before + edit.text_end
        })
    }

    /// The change that undoes this one. `before` is the text that this one applies to.
    pub(crate) fn invert(&self, before: &Text) -> Self {
        self.invert_with(self.deleted_from(before))
    }

    /// All that it deletes, end to end.
    #[inline]
    pub(crate) fn deleted_from(&self, before: &Text) -> CompactString {
        let len = self.deleted_len();
        if len == 0 {
            return CompactString::const_new("");
        }
        let (mut reader, mut deleted) = (Reader::new(before), CompactString::with_capacity(len));
        self.edits.iter().for_each(|edit| reader.read(edit.start..edit.end, |piece| deleted.push_str(piece)));
        deleted
    }

    /// The change that undoes this one, given what this one deletes.
    #[inline]
    pub(crate) fn invert_with(&self, deleted: CompactString) -> Self {
        let mut text_end = 0;
        let mut invert = |(edit, new): (&Edit, Range<usize>)| {
            text_end += edit.end - edit.start;
            Edit { start: new.start, end: new.end, text_end }
        };
        let edits = match &*self.edits {
            [only] => SmallVec::from_buf([invert((only, only.start..only.start + only.text_end))]),
            edits => edits.iter().zip(self.new_ranges()).map(invert).collect(),
        };
        Self { edits, inserted: deleted }
    }
}

#[inline]
fn replacement_at<'a>(edits: &[Edit], inserted: &'a str, index: usize) -> Replacement<'a> {
    let (edit, text_start) = (edits[index], index.checked_sub(1).map_or(0, |previous| edits[previous].text_end));
    Replacement { range: edit.start..edit.end, text: &inserted[text_start..edit.text_end] }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{applied, recipe, sample_text, seeded};

    proptest! {
        #![proptest_config(seeded(400))]

        #[test]
        fn applies_as_it_would_to_a_string(source in sample_text(), copies in 1..200usize, recipe in recipe()) {
            let mut expected = source.repeat(copies);
            let text = Text::from(&*expected);
            let change = recipe.on(&text);
            change.iter().rev().for_each(|replacement| expected.replace_range(replacement.range, replacement.text));
            prop_assert_eq!(applied(&text, &change).to_string(), expected);
        }

        #[test]
        fn inverts(source in sample_text(), recipe in recipe()) {
            let text = Text::from(&*source);
            let change = recipe.on(&text);
            prop_assert_eq!(applied(&applied(&text, &change), &change.invert(&text)), text);
        }

        #[test]
        fn composes(source in sample_text(), first in recipe(), second in recipe()) {
            let text = Text::from(&*source);
            let first = first.on(&text);
            let between = applied(&text, &first);
            let second = second.on(&between);
            prop_assert_eq!(applied(&text, &first.compose(&second)), applied(&between, &second));
        }

        #[test]
        fn rebasing_converges(source in sample_text(), ours in recipe(), theirs in recipe()) {
            let text = Text::from(&*source);
            let (ours, theirs) = (ours.on(&text), theirs.on(&text));
            let (late_ours, late_theirs) = (ours.rebase(&theirs, Precedence::First), theirs.rebase(&ours, Precedence::Last));
            prop_assert_eq!(&late_ours.inserted, &ours.inserted, "rebasing loses no typed text");
            prop_assert_eq!(applied(&applied(&text, &theirs), &late_ours), applied(&applied(&text, &ours), &late_theirs));
        }

        #[test]
        fn a_mapped_offset_follows_its_character(source in sample_text(), recipe in recipe()) {
            let text = Text::from(&*source);
            let change = recipe.on(&text);
            let (after, mut mapper) = (applied(&text, &change), Mapper::new(&change));
            for (offset, c) in source.char_indices() {
                let mapped = mapper.map(offset, Bias::After);
                if change.iter().all(|replacement| !replacement.range.contains(&offset)) {
                    prop_assert_eq!(after.chars_after(mapped).next(), Some(c));
                }
            }
        }
    }

    #[test]
    fn changes_that_lie_one_past_another_compose_as_any_do() {
        let (first, second) = (Change::replacing([(1..3, "x"), (4..4, "yyy")]), Change::single(7..9, ""));
        let changes = [first, second, Change::single(8..9, "zz")];
        assert_eq!(Change::compose_all(&changes), changes[0].compose(&changes[1]).compose(&changes[2]));
    }

    #[test]
    fn bias_decides_only_at_an_insertion_or_inside_a_replacement() {
        let change = Change::replacing([(1..1, "ab"), (3..5, "xyz")]);
        let map = |bias| [0, 1, 2, 3, 4, 5, 6].map(|offset| change.map(offset, bias));
        assert_eq!(map(Bias::Before), [0, 1, 4, 5, 5, 8, 9]);
        assert_eq!(map(Bias::After), [0, 3, 4, 5, 8, 8, 9]);
    }
}
