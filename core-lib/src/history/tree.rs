//! The states that one client has been through, by number and by time.
//!
//! A client's steps are numbered from 1 in the order made. The state with a step's number is the one in which that step
//! is on top of the client's stack, and state 0 the one in which none of them stands. Others' steps are left as they are.

use super::History;
use super::arena::Id;
use super::stack::{EntryId, Stack, StackId};
use crate::ids::ClientId;

/// One undo or redo.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Move {
    /// Switches off the step on top.
    Undo,
    /// Switches on the step that was last undone from here.
    Redo,
    /// Switches on the step with this number, which was made on the present state.
    RedoTo(usize),
}

/// How far to go from the present state. Below zero is earlier.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Distance {
    /// By the order in which the steps were made, whatever branch each is on.
    Steps(i64),
    /// By the time at which they were made.
    Seconds(i64),
    /// By the states at which the file was saved.
    Saves(i64),
}

/// One step of an [`UndoTree`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct UndoEntry {
    /// The state that it was made on.
    pub parent: usize,
    /// Whether a redo from that state goes to it.
    pub is_redo: bool,
    /// In seconds since 1970.
    pub time: u32,
}

/// A copy of the shape of a client's stack.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct UndoTree {
    /// From step 1.
    pub entries: Vec<UndoEntry>,
    /// The present state.
    pub current: usize,
    /// The state at each save of the file.
    pub saves: Vec<usize>,
}

fn number(entry: Option<EntryId>) -> usize {
    entry.map_or(0, |entry| entry.index() + 1)
}

impl History {
    fn own_stack(&self, client: ClientId) -> Option<&Stack> {
        self.stack_of(client).map(|stack| &self.timeline.stacks[stack])
    }

    pub(super) fn entry_numbered(&self, stack: StackId, number: usize) -> Option<EntryId> {
        (1..=self.timeline.stacks[stack].entries.len()).contains(&number).then(|| EntryId::from_index(number - 1))
    }

    pub(crate) fn undo_tree(&self, client: ClientId) -> UndoTree {
        let Some(stack) = self.own_stack(client) else { return UndoTree::default() };
        let entries = stack.entries.iter().map(|(id, entry)| UndoEntry {
            parent: number(entry.parent),
            is_redo: entry.parent.map_or(stack.first_redo, |parent| stack.entries[parent].redo) == Some(id),
            time: self.timeline.steps[entry.step].time,
        });
        let saves = stack.saves.iter().copied().map(number).collect();
        UndoTree { entries: entries.collect(), current: number(stack.top), saves }
    }

    /// The state at a distance, or the nearest that there is.
    pub(crate) fn state_at(&self, client: ClientId, distance: Distance) -> usize {
        let Some(stack) = self.own_stack(client).filter(|stack| stack.entries.len() > 0) else { return 0 };
        let current = number(stack.top);
        let newest = stack.entries.len();
        match distance {
            Distance::Steps(0) | Distance::Seconds(0) | Distance::Saves(0) => current,
            Distance::Steps(steps) => (current as i64).saturating_add(steps).clamp(0, newest as i64) as usize,
            Distance::Seconds(seconds) => {
                let time_of = |state: usize| {
                    let entry = &stack.entries[EntryId::from_index(state.max(1) - 1)];
                    i64::from(self.timeline.steps[entry.step].time)
                };
                let goal = time_of(current).saturating_add(seconds);
                match seconds < 0 {
                    true => (1..current).rfind(|&state| time_of(state) <= goal).unwrap_or(0),
                    false => (current + 1..=newest).find(|&state| time_of(state) > goal).map_or(newest, |late| {
                        // However long the pause before the next step was, it is reached.
                        (late - 1).max(current + 1)
                    }),
                }
            }
            Distance::Saves(saves) => {
                let mut saved: Vec<_> = stack.saves.iter().copied().map(number).collect();
                saved.sort_unstable();
                saved.dedup();
                let skipped = saves.unsigned_abs() as usize - 1;
                match saves < 0 {
                    true => saved.into_iter().rev().filter(|&state| state < current).nth(skipped).unwrap_or(0),
                    false => saved.into_iter().filter(|&state| state > current).nth(skipped).unwrap_or(newest),
                }
            }
        }
    }

    /// The moves that lead to a state. `None` if there is no such state.
    pub(crate) fn route(&self, client: ClientId, state: usize) -> Option<Vec<Move>> {
        let Some(stack) = self.stack_of(client) else { return (state == 0).then(Vec::new) };
        let target = if state == 0 { None } else { Some(self.entry_numbered(stack, state)?) };
        let (undos, redos) = self.timeline.stacks[stack].route(target);
        let redos = redos.into_iter().map(|entry| Move::RedoTo(number(Some(entry))));
        Some(std::iter::repeat_n(Move::Undo, undos).chain(redos).collect())
    }
}
