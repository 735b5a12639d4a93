//! All of a history that outlasts the process: the weave, who made each step and when, and the undo stacks.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::arena::{Arena, Id, id};
use super::operation::{Operation, Shift};
use super::sequence::FragmentId;
use super::stack::{EntryId, Stack, StackId};
use super::weave::{StepIndex, Switch, Weave};
use crate::change::Change;
use crate::ids::StepId;
use crate::text::Text;

id!(pub(super) AuthorId);

/// What kind of thing made a step.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum AuthorKind {
    /// A person or a program that is connected.
    Client,
    /// A plugin, whose step is a client's to undo.
    Plugin,
    /// Whatever changed the file.
    Disk,
}

impl AuthorKind {
    /// The name of every author of the kind [`AuthorKind::Disk`].
    pub(crate) const DISK_NAME: &str = "disk";
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Author {
    pub name: String,
    pub kind: AuthorKind,
}

#[derive(Clone, Copy)]
pub(super) struct Step {
    pub author: AuthorId,
    /// When it began, in seconds since 1970.
    pub time: u32,
    /// How many changes have been added to it.
    pub edits: u32,
}

/// Names one content of a buffer, by the steps that stand. Switching steps back brings the name back, in any order,
/// which is how a buffer knows that it matches its file again.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct State(u64);

impl State {
    /// No content has this name.
    pub(crate) const NONE: Self = Self(u64::MAX);

    /// Adds a step to those that the name stands for, or takes it out again.
    fn toggle(&mut self, step: StepId, edits: u32) {
        // The finalizer of SplitMix64, so that two sets of steps have one name by a chance of 2^-64.
        let mix = |bits: u64| {
            let bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
            let bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
            bits ^ bits >> 31
        };
        if edits > 0 {
            self.0 ^= mix(mix(step.0 as u64).wrapping_add(edits.into()));
        }
    }
}

/// An undo or a redo that has been worked out, and has yet to be made.
pub(super) struct Travel {
    pub stack: StackId,
    pub entry: EntryId,
    pub is_redo: bool,
    switch: Switch,
}

/// It changes only by [`Operation`]s, so replaying them on a copy gives an equal one.
#[derive(Clone)]
pub(super) struct Timeline {
    pub weave: Weave,
    pub steps: Arena<StepIndex, Step>,
    pub authors: Arena<AuthorId, Author>,
    pub stacks: Arena<StackId, Stack>,
    /// The fragment that starts at the last cursor of each stack's client.
    pub cursors: BTreeMap<StackId, FragmentId>,
    pub state: State,
    /// The id of the first step.
    pub first_id: i64,
    /// How many steps there were at the last [`Operation::Seal`].
    pub sealed: usize,
}

impl Timeline {
    pub(super) fn new(weave: Weave) -> Self {
        Self {
            weave,
            steps: Arena::default(),
            authors: Arena::default(),
            stacks: Arena::default(),
            cursors: BTreeMap::new(),
            state: State::default(),
            first_id: 1,
            sealed: 0,
        }
    }

    pub(super) fn id_of(&self, step: StepIndex) -> StepId {
        StepId(self.first_id + step.index() as i64)
    }

    pub(super) fn index_of(&self, id: StepId) -> Option<StepIndex> {
        let index = id.0.checked_sub(self.first_id).filter(|index| (0..self.steps.len() as i64).contains(index))?;
        Some(StepIndex::from_index(index as usize))
    }

    /// The id that the next step will have.
    pub(super) fn next_id(&self) -> StepId {
        StepId(self.first_id + self.steps.len() as i64)
    }

    pub(super) fn cursor(&self, stack: StackId) -> Option<usize> {
        self.cursors.get(&stack).map(|&fragment| self.weave.sequence.offset_of(fragment))
    }

    /// The step that an edit on a stack, or on none, is added to.
    pub(super) fn open_step(&self, stack: Option<StackId>) -> Option<StepIndex> {
        stack.map_or(self.steps.newest(), |stack| self.stacks[stack].top_step())
    }

    /// Does an operation that changes no text, and nothing for one that does. `None` if it names what is not there.
    pub(super) fn apply(&mut self, operation: &Operation) -> Option<()> {
        match *operation {
            Operation::AddAuthor(ref author) => _ = self.authors.push(author.clone()),
            Operation::AddStack => _ = self.stacks.push(Stack::default()),
            Operation::SetOwner { stack, ref owner } => self.stacks[stack].owner = Some(owner.clone()),
            Operation::Begin { stack, author, time, note } => {
                self.authors.contains(author).then_some(())?;
                self.steps.push(Step { author, time, edits: 0 });
                let step = self.weave.add_step(true);
                stack.into_iter().for_each(|stack| self.stacks[stack].push(step, note));
            }
            Operation::Cancel { target_depth, start, end } => {
                let step = self.steps.newest().filter(|&step| !self.weave.stands(step))?;
                let target = self.steps.at_depth(target_depth).filter(|&target| target < step)?;
                self.weave.cancel(step, target, start..end);
                self.steps[step].edits = 1;
            }
            Operation::Move { stack, onto } => {
                let moved = std::mem::take(&mut self.stacks[stack]);
                self.stacks[onto].extend(moved);
            }
            Operation::SetCursor { stack, offset } => {
                self.cursors.insert(stack, self.weave.starting_at(offset));
            }
            Operation::CountSave { stack } => {
                let stack = &mut self.stacks[stack];
                stack.saves.push(stack.top);
            }
            Operation::Seal => self.sealed = self.steps.len(),
            Operation::Saved { .. } | Operation::Edit { .. } | Operation::Undo { .. } | Operation::Redo { .. } => {}
        }
        Some(())
    }

