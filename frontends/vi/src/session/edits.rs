//! The buffers that a session has changed lately.

use std::collections::BTreeSet;
use std::rc::Rc;

use ropewalk_core::BufferId;

use crate::cell::RefCell;

/// An undo group is the changes of one command, which `u` takes back together. `:bufdo` has one open in many buffers.
#[derive(Default)]
pub(crate) struct Edits {
    /// One to a buffer at most, with the program whose it is, or `None` for the session's own user.
    open_groups: RefCell<Vec<(BufferId, Option<Rc<str>>)>>,
    /// Changed since the session last waited for the journal.
    unjournaled: RefCell<BTreeSet<BufferId>>,
}

impl Edits {
    pub(crate) fn has_open_group(&self, buffer: BufferId, program: Option<Rc<str>>) -> bool {
        self.open_groups.borrow().contains(&(buffer, program))
    }

    /// It ends any other author's group in that buffer.
    pub(crate) fn open_group(&self, buffer: BufferId, program: Option<Rc<str>>) {
        let mut groups = self.open_groups.borrow_mut();
        groups.retain(|(other, _)| *other != buffer);
        groups.push((buffer, program));
    }

    pub(crate) fn close_groups_of(&self, program: &str) {
        self.open_groups.borrow_mut().retain(|(_, author)| author.as_deref() != Some(program));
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
