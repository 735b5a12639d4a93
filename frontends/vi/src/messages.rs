//! What commands say to the user. No message waits for a key: a long one covers the windows until the next.

use std::cell::{Cell, OnceCell};
use std::collections::{HashSet, VecDeque};

use ropewalk_script::limits;

use crate::buffer::spelling;
use crate::cell::RefCell;
use crate::{Error, Result, Vi, fail};

const HISTORY: usize = 200;
/// Of the lines on the screen, and of the bytes of each.
const MOST_SHOWN: usize = 4096;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Echo,
    /// Goes on in the last line.
    Continued,
    /// This and the following are kept for `:messages`.
    Message,
    Warning,
    Error,
}

/// A line of a message.
pub struct Line {
    pub kind: Kind,
    pub text: String,
    /// Where each piece of the text ends, and its highlight group. One without a group has the colour of the kind.
    pieces: Vec<(usize, String)>,
}

impl Line {
    fn new(kind: Kind) -> Self {
        Self { kind, text: String::new(), pieces: Vec::new() }
    }

    fn push(&mut self, text: &str, group: &str) {
        let kept = &text[..text.floor_char_boundary(MOST_SHOWN.saturating_sub(self.text.len()))];
        self.text += kept;
        self.pieces.extend((!kept.is_empty()).then(|| (self.text.len(), group.into())));
    }

    /// Each with its highlight group.
    pub fn pieces(&self) -> impl Iterator<Item = (&str, &str)> {
        let usual = match self.kind {
            Kind::Error => "ErrorMsg",
            Kind::Warning => "WarningMsg",
            _ => "MsgArea",
        };
        let mut start = 0;
        self.pieces.iter().map(move |(end, group)| {
            (&self.text[std::mem::replace(&mut start, *end)..*end], if group.is_empty() { usual } else { group })
        })
    }
}

#[derive(Default)]
pub struct Messages {
    pub shown: RefCell<VecDeque<Line>>,
    pub history: RefCell<VecDeque<(Kind, String)>>,
    /// Whether the bell has yet to ring.
    pub bell: Cell<bool>,
    /// Set once a client works in the session. What is said from then on is that client's, and is not printed.
    pub has_clients: Cell<bool>,
    /// Set by the screen if what is shown takes more rows than are kept for it, as one long line may.
    pub covers_windows: Cell<bool>,
    is_stale: Cell<bool>,
    is_kept: Cell<bool>,
    /// The last message came unasked, and must not hide the mode from someone who goes on typing.
    is_passing: Cell<bool>,
    printer: OnceCell<Printer>,
    listener: OnceCell<Listener>,
    /// The warnings that are given only once, and have been.
    warned: RefCell<HashSet<String>>,
}

type Listener = Box<dyn Fn(Kind, &str)>;

/// Stands in for the screen of a session that has none.
struct Printer {
    write: Box<dyn Fn(&str)>,
    is_in_line: Cell<bool>,
}

impl Printer {
    /// A line is ended only by the next message, since `:echon` may go on in it.
    fn print(&self, kind: Kind, text: &str) {
        let mut printed = String::from(if self.is_in_line.get() && kind != Kind::Continued { "\n" } else { "" });
        for c in text.chars() {
            match c.is_control() && !matches!(c, '\n' | '\t') {
                true => printed.extend(spelling(c.encode_utf8(&mut [0; 4]))),
                false => printed.push(c),
            }
        }
        if !printed.is_empty() {
            self.is_in_line.set(!printed.ends_with('\n'));
            (self.write)(&printed);
        }
    }
}

fn keep<T>(lines: &mut VecDeque<T>, most: usize, line: T) {
    lines.drain(..(lines.len() + 1).saturating_sub(most));
    lines.push_back(line);
}

/// Adds a message to output that is being collected. Once that is too long for a string, the rest is left out.
fn gather(output: &mut String, kind: Kind, text: &str) {
    if output.len() <= limits::STRING {
        output.extend((kind != Kind::Continued).then_some('\n'));
        output.push_str(text);
    }
}

/// Fails if [`gather`] may have left something out.
fn gathered(output: String) -> Result<String> {
    if output.len() > limits::STRING {
        fail!("E342: Out of memory: collected output is limited to {} MiB", limits::STRING >> 20);
    }
    Ok(output)
}

impl Messages {
    /// Gives the text of messages to `write` too, which must not block.
    pub fn print_with(&self, write: impl Fn(&str) + 'static) {
        self.printer.get_or_init(|| Printer { write: Box::new(write), is_in_line: Cell::new(false) });
    }

    /// Has `listener` told of each message that is shown.
    pub fn listen(&self, listener: impl Fn(Kind, &str) + 'static) {
        self.listener.get_or_init(|| Box::new(listener));
    }

    fn print(&self, kind: Kind, text: &str) {
        if let Some(printer) = self.printer.get() {
            printer.print(kind, text);
        }
    }

    pub(crate) fn add(&self, kind: Kind, text: &str) {
        self.add_pieces(kind, text, &[(text, "")]);
    }

