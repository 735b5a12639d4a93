//! How vi changes a text. Every edit goes through [`Vi::apply`].

use std::borrow::Cow;
use std::ops::Range;

use ropewalk_core::BufferId;
use ropewalk_core::direct::{Change, Edit};

use crate::normal::history::note_of;
use crate::{Buffer, Lines, Opt, Pos, Result, Vi, fail, refused};

impl Lines {
    /// The offset that a position would have if the last line had its end.
    pub(crate) fn terminated_offset(&self, pos: Pos) -> usize {
        self.offset(pos) + if pos.line >= self.count() && !self.is_terminated { self.ending.len() } else { 0 }
    }

    /// Adds a replacement to a change for [`Vi::apply`]. `\n` in `text` is a line end of the buffer's kind. A range
    /// that reaches the line after the last must be replaced by whole lines, or by none.
    pub fn push(&self, change: &mut Change, range: Range<Pos>, text: &str) {
        let start = self.terminated_offset(range.start);
        let end = if range.is_empty() { start } else { self.terminated_offset(range.end) };
        change.push(start..end, &self.with_endings(text));
    }

    pub fn with_endings<'a>(&self, text: &'a str) -> Cow<'a, str> {
        if self.ending == "\n" || !text.contains('\n') { text.into() } else { text.replace('\n', self.ending).into() }
    }

    /// Turns a change to the text as vi sees it, in which every line has an end, into one to the text as it is.
    /// A last line that had no end gets none, unless it is empty and would not count without one.
    fn real(&self, change: Change) -> Change {
        let len = self.text.len();
        if self.is_terminated || change.iter().next_back().is_none_or(|last| last.range.end < len) {
            return change;
        }
        let change = Change::single(len..len, self.ending).compose(&change);
        if len == 0 || !change.fits(&self.text) {
            return change;
        }
        let mut text = self.text.clone();
        text.apply(&change);
        let after = Self::new(text, 0, self.ending, false);
        let last = after.span(after.last());
        if last.is_empty() { change } else { change.compose(&Change::single(last.end..after.text.len(), "")) }
    }
}

impl Buffer {
    pub(crate) fn check_modifiable(&self) -> Result<()> {
        if !self.options.flag(Opt::Modifiable) {
            fail!("E21: Cannot make changes, 'modifiable' is off");
        }
        Ok(())
    }
}

impl Vi<'_> {
    /// Makes a change that was worked out on `lines`, moving it over whatever others have done since.
    pub fn apply(&self, buffer: &Buffer, lines: Lines, change: Change) -> Result<()> {
        self.edit(buffer, lines, change, true)
    }

    /// The same, but text that is inserted at the cursor goes after it, as when an API call makes the change.
    pub fn apply_aside(&self, buffer: &Buffer, lines: Lines, change: Change) -> Result<()> {
        self.edit(buffer, lines, change, false)
    }

    fn edit(&self, buffer: &Buffer, lines: Lines, change: Change, moves_cursor: bool) -> Result<()> {
        buffer.check_modifiable()?;
        if change.is_empty() {
            return Ok(());
        }
        self.check_text_unlocked()?;
        let window = self.window();
        let locked_marks = self.modifiers().lockmarks.then(|| buffer.marks_in(0..usize::MAX));
        let is_shown = window.buffer().id == buffer.id;
        let starts_group = !self.has_open_undo_group(buffer.id);
        let note = starts_group.then(|| if is_shown { window.cursor_in(&lines) } else { buffer.last_cursor.get() });
        let footprint = self.footprint(buffer, &lines, &change, starts_group, moves_cursor);
        // As in Vim, a window keeps the number of its top line through its own changes.
        let top = is_shown.then(|| window.top_in(&lines));
        let edit = Edit {
            change: lines.real(change),
            revision: lines.revision,
            view: (is_shown && moves_cursor).then(|| window.view()),
            note: note.map(note_of),
            program: self.program(),
        };
        // While a snapshot shares the rope, an edit has to copy the path to its place.
        drop(lines);
        let step = self.session.client.edit(buffer.id, edit).map_err(refused)?;
        self.session.edits.note_change(buffer.id);
        self.open_undo_group(buffer.id);
        top.into_iter().for_each(|top| window.set_top(top));
        locked_marks.iter().for_each(|marks| buffer.set_marks_from(0, marks));
        self.note_change(buffer, footprint, step);
        self.tell_listeners(buffer);
        Ok(())
    }

    /// In the current buffer. See [`Lines::push`].
    pub fn replace(&self, range: Range<Pos>, text: &str) -> Result<()> {
        self.replace_in(&self.buffer(), range, text)
    }

    pub fn replace_in(&self, buffer: &Buffer, range: Range<Pos>, text: &str) -> Result<()> {
        let (lines, mut change) = (self.lines_of(buffer), Change::default());
        lines.push(&mut change, range, text);
        self.apply(buffer, lines, change)
    }

    /// Replaces whole lines of the current buffer by `text`, which is empty or ends with `\n`.
    pub fn replace_lines(&self, lines: Range<usize>, text: &str) -> Result<()> {
        self.replace(Pos::new(lines.start, 0)..Pos::new(lines.end, 0), text)
    }

    /// Whether this task's next change to a buffer joins the undo step of the last.
    pub(crate) fn has_open_undo_group(&self, buffer: BufferId) -> bool {
        self.session.edits.has_open_group(buffer, self.program())
    }

    pub(crate) fn open_undo_group(&self, buffer: BufferId) {
        self.session.edits.open_group(buffer, self.program());
    }

    /// The session's next change starts an undo step.
    pub fn close_undo_group(&self) {
        self.session.edits.close_groups();
    }
}
