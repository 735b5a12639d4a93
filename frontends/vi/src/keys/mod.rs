//! Keys on their way from a client to the mode that reads them, and what the modes keep between keys.

mod feeding;
mod listener;
mod mappings;
mod notation;
mod queue;
mod typeahead;

use std::cell::Cell;

pub use mappings::{Entry, Mapping, Modes};
pub(crate) use mappings::{abbreviation_command, map_command};
pub use notation::replace_termcodes;
pub(crate) use notation::{Key, decode, encode, notation, parse, special_key};

use crate::cell::RefCell;
use crate::{Dict, Pos, Session, Shape, Value, Vi, autocommands, command_line, insert, motions, normal, ordinary};

/// Of the editor.
#[derive(Default)]
pub struct Shared {
    mappings: mappings::Global,
    callbacks: mappings::Callbacks,
    listener: RefCell<Option<Value>>,
    /// Whether any has ever been defined, so that typing need not look for one.
    has_abbreviations: Cell<bool>,
    pub(crate) runtime: crate::ex::runtime::State,
    pub(crate) keywords: motions::KeywordCache,
    pub(crate) digraphs: insert::Digraphs,
}

/// Of a session.
#[derive(Default)]
pub struct State {
    queue: queue::Queue,
    mappings: mappings::Own,
    mode: Cell<Mode>,
    /// The mode of a `:normal` that another task than the keys' own is running.
    guest_mode: Cell<Option<Mode>>,
    /// Whether a key has been typed since the last `CursorHold`.
    may_hold: Cell<bool>,
    pub(crate) events: autocommands::Seen,
    /// The register being recorded into, and the keys so far.
    pub(crate) recording: RefCell<Option<(char, Vec<Key>)>>,
    pub(crate) pending: RefCell<String>,
    pub(crate) variables: Variables,
    pub(crate) normal: normal::State,
    pub(crate) insert: insert::State,
    pub(crate) command_line: command_line::State,
    pub(crate) last_query: ordinary::LastQuery,
}

/// What scripts can learn of the command being run.
#[derive(Default)]
pub(crate) struct Variables {
    pub(crate) count: Cell<usize>,
    pub(crate) previous_count: Cell<usize>,
    pub(crate) register: Cell<Option<char>>,
    pub(crate) operator: RefCell<String>,
    pub(crate) event: RefCell<Dict>,
}

/// Of a task.
#[derive(Default)]
pub struct Local {
    typeahead: RefCell<typeahead::Typeahead>,
    /// By `inputsave()`.
    saved_typeahead: RefCell<Vec<typeahead::Typeahead>>,
    listening: listener::Listening,
    last_key: Cell<Option<typeahead::Queued>>,
    /// Whether `FileType` has been fired within the autocommands that are running.
    pub(crate) did_filetype: Cell<bool>,
    /// Whether this is the session's task for typed keys.
    is_main: Cell<bool>,
    /// Whether it is running a line that was typed after `:`.
    pub(crate) runs_typed_line: Cell<bool>,
    /// How insert mode starts once the current command is done.
    pub(crate) resume: Cell<Option<insert::Resume>>,
    /// Set by `.` for the visual command that it is about to replay.
    pub(crate) repeated_extent: Cell<Option<normal::Extent>>,
}

#[derive(Default)]
pub struct InBuffer {
    mappings: mappings::Table,
    /// 'modified', as `BufModifiedSet` last told of it.
    pub(crate) was_modified: Cell<bool>,
    /// The shape and the wanted column of the selection between the marks `<` and `>`, and whether it ran backward.
    pub(crate) last_visual: Cell<Option<(Shape, usize, bool)>>,
    pub(crate) changes: RefCell<normal::Places>,
}

#[derive(Default)]
pub struct InWindow {
    pub(crate) jumps: RefCell<normal::Places>,
    /// How things stood after the last command.
    pub(crate) revealed: Cell<normal::Sighting>,
    /// The view that a scrolling key left. 'scrolloff' does not disturb it until something changes.
    pub(crate) scrolled: Cell<Option<[usize; 4]>>,
    /// Mark `'`.
    pub(crate) last_jump: RefCell<Option<normal::Place>>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Mode {
    #[default]
    Normal,
    /// After `CTRL-O` in insert mode.
    NormalOnce,
    Pending,
    Visual(Shape),
    Insert,
    Replace,
    CommandLine,
}

impl Mode {
    /// As `mode(1)`.
    pub fn code(self) -> &'static str {
        match self {
            Self::Normal => "n",
            Self::NormalOnce => "niI",
            Self::Pending => "no",
            Self::Visual(Shape::Chars) => "v",
            Self::Visual(Shape::Lines) => "V",
            Self::Visual(Shape::Block) => "\x16",
            Self::Insert => "i",
            Self::Replace => "R",
            Self::CommandLine => "c",
        }
    }

