//! The operations that have yet to be stored.

use super::arena::Id;
use super::operation::Operation;
use super::weave::StepIndex;
use super::{AuthorKind, History, Snapshot};
use crate::change::Change;
use crate::text::Text;

/// A point in a history: how many operations there had been since the buffer was opened.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Position(pub(super) u64);

/// Operations in a row, ready to be added to a history file.
#[derive(Clone, Default)]
pub(crate) struct Batch {
    pub(super) bytes: Vec<u8>,
    /// The oldest step that they change. A file that has dropped that step cannot take them.
    pub(super) oldest_step: Option<StepIndex>,
    pub(super) has_disk_step: bool,
    /// A client has edited, undone or saved.
    pub(super) has_client_work: bool,
}

impl Batch {
    pub(crate) fn len(&self) -> usize {
        self.bytes.len()
    }
}

#[derive(Default)]
pub(super) struct Log {
    /// `None` while nothing is recorded. Only a snapshot can then bring a file up to date.
    pub pending: Option<Batch>,
    /// Recording stops where more bytes than this would be pending.
    pub limit: usize,
    pub position: Position,
    /// Where the buffer last matched its file.
    pub saved_at: Position,
}

impl Log {
    /// `step` is the one that the operation changes, if it is not new.
    pub(super) fn push(&mut self, operation: &Operation, change: &Change, step: Option<StepIndex>) {
        self.position.0 += 1;
        let least_size = change.inserted_len() + 3 * change.count();
        self.pending.take_if(|pending| pending.len() + least_size > self.limit);
        if let Some(pending) = &mut self.pending {
            operation.write(change, &mut pending.bytes);
            pending.oldest_step = pending.oldest_step.into_iter().chain(step).min();
        }
    }

    /// Notes who is behind the latest operation.
    pub(super) fn note_author(&mut self, kind: AuthorKind) {
        match &mut self.pending {
            Some(pending) if kind == AuthorKind::Disk => pending.has_disk_step = true,
            Some(pending) => pending.has_client_work = true,
            None => {}
        }
    }

    /// Adds operations that have been replayed, and may change any step.
    pub(super) fn extend(&mut self, bytes: &[u8], count: u64) {
        self.position.0 += count;
        self.note_author(AuthorKind::Client);
        if let Some(pending) = &mut self.pending {
            pending.bytes.extend_from_slice(bytes);
            pending.oldest_step = Some(StepIndex::from_index(0));
        }
    }
}

impl History {
    pub(crate) fn position(&self) -> Position {
        self.log.position
    }

    /// The file has the text that the buffer had at a position.
    pub(crate) fn note_saved(&mut self, at: Position) {
        if at > self.log.saved_at {
            let operations_ago = self.log.position.0 - at.0;
            self.perform(Operation::Saved { operations_ago });
            self.log.saved_at = if operations_ago == 0 { self.log.position } else { at };
        }
    }

    /// Counts a save of the present text in each client's undo tree.
    pub(crate) fn count_save(&mut self) {
        let stacks: Vec<_> = self.members.iter().map(|member| member.stack).collect();
        stacks.into_iter().for_each(|stack| self.perform(Operation::CountSave { stack }));
        self.log.note_author(AuthorKind::Client);
    }

    /// Records operations from here on, until `limit` bytes of them are waiting.
    pub(crate) fn start_log(&mut self, limit: usize) {
        self.log.pending = Some(Batch::default());
        self.log.limit = limit;
    }

    pub(crate) fn stop_log(&mut self) {
        self.log.pending = None;
    }

    pub(crate) fn has_log(&self) -> bool {
        self.log.pending.is_some()
    }

    pub(crate) fn has_pending(&self) -> bool {
        self.log.pending.as_ref().is_some_and(|pending| pending.len() > 0)
    }

    /// The operations since the last call, if there are any.
    ///
    /// The disk's steps are held back until a client works on top of them. A file that is only looked at may be on
    /// another branch for the moment, or be saved by another process that stores its own history.
    pub(crate) fn take_batch(&mut self) -> Option<Batch> {
        let is_due = |pending: &&mut Batch| pending.len() > 0 && (pending.has_client_work || !pending.has_disk_step);
        self.log.pending.as_mut().filter(is_due).map(std::mem::take)
    }

    /// A copy of it all, from which the log starts afresh. `text` must be what the file has.
    pub(crate) fn snapshot(&mut self, text: &Text, limit: usize) -> Snapshot {
        self.perform(Operation::Seal);
        self.start_log(limit);
        self.log.saved_at = self.log.position;
        Snapshot { timeline: self.timeline.clone(), text: text.clone() }
    }
}
