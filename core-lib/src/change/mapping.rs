//! Where an offset goes when the text changes.

use super::{Change, Edit};

/// Which side of new text an offset ends up on, when text is inserted at it or the text around it is replaced.
/// An offset at either edge of a replaced range stays at that edge.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Bias {
    /// It stays before the new text.
    Before,
    /// It goes past the new text.
    After,
}

impl Change {
    /// Where an offset of the old text is in the new.
    pub fn map(&self, offset: usize, bias: Bias) -> usize {
        Mapper::new(self).map(offset, bias)
    }

    /// The edits whose range holds an offset of the old text, or starts or ends at it.
    fn edits_at(&self, offset: usize) -> impl Iterator<Item = &Edit> {
        let later = &self.edits[self.edits.partition_point(|edit| edit.end < offset)..];
        later.iter().take_while(move |edit| edit.start <= offset)
    }

    /// Where the edit starts, in the old text, that deletes the character after an offset.
    pub(crate) fn start_of_deletion_at(&self, offset: usize) -> Option<usize> {
        self.edits_at(offset).find(|edit| offset < edit.end).map(|edit| edit.start)
    }

    /// Whether it inserts or deletes anything next to an offset of the old text.
    pub fn touches(&self, offset: usize) -> bool {
        self.edits_at(offset).next().is_some()
    }

    /// Whether it deletes the character before or after an offset of the old text.
    pub fn deletes_at(&self, offset: usize) -> bool {
        self.edits_at(offset).any(|edit| edit.start < edit.end)
    }
}

/// Maps offsets that never decrease, in one pass over the change.
#[derive(Clone)]
pub(crate) struct Mapper<'a> {
    change: &'a Change,
    /// How many edits end before the last offset asked for, and what they deleted and inserted.
    passed: usize,
    deleted: usize,
    inserted: usize,
}

impl<'a> Mapper<'a> {
    pub(crate) fn new(change: &'a Change) -> Self {
        Self { change, passed: 0, deleted: 0, inserted: 0 }
    }

    #[inline]
    fn skip_to(&mut self, offset: usize) {
        while let Some(edit) = self.change.edits.get(self.passed).filter(|edit| edit.end < offset) {
            self.deleted += edit.end - edit.start;
            self.inserted = edit.text_end;
            self.passed += 1;
        }
    }

    /// Whether no edit lies in or touches `start..=end`, so that all of it moves as `start` does.
    pub(crate) fn is_untouched(&mut self, start: usize, end: usize) -> bool {
        self.skip_to(start);
        self.change.edits.get(self.passed).is_none_or(|edit| edit.start > end)
    }

    /// Maps a range that starts no earlier than the last. It takes in nothing that is inserted at its edges.
    pub(crate) fn map_range(&mut self, range: &std::ops::Range<usize>) -> std::ops::Range<usize> {
        let start = self.map(range.start, Bias::After);
        start..self.clone().map(range.end, Bias::Before).max(start)
    }

    #[inline]
    pub(crate) fn map(&mut self, offset: usize, bias: Bias) -> usize {
        self.skip_to(offset);
        let (mut deleted, mut inserted) = (self.deleted, self.inserted);
        for edit in self.change.edits[self.passed..].iter().take_while(|edit| edit.start <= offset) {
            let goes_past = match (offset == edit.start, offset == edit.end) {
                (true, false) => false,
                (false, true) => true,
                _ => bias == Bias::After,
            };
            deleted += offset - edit.start;
            if !goes_past {
                break;
            }
            inserted = edit.text_end;
        }
        offset - deleted + inserted
    }
}