    pub fn is_inserting(self) -> bool {
        matches!(self, Self::Insert | Self::Replace)
    }
}

#[derive(Debug, Clone, Default)]
pub struct CommandLine {
    /// `:`, `/`, or what `input()` asks.
    pub prompt: String,
    /// The highlight group of the prompt, if `:echohl` has named one.
    pub prompt_group: std::rc::Rc<str>,
    pub text: String,
    /// In bytes.
    pub cursor: usize,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Popup {
    /// Word, kind and note.
    pub items: Vec<[String; 3]>,
    pub selected: Option<usize>,
    /// Where the word starts.
    pub anchor: Pos,
}

impl Session {
    pub fn mode(&self) -> Mode {
        match (self.keys.guest_mode.get().unwrap_or(self.keys.mode.get()), self.window().visual.get()) {
            (Mode::Normal | Mode::NormalOnce | Mode::Visual(_), Some(shape)) => Mode::Visual(shape),
            (Mode::Normal | Mode::Visual(_), None) if self.rests_in_insert_mode() => Mode::Insert,
            (Mode::Visual(_), None) => Mode::Normal,
            (mode, _) => mode,
        }
    }

    /// As `mode(1)`, in two parts: the mode, and what more there is to say of insert mode.
    pub fn full_mode(&self) -> [&'static str; 2] {
        let mode = self.mode();
        [self.mode_code(), if mode.is_inserting() { self.keys.insert.submode() } else { "" }]
    }

    /// For 'showcmd': the keys of an unfinished command, or else the size of the selection.
    pub fn pending_keys(&self) -> String {
        let pending = self.keys.pending.borrow().clone();
        if pending.is_empty() { self.window().selection_size().unwrap_or_default() } else { pending }
    }

    pub fn recording(&self) -> Option<char> {
        self.keys.recording.borrow().as_ref().map(|(register, _)| *register)
    }

    /// `v:count` and the like, by the name after `v:`.
    pub(crate) fn key_variable(&self, name: &str) -> Option<Value> {
        let variables = &self.keys.variables;
        Some(match name {
            "count" => (variables.count.get() as i64).into(),
            "count1" => (variables.count.get().max(1) as i64).into(),
            "prevcount" => (variables.previous_count.get() as i64).into(),
            "register" => self.register_variable().to_string().into(),
            "operator" => variables.operator.borrow().clone().into(),
            "event" => Value::Dict(variables.event.borrow().clone().fixed()),
            "insertmode" => self.keys.insert.mode_letter().into(),
            _ => return None,
        })
    }
}

impl Vi<'_> {
    pub(crate) fn local(&self) -> &Local {
        &self.task.state.keys
    }

    pub(crate) fn reads_typed_keys(&self) -> bool {
        self.local().is_main.get()
    }

    pub(crate) fn set_mode(&self, mode: Mode) {
        let keys = &self.session.keys;
        if self.local().is_main.get() { keys.mode.set(mode) } else { keys.guest_mode.set(Some(mode)) }
    }

    /// Runs `work`, which may go through other modes, and comes back to this one.
    pub(crate) fn keeping_mode<T>(&self, work: impl FnOnce() -> T) -> T {
        let keys = &self.session.keys;
        let (mode, guest_mode) = (keys.mode.get(), keys.guest_mode.get());
        let _restore = OnDrop(|| match self.local().is_main.get() {
            true => keys.mode.set(mode),
            // Guests may end in any order, so one that has ended must not be brought back.
            false => keys.guest_mode.set(keys.guest_mode.get().and(guest_mode)),
        });
        work()
    }
}

/// Undoes a change to shared state, even where a task is dropped while it waits.
pub(crate) struct OnDrop<F: FnMut()>(pub(crate) F);

impl<F: FnMut()> Drop for OnDrop<F> {
    fn drop(&mut self) {
        self.0();
    }
}
