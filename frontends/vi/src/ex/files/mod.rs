//! Files, buffers, other programs, and leaving.

pub(crate) mod arguments;
pub(super) mod browser;
pub(super) mod buffers;
mod deleting;
mod disk;
pub(super) mod editing;
pub(super) mod finding;
mod lifecycle;
mod naming;
pub(super) mod quitting;
pub(super) mod recent;
pub(super) mod shell;
pub(super) mod sourcing;
mod switching;
mod unsaved;
pub(super) mod writing;

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::rc::Rc;

use ropewalk_core::BufferId;
pub(crate) use ropewalk_core::direct::{path_of, text_of};

use crate::Buffer;
use crate::cell::RefCell;

/// Of a session.
#[derive(Default)]
pub(crate) struct State {
    /// What `:bdelete` and `:bunload` have left of buffers that the core has closed, by number.
    closed: RefCell<BTreeMap<i64, Closed>>,
    /// Open buffers that count as unloaded, so that the events for reading them fire when they are next shown.
    unloaded: RefCell<BTreeSet<BufferId>>,
    /// While the quickfix window is being set up, no other buffer or name may take the place of its own.
    pub(super) locked: Cell<Option<BufferId>>,
}

/// A buffer without a text. Going to it opens its file again, under the same number.
#[derive(Clone)]
struct Closed {
    buffer: Rc<Buffer>,
    path: Option<PathBuf>,
}