    /// `pieces` are the text again, each part with its highlight group.
    fn add_pieces(&self, kind: Kind, text: &str, pieces: &[(&str, &str)]) {
        if !self.has_clients.get() {
            self.print(kind, text);
        }
        if let Some(listener) = self.listener.get() {
            listener(kind, text);
        }
        self.is_passing.set(false);
        let mut shown = self.shown.borrow_mut();
        if self.is_stale.take() {
            shown.clear();
        }
        let mut line = shown.pop_back_if(|_| kind == Kind::Continued).unwrap_or_else(|| Line::new(kind));
        let mut finish = |line: Line| {
            if !matches!(kind, Kind::Echo | Kind::Continued) {
                keep(&mut self.history.borrow_mut(), HISTORY, (kind, line.text.clone()));
            }
            keep(&mut shown, MOST_SHOWN, line);
        };
        for (text, group) in pieces {
            for (index, part) in text.split('\n').enumerate() {
                if index > 0 {
                    finish(std::mem::replace(&mut line, Line::new(kind)));
                }
                line.push(part, group);
            }
        }
        finish(line);
    }

    /// Adds a message that the next key takes away, even if it is the only one.
    pub(crate) fn add_passing(&self, text: &str) {
        self.add(Kind::Message, text);
        self.is_passing.set(true);
    }

    /// For a hint, which must not take the place of what has just been said, or push that over the windows.
    pub(crate) fn add_unless_busy(&self, text: &str) {
        if self.is_stale.get() || self.shown.borrow().is_empty() {
            self.add(Kind::Echo, text);
        }
    }

    /// A new command begins: its first message takes the place of those shown.
    pub fn age(&self) {
        self.is_stale.set(!self.is_kept.get());
    }

    /// What is shown stays until a key is typed, whatever commands a UI sends as it starts.
    pub fn keep_until_key(&self) {
        self.is_kept.set(true);
    }

    /// A key was typed: messages that cover the windows go.
    pub(crate) fn dismiss(&self) {
        self.is_kept.set(false);
        self.age();
        if self.is_passing.take() | self.covers_windows.take() || self.shown.borrow().len() > 1 {
            self.clear();
        }
    }

    /// The row is needed for something else: only what has just been said stays.
    pub fn make_way(&self) {
        if self.is_stale.get() {
            self.clear();
        }
    }

    pub(crate) fn clear(&self) {
        self.shown.borrow_mut().clear();
    }
}

/// Where one task's messages go.
#[derive(Default)]
pub struct Route {
    pub(crate) is_silent: Cell<bool>,
    /// As under `:silent!`.
    pub ignores_errors: Cell<bool>,
    /// The task carries out the process's command line, so it is printed even once there are clients.
    pub is_startup: Cell<bool>,
    captured: RefCell<Option<String>>,
}

impl Vi<'_> {
    pub fn say(&self, kind: Kind, text: &str) {
        self.say_in_colours(kind, &[(text, "")]);
    }

    /// Each piece of the message comes with a highlight group, which may be empty.
    pub fn say_in_colours(&self, kind: Kind, pieces: &[(&str, &str)]) {
        let text: &str = &pieces.iter().map(|(text, _)| *text).collect::<String>();
        let route = &self.task.state.messages;
        match kind {
            Kind::Message => self.editor.globals.vim.set("statusmsg", text.into()),
            Kind::Warning => self.editor.globals.vim.set("warningmsg", text.into()),
            _ => {}
        }
        self.session.ex.redirection.note(kind, text);
        if let Some(captured) = &mut *route.captured.borrow_mut() {
            gather(captured, kind, text);
        } else if !if kind == Kind::Error { route.ignores_errors.get() } else { route.is_silent.get() } {
            if route.is_startup.get() && self.session.messages.has_clients.get() {
                self.session.messages.print(kind, text);
            }
            self.session.messages.add_pieces(kind, text, pieces);
            self.session.touch();
        }
    }

    /// Says that something which was accepted does nothing, unless this session has been told so or nobody would see it.
    pub fn warn_once(&self, text: &str) {
        let mut warned = self.session.messages.warned.borrow_mut();
        let is_seen = !self.task.state.messages.is_silent.get() || self.is_capturing();
        if is_seen && warned.len() < MOST_SHOWN && warned.insert(text.into()) {
            drop(warned);
            self.say(Kind::Warning, text);
        }
    }

    pub(crate) fn is_capturing(&self) -> bool {
        self.task.state.messages.captured.borrow().is_some()
    }

    /// Returns what `work` says, in place of showing it. Each message starts with a line break.
    pub fn capture(&self, work: impl FnOnce() -> Result<()>) -> Result<String> {
        let captured = &self.task.state.messages.captured;
        let outer = captured.replace(Some(String::new()));
        let result = work();
        let said = captured.replace(outer);
        result.and_then(|()| gathered(said.unwrap_or_default()))
    }

    /// Shows the failure of a command that nobody waits for.
    pub fn report(&self, result: Result<()>) {
        match result {
            Ok(()) => {}
            Err(Error::Beep) => self.session.messages.bell.set(true),
            Err(error) => {
                self.editor.globals.vim.set("errmsg", error.to_string().into());
                self.say(Kind::Error, &error.to_string());
            }
        }
    }
}
