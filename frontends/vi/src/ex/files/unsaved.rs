//! Keeping unsaved work from being left behind: 'hidden', 'autowrite' and 'confirm'.

use std::rc::Rc;

use super::writing;
use crate::messages::Kind;
use crate::{Buffer, Error, Opt, Result, Vi, Window, fail};

impl Vi<'_> {
    pub(super) fn may_hide(&self, buffer: &Buffer) -> bool {
        match &*buffer.options.string(Opt::BufHidden) {
            "" => self.flag(Opt::Hidden) || self.modifiers().hide,
            how => how == "hide",
        }
    }

    /// Whether it is the last window on unsaved work that may not be hidden.
    pub(crate) fn guards_unsaved(&self, window: &Window) -> bool {
        let buffer = window.buffer();
        !self.may_hide(&buffer) && self.session.is_last_keeper_of(&buffer) && self.windows_showing(&buffer).len() == 1
    }

    pub(crate) fn check_may_leave(&self, window: &Window, force: bool) -> Result<()> {
        if !force && self.guards_unsaved(window) {
            fail!("E37: No write since last change (add ! to override)");
        }
        Ok(())
    }

    /// The same, after 'autowriteall' and 'confirm' have had their turn. Returns whether the work may be given up.
    pub(crate) fn settle_unsaved(&self, window: &Window, force: bool) -> Result<bool> {
        if force || !self.guards_unsaved(window) {
            return Ok(force);
        }
        let buffer = window.buffer();
        if self.flag(Opt::AutoWriteAll) {
            self.write_unasked(&buffer);
        }
        let force = self.guards_unsaved(window) && self.offer_to_save(&buffer)?;
        self.check_may_leave(window, force).map(|()| force)
    }

    fn writes_by_itself(&self) -> bool {
        self.flag(Opt::AutoWrite) || self.flag(Opt::AutoWriteAll)
    }

    /// What 'autowrite' does before a command goes to another buffer.
    pub(super) fn write_before_leaving(&self, window: &Window, force: bool) {
        if !force && self.writes_by_itself() && self.guards_unsaved(window) {
            self.write_unasked(&window.buffer());
        }
    }

    /// What 'autowrite' does before another program runs.
    pub(crate) fn write_before_running(&self) {
        if self.writes_by_itself() {
            let held = self.session.buffers().into_iter().filter(|buffer| self.session.holds(buffer));
            held.for_each(|buffer| self.write_unasked(&buffer));
        }
    }

    /// A failure is shown, and leaves the work unsaved.
    pub(super) fn write_unasked(&self, buffer: &Rc<Buffer>) {
        let properties = buffer.properties();
        if properties.is_edited && properties.path.is_some() && !buffer.is_read_only() && self.flag(Opt::Write) {
            self.report(writing::save_own(self, buffer, false));
        }
    }

    /// A client that only sends commands is never asked, since it would wait for ever.
    pub(super) fn may_ask(&self) -> bool {
        (self.modifiers().confirm || self.flag(Opt::Confirm)) && (self.reads_typed_keys() || self.is_scripted())
    }

    /// One of the letters of `answers`. Enter gives the first, and `<Esc>` gives up the command.
    fn ask_letter(&self, question: &str, answers: &str) -> Result<char> {
        self.session.messages.add(Kind::Echo, question);
        self.session.touch();
        let answer = loop {
            match self.ask_key().map(|key| key.to_lowercase().parse()) {
                Ok(Ok('\r')) => break answers.chars().next().ok_or(Error::Beep),
                Ok(Ok('\x1b')) => break Err(Error::Beep),
                Ok(Ok(letter)) if answers.contains(letter) => break Ok(letter),
                Ok(_) => {}
                Err(error) => break Err(error),
            }
        };
        self.session.messages.clear();
        answer
    }

    /// Under 'confirm', asks whether to do what otherwise takes a `!`. A no gives up the command.
    pub(super) fn confirms(&self, question: &str) -> Result<bool> {
        match self.may_ask() {
            true if self.ask_letter(&format!("{question} (Y)es, [N]o: "), "ny")? == 'y' => Ok(true),
            true => Err(Error::Beep),
            false => Ok(false),
        }
    }

    /// Under 'confirm', asks whether to save a buffer, and does. Returns whether the answer was to give the work up.
    pub(super) fn offer_to_save(&self, buffer: &Rc<Buffer>) -> Result<bool> {
        if !self.may_ask() {
            return Ok(false);
        }
        let question = format!("Save changes to \"{}\"? [Y]es, (N)o, (C)ancel: ", self.session.label_of(buffer));
        match self.ask_letter(&question, "ync")? {
            'y' => writing::save_own(self, buffer, false).map(|()| false),
            'n' => Ok(true),
            _ => Err(Error::Beep),
        }
    }
}
