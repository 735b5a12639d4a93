//! One stay in the mode: the loop over its keys, and where each change begins and ends.

use super::{Entry, Insertion, Next, Resume};
use crate::keys::{Key, Mode};
use crate::normal::Command;
use crate::operators::check_size;
use crate::{Error, Result, Vi};

impl<'a> Insertion<'a> {
    pub(super) fn new(vi: &'a Vi<'a>, entry: Entry) -> Self {
        let buffer = vi.buffer();
        Self {
            vi,
            entry,
            buffer: buffer.id,
            fresh_indent: entry.has_fresh_indent.then(|| buffer.track(vi.cursor())),
            start: buffer.track(vi.cursor()),
            keys: Vec::new(),
            is_repeating: false,
            has_moved: entry.is_resumed,
            start_width: 0,
            first_blank: None,
            has_manual_indent: false,
            next_indent: None,
            keeps_change: false,
            is_scrolling: false,
            keeps_column: false,
            recent_keys: [Key::IGNORE; 2],
            typed_space: false,
            placeholder: None,
        }
    }

    /// Typing begins at the cursor.
    pub(super) fn mark_start(&mut self) {
        let vi = self.vi;
        let cursor = vi.cursor();
        self.buffer = vi.buffer().id;
        self.start = vi.buffer().track(cursor);
        self.start_width = if vi.wrapping_width() > 0 { vi.column_of(vi.lines().end_of(cursor.line)) } else { 0 };
        self.first_blank = None;
    }

    pub(super) fn mode(&self) -> Mode {
        if self.vi.overtypes() { Mode::Replace } else { Mode::Insert }
    }

    pub(super) fn run(&mut self) -> Result<Next> {
        let (vi, mut seen, mut revealed) = (self.vi, None, None);
        loop {
            if !vi.has_typeahead() && !vi.is_scripted() {
                let seen = seen.get_or_insert_with(|| vi.sighting());
                let changed = if vi.completion().has_menu() { "TextChangedP" } else { "TextChangedI" };
                vi.recover(vi.fire_changes(seen, ["CursorMovedI", changed]));
            }
            let line = vi.cursor().line;
            if revealed.replace(line) != Some(line) || vi.is_input_dry() {
                vi.window().reveal_cursor(&vi.editor);
            }
            match self.next_key() {
                _ if vi.session.has_ended() => return Ok(Next::Cancel),
                Ok(Next::Stay) if vi.session.keys.insert.must_stop.take() => return Ok(Next::Finish),
                // The mouse has begun a selection.
                Ok(Next::Stay) if vi.window().visual.get().is_some() => return Ok(Next::OneCommand),
                Ok(Next::Stay) => {}
                Ok(Next::Finish) if self.entry.count > 1 && !self.has_moved => self.repeat()?,
                Err(error @ (Error::Failed { .. } | Error::Thrown(_))) if vi.is_scripted() => return Err(error),
                Err(error @ (Error::Failed { .. } | Error::Beep | Error::Thrown(_))) => vi.recover(Err(error)),
                ended => return ended,
            }
        }
    }

    fn next_key(&mut self) -> Result<Next> {
        let (vi, cursor) = (self.vi, self.vi.cursor());
        let is_typed = !vi.has_untyped_key();
        let key = vi.mapped_key(self.mode(), false)?;
        let was_completed = self.take_completed_keys();
        if vi.buffer().id != self.buffer || key == Key::IGNORE && vi.cursor() != cursor && !was_completed {
            self.end_change()?;
        }
        if key == Key::IGNORE {
            return vi.task.guard(|| self.press(key));
        }
        vi.session.keys.insert.keys_taken.update(|count| count + 1);
        vi.note_key_for_suggestions(key);
        let next = vi.task.guard(|| self.press(key));
        self.take_completed_keys();
        vi.keep_in_text(&self.start);
        let next = next?;
        if !self.has_moved {
            vi.open_folds_at_cursor();
        }
        if next == Next::Stay && key.printable().is_some() {
            vi.complete_unasked()?;
        }
        if next == Next::Stay && is_typed && vi.is_input_dry() {
            vi.suggest_after(key)?;
            vi.follow_signature(key);
        }
        Ok(next)
    }

