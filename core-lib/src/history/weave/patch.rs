//! Many replacements within one fragment, kept as a change until something needs them as fragments.
//!
//! A replacement that is woven in makes three fragments, which take six times its room. Most places that a replace
//! changes are never edited again, and its undo needs only the change.

use std::ops::Range;

use compact_str::CompactString;

use super::{Action, StepIndex, Verb, Weave};
use crate::change::Change;
use crate::history::sequence::{FragmentId, Side};
use crate::text::Text;

/// How many replacements a patch has. The most bounds what one key can have to weave in.
#[cfg(not(test))]
const SIZES: Range<usize> = 8..256;
#[cfg(test)]
const SIZES: Range<usize> = 1..4;

/// Replacements of one step that touch neither each other nor an end of their fragment. So no hidden text lies where
/// they insert, and weaving them in later gives what it would have given at once.
///
/// The fragment shows. Its length is that of the patched text while the step stands, and its actions are those of the
/// text under the patch.
#[derive(Clone)]
pub(super) struct Patch {
    pub step: StepIndex,
    /// From the start of the fragment.
    change: Change,
    deleted: CompactString,
}

impl Patch {
    /// How much longer the fragment is while the step stands.
    pub(super) fn growth(&self) -> isize {
        self.change.inserted_len() as isize - self.deleted.len() as isize
    }

    pub(super) fn inserted_len(&self) -> usize {
        self.change.inserted_len()
    }

    pub(super) fn deleted_len(&self) -> usize {
        self.deleted.len()
    }

    /// Adds what switching its step on or off does to `change`, for a fragment that starts at an offset.
    pub(super) fn plan(&self, stands: bool, offset: usize, change: &mut Change) {
        let inverse = (!stands).then(|| self.change.invert_with(self.deleted.clone()));
        for replacement in inverse.as_ref().unwrap_or(&self.change).iter() {
            change.push(offset + replacement.range.start..offset + replacement.range.end, replacement.text);
        }
    }
}

impl Weave {
    /// Makes a patch of the last of the replacements `0..count`, if enough of them lie in one fragment. The first is
    /// never among them. Returns how many it took, and cuts what they delete from the end of `deleted`.
    pub(super) fn try_patch(
        &mut self,
        step: StepIndex,
        change: &Change,
        count: usize,
        before: &Text,
        deleted: &mut &str,
    ) -> Option<usize> {
        let last = change.get(count - 1).filter(|_| count > SIZES.start)?.range;
        let (fragment, within) = self.find(last.start);
        let start = last.start - within;
        (last.end < start + self.sequence.len_of(fragment)).then_some(())?;
        let is_inside = |&index: &usize| change.get(index).is_some_and(|it| it.range.start > start);
        let first = (1..count).rev().take(SIZES.end).take_while(is_inside).last()?;
        (count - first >= SIZES.start).then_some(())?;

        let offset = before.floor(change.get(first)?.range.start - 1);
        let fragment = if offset > start { self.sequence.split(fragment, offset - start) } else { fragment };
        let own = (first..count).filter_map(|index| change.get(index));
        let mut change = Change::with_capacity(count - first);
        own.for_each(|it| change.push(it.range.start - offset..it.range.end - offset, it.text));
        let (earlier, gone) = deleted.split_at(deleted.len() - change.deleted_len());
        *deleted = earlier;
        let patch = Patch { step, change, deleted: gone.into() };
        self.sequence.resize(fragment, patch.growth());
        self.touch(step, fragment);
        self.patches.insert(fragment, patch);
        Some(count - first)
    }

    /// Weaves in the fragment's patch. Returns whether it had one.
    ///
    /// The new text joins the fragment's parts, where the step's one touch of the fragment finds it.
    pub(super) fn weave_in(&mut self, id: FragmentId) -> bool {
        let Some(patch) = self.patches.remove(&id) else { return false };
        let (step, stands) = (patch.step, self.stands(patch.step));
        if stands {
            self.sequence.resize(id, -patch.growth());
        }
        let deletion = self.add_action(Action { step, verb: Verb::Delete, earlier: self.sequence.actions(id) });
        let insertion = self.add_action(Action { step, verb: Verb::Insert, earlier: None });
        let mut deleted = patch.deleted.as_str();
        for replacement in patch.change.iter().rev() {
            let mut previous = id;
            self.sequence.split(id, replacement.range.end);
            if !replacement.range.is_empty() {
                let (earlier, gone) = deleted.split_at(deleted.len() - replacement.range.len());
                deleted = earlier;
                previous = self.sequence.split(id, replacement.range.start);
                self.sequence.set_actions(previous, deletion);
                if stands {
                    self.sequence.hide(previous, gone);
                }
            }
            if !replacement.text.is_empty() {
                let new = self.sequence.insert(Side::After(previous), replacement.text.len(), Some(insertion));
                self.sequence.adopt_as_part(previous, new);
                if !stands {
                    self.sequence.hide(new, replacement.text);
                }
            }
        }
        true
    }

    /// Weaves in the patches on the fragments that a step touched and that `is_needed` picks.
    pub(super) fn weave_in_touched(&mut self, step: StepIndex, is_needed: impl Fn(&Self, FragmentId) -> bool) {
        if !self.patches.is_empty() {
            let needed = self.touched_by(step).filter(|id| self.patches.contains_key(id) && is_needed(self, *id));
            needed.collect::<Vec<_>>().into_iter().for_each(|id| _ = self.weave_in(id));
        }
    }

    pub(in crate::history) fn weave_in_all(&mut self) {
        self.patches.keys().copied().collect::<Vec<_>>().into_iter().for_each(|id| _ = self.weave_in(id));
    }

    /// The fragment that shows the byte at an offset, and how far into it that byte is. It has no patch.
    pub(in crate::history) fn find(&mut self, offset: usize) -> (FragmentId, usize) {
        let found = self.sequence.find(offset);
        if self.weave_in(found.0) { self.sequence.find(offset) } else { found }
    }

    /// The fragment that starts at an offset and shows. One that lies across the offset is split.
    pub(in crate::history) fn starting_at(&mut self, offset: usize) -> FragmentId {
        match self.find(offset) {
            (id, 0) => id,
            (id, within) => self.sequence.split(id, within),
        }
    }
}
