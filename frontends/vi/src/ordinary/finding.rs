//! Finding plain text. A match becomes the selection.

use crate::messages::Kind;
use crate::search::Seek;
use crate::{Pos, Result, Vi};

impl Vi<'_> {
    /// From the start of the selection, so that a longer text can match where a shorter one did. Case matters only if
    /// the text has a capital.
    pub(super) fn ask_and_find(&self) -> Result<()> {
        let Some(text) = self.read_command_line("Find: ", "")? else { return Ok(()) };
        let start = self.selection().start;
        self.select_between(start, start);
        self.session.messages.clear();
        if text.is_empty() {
            self.session.search.pattern.take();
            return Ok(());
        }
        let case = if text.chars().any(char::is_uppercase) { 'C' } else { 'c' };
        self.pattern(&format!("\\V\\{case}{}", text.replace('\\', "\\\\")), true)?;
        self.select_found(start, Seek { accept_here: true, ..Seek::default() })
    }

    pub(super) fn find_again(&self, backward: bool) -> Result<()> {
        let selection = self.selection();
        match backward {
            _ if self.session.search.pattern.borrow().is_none() => Ok(()),
            true => self.select_found(selection.start, Seek { backward, ..Seek::default() }),
            false => {
                self.select_found(self.lines().clamp(selection.end), Seek { accept_here: true, ..Seek::default() })
            }
        }
    }

    fn select_found(&self, from: Pos, how: Seek) -> Result<()> {
        match self.seek(&self.lines(), &*self.pattern("", true)?, from, Seek { wrap: true, ..how })? {
            Some(found) => self.select_between(found.range.start, found.range.end),
            None => self.say(Kind::Warning, "No match"),
        }
        Ok(())
    }
}
