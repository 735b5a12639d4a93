//! Insert and replace mode.

mod characters;
mod completion;
mod digraphs;
mod erasing;
mod indent_keys;
mod indenting;
mod insertion;
mod overtyping;
mod registers;
mod signature;
mod snippets;
mod suggestions;
mod table;
mod typing;

use std::cell::Cell;

pub(crate) use digraphs::{Digraphs, digraph_pair};
pub(crate) use overtyping::Typing;
use ropewalk_core::BufferId;
use unicode_segmentation::UnicodeSegmentation;

use crate::cell::RefCell;
use crate::keys::{Key, Mode, OnDrop, encode};
use crate::normal::Command;
use crate::{Mark, Opt, Pos, Result, Session, Vi};

/// Of a session.
#[derive(Default)]
pub(crate) struct State {
    /// What was typed last time, which is register `.`.
    last_keys: RefCell<Vec<Key>>,
    typing: Cell<Typing>,
    /// In a replace mode, what each character typed took the place of. It is empty for one that was added.
    overwritten: RefCell<Vec<String>>,
    completion: completion::State,
    suggestions: suggestions::State,
    /// The signature of the call that is being typed, as it is shown.
    signature: RefCell<Option<String>>,
    /// How many keys the mode has taken. An answer that comes after a further key is out of date.
    keys_taken: Cell<u64>,
    /// Whether it was last left by `<C-c>`, which repeats nothing.
    pub(crate) was_cancelled: Cell<bool>,
    /// By `<C-l>`, under 'insertmode'.
    pub(crate) has_left_insert_mode: Cell<bool>,
    must_stop: Cell<bool>,
}

/// How the mode is entered.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Entry {
    /// How often what is typed goes in. 0 means once.
    pub(crate) count: usize,
    pub(crate) replaces: bool,
    /// It replaces screen columns, as `gR` does.
    pub(crate) is_virtual: bool,
    /// Whole lines have made way for it, as with `cc`, so its line is indented anew.
    pub(crate) changes_lines: bool,
    /// Each repeat goes on a new line.
    pub(crate) opens_lines: bool,
    /// The cursor is after an indent that goes again if nothing is typed.
    pub(crate) has_fresh_indent: bool,
    /// What is typed will be copied to the other lines of a block, so a closing bracket must not move its line.
    pub(crate) is_in_block: bool,
    /// No command began it, so the first thing typed begins a change.
    pub(crate) is_resumed: bool,
}

/// A return to the mode, after `CTRL-O` or for `:startinsert`.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Resume {
    typing: Typing,
    /// The line at whose end the cursor was.
    at_end_of: Option<usize>,
    /// False until the one command of `CTRL-O` has begun.
    is_due: bool,
}

/// What a key asks of the mode.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Next {
    Stay,
    Finish,
    Cancel,
    OneCommand,
}

/// One stay in the mode.
struct Insertion<'a> {
    vi: &'a Vi<'a>,
    entry: Entry,
    buffer: BufferId,
    /// Where typing began, at which `<C-w>` and `<C-u>` stop once.
    start: Mark,
    /// What `.` and a count type again.
    keys: Vec<Key>,
    is_repeating: bool,
    /// The cursor has been moved, so the next edit begins a change of its own.
    has_moved: bool,
    fresh_indent: Option<Mark>,
    /// The columns of the line that typing began in, as it was then. 0 if lines are not wrapped.
    start_width: usize,
    /// The column of the first blank typed.
    first_blank: Option<usize>,
    /// The user has changed the indent of this line, so no key indents it anew.
    has_manual_indent: bool,
    /// The indent that `^<C-d>` has taken away, for the next line.
    next_indent: Option<usize>,
    /// After `<C-g>U`, the next move within the line is part of the change.
    keeps_change: bool,
    /// By `<C-\><C-o>`, the one command starts where the cursor is, even at the end of a line.
    keeps_column: bool,
    /// After `<C-x><C-e>` or `<C-x><C-y>`, those two keys go on scrolling.
    is_scrolling: bool,
    /// The last two, under 'digraph'.
    recent_keys: [Key; 2],
    /// Whether the last key typed a space, which `<BS>` then takes alone.
    typed_space: bool,
    /// The start and the end of the snippet's place that the cursor has just come to. Typing replaces it.
    placeholder: Option<[Mark; 2]>,
}

