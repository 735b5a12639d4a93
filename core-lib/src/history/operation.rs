//! Everything that can happen to a history, as values that can be stored and replayed.

use serde::{Deserialize, Serialize};

use super::arena::Id;
use super::stack::{Note, StackId};
use super::timeline::{Author, AuthorId};
use crate::change::Change;
use crate::records::{push_change, take_change};

/// The order of the variants and of their fields is part of the format that `docs/history.md` gives.
///
/// A step or an entry is named by its depth: how many newer ones there are. That stays true when older history is put
/// before them, or dropped.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Operation {
    AddAuthor(Author),
    AddStack,
    SetOwner {
        stack: StackId,
        owner: String,
    },
    /// Starts an empty step, on top of a stack or on none. The time is in seconds since 1970.
    Begin {
        stack: Option<StackId>,
        author: AuthorId,
        time: u32,
        note: Option<Note>,
    },
    /// Adds a change to the step on top of a stack, or to the newest. In the bytes, the change follows.
    Edit {
        stack: Option<StackId>,
    },
    /// Makes the newest step, which is off, one that switches off what another did within a range.
    Cancel {
        target_depth: usize,
        start: usize,
        end: usize,
    },
    Undo {
        stack: StackId,
    },
    Redo {
        stack: StackId,
        entry_depth: usize,
    },
    /// Moves all of `stack` to the top of `onto`.
    Move {
        stack: StackId,
        onto: StackId,
    },
    SetCursor {
        stack: StackId,
        offset: usize,
    },
    /// The file was saved with the stack as it is now.
    CountSave {
        stack: StackId,
    },
    /// The file has the text that there was this many operations ago.
    Saved {
        operations_ago: u64,
    },
    /// Where later text goes among hidden text depends on no step so far.
    Seal,
}

/// How to renumber the authors or the stacks of operations that were recorded when there were fewer.
#[derive(Clone, Copy, Default)]
pub(super) struct Shift {
    /// So many had the numbers that they have now.
    pub from: usize,
    pub by: usize,
}

impl Shift {
    pub(super) fn apply<I: Id>(self, id: I) -> Option<I> {
        let index = if id.index() < self.from { id.index() } else { id.index() + self.by };
        (index < u32::MAX as usize).then(|| I::from_index(index))
    }
}

impl Operation {
    /// `change` is empty for all but an edit.
    pub(super) fn write(&self, change: &Change, out: &mut Vec<u8>) {
        *out = postcard::to_extend(self, std::mem::take(out)).expect("a vector takes any operation");
        if matches!(self, Self::Edit { .. }) {
            push_change(out, change);
        }
    }

    pub(super) fn read(bytes: &mut &[u8]) -> Option<(Self, Change)> {
        let (operation, rest) = postcard::take_from_bytes(bytes).ok()?;
        *bytes = rest;
        let change = if matches!(operation, Self::Edit { .. }) { take_change(bytes)? } else { Change::default() };
        Some((operation, change))
    }

    pub(super) fn stacks_mut(&mut self) -> impl Iterator<Item = &mut StackId> {
        let named = match self {
            Self::Move { stack, onto } => [Some(stack), Some(onto)],
            Self::Begin { stack, .. } | Self::Edit { stack } => [stack.as_mut(), None],
            Self::SetOwner { stack, .. }
            | Self::Undo { stack }
            | Self::Redo { stack, .. }
            | Self::SetCursor { stack, .. }
            | Self::CountSave { stack } => [Some(stack), None],
            Self::AddAuthor(_) | Self::AddStack | Self::Cancel { .. } | Self::Saved { .. } | Self::Seal => [None, None],
        };
        named.into_iter().flatten()
    }
}
