//! What belongs to one client and not to any one of its views.

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;
use std::path::PathBuf;
use std::rc::Rc;

use tokio::sync::Notify;

use crate::commands::recording::Recorder;
use crate::config::{Config, login_name};
use crate::event::Event;
use crate::ids::{ClientId, ViewId};
use crate::notice::Notice;
use crate::theme::Theme;

const MOST_UNHEARD: usize = 10_000;

/// Shared by a client's handle and its views, so that a change reaches its watchers without a search.
pub(crate) struct Owner {
    pub(crate) id: ClientId,
    /// What others see, and what its steps are attributed to.
    pub(crate) name: RefCell<Rc<str>>,
    /// Its new views ask for their history to be kept.
    pub(crate) keeps_history: Cell<bool>,
    /// It is sent each [`Notice`] as a value, and not as the text of an alert.
    pub(super) words_notices: Cell<bool>,
    /// Whether its edits are for people to review, if it has said.
    pub(super) is_program: Cell<Option<bool>>,
    /// Each of its saves is refused if someone else has unsaved work in the buffer.
    pub(super) saves_only_own: Cell<bool>,
    /// Names the place where it keeps remote files. Empty if it has given none.
    pub(super) store: RefCell<String>,
    /// Empty for the process's own.
    pub(super) folder: RefCell<PathBuf>,
    /// It has been told that the journal cannot be written.
    pub(super) knows_journal_failed: Cell<bool>,
    /// The faults in `.editorconfig` files that it has been told of.
    reported: RefCell<BTreeSet<String>>,
    pub(super) views: RefCell<BTreeSet<ViewId>>,
    pub(super) config: RefCell<Config>,
    /// `None` until it is first needed.
    pub(super) theme: RefCell<Option<Theme>>,
    pub(super) recorder: RefCell<Recorder>,
    /// What `Yank` inserts.
    pub(super) killed: RefCell<String>,
    pub(super) saves_running: Cell<usize>,
    pub(super) events: RefCell<Vec<Event>>,
    pub(super) wake: Notify,
}

impl Owner {
    pub(super) fn new(id: ClientId) -> Self {
        Self {
            id,
            name: RefCell::new(login_name().into()),
            keeps_history: Cell::default(),
            words_notices: Cell::default(),
            is_program: Cell::default(),
            saves_only_own: Cell::default(),
            store: RefCell::default(),
            folder: RefCell::default(),
            knows_journal_failed: Cell::default(),
            reported: RefCell::default(),
            views: RefCell::default(),
            config: RefCell::default(),
            theme: RefCell::default(),
            recorder: RefCell::default(),
            killed: RefCell::default(),
            saves_running: Cell::default(),
            events: RefCell::default(),
            wake: Notify::new(),
        }
    }

    pub(super) fn is_program(&self) -> bool {
        self.is_program.get() == Some(true)
    }

    pub(crate) fn send(&self, event: Event) {
        self.events.borrow_mut().push(event);
        self.wake.notify_one();
    }

    /// For what a plugin can say any number of times, which a client that does not listen must not pile up.
    pub(super) fn send_if_heard(&self, event: Event) {
        if self.events.borrow().len() < MOST_UNHEARD {
            self.send(event);
        }
    }

    pub(crate) fn theme(&self) -> Theme {
        self.theme.borrow_mut().get_or_insert_with(Theme::default).clone()
    }

    pub(super) fn notify(&self, notice: Notice) {
        if self.words_notices.get() {
            self.send(Event::Notice(notice));
        } else if notice.is_urgent() {
            self.alert(notice);
        }
    }

    pub(super) fn report_once(&self, faults: &[String]) {
        let new: Vec<_> =
            faults.iter().filter(|&fault| self.reported.borrow_mut().insert(fault.clone())).cloned().collect();
        if !new.is_empty() {
            self.alert(new.join("\n"));
        }
    }

    pub(crate) fn alert(&self, message: impl ToString) {
        self.send(Event::Alert(message.to_string()));
    }
}
