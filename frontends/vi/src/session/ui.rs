//! What a session knows of the screen that shows it.

use std::cell::Cell;
use std::rc::Rc;

use tokio::sync::Notify;

use crate::cell::RefCell;
use crate::ex::FileStore;

/// The size of a screen that no UI has attached to, in columns and rows.
const DEFAULT_SIZE: (usize, usize) = (80, 24);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Attachment {
    /// On standard input and output, so that the core ends with it.
    Embedded,
    /// On a socket, so that the core goes on without it.
    Remote,
}

/// A session has one UI at most. Without one it still has a size, which its windows are laid out in.
pub struct Ui {
    /// Columns and rows.
    pub size: Cell<(usize, usize)>,
    pub attachment: Cell<Option<Attachment>>,
    /// Set by `:suspend`, for the UI to take.
    pub wants_suspend: Cell<bool>,
    pub(crate) draws_tab_line: Cell<bool>,
    /// The UI shows messages and the command line itself, so the grid keeps no row for them.
    pub draws_messages: Cell<bool>,
    file_store: RefCell<Option<Rc<dyn FileStore>>>,
    /// The screen may differ from the one that was last drawn.
    is_stale: Cell<bool>,
    became_stale: Notify,
}

impl Default for Ui {
    fn default() -> Self {
        Self {
            size: Cell::new(DEFAULT_SIZE),
            attachment: Cell::default(),
            wants_suspend: Cell::default(),
            draws_tab_line: Cell::default(),
            draws_messages: Cell::default(),
            file_store: RefCell::default(),
            is_stale: Cell::default(),
            became_stale: Notify::new(),
        }
    }
}

impl Ui {
    pub fn is_attached(&self) -> bool {
        self.attachment.get().is_some()
    }

    /// Where its browser files are.
    pub(crate) fn file_store(&self) -> Option<Rc<dyn FileStore>> {
        self.file_store.borrow().clone()
    }

    pub fn set_file_store(&self, store: Option<Rc<dyn FileStore>>) {
        self.file_store.replace(store);
    }

    pub(super) fn invalidate(&self) {
        if !self.is_stale.replace(true) {
            self.became_stale.notify_one();
        }
    }

    pub(super) fn validate(&self) {
        self.is_stale.set(false);
    }

    /// Waits until the screen may have changed.
    pub async fn invalidated(&self) {
        while !self.is_stale.take() {
            self.became_stale.notified().await;
        }
    }
}
