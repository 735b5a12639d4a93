//! The keys that take text away.

use super::Insertion;
use crate::motions::{Class, Walker};
use crate::{Opt, Pos, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Unit {
    Character,
    Word,
    Line,
}

impl Insertion<'_> {
    /// Whether 'backspace' has a word, or a number that stands for it.
    fn may_erase(&self, word: &str) -> bool {
        match &*self.vi.string(Opt::BackSpace) {
            "1" => matches!(word, "indent" | "eol"),
            "2" => word != "nostop",
            "3" => true,
            words => words.contains(word) || word == "start" && words.contains("nostop"),
        }
    }

    pub(super) fn pull_start_back(&self, pos: Pos) {
        self.start.set(self.start.pos().min(pos));
    }

    pub(super) fn erase(&mut self, unit: Unit) -> Result<()> {
        let (vi, cursor) = (self.vi, self.vi.cursor());
        let is_barred = cursor <= self.start.pos() && !self.may_erase("start")
            || cursor.col == 0 && !self.may_erase("eol")
            || self.fresh_indent.is_some() && cursor.col > 0 && !self.may_erase("indent");
        let had_text = !vi.lines().is_in_indent(cursor);
        if is_barred || cursor == Pos::default() {
            self.keys.truncate(self.keys.len().saturating_sub(usize::from(!self.is_repeating)));
            return self.ring();
        } else if cursor.col == 0 {
            let mut end = vi.lines().end_of(cursor.line - 1);
            // In a replace mode, only a line break that was typed goes, and what it took the place of comes back.
            if let Some(old) = if vi.overtypes() { vi.take_overwritten() } else { Some(String::new()) } {
                let has_space =
                    vi.formats_with('a') && vi.formats_with('w') && vi.lines().char_before(end) == Some(' ');
                end.col -= usize::from(has_space);
                vi.replace(end..cursor, &old)?;
            }
            vi.set_cursor(end);
            self.fresh_indent = None;
        } else if let Some((start, spaces)) = self.soft_tab_before().filter(|_| unit == Unit::Character) {
            self.vi.replace_at_cursor(start, 0, &" ".repeat(spaces))?;
        } else {
            let (start, count) = self.start_of(unit)?;
            if self.vi.overtypes() {
                vi.restore_overwritten(count)?
            } else {
                self.vi.replace_at_cursor(start.col, 0, "")?
            }
        }
        self.fresh_indent.take_if(|_| vi.cursor().col <= 1);
        self.pull_start_back(vi.cursor());
        if vi.indent_keys_option().is_some() && vi.lines().is_in_indent(vi.cursor()) {
            match unit {
                Unit::Line if had_text => vi.reindent_line()?,
                _ => self.has_manual_indent |= !had_text,
            }
        }
        vi.auto_format()
    }

    /// Where to erase from and how many spaces to leave, for the cursor to go back to a soft tab stop.
    fn soft_tab_before(&self) -> Option<(usize, usize)> {
        let (lines, cursor) = (self.vi.lines(), self.vi.cursor());
        let is_in_indent = || self.vi.flag(Opt::SmartTab) && lines.is_in_indent(cursor);
        match lines.char_before(cursor)? {
            _ if self.vi.overtypes() => return None,
            ' ' if self.typed_space && !is_in_indent() => return None,
            ' ' | '\t' => {}
            _ => return None,
        }
        let width = self.soft_tab()?;
        let target = (self.vi.column_of(cursor) - 1) / width * width;
        let glyph = self.vi.buffer().glyph_at_column(cursor.line, target, self.vi.text_metrics());
        let blanks = self.blanks_before(cursor).col;
        Some(if glyph.col < blanks { (blanks, 0) } else { (glyph.col, target - glyph.column) })
    }

    /// Where a unit that ends at the cursor starts, and how many characters it has.
    fn start_of(&self, unit: Unit) -> Result<(Pos, usize)> {
        let (lines, cursor, classes) = (self.vi.lines(), self.vi.cursor(), self.vi.classes(false));
        let indent = (unit == Unit::Line && self.vi.keeps_indent()).then(|| lines.first_nonblank(cursor.line));
        let stops = [indent, (!self.may_erase("nostop")).then(|| self.start.pos())];
        let (mut walker, mut start, mut count, mut word) = (Walker::new(self.vi, &lines, cursor), cursor, 0, None);
        while walker.left()? {
            let class = classes.of(walker.char());
            if unit == Unit::Word && word.is_some_and(|word| word != class) {
                break;
            }
            (start, count, word) = (walker.pos(), count + 1, Some(class).filter(|class| *class != Class::Blank));
            if unit == Unit::Character || stops.contains(&Some(start)) {
                break;
            }
        }
        Ok((start, count))
    }

    pub(super) fn erase_forward(&mut self) -> Result<()> {
        let (lines, cursor) = (self.vi.lines(), self.vi.cursor());
        self.fresh_indent = None;
        let next_line = (cursor.line < lines.last() && self.may_erase("eol")).then_some(Pos::new(cursor.line + 1, 0));
        let Some(end) = lines.right(cursor).or(next_line) else { return self.ring() };
        drop(lines);
        self.vi.replace(cursor..end, "")?;
        self.vi.set_cursor(cursor);
        self.vi.auto_format()
    }
}
