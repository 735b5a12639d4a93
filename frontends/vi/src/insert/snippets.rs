//! Goes through the places of a snippet. There is no Select mode, so the cursor waits at the start of a place, and the
//! first thing typed there replaces it.

use std::ops::Range;

use super::Insertion;
use super::signature::Cause;
use crate::keys::Key;
use crate::{Result, Vi, refused};

impl Vi<'_> {
    pub(super) fn end_snippet(&self) {
        // A window that a script has lent the task is another client's, and has no snippet of ours.
        let _ = self.session.client.end_snippet(self.window().view());
    }
}

impl Insertion<'_> {
    /// Takes the stops of the snippet that has just gone in.
    pub(super) fn enter_snippet(&mut self, stops: Vec<Vec<Range<usize>>>) -> Result<()> {
        let vi = self.vi;
        let Some(first) = vi.session.client.enter_snippet(vi.window().view(), stops).map_err(refused)? else {
            return Ok(());
        };
        self.go_to_place(first)?;
        if vi.offers_help() { vi.ask_for_signature(Cause::Refresh) } else { Ok(()) }
    }

    fn go_to_place(&mut self, place: Range<usize>) -> Result<()> {
        let ends = [place.start, place.end].map(|offset| self.vi.lines().pos(offset));
        self.vi.set_cursor(ends[0]);
        self.placeholder = (!place.is_empty()).then(|| ends.map(|pos| self.vi.buffer().track(pos)));
        self.end_change()
    }

    /// Returns whether `<Tab>` or `<S-Tab>` went to another place.
    pub(super) fn step_in_snippet(&mut self, name: &str) -> Result<bool> {
        if !matches!(name, "<Tab>" | "<S-Tab>") {
            return Ok(false);
        }
        let (view, cursor) = (self.vi.window().view(), self.vi.lines().offset(self.vi.cursor()));
        let place = self.vi.session.client.step_in_snippet(view, cursor, name == "<S-Tab>").ok().flatten();
        place.map_or(Ok(false), |place| self.go_to_place(place).map(|()| true))
    }

    /// Deletes the place that the cursor has just come to, if the key types or erases. Returns whether that was all
    /// of the key's work.
    pub(super) fn type_over_placeholder(&mut self, key: Key) -> Result<bool> {
        let Some([start, end]) = self.placeholder.take_if(|_| key != Key::IGNORE) else { return Ok(false) };
        let erases = matches!(&*key.to_string(), "<BS>" | "<C-H>" | "<Del>");
        let is_there = self.vi.cursor() == start.pos() && start.pos() < end.pos();
        if !is_there || !erases && key.printable().is_none() {
            return Ok(false);
        }
        self.begin_edit([]);
        self.vi.replace(start.pos()..end.pos(), "")?;
        Ok(erases)
    }
}
