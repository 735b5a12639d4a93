//! Cursors and what they have selected.

use std::ops::Range;

use smallvec::SmallVec;

use crate::change::{Bias, Change, Mapper};
use crate::text::Column;

/// A cursor at `head` that has selected back or forth to `anchor`. A bare cursor has both at one offset.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Selection {
    pub anchor: usize,
    pub head: usize,
    /// The column that up and down aim for, remembered across rows too short for it.
    pub goal: Option<Column>,
}

impl Selection {
    pub(crate) fn new(anchor: usize, head: usize) -> Self {
        Self { anchor, head, goal: None }
    }

    pub(crate) fn cursor(offset: usize) -> Self {
        Self::new(offset, offset)
    }

    pub(crate) fn start(self) -> usize {
        self.anchor.min(self.head)
    }

    pub(crate) fn end(self) -> usize {
        self.anchor.max(self.head)
    }

    pub(crate) fn range(self) -> Range<usize> {
        self.start()..self.end()
    }

    pub(crate) fn is_cursor(self) -> bool {
        self.anchor == self.head
    }

    /// What is selected, or for a bare cursor, the text between it and `offset()`.
    pub(crate) fn or_extend_to(self, offset: impl FnOnce() -> usize) -> Range<usize> {
        if self.is_cursor() { Self::new(self.head, offset()) } else { self }.range()
    }

    /// A selection of `range` that faces the same way.
    pub(crate) fn with_range(self, range: Range<usize>) -> Self {
        if self.head < self.anchor { Self::new(range.end, range.start) } else { range.into() }
    }
}

impl From<Range<usize>> for Selection {
    fn from(range: Range<usize>) -> Self {
        Self::new(range.start, range.end)
    }
}

/// A view's selections: at least one, in order, none overlapping, and no bare cursor touching another selection.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Selections {
    all: SmallVec<[Selection; 1]>,
    /// The one that the view scrolls to: the newest.
    primary: usize,
}

impl Default for Selections {
    fn default() -> Self {
        Selection::default().into()
    }
}

impl From<Selection> for Selections {
    fn from(only: Selection) -> Self {
        Self { all: SmallVec::from_buf([only]), primary: 0 }
    }
}

impl Selections {
    /// The last becomes the primary one. `None` if there are none.
    pub(crate) fn new(selections: impl IntoIterator<Item = Selection>) -> Option<Self> {
        let all: SmallVec<_> = selections.into_iter().collect();
        let mut selections = Self { primary: all.len().checked_sub(1)?, all };
        selections.normalize();
        Some(selections)
    }

    pub(crate) fn len(&self) -> usize {
        self.all.len()
    }

    pub(crate) fn iter(&self) -> impl DoubleEndedIterator<Item = Selection> {
        self.all.iter().copied()
    }

    pub(crate) fn primary(&self) -> Selection {
        self.all[self.primary]
    }

    pub(crate) fn first(&self) -> Selection {
        self.all[0]
    }

    pub(crate) fn last(&self) -> Selection {
        self.all[self.all.len() - 1]
    }

    /// The selections that overlap or touch `range`.
    pub(crate) fn touching(&self, range: Range<usize>) -> &[Selection] {
        let rest = &self.all[self.all.partition_point(|selection| selection.end() < range.start)..];
        &rest[..rest.partition_point(|selection| selection.start() <= range.end)]
    }

    /// Whether the two differ in no more than the columns that they aim for.
    pub(crate) fn covers_the_same(&self, other: &Self) -> bool {
        let ends = |selection: Selection| (selection.anchor, selection.head);
        self.iter().map(ends).eq(other.iter().map(ends))
    }

    /// All but the primary one.
    pub(crate) fn others(&self) -> impl Iterator<Item = Selection> {
        self.all[..self.primary].iter().chain(&self.all[self.primary + 1..]).copied()
    }

    pub(crate) fn set(&mut self, only: Selection) {
        self.all.clear();
        self.all.push(only);
        self.primary = 0;
    }

    /// Makes the first selection that ends at or after `offset` the primary one, or else the last.
    pub(crate) fn focus(&mut self, offset: usize) {
        self.primary = self.all.partition_point(|selection| selection.end() < offset).min(self.len() - 1);
    }

    /// Replaces each selection, in order.
    pub(crate) fn transform(&mut self, mut moved: impl FnMut(Selection) -> Selection) {
        self.all.iter_mut().for_each(|selection| *selection = moved(*selection));
        self.normalize();
    }

    /// Leaves a cursor at the end of each, ready to follow a change that replaces what was selected.
    pub(crate) fn collapse_to_ends(&mut self) {
        self.transform(|selection| Selection::cursor(selection.end()));
    }

    /// Moves the selections with the text. `bias` is for bare cursors; a range never grows by what lands at its edge.
    pub(crate) fn follow(&mut self, change: &Change, bias: Bias) {
        // Most keys are typed away from a cursor, or by it.
        if let ([only], Some(key)) = (&mut *self.all, change.as_single())
            && only.is_cursor()
            && (only.head < key.range.start || only.head >= key.range.end)
        {
            let stays = only.head < key.range.start || only.head == key.range.start && bias == Bias::Before;
            *only = Selection::cursor(if stays { only.head } else { only.head - key.range.len() + key.text.len() });
            return;
        }
        let mut mapper = Mapper::new(change);
        self.transform(|selection| {
            if selection.is_cursor() {
                return Selection::cursor(mapper.map(selection.head, bias));
            }
            let (start, end) = (mapper.map(selection.start(), Bias::After), mapper.map(selection.end(), Bias::Before));
            selection.with_range(start..end.max(start))
        });
    }

    fn normalize(&mut self) {
        let joins = |earlier: Selection, later: Selection| {
            later.start() < earlier.end()
                || later.start() == earlier.end() && (earlier.is_cursor() || later.is_cursor())
        };
        if self.all.is_sorted_by(|&earlier, &later| !joins(earlier, later)) {
            return;
        }
        let primary = self.primary();
        self.all.sort_by_key(|selection| (selection.start(), selection.end()));
        self.all.dedup_by(|later, earlier| {
            let joined = joins(*earlier, *later);
            if joined && later.end() > earlier.end() {
                let facing = if earlier.is_cursor() { *later } else { *earlier };
                *earlier = facing.with_range(earlier.start()..later.end());
            }
            joined
        });
        self.focus(primary.end());
    }
}
