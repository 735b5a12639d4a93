//! The keys that add text other than their own character: line breaks, tabs, indents and literals.

use super::indenting::Opening;
use super::{Insertion, Typing, keys_that_type};
use crate::motions::is_blank;
use crate::options::Level;
use crate::{Error, Opt, Pos, Result, Vi};

impl Vi<'_> {
    /// What follows `CTRL-V`: a character's number, or any key as it is.
    pub(crate) fn read_literal(&self) -> Result<String> {
        let first = self.raw_key()?;
        let (radix, most, mut digits) = match first.char() {
            Some(digit @ '0'..='9') => (10, 3, digit.to_string()),
            Some('o' | 'O') => (8, 3, String::new()),
            Some('x' | 'X') => (16, 2, String::new()),
            Some('u') => (16, 4, String::new()),
            Some('U') => (16, 8, String::new()),
            Some(c) => return Ok(if c == '\n' { '\0' } else { c }.into()),
            None => return Ok(first.to_string()),
        };
        while digits.len() < most {
            let key = self.raw_key()?;
            match key.char().filter(|c| c.is_digit(radix)) {
                Some(digit) => digits.push(digit),
                None if digits.is_empty() => {
                    return Ok(key.char().filter(|c| *c != '\n').map_or(key.to_string(), String::from));
                }
                None => {
                    self.unread(&[key], true)?;
                    break;
                }
            }
        }
        let code = u32::from_str_radix(&digits, radix).unwrap_or(0).min(if most > 3 { u32::MAX } else { 255 });
        Ok(char::from_u32(code).map(|c| if c == '\n' { '\0' } else { c }).ok_or(Error::Beep)?.into())
    }
}

