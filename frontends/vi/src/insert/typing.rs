//! The keys that add text.

use ropewalk_core::direct::{Bias, may_close};
use unicode_segmentation::UnicodeSegmentation;

use super::{Insertion, keys_that_type};
use crate::keys::{Key, decode};
use crate::motions::is_blank;
use crate::options::Level;
use crate::{Error, Opt, Pos, Result, Vi, fail};

/// Characters that are waiting already go in as one edit, up to this many bytes.
const LONGEST_RUN: usize = 4096;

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
    /// Replaces from `start` to the cursor and `beyond` bytes more. The cursor ends after `text`, which is one line.
    pub(super) fn rewrite(&self, start: usize, beyond: usize, text: &str) -> Result<()> {
        let Pos { line, col } = self.vi.cursor();
        self.vi.replace(Pos::new(line, start)..Pos::new(line, col + beyond), text)?;
        self.vi.set_cursor(Pos::new(line, start + text.len()));
        Ok(())
    }

    /// Inserts text of one line, or in replace mode writes it over as many characters.
    pub(super) fn put_text(&mut self, text: &str) -> Result<()> {
        let (cursor, mut beyond) = (self.vi.cursor(), 0);
        if self.entry.replaces {
            let lines = self.vi.lines();
            for _ in text.graphemes(true) {
                let at = Pos::new(cursor.line, cursor.col + beyond);
                let old = lines.slice(at..lines.right(at).unwrap_or(at));
                beyond += old.len();
                self.overwritten.push(old);
            }
        }
        (self.fresh_indent, self.typed_space) = (None, text.ends_with(' '));
        self.rewrite(cursor.col, beyond, text)
    }

    /// Types a character, and those after it that are there already.
    pub(super) fn type_run(&mut self, first: char) -> Result<()> {
        let (mut text, width) = (first.to_string(), self.vi.count(Opt::TextWidth));
        let indents = !self.entry.replaces && !self.entry.is_in_block && self.vi.buffer().indents_as_typed();
        // One that may move its line goes in alone.
        let is_closer = |c: char| indents && may_close(c.encode_utf8(&mut [0; 4]));
        while width == 0 && text.len() < LONGEST_RUN && !is_closer(first) {
            let is_plain = |key: Key| key.printable().is_some_and(|c| !is_closer(c));
            let Some(key) = self.vi.key_at_hand(self.mode(), is_plain) else { break };
            text.extend(key.char());
        }
        self.begin_edit(text.chars().map(Key::of));
        if width > 0 && first != ' ' && !self.entry.replaces {
            self.vi.wrap_before_typing(&text, width)?;
        }
        if is_closer(first) { self.type_closer(&text) } else { self.put_text(&text) }
    }

    fn type_closer(&mut self, typed: &str) -> Result<()> {
        let (buffer, lines) = (self.vi.buffer(), self.vi.lines());
        let offset = lines.offset(self.vi.cursor());
        let Some(change) = buffer.commands().closer(&lines.text, offset, typed) else {
            drop(lines);
            return self.put_text(typed);
        };
        let after = change.map(offset, Bias::After);
        self.vi.apply(&buffer, lines, change)?;
        self.vi.set_cursor(self.vi.lines().pos(after));
        (self.fresh_indent, self.typed_space) = (None, false);
        Ok(())
    }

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

    pub(super) fn type_literally(&mut self, text: &str) -> Result<()> {
        self.begin_edit(keys_that_type(text));
        self.put_text(text)
    }

    pub(super) fn break_line(&mut self) -> Result<()> {
        if !self.entry.replaces && self.vi.buffer().indents_as_typed() && self.break_line_by_language()? {
            return Ok(());
        }
        let (vi, indents) = (self.vi, self.vi.indents());
        let (lines, cursor, keeps_indent) = (vi.lines(), vi.cursor(), vi.flag(Opt::AutoIndent));
        let (mut start, mut end, mut indent) = (cursor, cursor, String::new());
        if keeps_indent {
            let blanks: String =
                lines.chars(Pos::new(cursor.line, 0)).take(cursor.col).take_while(|c| is_blank(*c)).collect();
            indent = indents.blanks(0..indents.metrics.advance(&blanks, 0))?;
            end.col += lines.chars(cursor).take_while(|c| is_blank(*c)).count();
        }
        if self.fresh_indent.is_some() && lines.is_in_indent(cursor) {
            start.col = 0;
        }
        if self.entry.replaces {
            self.overwritten.extend(std::iter::repeat_n(String::new(), indent.len() + 1));
        }
        drop(lines);
        vi.replace(start..end, &format!("\n{indent}"))?;
        vi.set_cursor(Pos::new(cursor.line + 1, indent.len()));
        self.fresh_indent = keeps_indent.then(|| vi.buffer().track(vi.cursor()));
        Ok(())
    }

    /// The width that `<Tab>` and `<BS>` go by at the cursor, unless they take one character.
    pub(super) fn soft_tab(&self) -> Option<usize> {
        let (vi, step) = (self.vi, self.vi.indents().step);
        if vi.flag(Opt::SmartTab) && vi.lines().is_in_indent(vi.cursor()) {
            return Some(step);
        }
        let width = vi.option_value(Opt::SoftTabStop, Level::Local).number().unwrap_or(0);
        (width != 0).then(|| usize::try_from(width).unwrap_or(step))
    }

    /// Where the blanks before the cursor start.
    pub(super) fn blanks_start(&self) -> Pos {
        let (lines, mut start) = (self.vi.lines(), self.vi.cursor());
        while lines.char_before(start).is_some_and(is_blank) {
            start = lines.left(start).unwrap_or_default();
        }
        start
    }

    pub(super) fn column(&self, pos: Pos) -> usize {
        self.vi.buffer().glyph_at(pos, self.vi.text_metrics()).column
    }

    pub(super) fn tab(&mut self) -> Result<()> {
        let (indents, cursor) = (self.vi.indents(), self.vi.cursor());
        let width = self.soft_tab().unwrap_or(indents.metrics.tabstop);
        if !indents.uses_spaces && width == indents.metrics.tabstop && self.vi.count(Opt::SoftTabStop) == 0 {
            return self.put_text("\t");
        }
        let column = self.column(cursor);
        let target = column + width - column % width;
        if self.entry.replaces {
            let blanks = indents.blanks(column..target)?;
            self.put_text(&blanks[..1])?;
            self.overwritten.extend(blanks[1..].chars().map(|_| String::new()));
            return self.rewrite(cursor.col + 1, 0, &blanks[1..]);
        }
        let start = if indents.uses_spaces { cursor } else { self.blanks_start() };
        self.fresh_indent = None;
        self.pull_start_back(start);
        self.rewrite(start.col, 0, &indents.blanks(self.column(start)..target)?)
    }

    /// `<C-t>` and `<C-d>`. After a typed `0` or `^`, the latter takes that and all of the indent.
    pub(super) fn shift(&mut self, steps: isize) -> Result<()> {
        let (vi, indents) = (self.vi, self.vi.indents());
        let typed = self.keys.iter().rev().nth(1).and_then(|key| key.char());
        let clears = steps < 0 && matches!(typed, Some('0' | '^')) && vi.lines().char_before(vi.cursor()) == typed;
        if clears {
            self.rewrite(vi.cursor().col - 1, 0, "")?;
        }
        let (cursor, end) = (vi.cursor(), vi.lines().first_nonblank(vi.cursor().line));
        let old_width = indents.width(&vi.lines(), cursor.line);
        let width = if clears { 0 } else { indents.shifted(old_width, steps, true) };
        let (mut indent, mut col) = (indents.blanks(0..width)?, 0);
        if cursor >= end {
            col = cursor.col - end.col + indent.len();
        } else if let Some(column) = (self.column(cursor) + width).checked_sub(old_width) {
            // The cursor keeps its distance from the text, for which a tab may have to be split.
            let before = indents.blanks(0..column)?;
            col = before.len();
            if !indent.starts_with(&before) {
                indent = before + &indent[column / indents.metrics.tabstop..];
            }
        }
        vi.replace(Pos::new(cursor.line, 0)..end, &indent)?;
        vi.set_cursor(Pos::new(cursor.line, col));
        let start = self.start.pos();
        if start.line == cursor.line && start.col > 0 {
            self.start.set(Pos::new(start.line, (start.col + indent.len()).saturating_sub(end.col)));
        }
        self.overwritten.clear();
        Ok(())
    }

    pub(super) fn type_register(&mut self) -> Result<()> {
        let vi = self.vi;
        let mut key = vi.raw_key()?;
        let is_literal = ['R', 'O', 'P'].map(Key::control).contains(&key);
        if is_literal {
            key = vi.raw_key()?;
        }
        vi.unread(&[key], false)?;
        let register = match vi.read_register_name() {
            Ok('.') => return self.type_last_text(),
            Ok(name) => vi.read_register(name)?,
            Err(Error::Beep) => None,
            Err(error) => return Err(error),
        };
        let Some(register) = register else { return self.ring() };
        if !is_literal {
            return vi.unread(&decode(&register.text), false);
        }
        let quoted = |line| keys_that_type(line).chain([Key::ENTER]);
        let keys: Vec<_> = register.text.split('\n').flat_map(quoted).collect();
        vi.unread(&keys[..keys.len() - 1], false)
    }

    pub(super) fn type_last_text(&mut self) -> Result<()> {
        let keys = self.vi.session.keys.insert.last_keys.borrow().clone();
        if keys.is_empty() {
            fail!("E29: No inserted text yet");
        }
        self.vi.unread(&keys, false)
    }

    /// Types the character that is in the cursor's column in the line above or below.
    pub(super) fn copy_from_line(&mut self, distance: isize) -> Result<()> {
        let (vi, cursor) = (self.vi, self.vi.cursor());
        let line = cursor.line.checked_add_signed(distance).filter(|line| *line < vi.lines().count());
        let found = line.and_then(|line| {
            let glyph = vi.buffer().glyph_at_column(line, self.column(cursor), vi.text_metrics());
            vi.lines().char_at(Pos::new(line, glyph.col))
        });
        match found {
            Some(c) => self.type_literally(&c.to_string()),
            None => self.ring(),
        }
    }
}
