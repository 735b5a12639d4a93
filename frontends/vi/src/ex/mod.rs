//! Ex commands: `syntax` reads one, `table` says what it takes, and the other modules carry it out.

mod code_actions;
mod completion;
pub(crate) mod diagnostics;
mod files;
mod help;
pub mod highlights;
mod lines;
mod listings;
mod lua;
mod marks;
mod menus;
mod modifiers;
mod open_list;
mod picker;
pub(crate) mod plugins;
mod questions;
pub(crate) mod quickfix;
mod redirection;
mod registers;
mod replacing;
pub(crate) mod review;
pub mod runtime;
mod showing;
mod syntax;
mod table;
mod undo;
pub mod user;
mod windows;

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::rc::{Rc, Weak};

pub use files::browser::{BrowserFile, FileStore, Stored};
pub(crate) use files::shell::Program;
pub(crate) use files::{path_of, text_of};
pub use help::Page;
pub use highlights::{Highlight, Highlights};
pub use picker::PickerRows;
use ropewalk_core::BufferId;
pub(crate) use syntax::{extent, run};
pub use table::command_names;
pub(crate) use table::full_name;

use crate::autocommands::Occurrence;
use crate::cell::RefCell;
use crate::keys::OnDrop;
use crate::window::Split;

/// Of the editor.
#[derive(Default)]
pub struct Shared {
    pub highlights: Highlights,
    /// Goes up with each change to the menus.
    pub menu_version: Cell<u64>,
    /// What `:help` shows.
    pub manual: Cell<&'static [Page]>,
    menus: RefCell<Vec<menus::Item>>,
    commands: user::Commands,
    /// Of the quickfix or location list that was made last.
    last_list_id: Cell<i64>,
}

/// Of a session.
#[derive(Default)]
pub struct State {
    /// What `~` stands for in a pattern.
    pub(crate) last_replacement: RefCell<Rc<str>>,
    pub(crate) files: files::State,
    pub(crate) arguments: files::arguments::List,
    /// The one that `:augroup` has opened.
    pub(crate) group: Cell<Option<i64>>,
    pub(crate) redirection: redirection::Redirection,
    pub(crate) quickfix: Rc<quickfix::Stack>,
    picker: RefCell<Option<Rc<picker::Picker>>>,
    /// By the name of the page in each.
    help_buffers: RefCell<BTreeMap<String, Rc<crate::Buffer>>>,
    last_substitution: RefCell<Option<lines::substitute::Last>>,
    last_shell_command: RefCell<Option<String>>,
    previous_folder: RefCell<Option<std::path::PathBuf>>,
    /// Those that it has deleted and that other clients keep open.
    deleted: RefCell<BTreeSet<BufferId>>,
    is_leaving: Cell<bool>,
    /// The last refusal that giving the same command again overrides.
    warning: RefCell<Option<Warning>>,
}

/// What a refusal said, with its buffer and that buffer's count of changes.
type Warning = (String, BufferId, u64);

/// Of a task.
#[derive(Default)]
pub struct Local {
    pub(crate) modifiers: modifiers::State,
    keeps_jumps: Cell<bool>,
    keeps_alternate: Cell<bool>,
    keeps_patterns: Cell<bool>,
    /// For the next command to take.
    placement: Cell<Placement>,
    /// Under `:noautocmd`.
    pub(crate) ignores_events: Cell<bool>,
    /// The innermost event whose autocommands are running.
    pub(crate) event: RefCell<Option<Rc<Occurrence>>>,
    /// Within an autocommand that is not `++nested`.
    pub(crate) is_unnested: Cell<bool>,
    /// While `:global` runs, the sum of its substitutions.
    global: Cell<Option<lines::substitute::Tally>>,
    unvisited: RefCell<Weak<lines::global::Follower>>,
}

impl Local {
    /// Not under `:keepjumps`, nor within `:global`, which is one jump.
    pub(crate) fn notes_jumps(&self) -> bool {
        !self.keeps_jumps.get() && !self.is_global()
    }

    /// Whether the command that runs was given with `:verbose`.
    pub(crate) fn is_verbose(&self) -> bool {
        self.modifiers.current.get().verbose.is_some_and(|level| level > 0)
    }

    /// Whether it is within `:global`, which sums up at its end how many lines were changed.
    pub(crate) fn is_global(&self) -> bool {
        self.global.get().is_some()
    }
}

#[derive(Default)]
pub struct InBuffer {
    commands: user::Commands,
    /// Whether the events for reading its file have been fired.
    was_announced: Cell<bool>,
    is_being_deleted: Cell<bool>,
    help_page: RefCell<Option<String>>,
    listing: RefCell<Option<listings::Listing>>,
}

/// What modifiers such as `:vertical` and `:tab` ask of a new window.
#[derive(Debug, Clone, Copy, Default)]
struct Placement {
    split: Split,
    /// In a new tab, after this many others.
    tab: Option<usize>,
}

/// One command, with its range worked out and checked.
#[derive(Debug, Clone, Default)]
struct Call<'a> {
    /// In full.
    name: &'static str,
    bang: bool,
    /// How many were given, up to 2. A count is one.
    addresses: usize,
    /// Lines, buffers, windows or tabs, from 1.
    first: usize,
    last: usize,
    register: Option<char>,
    argument: &'a str,
    placement: Placement,
}

impl Call<'_> {
    /// From 0.
    fn lines(&self) -> Range<usize> {
        self.first.saturating_sub(1)..self.last
    }

    /// The last address, if any was given.
    fn count(&self) -> Option<usize> {
        (self.addresses > 0).then_some(self.last)
    }
}

const BLANKS: [char; 2] = [' ', '\t'];

/// Splits `text` where its characters stop passing.
fn split_while(text: &str, passes: impl Fn(char) -> bool) -> (&str, &str) {
    text.split_at(text.find(|c| !passes(c)).unwrap_or(text.len()))
}

/// The first word, and what follows the blanks after it.
pub(crate) fn first_word(text: &str) -> (&str, &str) {
    let (word, rest) = split_while(text.trim_start_matches(BLANKS), |c| !BLANKS.contains(&c));
    (word, rest.trim_start_matches(BLANKS))
}

/// Splits `text` at its first blank that does not follow a backslash.
pub(crate) fn split_at_blank(text: &str) -> (&str, &str) {
    let mut blanks = text.match_indices(BLANKS).map(|(at, _)| at);
    text.split_at(blanks.find(|at| !text[..*at].ends_with('\\')).unwrap_or(text.len()))
}

/// The number that starts `text`, and the rest. One that is too large for any purpose is cut down.
fn leading_number(text: &str) -> (Option<usize>, &str) {
    let (digits, rest) = split_while(text, |c| c.is_ascii_digit());
    let most = i32::MAX as usize;
    ((!digits.is_empty()).then(|| digits.parse().unwrap_or(most).min(most)), rest)
}

fn plural(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Runs `work` with another value in `cell`, which is put back even after a panic.
pub(crate) fn with<T: Copy, R>(cell: &Cell<T>, value: T, work: impl FnOnce() -> R) -> R {
    let outer = cell.replace(value);
    let _restore = OnDrop(|| cell.set(outer));
    work()
}

#[cfg(test)]
mod tests;
