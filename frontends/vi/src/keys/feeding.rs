//! The loops that run keys: the session's own, and those of `:normal` and `feedkeys()`.

use std::collections::VecDeque;

use super::queue::Input;
use super::typeahead::Queued;
use super::{Key, Mode, decode, encode};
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
        self.run_scripted(decode(keys).into_iter().map(|key| Queued { key, remap, is_typed: false }).collect())
    }

    fn run_scripted(&self, keys: VecDeque<Queued>) -> Result<()> {
        self.task.check_depth()?;
        let (resume, mut outcome) = (self.local().resume.take(), Ok(()));
        let run = || {
            while self.has_typeahead() && !self.session.has_ended() {
                match self.normal_command() {
                    Ok(()) => continue,
                    Err(Error::Beep) => {}
                    Err(Error::Failed { .. }) if self.task.state.messages.ignores_errors.get() => continue,
                    Err(error) => outcome = Err(error),
                }
                self.flush_typeahead();
            }
        };
        self.keeping_mode(|| self.with_typeahead(keys, true, run));
        self.local().resume.set(resume);
        outcome
    }

    /// As `feedkeys()`.
    pub fn feed_keys(&self, keys: &str, flags: &str) -> Result<()> {
        let (remap, is_typed, goes_first) = (!flags.contains('n'), flags.contains('t'), flags.contains('i'));
        let (keys, queue) =
            (decode(keys).into_iter().map(|key| Queued { key, remap, is_typed }), &self.session.keys.queue);
        if flags.contains('x') {
            let mut all = VecDeque::new();
            // What was fed before, and no key that is only waiting its turn, runs with it.
            let is_fed = |input: &Input| matches!(input, Input::Key(Queued { is_typed: false, .. }));
            while let Some(Input::Key(fed)) = queue.pop_if(is_fed) {
                all.push_back(fed);
            }
            let fed = all.len();
            all.extend(keys);
            all.rotate_left(if goes_first { fed } else { 0 });
            return self.run_scripted(all);
        }
        let is_reading = self.local().is_main.get() && !self.is_scripted();
        let mut typeahead = self.local().typeahead.borrow_mut();
        match (goes_first, is_reading) {
            (true, true) => keys.rev().for_each(|key| typeahead.keys.push_front(key)),
            (true, false) => queue.push_front(keys),
            (false, true) => typeahead.keys.extend(keys),
            (false, false) => queue.push(keys.map(Input::Key)),
        }
        Ok(())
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
