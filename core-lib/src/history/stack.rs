//! The steps that one client can undo and redo.

use serde::{Deserialize, Serialize};

use super::arena::{Arena, Id, id};
use super::weave::StepIndex;

id!(pub(super) StackId);
id!(pub(super) EntryId);

/// Where its author's cursor was when a step began, as a line and a column, for a frontend that goes back there.
pub type Note = (u32, u32);

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Entry {
    pub step: StepIndex,
    /// The entry that was on top when it was made.
    pub parent: Option<EntryId>,
    /// The child that a redo goes to.
    pub redo: Option<EntryId>,
    pub note: Option<Note>,
}

/// An undo stack that keeps its branches, as Vim's undo tree does. The steps from `top` down through its parents stand,
/// and all its others are off.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Stack {
    /// The name of the clients that may take it up. Without one, it ends with its client.
    pub owner: Option<String>,
    pub entries: Arena<EntryId, Entry>,
    pub top: Option<EntryId>,
    /// What a redo goes to when nothing is on top.
    pub first_redo: Option<EntryId>,
    /// What was on top at each save of the file.
    pub saves: Vec<Option<EntryId>>,
}

impl Stack {
    pub(super) fn top_step(&self) -> Option<StepIndex> {
        self.top.map(|top| self.entries[top].step)
    }

    pub(super) fn newest_step(&self) -> Option<StepIndex> {
        self.entries.newest().map(|newest| self.entries[newest].step)
    }

    pub(super) fn redo(&self) -> Option<EntryId> {
        self.top.map_or(self.first_redo, |top| self.entries[top].redo)
    }

    pub(super) fn set_redo(&mut self, redo: Option<EntryId>) {
        *self.top.map_or(&mut self.first_redo, |top| &mut self.entries[top].redo) = redo;
    }

    pub(super) fn push(&mut self, step: StepIndex, note: Option<Note>) {
        let entry = self.entries.push(Entry { step, parent: self.top, redo: None, note });
        self.climb(entry);
    }

    /// Puts a child of the top on top.
    pub(super) fn climb(&mut self, entry: EntryId) {
        self.set_redo(Some(entry));
        self.top = Some(entry);
    }

    pub(super) fn pop(&mut self) {
        let Some(top) = self.top else { return };
        self.top = self.entries[top].parent;
        self.set_redo(Some(top));
    }

    /// Puts all of `newer` on top, as if it had been made there.
    pub(super) fn extend(&mut self, newer: Self) {
        let (base, count) = (self.top, self.entries.len());
        let moved = |id: Option<EntryId>| id.map(|id| EntryId::from_index(id.index() + count));
        for (_, entry) in newer.entries.iter() {
            self.entries.push(Entry { parent: moved(entry.parent).or(base), redo: moved(entry.redo), ..*entry });
        }
        self.set_redo(moved(newer.first_redo).or(self.redo()));
        self.saves.extend(newer.saves.iter().map(|&saved| moved(saved).or(base)));
        self.top = moved(newer.top).or(base);
    }

    /// How many undos, and then which redos, put `target` on top.
    pub(super) fn route(&self, mut target: Option<EntryId>) -> (usize, Vec<EntryId>) {
        let (mut undos, mut redos, mut top) = (0, Vec::new(), self.top);
        // A child is newer than its parent, so the newer of the two is never where the branches meet.
        while let Some(newer) = top.max(target).filter(|_| top != target) {
            if top > target {
                undos += 1;
                top = self.entries[newer].parent;
            } else {
                redos.push(newer);
                target = self.entries[newer].parent;
            }
        }
        redos.reverse();
        (undos, redos)
    }

    /// A copy without its first `count` entries. `renumber` gives the new index of each other entry's step.
    pub(super) fn without_oldest(&self, count: usize, renumber: impl Fn(StepIndex) -> StepIndex) -> Self {
        let kept = |id: Option<EntryId>| id?.index().checked_sub(count).map(EntryId::from_index);
        let entry = |(_, old): (_, &Entry)| Entry {
            step: renumber(old.step),
            parent: kept(old.parent),
            redo: kept(old.redo),
            note: old.note,
        };
        let mut copy = Self {
            owner: self.owner.clone(),
            entries: self.entries.iter().skip(count).map(entry).collect(),
            top: kept(self.top),
            first_redo: kept(self.first_redo),
            saves: self
                .saves
                .iter()
                .filter(|saved| count == 0 || kept(**saved).is_some())
                .map(|&it| kept(it))
                .collect(),
        };
        copy.set_redo(kept(self.redo()));
        copy
    }

    /// For one that was read from a file.
    pub(super) fn is_well_formed(&self, steps: usize) -> bool {
        let exists = |id: &Option<EntryId>| id.is_none_or(|id| self.entries.contains(id));
        let is_child = |child, parent| exists(&child) && child.is_none_or(|it| self.entries[it].parent == parent);
        let is_sound = |(id, entry): (EntryId, &Entry)| {
            entry.step.index() < steps && entry.parent < Some(id) && is_child(entry.redo, Some(id))
        };
        self.saves.iter().chain([&self.top]).all(exists)
            && is_child(self.first_redo, None)
            && self.entries.iter().all(is_sound)
    }
}
