//! The loops that run keys: the session's own, and those of `:normal` and `feedkeys()`.

use std::collections::VecDeque;

use super::queue::Input;
use super::typeahead::{Queued, Remap, Typeahead};
use super::{Key, Mode, OnDrop, decode, encode};
use crate::{Error, Opt, Result, Vi, ordinary};

impl Vi<'_> {
    /// The session's main loop.
    pub(crate) fn run_keys(&self) {
        self.local().is_main.set(true);
        let mut seen = self.sighting();
        while !self.session.has_ended() {
            let result = self.task.guard(|| self.normal_command());
            self.recover(result);
            if !self.has_typeahead() {
                self.report(self.task.guard(|| self.fire_changes(&mut seen, ["CursorMoved", "TextChanged"])));
                if self.local().resume.get().is_none() {
                    self.close_undo_group();
                }
            }
        }
    }

    /// Shows a key's failure, which ends the macros and mappings that it came from.
    pub(crate) fn recover(&self, result: Result<()>) {
        if result.is_err() {
            self.flush_typeahead();
            self.report(result);
        }
    }

    /// As `:normal`. `keys` holds termcodes.
    pub fn normal(&self, keys: &str, remap: bool) -> Result<()> {
        let kind = Queued::untyped(Remap::from(remap));
        let keys = decode(keys).into_iter().map(|key| Queued { key, ..kind }).collect();
        self.with_typeahead(Typeahead::closed(keys), || self.run_typeahead())
    }

    /// Runs commands until the typeahead is used up, and comes back to the mode that it began in.
    fn run_typeahead(&self) -> Result<()> {
        self.task.check_depth()?;
        let resume = self.local().resume.take();
        let last_key = self.local().last_key.get();
        let mut outcome = Ok(());
        self.keeping_mode(|| {
            while self.has_typeahead() && !self.session.has_ended() {
                match self.normal_command().and_then(|()| self.fire_mode_change()) {
                    Ok(()) => continue,
                    Err(Error::Beep) => self.session.messages.bell.set(true),
                    Err(Error::Failed { .. }) if self.task.state.messages.ignores_errors.get() => continue,
                    Err(error) => outcome = Err(error),
                }
                self.flush_typeahead();
            }
        });
        self.local().resume.set(resume);
        self.local().last_key.set(last_key);
        outcome.and_then(|()| self.fire_mode_change())
    }

    /// As `feedkeys()`.
    pub fn feed_keys(&self, keys: &str, flags: &str) -> Result<()> {
        let is_typed = flags.contains(['t', 'L']);
        let kind = Queued { is_typed, is_fed: true, ..Queued::untyped(Remap::from(!flags.contains('n'))) };
        let keys = decode(keys).into_iter().map(|key| Queued { key, ..kind });
        let queue = &self.session.keys.queue;
        let runs_now = flags.contains('x');
        let is_reading = self.local().is_main.get() || self.is_scripted();
        if !is_reading && !runs_now {
            queue.hold_for(&self.task.state.atomic_run);
            match flags.contains('i') {
                true => queue.push_front(keys),
                false => queue.push(keys.map(Input::Key)),
            }
            return Ok(());
        }
        let mut fed = VecDeque::new();
        // What was fed before runs with it, but no key of the user's that is waiting its turn.
        let is_fed = |input: &Input| !is_reading && matches!(input, Input::Key(Queued { is_fed: true, .. }));
        while let Some(Input::Key(earlier)) = queue.pop_if(is_fed) {
            fed.push_back(earlier);
        }
        self.local().typeahead.borrow_mut().feed(fed.into_iter(), false)?;
        self.local().typeahead.borrow_mut().feed(keys, flags.contains('i'))?;
        if !runs_now {
            return Ok(());
        }
        // With `!`, a mode that the keys leave open goes on with those that are typed or fed later.
        let is_closed = !flags.contains('!');
        let was_closed = std::mem::replace(&mut self.local().typeahead.borrow_mut().is_closed, is_closed);
        let _restore = OnDrop(|| self.local().typeahead.borrow_mut().is_closed = was_closed);
        if is_closed { self.run_typeahead() } else { self.asking(|| self.run_typeahead()) }
    }

    /// One key as termcodes, unmapped, for a question.
    pub(crate) fn ask_key(&self) -> Result<String> {
        match self.asking(|| self.raw_key())? {
            Key::INTERRUPT => Err(Error::Interrupted),
            key => Ok(encode(&[key])),
        }
    }

    /// As `nvim_paste`: at the cursor, in whatever mode.
    pub fn paste(&self, text: &str) -> Result<()> {
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        match self.session.mode() {
            Mode::CommandLine => self.paste_in_command_line(text.lines().next().unwrap_or_default()),
            _ if ordinary::applies(self) => ordinary::paste(self, &text)?,
            Mode::Insert | Mode::Replace => self.paste_while_inserting(&text)?,
            Mode::Visual(_) | Mode::Normal if self.flag(Opt::InsertMode) => {
                self.delete_selection()?;
                self.paste_while_inserting(&text)?;
            }
            _ => self.paste_in_normal_mode(text)?,
        }
        self.window().reveal_cursor(&self.editor);
        Ok(())
    }
}
