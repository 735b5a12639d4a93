//! Keeps the work of a program that shares a person's session apart from that person's.
//!
//! A script on a channel works in the session of the UI that was used last. Its edits are undo steps of their own, under
//! its own name, and are marked for review. In a session without a UI there is nobody to keep them apart from.

use std::rc::Rc;

use ropewalk_core::direct::Bias;

use crate::keys::OnDrop;
use crate::{Result, Vi};

/// For a program that has given no name.
pub const UNNAMED: &str = "api";

impl Vi<'_> {
    /// Runs `work` for the program with that name, or with `None` for the session's own user.
    pub fn on_behalf_of<T>(&self, program: Option<Rc<str>>, work: impl FnOnce() -> T) -> T {
        let outer = self.task.state.program.replace(program);
        let _restore = OnDrop(|| drop(self.task.state.program.replace(outer.clone())));
        work()
    }

    /// The name of the program that this task works for, if there is a person beside it.
    pub fn program(&self) -> Option<Rc<str>> {
        self.task.state.program.borrow().clone().filter(|_| self.session.ui.is_attached())
    }

    /// The next change by the program with that name starts an undo step, whatever the person is in the middle of.
    pub fn close_undo_group_of(&self, program: &str) {
        self.session.edits.close_groups_of(program);
    }

    /// Runs Ex commands or keys. If they are a program's and edit the buffer that the person is typing in, the cursor
    /// then goes back to the text that it was at, since `:substitute` and its kin leave it where they worked.
    pub fn sparing_typist<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        if self.program().is_none() || !self.session.mode().is_inserting() {
            return work();
        }
        let (core, window) = (&self.editor.core, self.session.window());
        let buffer = window.buffer();
        let tick = buffer.tick();
        let before = window.cursor();
        let offset = buffer.lines().offset(before);
        let anchor = core.with_anchors(buffer.id, |text, anchors| anchors.at(text, offset, Bias::After));
        let result = work();
        if window.is_open() && window.buffer().id == buffer.id && buffer.tick() != tick {
            let found = anchor.and_then(|anchor| core.with_anchors(buffer.id, |_, anchors| anchors.find(anchor))?);
            let lines = buffer.lines();
            window.set_cursor(lines.clamp(found.map_or(before, |offset| lines.pos(offset))));
        }
        result
    }
}
