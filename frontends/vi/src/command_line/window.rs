//! The command-line window, in which a history is edited as any text is.

use std::cell::Cell;
use std::rc::Rc;

use crate::cell::RefCell;
use crate::keys::{Key, OnDrop};
use crate::options::Level;
use crate::window::Split;
use crate::{Error, Opt, Pos, Result, Session, Value, Vi, Window};

/// Of a session.
#[derive(Default)]
pub(super) struct State {
    open: RefCell<Option<Rc<Window>>>,
    /// The next command line starts in the window.
    pub is_wanted: Cell<bool>,
    /// Set by the key that ends it.
    choice: RefCell<Option<Choice>>,
}

/// The line that the cursor was in, and what is to be done with it.
pub(super) enum Choice {
    Run(String),
    Edit(String),
}

impl Session {
    pub(crate) fn command_window(&self) -> Option<Rc<Window>> {
        self.keys.command_line.window.open.borrow().clone()
    }
}

impl Vi<'_> {
    /// `q:`, `q/` and `q?`
    pub(crate) fn open_command_window(&self, kind: char) -> Result<()> {
        if self.session.command_window().is_some() {
            return self.check_may_change_window();
        }
        self.unread(&[Key::of(kind)], false).map(|()| self.session.keys.command_line.window.is_wanted.set(true))
    }

    pub(crate) fn is_in_command_window(&self) -> bool {
        self.session.command_window().is_some_and(|window| window.id == self.window().id)
    }

    /// Ends it with the cursor's line, which is run at once or else edited on the command line.
    pub(crate) fn choose_in_command_window(&self, runs: bool) {
        let line = self.lines().line(self.cursor().line).into();
        let choice = if runs { Choice::Run(line) } else { Choice::Edit(line) };
        self.session.keys.command_line.window.choice.replace(Some(choice));
    }

    /// Before its window closes.
    pub(crate) fn leave_command_window(&self) -> Result<()> {
        let Some(window) = self.session.command_window() else { return Ok(()) };
        let kind = String::from_iter(window.marker.get());
        self.session.keys.command_line.window.open.take();
        self.fire_about("CmdwinLeave", &kind, &window.buffer())
    }

    /// Lets the user edit the history of the open command line, and that line. `None` if the window is just closed.
    pub(super) fn edit_in_command_window(&self) -> Result<Option<Choice>> {
        let state = &self.session.keys.command_line;
        if self.session.command_window().is_some() {
            return Err(Error::Beep);
        }
        let Some(line) = self.session.command_line() else { return Ok(None) };
        let sizes = self.call_function(&"winrestcmd".into(), &[])?.string()?;
        let count = self.tab().windows().len();
        // Until it closes, the session is in normal mode, with no command line open.
        let mut lines = state.open.take();
        let resume = self.local().resume.take();
        let _restore = OnDrop(|| {
            state.open.replace(std::mem::take(&mut lines));
            state.window.open.take();
            self.local().resume.set(resume);
        });
        let height = self.count(Opt::CmdWinHeight).max(1);
        let window =
            self.split(Split { is_after: Some(true), is_outermost: true, size: Some(height), is_vertical: false })?;
        let outcome = self.fill_command_window(&window, line.kind(), &line.text, line.cursor).and_then(|()| {
            state.window.open.replace(Some(window.clone()));
            self.fire_about("CmdwinEnter", &line.kind().to_string(), &window.buffer())?;
            self.keeping_mode(|| self.run_command_window(&window))
        });
        let choice = state.window.choice.take();
        if window.is_open() && !self.session.has_ended() {
            self.close_window(&window, true)?;
        }
        if self.tab().windows().len() == count && !self.session.has_ended() {
            self.execute(&sizes)?;
        }
        outcome.map(|()| choice)
    }

    fn fill_command_window(&self, window: &Window, kind: char, text: &str, cursor: usize) -> Result<()> {
        let history = self.session.history(kind);
        let lines = history.iter().map(String::as_str).chain([text]);
        let buffer =
            self.create_command_buffer(&lines.map(|line| line.replace('\n', "\0") + "\n").collect::<String>())?;
        self.switch_to(&buffer, true)?;
        window.locations.take();
        window.marker.set(Some(kind));
        window.options.store(Opt::FoldEnable, Value::Bool(false));
        window.set_cursor(buffer.lines().clamp_to_char(Pos::new(history.len(), cursor)));
        window.reveal_cursor(&self.editor);
        if kind == ':' {
            self.execute("inoremap <buffer> <Tab> <C-X><C-V>")?;
            self.set_option_value(Opt::FileType, Level::Local, "vim".into())?;
        }
        Ok(())
    }

    /// Keys that run out, as those of `:normal` do, close it.
    fn run_command_window(&self, window: &Window) -> Result<()> {
        let choice = &self.session.keys.command_line.window.choice;
        let mut seen = self.sighting();
        while window.is_open() && choice.borrow().is_none() && !self.session.has_ended() {
            if self.is_scripted() && !self.has_typeahead() {
                break;
            }
            match self.normal_command() {
                Err(error) if self.is_scripted() && error != Error::Beep => return Err(error),
                outcome => self.recover(outcome),
            }
            if !self.has_typeahead() && window.is_open() {
                self.report(self.fire_changes(&mut seen, ["CursorMoved", "TextChanged"]));
            }
        }
        Ok(())
    }
}