/// Keys that insert `text` as it is.
pub(crate) fn keys_that_type(text: &str) -> impl Iterator<Item = Key> {
    text.chars().flat_map(|c| c.is_ascii_control().then_some(Key::control('V')).into_iter().chain([Key::of(c)]))
}

impl State {
    /// `v:insertmode`.
    pub(crate) fn mode_letter(&self) -> &'static str {
        match self.typing.get() {
            Typing::Insert => "i",
            Typing::Replace => "r",
            Typing::VirtualReplace => "v",
        }
    }

    /// What `mode(1)` has after `i` or `R`.
    pub(crate) fn submode(&self) -> &'static str {
        match (self.typing.get() == Typing::VirtualReplace, self.completion.is_open()) {
            (false, false) => "",
            (false, true) => "c",
            (true, false) => "v",
            (true, true) => "vc",
        }
    }

    pub(crate) fn last_text(&self) -> String {
        encode(&self.last_keys.borrow()).replace('\r', "\n")
    }
}

impl Session {
    pub(crate) fn rests_in_insert_mode(&self) -> bool {
        self.options.flag(Opt::InsertMode) && !self.keys.insert.has_left_insert_mode.get() || self.has_ordinary_keys()
    }
}

impl Vi<'_> {
    /// As `:startinsert`, and with `at_end`, `:startinsert!`.
    pub(crate) fn start_insert(&self, at_end: bool) {
        self.start_typing(Typing::Insert, at_end);
    }

    pub(crate) fn start_typing(&self, typing: Typing, at_end: bool) {
        if !self.reads_typed_keys() && !self.is_scripted() {
            return self.session.input_action(Box::new(move |vi| {
                vi.start_typing(typing, at_end);
                Ok(())
            }));
        } else if at_end {
            self.set_cursor(self.lines().end_of(self.cursor().line));
        }
        self.session.keys.insert.must_stop.set(false);
        if !self.session.mode().is_inserting() {
            self.local().resume.set(Some(Resume {
                typing,
                is_due: true,
                at_end_of: at_end.then(|| self.cursor().line),
            }));
        }
    }

    /// As `:stopinsert`.
    pub(crate) fn stop_insert(&self) {
        let stop = |vi: &Vi| {
            vi.local().resume.take();
            vi.session.keys.insert.must_stop.set(true);
            Ok(())
        };
        if self.reads_typed_keys() || self.is_scripted() {
            self.report(stop(self))
        } else {
            self.session.input_action(Box::new(stop))
        }
    }

    /// Runs the mode if it is due, in place of a command.
    pub(crate) fn resume_insert(&self) -> Option<Result<()>> {
        let resting = || Resume { is_due: true, ..Resume::default() };
        let rests = self.session.rests_in_insert_mode() && !self.has_typeahead() && !self.is_scripted();
        let resume = self.local().resume.get().or(rests.then(resting))?;
        if !resume.is_due || self.window().visual.get().is_some() {
            self.local().resume.set(Some(Resume { is_due: true, ..resume }));
            return None;
        }
        let (window, lines, cursor) = (self.window(), self.buffer().lines(), self.cursor());
        let wants_end = window.wanted_column.get().is_some_and(|wanted| wanted > window.cursor_column(false));
        let end =
            lines.right(cursor).filter(|next| *next == lines.end_of(cursor.line) && !self.session.has_ordinary_keys());
        if let Some(end) = end.filter(|_| wants_end || resume.at_end_of == Some(cursor.line)) {
            window.set_cursor(end);
        }
        drop(lines);
        let replaces = resume.typing != Typing::Insert;
        let is_virtual = resume.typing == Typing::VirtualReplace;
        Some(self.insert(Entry { replaces, is_virtual, is_resumed: true, ..Entry::default() }))
    }

    /// Under 'insertmode', hands a key that was read as a command over to insert mode. It replaces any selection.
    pub(crate) fn takes_as_typing(&self, key: Key) -> Result<bool> {
        if !self.session.rests_in_insert_mode() || self.is_scripted() || self.has_typeahead() {
            return Ok(false);
        }
        let (name, is_visual) = (key.to_string(), self.window().visual.get().is_some());
        let erases = is_visual && matches!(&*name, "<BS>" | "<Del>");
        let types = key.printable().is_some() || matches!(&*name, "<CR>" | "<Tab>");
        if if is_visual { !erases && !types } else { self.local().resume.get().is_some() } {
            return Ok(false);
        }
        self.delete_selection()?;
        self.unread(&[key][usize::from(erases)..], !is_visual)?;
        self.remember(&Command { keys: vec![Key::of('i')], ..Command::default() });
        self.insert(Entry::default()).map(|()| true)
    }

    /// Runs the mode, with a key that was read as a command for its first.
    pub(crate) fn insert_from(&self, key: Key) -> Result<()> {
        self.unread(&[key], self.window().visual.get().is_none())?;
        self.insert(Entry { is_resumed: true, ..Entry::default() })
    }

    /// Fires an event with a `v:char`, and returns that as the autocommands have left it.
    fn fire_with_character(&self, event: &str, text: String) -> Result<String> {
        self.with_variables(&[("char", text.into())], || {
            self.fire(event, &self.buffer())?;
            Ok(self.variable("char").string()?.to_string())
        })
    }

    /// The cursor comes back from where the autocommands move it, unless they set `v:char`.
    fn fire_insert_enter(&self) -> Result<()> {
        if self.has_autocommands("InsertEnter") {
            let window = self.window();
            let cursor = window.cursor();
            let stays = !self.fire_with_character("InsertEnter", String::new())?.is_empty();
            if window.cursor() != cursor {
                window.set_cursor(if stays { window.buffer().lines().clamp_to_char(window.cursor()) } else { cursor });
            }
        }
        Ok(())
    }

    /// Runs the mode from the cursor, until it is left.
    pub(crate) fn insert(&self, entry: Entry) -> Result<()> {
        let state = &self.session.keys.insert;
        let typing = match entry {
            Entry { is_virtual: true, .. } => Typing::VirtualReplace,
            Entry { replaces: true, .. } => Typing::Replace,
            _ => Typing::Insert,
        };
        // An autocommand or a mapping may run the mode within itself.
        let outer = state.typing.replace(typing);
        let _restore = OnDrop(|| state.typing.set(outer));
        self.local().resume.take();
        self.session.keys.pending.borrow_mut().clear();
        state.must_stop.set(false);
        let mut insertion = Insertion::new(self, entry);
        self.set_mode(insertion.mode());
        self.recover(self.fire_insert_enter());
        insertion.mark_start();
        if entry.has_fresh_indent {
            // The indent and the comment leader count as typed, so `<C-u>` takes them.
            insertion.start.set(Pos::new(self.cursor().line, 0));
        }
        if entry.changes_lines && self.indent_keys_option().is_some() {
            self.recover(self.reindent_line());
            insertion.fresh_indent = Some(self.buffer().track(self.cursor()));
        }
        self.open_folds_at_cursor();
        let ended = insertion.run();
        self.close_completion();
        insertion.take_completed_keys();
        self.forget_suggestions();
        self.hide_signature();
        if ended != Ok(Next::OneCommand) {
            self.end_snippet();
        }
        state.was_cancelled.set(ended != Ok(Next::Finish));
        let left = insertion.leave(ended == Ok(Next::OneCommand));
        self.set_mode(Mode::Normal);
        left?;
        if ended? == Next::Cancel { Ok(()) } else { self.fire("InsertLeave", &self.buffer()) }
    }

    pub(crate) fn paste_while_inserting(&self, text: &str) -> Result<()> {
        self.close_completion();
        let offset = self.lines().offset(self.cursor()) + self.lines().with_endings(text).len();
        let (lines, start) = (self.lines(), self.cursor());
        let overwritten = if self.session.mode() == Mode::Replace { text.lines().next() } else { None };
        let steps = overwritten.unwrap_or_default().graphemes(true);
        let end = steps.scan(start, |end, _| lines.right(*end).inspect(|right| *end = *right)).last();
        drop(lines);
        self.replace(start..end.unwrap_or(start), text)?;
        self.set_cursor(self.lines().pos(offset));
        Ok(())
    }
}
