//! Keeping buffers open while no window shows them, and asking for their history to be stored.

use std::cell::Cell;
use std::collections::BTreeMap;

use ropewalk_core::{BufferId, ViewId};

use super::Session;
use crate::cell::RefCell;
use crate::{Buffer, Opt, Result, refused};

/// A hidden view on each buffer that a session has shown or made. The core closes a buffer with its last view.
#[derive(Default)]
pub(super) struct Holders {
    views: RefCell<BTreeMap<BufferId, ViewId>>,
    /// The history of those buffers is stored without 'undofile'.
    keeps_history: Cell<bool>,
}

impl Holders {
    fn view_on(&self, buffer: &Buffer) -> Option<ViewId> {
        self.views.borrow().get(&buffer.id).copied()
    }
}

impl Session {
    /// Keeps a buffer open. Returns a view on it that is this session's own.
    pub(crate) fn hold(&self, buffer: &Buffer) -> Result<ViewId> {
        if let Some(view) = self.holders.view_on(buffer) {
            return Ok(view);
        }
        let view = self.client.open_buffer(buffer.id).map_err(refused)?;
        self.hold_by(view).map(|()| view)
    }

    /// Hides one of its views, and makes that the one that holds its buffer unless there is one.
    pub(super) fn hold_by(&self, view: ViewId) -> Result<()> {
        self.client.hide(view).map_err(refused)?;
        if let Some(buffer) = self.editor.core.buffer_of(view) {
            self.holders.views.borrow_mut().entry(buffer).or_insert(view);
            self.ask_for_history(&self.editor.adopt(buffer));
        }
        Ok(())
    }

    pub(super) fn is_holder(&self, view: ViewId) -> bool {
        self.editor.core.buffer_of(view).is_some_and(|buffer| self.holders.views.borrow().get(&buffer) == Some(&view))
    }

    pub(crate) fn holds(&self, buffer: &Buffer) -> bool {
        self.holders.view_on(buffer).is_some()
    }

    /// Lets go of a buffer on purpose: if nobody else has it open, its unsaved work is discarded.
    pub(crate) async fn release(&self, buffer: &Buffer) -> Result<()> {
        let Some(view) = self.holders.views.borrow_mut().remove(&buffer.id) else { return Ok(()) };
        self.client.close(view).await.map_err(refused)
    }

    /// Stores the history of all its buffers, but for those in which 'undofile' is turned off by hand.
    pub fn keep_history(&self) {
        self.holders.keeps_history.set(true);
        self.editor.buffers().iter().for_each(|buffer| self.ask_for_history(buffer));
    }

    pub(crate) fn wants_history_of(&self, buffer: &Buffer) -> bool {
        buffer.options.flag(Opt::UndoFile) || self.holders.keeps_history.get() && !buffer.refuses_history.get()
    }

    /// Tells the core whether it wants that, if it holds the buffer.
    pub(crate) fn ask_for_history(&self, buffer: &Buffer) {
        if let Some(view) = self.holders.view_on(buffer) {
            self.editor.core.keep_history(view, self.wants_history_of(buffer));
        }
    }
}
