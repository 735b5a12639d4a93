//! The buffers that a session has changed lately.

use std::collections::BTreeSet;

use ropewalk_core::BufferId;

use crate::cell::RefCell;

/// An undo group is the changes of one command, which `u` takes back together. `:bufdo` has one open in many buffers.
#[derive(Default)]
pub(crate) struct Edits {
    open_groups: RefCell<Vec<BufferId>>,
    /// Changed since the session last waited for the journal.
    unjournaled: RefCell<BTreeSet<BufferId>>,
}

impl Edits {
    /// Whether the next change to a buffer joins the undo step of the last.
    pub(crate) fn has_open_group(&self, buffer: BufferId) -> bool {
        self.open_groups.borrow().contains(&buffer)
    }

    pub(crate) fn open_group(&self, buffer: BufferId) {
        if !self.has_open_group(buffer) {
            self.open_groups.borrow_mut().push(buffer);
        }
    }

    pub(crate) fn close_groups(&self) {
        self.open_groups.borrow_mut().clear();
    }

    pub(crate) fn note_change(&self, buffer: BufferId) {
        self.unjournaled.borrow_mut().insert(buffer);
    }

    pub(super) fn first_unjournaled(&self) -> Option<BufferId> {
        self.unjournaled.borrow().first().copied()
    }

    pub(super) fn note_journaled(&self, buffer: BufferId) {
        self.unjournaled.borrow_mut().remove(&buffer);
    }
}
