//! Putting text at the cursor, which in the replace modes takes the place of what is there.

use unicode_segmentation::UnicodeSegmentation;

use crate::{Mark, Pos, Result, Vi};

/// What typing does to the text at the cursor.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Typing {
    #[default]
    Insert,
    /// Each character takes the place of one.
    Replace,
    /// Each takes the place of as many screen columns as it has, so the rest of the line stays where it is.
    VirtualReplace,
}

impl Vi<'_> {
    pub(super) fn typing(&self) -> Typing {
        self.session.keys.insert.typing.get()
    }

    pub(super) fn overtypes(&self) -> bool {
        self.typing() != Typing::Insert
    }

    pub(super) fn column_of(&self, pos: Pos) -> usize {
        self.buffer().glyph_at(pos, self.text_metrics()).column
    }

    /// Where a mark is. The first text of an empty buffer comes as a whole line, which pushes a mark out of the text: this
    /// brings it back.
    pub(super) fn keep_in_text(&self, mark: &Mark) -> Pos {
        if mark.pos() == Pos::new(1, 0) && self.lines().count() == 1 {
            mark.set(Pos::default());
        }
        mark.pos()
    }

    /// Replaces from `start` to the cursor and `beyond` bytes more. The cursor ends after `text`, which is one line.
    pub(super) fn replace_at_cursor(&self, start: usize, beyond: usize, text: &str) -> Result<()> {
        let Pos { line, col } = self.cursor();
        self.replace(Pos::new(line, start)..Pos::new(line, col + beyond), text)?;
        self.set_cursor(Pos::new(line, start + text.len()));
        Ok(())
    }

    /// Notes what the next characters typed take the place of, for `<BS>` to bring back.
    pub(super) fn note_overwritten(&self, old: impl IntoIterator<Item = String>) {
        self.session.keys.insert.overwritten.borrow_mut().extend(old);
    }

    pub(super) fn take_overwritten(&self) -> Option<String> {
        self.session.keys.insert.overwritten.borrow_mut().pop()
    }

    /// Inserts text of one line, or writes it over what is there.
    pub(super) fn write_at_cursor(&self, text: &str) -> Result<()> {
        let cursor = self.cursor();
        let mut end = cursor;
        if self.overtypes() {
            let lines = self.lines();
            let metrics = self.text_metrics();
            let mut column = self.column_of(cursor);
            for grapheme in text.graphemes(true) {
                let start = end;
                column = metrics.advance(grapheme, column);
                if self.typing() == Typing::Replace {
                    end = lines.right(end).unwrap_or(end);
                } else {
                    // A tab stays until the last of its columns has been typed over.
                    let glyph = self.buffer().glyph_at_column(cursor.line, column, metrics);
                    let splits = glyph.column < column && lines.char_at(Pos::new(cursor.line, glyph.col)) != Some('\t');
                    end.col = end.col.max(glyph.col + if splits { glyph.len } else { 0 });
                }
                self.note_overwritten([lines.slice(start..end)]);
            }
        }
        self.replace_at_cursor(cursor.col, end.col - cursor.col, text)
    }

    /// Goes back over characters in a replace mode, bringing back what they were written over.
    pub(super) fn restore_overwritten(&self, count: usize) -> Result<()> {
        for _ in 0..count {
            self.yield_point()?;
            let Some(start) = self.lines().left(self.cursor()) else { break };
            if let Some(old) = self.take_overwritten() {
                self.replace_at_cursor(start.col, 0, &old)?;
            }
            self.set_cursor(start);
        }
        Ok(())
    }
}
