//! Completing the text before the cursor.
//!
//! `sources` finds the matches, `menu` goes through them, and `keys` says what each key does meanwhile. A completion
//! belongs to the session, and not to one stay in insert mode, since scripts and plugins start them too.

mod functions;
mod items;
mod keys;
mod menu;
mod popup;
mod reports;
mod sources;
mod words;

use std::cell::Cell;

pub(super) use items::Item;
use ropewalk_core::BufferId;

use crate::cell::RefCell;
use crate::keys::Key;
use crate::{Mark, Opt, Pos, Vi};

/// Where the matches come from.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// From the places in 'complete', or with `is_local` from the buffer alone.
    Keyword {
        is_local: bool,
    },
    Line,
    File,
    Dictionary,
    Thesaurus,
    CommandLine,
    Function,
    Omni,
    /// From `complete()`.
    Script,
    /// From a language server.
    Server,
}

/// Of a session.
#[derive(Default)]
pub(super) struct State {
    open: RefCell<Option<Completion>>,
    /// Keys that would make the edits that completion has made, until insert mode takes them for `.`.
    keys: RefCell<Vec<Key>>,
    /// What `complete_add()` has been given, while a function is being asked for matches.
    added: RefCell<Option<Vec<Item>>>,
    is_reporting_change: Cell<bool>,
}

struct Completion {
    buffer: BufferId,
    /// Where the text that is being completed starts.
    anchor: Mark,
    /// That text, as it was when the matches were found.
    original: String,
    /// That text, once the user has changed it. Only matches that fit it are shown.
    leader: Option<String>,
    items: Vec<Item>,
    /// Indices of `items`, in the menu's order.
    shown: Vec<usize>,
    status: Status,
}

#[derive(Clone, Copy)]
struct Status {
    kind: Kind,
    /// An index of `items`.
    selected: Option<usize>,
    /// The selected match is in the text, so typing goes on after it and does not narrow the menu.
    is_inserted: bool,
    /// Enter takes the selected match, and breaks no line.
    enter_accepts: bool,
    /// It opened by itself.
    is_automatic: bool,
    /// Each change of the text calls for new matches.
    refreshes: bool,
    /// The menu is shown if there are this many matches. `None` if 'completeopt' wants no menu.
    least_for_menu: Option<usize>,
}

/// What the sources have found.
#[derive(Default)]
struct Matches {
    /// The column of the text that they complete.
    start: usize,
    items: Vec<Item>,
    refreshes: bool,
}

impl Completion {
    /// The text that stands while no match is selected.
    fn typed(&self) -> &str {
        self.leader.as_ref().unwrap_or(&self.original)
    }

    fn selected(&self) -> Option<&Item> {
        self.items.get(self.status.selected?)
    }

    /// The selected match's place in the menu.
    fn position(&self) -> Option<usize> {
        self.shown.iter().position(|index| Some(*index) == self.status.selected)
    }

    fn has_menu(&self) -> bool {
        match self.status.kind {
            // A lone match that has gone in already leaves nothing to choose.
            Kind::Server => self.shown.len() > usize::from(self.status.selected.is_some()),
            _ => !self.shown.is_empty() && self.status.least_for_menu.is_some_and(|least| self.items.len() >= least),
        }
    }
}

impl State {
    pub(super) fn is_open(&self) -> bool {
        self.open.borrow().is_some()
    }

    pub(super) fn has_menu(&self) -> bool {
        self.open.borrow().as_ref().is_some_and(Completion::has_menu)
    }

    /// `None` if no completion is open.
    pub(super) fn is_automatic(&self) -> Option<bool> {
        self.open.borrow().as_ref().map(|open| open.status.is_automatic)
    }
}

impl Vi<'_> {
    pub(super) fn completion(&self) -> &State {
        &self.session.keys.insert.completion
    }

    /// `work` must run no script.
    fn with_completion<T>(&self, work: impl FnOnce(&mut Completion) -> T) -> Option<T> {
        self.completion().open.borrow_mut().as_mut().map(work)
    }

    fn completion_status(&self) -> Option<Status> {
        self.with_completion(|open| open.status)
    }

    /// Where the text that is being completed starts, unless the cursor has left it.
    fn completion_anchor(&self) -> Option<Pos> {
        let (buffer, anchor) = self.with_completion(|open| (open.buffer, self.keep_in_text(&open.anchor)))?;
        let cursor = self.cursor();
        (buffer == self.buffer().id && anchor.line == cursor.line && anchor <= cursor).then_some(anchor)
    }

    /// Whether 'completeopt' has a word.
    fn completes_with(&self, word: &str) -> bool {
        self.string(Opt::CompleteOpt).split(',').any(|it| it == word)
    }

    /// Drops the completion, with no event.
    pub(crate) fn close_completion(&self) {
        self.completion().open.take();
    }
}