    /// Adds a change to the [open step](Self::open_step). `deleted` is all that it deletes from `before`.
    pub(super) fn edit(&mut self, stack: Option<StackId>, change: &Change, before: &Text, deleted: &str) -> Option<()> {
        let step = self.open_step(stack).filter(|&step| self.weave.stands(step))?;
        let edits = self.steps[step].edits;
        let step_below = || {
            let stack = &self.stacks[stack?];
            Some(stack.entries[stack.entries[stack.top?].parent?].step)
        };
        let follows = if edits > 0 { Some(step) } else { step_below() };
        let follows = follows.filter(|earlier| earlier.index() >= self.sealed);
        self.weave.edit(step, follows, change, before, deleted);
        stack.into_iter().for_each(|stack| self.stacks[stack].set_redo(None));
        let id = self.id_of(step);
        self.steps[step].edits = edits.checked_add(1).unwrap_or(1);
        self.state.toggle(id, edits);
        self.state.toggle(id, self.steps[step].edits);
        Some(())
    }

    pub(super) fn plan_undo(&mut self, stack: StackId) -> Option<(Change, Travel)> {
        let entry = self.stacks[stack].top?;
        self.plan(stack, entry, false)
    }

    /// `None` unless the entry is a child of the top.
    pub(super) fn plan_redo(&mut self, stack: StackId, entry: EntryId) -> Option<(Change, Travel)> {
        let Stack { entries, top, .. } = &self.stacks[stack];
        let is_child = entries.contains(entry) && entries[entry].parent == *top;
        is_child.then(|| self.plan(stack, entry, true))?
    }

    fn plan(&mut self, stack: StackId, entry: EntryId, is_redo: bool) -> Option<(Change, Travel)> {
        let step = Some(self.stacks[stack].entries[entry].step).filter(|&step| self.weave.stands(step) != is_redo)?;
        let (change, switch) = self.weave.plan(step, is_redo);
        Some((change, Travel { stack, entry, is_redo, switch }))
    }

    /// `deleted` is all that the planned change deletes.
    pub(super) fn travel(&mut self, travel: &Travel, deleted: &str) {
        let stack = &mut self.stacks[travel.stack];
        let step = stack.entries[travel.entry].step;
        if travel.is_redo {
            stack.climb(travel.entry)
        } else {
            stack.pop()
        }
        self.weave.switch(&travel.switch, deleted);
        self.state.toggle(self.id_of(step), self.steps[step].edits);
    }

    /// Does any operation, to this and to its text. `None`, with nothing done, for one that does not fit them.
    pub(super) fn replay(&mut self, text: &mut Text, mut operation: Operation, change: Change) -> Option<()> {
        let is_offset = |offset| text.floor(offset) == offset;
        operation.stacks_mut().all(|stack| self.stacks.contains(*stack)).then_some(())?;
        let (change, travel) = match operation {
            Operation::Edit { stack } => {
                change.fits(text).then(|| self.edit(stack, &change, text, &change.deleted_from(text)))??;
                text.apply(&change);
                return Some(());
            }
            Operation::Undo { stack } => self.plan_undo(stack)?,
            Operation::Redo { stack, entry_depth } => {
                self.plan_redo(stack, self.stacks[stack].entries.at_depth(entry_depth)?)?
            }
            Operation::Cancel { start, end, .. } if start > end || !is_offset(start) || !is_offset(end) => return None,
            Operation::SetCursor { offset, .. } if !is_offset(offset) => return None,
            _ => return self.apply(&operation),
        };
        self.travel(&travel, &change.deleted_from(text));
        text.apply(&change);
        Some(())
    }

    /// Replays operations that were recorded elsewhere, and adds them to `log` as they are here. Returns their number.
    pub(super) fn replay_all(
        &mut self,
        text: &mut Text,
        mut operations: &[u8],
        renumbering: Renumbering,
        log: &mut Vec<u8>,
    ) -> Option<u64> {
        let mut count = 0;
        while !operations.is_empty() {
            let (mut operation, change) = Operation::read(&mut operations)?;
            for stack in operation.stacks_mut() {
                *stack = renumbering.stacks.apply(*stack)?;
            }
            if let Operation::Begin { author, .. } = &mut operation {
                *author = renumbering.authors.apply(*author)?;
            }
            operation.write(&change, log);
            self.replay(text, operation, change)?;
            count += 1;
        }
        Some(count)
    }

    /// For operations that were recorded when there were only so many of the present authors and stacks.
    pub(super) fn renumbering_from(&self, authors: usize, stacks: usize) -> Renumbering {
        Renumbering {
            authors: Shift { from: authors, by: self.authors.len() - authors },
            stacks: Shift { from: stacks, by: self.stacks.len() - stacks },
        }
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Renumbering {
    pub authors: Shift,
    pub stacks: Shift,
}
