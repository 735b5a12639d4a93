//! What vi keeps beside each of the core's buffers.

mod columns;
mod editing;
mod lines;
mod listeners;
mod marks;
mod memo;

use std::cell::Cell;
use std::collections::BTreeMap;
use std::rc::{Rc, Weak};

pub use columns::{Glyph, Metrics, is_plain, spelling};
pub(crate) use lines::Row;
pub use lines::{Lines, Pos, count_breaks};
pub use listeners::Listener;
pub use marks::{Mark, Shift};
use ropewalk_core::direct::{Anchors, BufferProperties, Change, Commands, Indentation, Observer};
use ropewalk_core::{BufferId, Core, Text};

use crate::cell::RefCell;
use crate::normal::history::StepMarks;
use crate::{Dict, Editor, Shape, ex, keys, options};

/// Neovim's count for a buffer that has just been read.
const FIRST_TICK: u64 = 2;

pub struct Buffer {
    pub id: BufferId,
    pub number: i64,
    pub variables: Dict,
    pub options: options::Values,
    /// By name: letters of both cases, and `<>[].^"`.
    pub marks: RefCell<BTreeMap<char, Mark>>,
    pub keys: keys::InBuffer,
    pub ex: ex::InBuffer,
    /// Where the cursor was when a window last left it.
    pub last_cursor: Cell<Pos>,
    /// What `visualmode()` gives.
    pub(crate) visual_mode: Cell<Option<Shape>>,
    /// The marks `[` and `]` have been deleted, and so no longer stand for the whole text while they are not set.
    pub(crate) has_deleted_span: Cell<bool>,
    pub(crate) step_marks: StepMarks,
    /// 'undofile' has been turned off for it, which holds even in a session that keeps all history.
    pub(crate) refuses_history: Cell<bool>,
    /// It began with Neovim's options, and is indented as Neovim does without a file type's scripts.
    pub(crate) has_neovim_defaults: bool,
    core: Core,
    tick: Cell<u64>,
    memo: Rc<memo::Memo>,
    tracked: marks::Tracked,
    checkpoints: columns::Checkpoints,
    listeners: listeners::Listeners,
    followers: RefCell<Vec<Weak<dyn Observer>>>,
}

impl Buffer {
    pub(crate) fn new(editor: &Editor, id: BufferId, number: i64) -> Rc<Self> {
        let buffer = Rc::new(Self {
            id,
            number,
            variables: Default::default(),
            options: editor.options.for_new(options::Scope::Buffer),
            marks: Default::default(),
            keys: Default::default(),
            ex: Default::default(),
            last_cursor: Default::default(),
            visual_mode: Default::default(),
            has_deleted_span: Default::default(),
            step_marks: Default::default(),
            refuses_history: Default::default(),
            has_neovim_defaults: editor.has_neovim_defaults.get(),
            core: editor.core.clone(),
            memo: Default::default(),
            // Neovim counts the reading of a file as a change.
            tick: Cell::new(
                FIRST_TICK + u64::from(editor.core.properties(id).is_some_and(|properties| properties.exists)),
            ),
            tracked: Default::default(),
            checkpoints: Default::default(),
            listeners: Default::default(),
            followers: Default::default(),
        });
        editor.give_settings_to(id);
        editor.core.observe(id, Rc::<Self>::downgrade(&buffer));
        buffer
    }

    /// The text as far as it has loaded. A buffer that has been closed is empty.
    pub fn lines(&self) -> Lines {
        let (text, revision, ending, is_loading) =
            self.core.snapshot(self.id).unwrap_or_else(|| (Text::default(), 0, "\n", false));
        self.memo.turn_to((!is_loading).then_some((revision, text.len())));
        Lines::remembering(text, revision, ending, is_loading, (!is_loading).then(|| self.memo.clone()))
    }

    pub fn is_open(&self) -> bool {
        self.core.snapshot(self.id).is_some()
    }

    pub fn properties(&self) -> BufferProperties {
        self.core.properties(self.id).unwrap_or_default()
    }

    pub(crate) fn indentation(&self) -> Indentation {
        self.core.indentation(self.id)
    }

    /// For columns of the text itself, wherever a window wraps it.
    pub(crate) fn text_metrics(&self) -> Metrics {
        Metrics { tabstop: self.indentation().tab_size, wrap: 0 }
    }

    pub fn is_read_only(&self) -> bool {
        self.core.is_read_only(self.id)
    }

    pub(crate) fn comment_tokens(&self) -> String {
        self.core.comment_tokens(self.id)
    }

    pub(crate) fn commands(&self) -> Commands {
        self.core.commands(self.id)
    }

    /// Whether new lines and closing brackets are indented as the language calls for.
    pub(crate) fn indents_as_typed(&self) -> bool {
        !self.has_neovim_defaults && self.indentation().auto_indent
    }

    /// `b:changedtick`.
    pub fn tick(&self) -> u64 {
        self.tick.get()
    }

    /// For where Neovim counts otherwise than by changes to the text.
    pub fn set_tick(&self, tick: u64) {
        self.tick.set(tick);
    }

    /// Tells `follower` of every change, whoever makes it, for as long as it lives.
    pub fn follow(&self, follower: Weak<dyn Observer>) {
        self.followers.borrow_mut().push(follower);
    }

    fn tell_followers(&self, tell: impl Fn(&dyn Observer)) {
        let mut followers = self.followers.borrow_mut();
        if !followers.is_empty() {
            followers.retain(|follower| follower.upgrade().inspect(|it| tell(&**it)).is_some());
        }
    }
}

impl Observer for Buffer {
    fn move_positions(&self, text: &Text, change: &Change, anchors: &mut Anchors) {
        self.tick.set(self.tick.get() + 1);
        if !self.memo.follow(text, change) {
            self.tracked.follow(text, change, anchors);
        }
        self.checkpoints.follow(change);
    }

    fn restore_positions(&self, text: &Text, anchors: &Anchors) {
        self.tracked.restore(text, anchors);
    }

    fn before(&self, text: &Text, change: &Change) {
        self.tell_followers(|follower| follower.before(text, change));
    }

    fn after(&self, text: &Text, change: &Change) {
        self.tell_followers(|follower| follower.after(text, change));
    }

    fn closed(&self) {
        self.tell_followers(|follower| follower.closed());
    }
}
