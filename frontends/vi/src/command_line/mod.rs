//! The line at the bottom, for Ex commands, searches, expressions and answers.

mod completing;
mod editing;
pub(crate) mod history;
mod searching;
mod window;

use std::cell::Cell;
use std::rc::Rc;

pub use completing::WildMenu;
use ropewalk_script::is_unfinished;

use crate::cell::RefCell;
use crate::keys::{CommandLine, Mode, OnDrop};
use crate::{Dict, Result, Session, Value, Vi};

/// Of a session.
#[derive(Default)]
pub(crate) struct State {
    /// The innermost last, since `<C-r>=` opens one within another.
    open: RefCell<Vec<CommandLine>>,
    pub(crate) histories: history::Histories,
    menu: RefCell<Option<Rc<WildMenu>>>,
    window: window::State,
    /// Whether any key of the line that was read last was typed.
    was_typed: Cell<bool>,
    /// Where `setcmdpos()` has asked for the cursor to be, once the expression that it is in has been evaluated.
    pub(crate) wanted_cursor: Cell<Option<usize>>,
    /// Set by `wildtrigger()`.
    pub(crate) wants_completion: Cell<bool>,
    /// What stands at the cursor while a key such as `<C-r>` waits for the next.
    special: Cell<Option<char>>,
    /// The earlier lines of an `:if` or the like that is being typed.
    block: RefCell<Vec<String>>,
    was_given_up: Cell<bool>,
    /// Register `:`.
    pub(crate) last_command: RefCell<String>,
}

impl CommandLine {
    /// As `getcmdtype()`.
    pub fn kind(&self) -> char {
        self.prompt.parse().ok().filter(|sign| ":/?=".contains(*sign)).unwrap_or('@')
    }
}

impl Session {
    pub fn command_line(&self) -> Option<CommandLine> {
        self.keys.command_line.open.borrow().last().cloned()
    }

    /// The lines of a kind, as `getcmdtype()` gives it, the oldest first.
    pub(crate) fn history(&self, kind: char) -> Vec<String> {
        self.keys.command_line.histories.entries(kind).into_iter().map(|entry| entry.text).collect()
    }

    /// The outermost first.
    pub fn command_lines(&self) -> Vec<CommandLine> {
        self.keys.command_line.open.borrow().clone()
    }

    pub fn command_line_special(&self) -> Option<char> {
        self.keys.command_line.special.get()
    }

    pub fn command_block(&self) -> Vec<String> {
        self.keys.command_line.block.borrow().clone()
    }

    /// Whether the line that closed last was not entered.
    pub fn gave_up_command_line(&self) -> bool {
        self.keys.command_line.was_given_up.get()
    }

    pub fn wild_menu(&self) -> Option<Rc<WildMenu>> {
        self.keys.command_line.menu.borrow().clone()
    }

    /// Runs `work` on the innermost line, if one is open.
    pub(crate) fn with_command_line<T>(&self, work: impl FnOnce(&mut CommandLine) -> T) -> Option<T> {
        self.keys.command_line.open.borrow_mut().last_mut().map(work)
    }
}

impl Vi<'_> {
    /// `None` if the user gives up.
    pub(crate) fn ask_line(&self, prompt: &str, initial: &str) -> Result<Option<String>> {
        self.ask_line_completing(prompt, initial, "")
    }

    /// The same, where `<Tab>` completes words of a kind that `getcompletion()` knows.
    pub(crate) fn ask_line_completing(&self, prompt: &str, initial: &str, completion: &str) -> Result<Option<String>> {
        self.asking(|| self.read_line(prompt, initial, completion))
    }

    pub(crate) fn read_command_line(&self, prompt: &str, initial: &str) -> Result<Option<String>> {
        let completion = match prompt {
            ":" => "cmdline",
            "=" => "expression",
            _ => "",
        };
        self.read_line(prompt, initial, completion)
    }

    fn read_line(&self, prompt: &str, initial: &str, completion: &str) -> Result<Option<String>> {
        self.task.check_depth()?;
        let state = &self.session.keys.command_line;
        let prompt_group = self.task.state.script.echo_group();
        let line = CommandLine { prompt: prompt.into(), prompt_group, text: initial.into(), cursor: initial.len() };
        let kind = line.kind();
        state.special.take();
        let mut editor = editing::LineEditor::new(self, kind, completion);
        self.keeping_mode(|| {
            let depth = state.open.borrow().len();
            state.open.borrow_mut().push(line);
            let _close = OnDrop(|| {
                state.open.borrow_mut().truncate(depth);
                state.menu.take();
            });
            self.set_mode(Mode::CommandLine);
            self.session.keys.pending.borrow_mut().clear();
            self.fire_in_command_line("CmdlineEnter", None);
            let is_entered = editor.run();
            if is_entered == Ok(true) || editor.was_typed {
                self.fire_in_command_line("CmdlineLeavePre", None);
            }
            self.fire_in_command_line("CmdlineLeave", Some(is_entered != Ok(true)));
            let text = self.session.command_line().map(|line| line.text).unwrap_or_default();
            // A line that is given up is kept too.
            let is_search = matches!(kind, '/' | '?') && !self.modifiers().keeppatterns;
            if !text.is_empty() && (editor.was_typed || is_search) {
                self.add_to_history(kind, &text);
            }
            state.was_typed.set(editor.was_typed);
            state.was_given_up.set(is_entered != Ok(true));
            Ok(is_entered?.then_some(text))
        })
    }

    /// An error in an autocommand is shown, and the line stays open.
    pub(crate) fn fire_in_command_line(&self, event: &str, is_given_up: Option<bool>) {
        let Some(line) = self.has_autocommands(event).then(|| self.session.command_line()).flatten() else { return };
        let kind = line.kind().to_string();
        let details = Dict::default();
        details.set("cmdtype", kind.as_str().into());
        details.set("cmdlevel", self.session.keys.command_line.open.borrow().len().into());
        is_given_up.into_iter().for_each(|it| details.set("abort", Value::Bool(it)));
        self.report(self.with_details(details, || self.fire_about(event, &kind, &self.buffer())));
    }

    /// Runs a line typed after `:`, once further lines have closed any block that it opens.
    pub(crate) fn run_command_line(&self, line: String) -> Result<()> {
        let state = &self.session.keys.command_line;
        let is_typed = state.was_typed.take() && !line.is_empty();
        let mut lines = line.clone();
        while is_unfinished(self, &lines) {
            state.block.replace(lines.lines().map(String::from).collect());
            let _close = OnDrop(|| state.block.borrow_mut().clear());
            let Some(more) = self.read_command_line(":", "")? else { return Ok(()) };
            lines = lines + "\n" + &more;
        }
        if is_typed {
            self.session.messages.clear();
        }
        let outer = self.local().runs_typed_line.replace(is_typed);
        let result = if lines == line { self.execute(&lines) } else { ropewalk_script::run(self, &lines) };
        self.local().runs_typed_line.set(outer);
        if is_typed {
            state.last_command.replace(lines);
        }
        result
    }

    pub(crate) fn paste_in_command_line(&self, text: &str) {
        self.session.with_command_line(|line| {
            line.text.insert_str(line.cursor, text);
            line.cursor += text.len();
        });
        self.session.update_picker();
    }
}