    /// Types the keys once more for the count, or all the times that are left where that is plain.
    fn repeat(&mut self) -> Result<()> {
        let left = self.entry.count - 1;
        check_size(self.keys.len() + usize::from(self.entry.opens_lines), left)?;
        self.is_repeating = true;
        self.vi.unread(&[Key::ESCAPE], false)?;
        let plain: Option<String> = self.keys.iter().map(|key| key.printable()).collect();
        match plain.filter(|_| !self.entry.opens_lines && !self.vi.overtypes() && self.is_typing_plain()) {
            Some(text) => {
                (self.entry.count, self.fresh_indent) = (1, None);
                self.vi.insert_copies(self.vi.cursor(), &text, left).map(|new| self.vi.set_cursor(new.end))
            }
            None => {
                self.entry.count = left;
                self.vi.unread(&self.keys, false)?;
                self.vi.unread(&[Key::ENTER][..usize::from(self.entry.opens_lines)], false)
            }
        }
    }

    /// Comes before each edit, with the keys that would make it again.
    pub(super) fn begin_edit(&mut self, keys: impl IntoIterator<Item = Key>) {
        if std::mem::take(&mut self.has_moved) {
            self.vi.remember(&Command { keys: vec![Key::of('i')], ..Command::default() });
            self.vi.close_undo_group();
            self.mark_start();
        }
        self.vi.report(self.vi.fill_virtual_columns());
        if !self.is_repeating {
            self.keys.extend(keys);
        }
    }

    /// What has been typed is a whole change: the cursor is about to move, or the mode to end.
    pub(super) fn end_change(&mut self) -> Result<()> {
        let (vi, keys) = (self.vi, std::mem::take(&mut self.keys));
        let is_same_buffer = std::mem::replace(&mut self.buffer, vi.buffer().id) == vi.buffer().id;
        vi.session.keys.insert.overwritten.take();
        self.has_manual_indent = false;
        (self.entry.count, self.is_repeating) = (1, false);
        if !std::mem::replace(&mut self.has_moved, true) {
            vi.remember_typing(&keys);
            vi.session.keys.insert.last_keys.replace(keys);
            if is_same_buffer {
                vi.mark_span(self.start.pos(), vi.cursor());
            }
        }
        self.fresh_indent.take_if(|_| !is_same_buffer);
        if self.fresh_indent.as_ref().is_some_and(|indent| indent.pos().line != vi.cursor().line) {
            self.drop_fresh_indent()?;
        }
        self.fresh_indent = None;
        Ok(())
    }

    fn drop_fresh_indent(&mut self) -> Result<()> {
        let Some(indent) = self.fresh_indent.take().filter(|indent| !indent.is_deleted()) else { return Ok(()) };
        let window = self.vi.window();
        let end = self.vi.lines().end_of(indent.pos().line);
        let start = self.blanks_before(end);
        if start < end && start <= indent.pos() {
            let wanted = self.vi.wanted_column();
            self.vi.replace(start..end, "")?;
            window.wanted_column.set(Some(wanted));
        }
        Ok(())
    }

    pub(super) fn leave(&mut self, for_one_command: bool) -> Result<()> {
        let vi = self.vi;
        let is_in_empty_space = vi.window().cursor_offset() > 0;
        if !is_in_empty_space {
            vi.window().wanted_column.take();
        }
        if vi.buffer().id == self.buffer {
            self.drop_fresh_indent()?;
        }
        self.end_change()?;
        vi.recover(vi.fire("InsertLeavePre", &vi.buffer()));
        let (lines, cursor) = (vi.buffer().lines(), vi.cursor());
        let is_at_end = lines.char_at(cursor).is_none();
        vi.buffer().set_virtual_mark('^', vi.window().virtual_cursor());
        if for_one_command {
            let at_end_of = is_at_end.then_some(cursor.line);
            vi.local().resume.set(Some(Resume { typing: vi.typing(), at_end_of, is_due: false }));
        }
        let steps_back = vi.window().visual.get().is_none() && (!for_one_command || is_at_end && !self.keeps_column);
        let is_virtual = for_one_command && vi.window().is_virtual();
        let steps_back = steps_back && !is_virtual && !vi.step_virtually(false);
        lines.left(cursor).filter(|_| steps_back).into_iter().for_each(|left| vi.set_cursor(left));
        Ok(())
    }
}