impl Insertion<'_> {
    /// Breaks the line as the core does. Returns false, having done nothing, if the language has no rules for that.
    fn break_line_by_language(&mut self) -> Result<bool> {
        let (vi, buffer, lines, cursor) = (self.vi, self.vi.buffer(), self.vi.lines(), self.vi.cursor());
        let Some((change, after)) = buffer.commands().newline(&lines.text, lines.offset(cursor)) else {
            return Ok(false);
        };
        let is_left_blank = self.fresh_indent.is_some() && lines.is_in_indent(cursor);
        vi.apply(&buffer, lines, change)?;
        // As in Vim, blanks go from the start of what is carried down, and from a line that has nothing else.
        let at = vi.lines().pos(after);
        let blanks = vi.lines().chars(at).take_while(|c| is_blank(*c)).count();
        if blanks > 0 {
            vi.replace(at..Pos::new(at.line, at.col + blanks), "")?;
        }
        if is_left_blank {
            let end = vi.lines().end_of(cursor.line);
            vi.replace(Pos::new(cursor.line, 0)..end, "")?;
        }
        vi.set_cursor(at);
        self.fresh_indent = Some(buffer.track(at));
        Ok(true)
    }

    pub(super) fn break_line(&mut self) -> Result<()> {
        let start = self.start.pos();
        let broken = self.split_line();
        // A break in the first column is a new line above, which would take the mark down with the text.
        self.pull_start_back(start);
        broken
    }

    fn split_line(&mut self) -> Result<()> {
        let vi = self.vi;
        let cursor = vi.cursor();
        self.has_manual_indent = false;
        if vi.typing() == Typing::VirtualReplace && cursor.line < vi.lines().last() {
            return self.overtype_rest_of_line();
        }
        let mut head = vi.head_of_new_line(cursor, Opening::Enter)?;
        let restored_indent = self.next_indent.take().filter(|_| vi.keeps_indent());
        if let Some(width) = restored_indent {
            head.text = vi.indents().blanks(0..width)?;
        } else if !head.is_comment && !vi.overtypes() && vi.indents_by_language() && self.break_line_by_language()? {
            return Ok(());
        }
        let start = if self.fresh_indent.is_some() { self.blanks_before(cursor) } else { cursor };
        let lines = vi.lines();
        let carried: String = lines.chars(cursor).take_while(|c| vi.keeps_indent() && is_blank(*c)).collect();
        let end = Pos::new(cursor.line, cursor.col + carried.len());
        if vi.overtypes() {
            vi.note_overwritten([carried].into_iter().chain(head.text.chars().map(|_| String::new())));
        }
        drop(lines);
        vi.replace(start..end, &format!("\n{}", head.text))?;
        vi.set_cursor(Pos::new(cursor.line + 1, head.text.len()));
        vi.settle_new_line(&head, false)?;
        self.fresh_indent = (vi.keeps_indent() || vi.cursor().col > 0).then(|| vi.buffer().track(vi.cursor()));
        vi.refill_paragraph(false)
    }

    /// Enter in virtual replace mode, which adds no line.
    fn overtype_rest_of_line(&mut self) -> Result<()> {
        let vi = self.vi;
        let cursor = vi.cursor();
        let end = vi.lines().end_of(cursor.line);
        let head = vi.head_of_new_line(cursor, Opening::Enter)?;
        // The line break marks it as the rest of a line.
        vi.note_overwritten([vi.lines().slice(cursor..end) + "\n"]);
        vi.replace(cursor..end, "")?;
        vi.set_cursor(Pos::new(cursor.line + 1, 0));
        self.put_text(&head.text)
    }

    /// The width that `<Tab>` and `<BS>` go by at the cursor, unless they take one character.
    pub(super) fn soft_tab(&self) -> Option<usize> {
        let (vi, step) = (self.vi, self.vi.indents().step);
        if vi.flag(Opt::Paste) {
            return None;
        } else if vi.flag(Opt::SmartTab) && vi.lines().is_in_indent(vi.cursor()) {
            return Some(step);
        }
        let width = vi.option_value(Opt::SoftTabStop, Level::Local).number().unwrap_or(0);
        (width != 0).then(|| usize::try_from(width).unwrap_or(step))
    }

    /// Where the blanks before a position start.
    pub(super) fn blanks_before(&self, mut start: Pos) -> Pos {
        let lines = self.vi.lines();
        while lines.char_before(start).is_some_and(is_blank) {
            start = lines.left(start).unwrap_or_default();
        }
        start
    }

    pub(super) fn tab(&mut self) -> Result<()> {
        let (indents, cursor) = (self.vi.indents(), self.vi.cursor());
        let width = self.soft_tab().unwrap_or(indents.metrics.tabstop);
        self.has_manual_indent |= self.vi.lines().is_in_indent(cursor);
        let is_hard = !indents.uses_spaces && width == indents.metrics.tabstop && self.vi.count(Opt::SoftTabStop) == 0;
        if is_hard || self.vi.flag(Opt::Paste) {
            return self.put_text("\t");
        }
        let column = self.vi.column_of(cursor);
        let target = column + width - column % width;
        if self.vi.typing() == Typing::VirtualReplace {
            return self.put_text(&indents.blanks(column..target)?);
        } else if self.vi.overtypes() {
            let blanks = indents.blanks(column..target)?;
            self.put_text(&blanks[..1])?;
            self.vi.note_overwritten(blanks[1..].chars().map(|_| String::new()));
            return self.vi.replace_at_cursor(cursor.col + 1, 0, &blanks[1..]);
        }
        let start = if indents.uses_spaces { cursor } else { self.blanks_before(cursor) };
        self.fresh_indent = None;
        self.pull_start_back(start);
        self.vi.replace_at_cursor(start.col, 0, &indents.blanks(self.vi.column_of(start)..target)?)
    }

    /// `<C-t>` and `<C-d>`. After a typed `0` or `^`, the latter takes that and all of the indent.
    pub(super) fn shift(&mut self, steps: isize) -> Result<()> {
        let (vi, indents) = (self.vi, self.vi.indents());
        let typed = self.keys.iter().rev().nth(1).and_then(|key| key.char());
        let clears = steps < 0 && matches!(typed, Some('0' | '^')) && vi.lines().char_before(vi.cursor()) == typed;
        self.has_manual_indent = true;
        if clears {
            if vi.overtypes() { vi.restore_overwritten(1) } else { vi.replace_at_cursor(vi.cursor().col - 1, 0, "") }?;
            self.next_indent = (typed == Some('^')).then(|| indents.width(&vi.lines(), vi.cursor().line));
        }
        let (cursor, end) = (vi.cursor(), vi.lines().first_nonblank(vi.cursor().line));
        let old_width = indents.width(&vi.lines(), cursor.line);
        let width = if clears { 0 } else { indents.shifted(old_width, steps, true) };
        let mut indent = indents.changed(&vi.lines().slice(Pos::new(cursor.line, 0)..end), width)?;
        let mut col = 0;
        if cursor >= end {
            col = cursor.col - end.col + indent.len();
        } else if let Some(column) = (self.vi.column_of(cursor) + width).checked_sub(old_width) {
            // The cursor keeps its distance from the text, for which a tab may have to be split.
            let before = indents.blanks(0..column)?;
            col = before.len();
            if !indent.starts_with(&before) {
                indent = before + &indents.blanks(column..width)?;
            }
        }
        vi.replace(Pos::new(cursor.line, 0)..end, &indent)?;
        vi.set_cursor(Pos::new(cursor.line, col));
        let start = self.start.pos();
        if start.line == cursor.line && start.col > 0 {
            self.start.set(Pos::new(start.line, (start.col + indent.len()).saturating_sub(end.col)));
        }
        vi.session.keys.insert.overwritten.take();
        vi.auto_format()
    }

    /// Types the character that is in the cursor's column in the line above or below.
    pub(super) fn copy_from_line(&mut self, distance: isize) -> Result<()> {
        let (vi, cursor) = (self.vi, self.vi.cursor());
        let line = cursor.line.checked_add_signed(distance).filter(|line| *line < vi.lines().count());
        let found = line.and_then(|line| {
            let glyph = vi.buffer().glyph_at_column(
                line,
                self.vi.column_of(cursor) + vi.window().cursor_offset(),
                vi.text_metrics(),
            );
            vi.lines().char_at(Pos::new(line, glyph.col))
        });
        match found {
            Some(c) => {
                let text = c.to_string();
                self.begin_edit(keys_that_type(&text));
                self.put_text(&text)
            }
            None => self.ring(),
        }
    }
}
