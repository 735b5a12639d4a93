//! The line at the bottom, for Ex commands, searches, expressions and answers.

mod editing;

use std::collections::{BTreeMap, VecDeque};

use ropewalk_script::{is_unfinished, pattern_end};

use crate::cell::RefCell;
use crate::keys::{CommandLine, Mode, OnDrop};
use crate::search::Seek;
use crate::{Dict, Opt, Pos, Result, Session, Vi};

/// A search with a larger count is not shown while it is typed.
const MOST_PREVIEWED: usize = 1000;

/// Of a session.
#[derive(Default)]
pub(crate) struct State {
    /// The innermost last, since `<C-r>=` opens one within another.
    open: RefCell<Vec<CommandLine>>,
    /// By kind of line, the newest last.
    histories: RefCell<BTreeMap<char, VecDeque<String>>>,
    menu: RefCell<Option<std::rc::Rc<WildMenu>>>,
    /// Register `:`.
    pub(crate) last_command: RefCell<String>,
}

/// The matches that the word on the command line is being completed to.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct WildMenu {
    /// As they are shown: a file without its folder.
    pub items: Vec<String>,
    pub selected: Option<usize>,
    /// Where the shown part of the word starts in the line's text, in bytes.
    pub start: usize,
    /// A popup menu above the word, and not a row above the command line.
    pub is_popup: bool,
}

/// As `getcmdtype()`, but one for both directions of search.
fn kind_of(prompt: &str) -> char {
    match prompt {
        ":" => ':',
        "/" | "?" => '/',
        "=" => '=',
        _ => '@',
    }
}

impl Session {
    pub(crate) fn command_window(&self) -> Option<std::rc::Rc<crate::Window>> {
        None
    }

    pub fn wild_menu(&self) -> Option<std::rc::Rc<WildMenu>> {
        self.keys.command_line.menu.borrow().clone()
    }

    pub fn command_line(&self) -> Option<CommandLine> {
        self.keys.command_line.open.borrow().last().cloned()
    }

    /// The oldest first. `kind` is `:`, `/`, `=`, or `@` for answers.
    pub(crate) fn history(&self, kind: char) -> Vec<String> {
        self.keys.command_line.histories.borrow().get(&kind).into_iter().flatten().cloned().collect()
    }
}

impl Vi<'_> {
    /// `q:`, `q/` and `q?`
    pub(crate) fn open_command_window(&self, kind: char) -> Result<()> {
        self.unread(&[crate::keys::Key::of(kind), crate::keys::Key::control('F')], false)
    }

    pub(crate) fn is_in_command_window(&self) -> bool {
        false
    }

    /// `None` if the user gives up.
    pub(crate) fn ask_line(&self, prompt: &str, initial: &str) -> Result<Option<String>> {
        self.asking(|| self.read_command_line(prompt, initial))
    }

    pub(crate) fn read_command_line(&self, prompt: &str, initial: &str) -> Result<Option<String>> {
        self.task.check_depth()?;
        let (open, is_typed) = (&self.session.keys.command_line.open, !self.has_typeahead());
        let fire = |name| {
            let event = Dict::default();
            event.set("cmdtype", if kind_of(prompt) == '@' { "@" } else { prompt }.into());
            self.fire_with_details(name, event)
        };
        self.keeping_mode(|| {
            let depth = open.borrow().len();
            open.borrow_mut().push(CommandLine { prompt: prompt.into(), text: initial.into(), cursor: initial.len() });
            let _close = OnDrop(|| open.borrow_mut().truncate(depth));
            self.set_mode(Mode::CommandLine);
            self.session.keys.pending.borrow_mut().clear();
            self.report(fire("CmdlineEnter"));
            let line = editing::LineEditor::new(self, kind_of(prompt)).run();
            // A line that is given up is kept too.
            if let Some(left) = self.session.command_line().filter(|left| is_typed && !left.text.is_empty()) {
                self.add_to_history(kind_of(prompt), &left.text);
            }
            self.report(fire("CmdlineLeave"));
            line
        })
    }

    pub(crate) fn add_to_history(&self, kind: char, line: &str) {
        let mut histories = self.session.keys.command_line.histories.borrow_mut();
        let history = histories.entry(kind).or_default();
        history.retain(|old| old != line);
        history.push_back(line.into());
        history.drain(..history.len().saturating_sub(self.count(Opt::History)));
    }

    /// Runs a line typed after `:`, once further lines have closed any block that it opens.
    pub(crate) fn run_command_line(&self, mut lines: String) -> Result<()> {
        let state = &self.session.keys.command_line;
        let is_typed = state.histories.borrow().get(&':').and_then(VecDeque::back) == Some(&lines);
        while is_unfinished(self, &lines) {
            let Some(more) = self.read_command_line(":", "")? else { return Ok(()) };
            lines = lines + "\n" + &more;
        }
        if is_typed {
            self.session.messages.clear();
        }
        let outer = self.local().runs_typed_line.replace(is_typed);
        let result = self.execute(&lines);
        self.local().runs_typed_line.set(outer);
        if is_typed {
            state.last_command.replace(lines);
        }
        result
    }

    pub(crate) fn paste_in_command_line(&self, text: &str) {
        if let Some(line) = self.session.keys.command_line.open.borrow_mut().last_mut() {
            line.text.insert_str(line.cursor, text);
            line.cursor += text.len();
        }
        self.session.update_picker();
    }

    /// Where the search would go, given the count before it.
    fn previewed_match(&self, source: &str, backward: bool) -> Option<Pos> {
        let count = self.session.keys.variables.count.get().max(1);
        if source.is_empty() || count > MOST_PREVIEWED {
            return None;
        }
        let (lines, pattern) = (self.buffer().lines(), self.pattern(source, false).ok()?);
        let how = Seek { backward, wrap: self.flag(Opt::WrapScan), ..Seek::default() };
        (0..count).try_fold(self.cursor(), |from, _| Some(self.seek(&lines, &pattern, from, how).ok()??.range.start))
    }

    /// Runs `wait` with the cursor on the match of the search being typed, if anyone is there to see it.
    fn previewing_search<T>(&self, wait: impl FnOnce() -> T) -> T {
        let line = self.session.command_line().filter(|line| kind_of(&line.prompt) == '/');
        let is_wanted = self.session.ui.is_attached() && self.flag(Opt::IncSearch) && self.is_input_dry();
        let Some(line) = line.filter(|_| is_wanted) else { return wait() };
        let (window, backward) = (self.window(), line.prompt == "?");
        let source = &line.text[..pattern_end(&line.text, if backward { '?' } else { '/' }).min(line.text.len())];
        let Some(found) = self.previewed_match(source, backward) else { return wait() };
        let (buffer, wanted, left) = (window.buffer(), window.wanted_column.get(), window.left.get());
        let (cursor, top) = (buffer.track(window.cursor()), buffer.track(Pos::new(window.top(), 0)));
        window.set_cursor(found);
        window.reveal_cursor(&self.editor);
        let waited = wait();
        if window.buffer().id == buffer.id {
            window.set_cursor(cursor.pos());
            window.set_top(top.pos().line);
            window.wanted_column.set(wanted);
            window.left.set(left);
        }
        waited
    }
}
