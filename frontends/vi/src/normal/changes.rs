//! Normal mode's changes that take no motion.

use std::ops::Range;

use super::{Command, VirtualPos};
use crate::insert::Entry;
use crate::keys::{Key, decode};
use crate::motions::{Step, Walker};
use crate::operators::{Case, Operator, Placement, Region, check_size};
use crate::{Error, Lines, Opt, Pos, Result, Vi, registers};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Before,
    After,
}

impl Vi<'_> {
    /// A key that stands for an operator and a motion.
    pub(super) fn abbreviate(&self, command: &mut Command, operator: Operator, motion: &str) -> Result<()> {
        command.name = motion.into();
        self.operate_by_motion(operator, command)
    }

    pub(super) fn insert_at(&self, command: &Command, place: impl FnOnce(&Lines, Pos) -> Pos) -> Result<()> {
        self.check_modifiable()?;
        let cursor = self.window().virtual_cursor();
        match command.name.as_str() {
            "a" if self.step_virtually(true) => {}
            "i" | "<Insert>" | "R" | "gR" => self.set_virtual_cursor(cursor),
            _ => self.set_cursor(place(&self.lines(), cursor.pos)),
        }
        self.remember(command);
        let replaces = command.name.ends_with('R');
        self.insert(Entry { count: command.times(), replaces, is_virtual: command.name == "gR", ..Entry::default() })
    }

    pub(super) fn insert_where_left(&self, command: &mut Command) -> Result<()> {
        command.keys = vec![Key::of('i')];
        command.name = "i".into();
        if let Some((_, left)) = self.find_virtual_mark('^') {
            let pos = self.lines().clamp(left.pos);
            let offset = left.offset + if pos == self.lines().end_of(pos.line) { left.pos.col - pos.col } else { 0 };
            self.set_virtual_cursor(VirtualPos { pos, offset });
        }
        self.insert_at(command, |_, cursor| cursor)
    }

    pub(super) fn open_line(&self, command: &Command, side: Side) -> Result<()> {
        self.go_to_edge_of_fold(side == Side::After);
        let entry = self.start_line(side == Side::Before)?;
        self.remember(command);
        self.insert(Entry { count: command.times(), ..entry })
    }

    /// `gr`, which types its character in virtual replace mode.
    pub(super) fn replace_cells(&self, command: &Command) -> Result<()> {
        self.check_modifiable()?;
        let with = command.char()?;
        let quote = (with.is_ascii_control() && (command.is_quoted() || with != '\t')).then_some(Key::control('V'));
        self.unread(&Vec::from_iter(quote.into_iter().chain([Key::of(with), Key::ESCAPE])), false)?;
        self.remember(command);
        let typed = self.insert(Entry { count: command.times(), replaces: true, is_virtual: true, ..Entry::default() });
        self.remember(command);
        typed
    }

    /// Up to `count` characters on from the cursor within its line, and how many there were.
    fn characters_ahead(&self, count: usize) -> Result<(Pos, usize)> {
        let lines = self.lines();
        let (mut walker, mut taken) = (Walker::new(self, &lines, self.cursor()), 0);
        while taken < count && walker.char().is_some() && walker.forward()? != Step::Stuck {
            taken += 1;
        }
        Ok((walker.pos(), taken))
    }

    /// Under 'virtualedit', turns the empty space that `r` is about to replace into spaces.
    fn fill_cells_ahead(&self, count: usize) -> Result<()> {
        let window = self.window();
        if !window.is_virtual() {
            return Ok(());
        }
        let cursor = window.virtual_cursor();
        let column = self.buffer().cells_at(cursor, true).start;
        self.fill_to_column(cursor.pos.line, column + count, true)?;
        self.fill_to_column(cursor.pos.line, column, true).map(|pos| self.set_cursor(pos))
    }

    /// For each character of a range within a line, the one below it or above it, or else itself.
    fn characters_beside(&self, range: Range<Pos>, below: bool) -> String {
        let lines = self.lines();
        let buffer = self.buffer();
        let other_line =
            range.start.line.checked_add_signed(if below { 1 } else { -1 }).filter(|it| *it < lines.count());
        let places = std::iter::successors(Some(range.start), |pos| lines.right(*pos));
        let copy = |pos: Pos| {
            let other =
                other_line.map(|line| buffer.virtual_pos_at(line, buffer.cells_at(pos.into(), false).start).pos);
            let source = other.filter(|other| lines.char_at(*other).is_some()).unwrap_or(pos);
            lines.slice(source..lines.right(source).unwrap_or(source))
        };
        places.take_while(|pos| *pos < range.end).map(copy).collect()
    }

    pub(super) fn replace_characters(&self, command: &Command) -> Result<()> {
        let count = command.times();
        let with = command.char()?;
        self.fill_cells_ahead(count)?;
        let cursor = self.cursor();
        let (end, _) = Some(self.characters_ahead(count)?).filter(|(_, taken)| *taken == count).ok_or(Error::Beep)?;
        let is_quoted = command.is_quoted();
        self.remember(command);
        if !is_quoted && (matches!(with, '\r' | '\n') || with == '\t' && self.flag(Opt::ExpandTab)) {
            self.replace(cursor..end, "")?;
            self.set_cursor(cursor);
            self.unread(&[Key::of(with), Key::ESCAPE], false)?;
            let typed = self.insert(Entry { count: if with == '\t' { count } else { 1 }, ..Entry::default() });
            self.remember(command);
            return typed;
        }
        check_size(with.len_utf8(), count)?;
        let text = match with {
            '\x05' | '\x19' if !is_quoted => self.characters_beside(cursor..end, with == '\x05'),
            '\n' => "\0".repeat(count),
            _ => with.to_string().repeat(count),
        };
        self.replace(cursor..end, &text)?;
        let last = self.lines().left(Pos::new(cursor.line, cursor.col + text.len())).unwrap_or(cursor);
        self.mark_span(cursor, last);
        self.set_cursor(last);
        Ok(())
    }

    pub(super) fn swap_case(&self, command: &Command) -> Result<()> {
        let (start, (end, taken)) = (self.cursor(), self.characters_ahead(command.times())?);
        if taken == 0 {
            return Err(Error::Beep);
        }
        self.remember(command);
        self.change_case(&Region { start, end, ..Region::default() }, Case::Swap)?;
        let (end, _) = self.characters_ahead(taken)?;
        self.set_cursor(end);
        Ok(())
    }

    pub(super) fn join(&self, command: &mut Command) -> Result<()> {
        let (line, wanted) = (self.cursor().line, command.times().max(2));
        let count = wanted.min(self.lines().count() - line);
        if count < 2 && wanted == 2 {
            return Err(Error::Beep);
        }
        command.count = Some(count);
        self.remember(command);
        self.join_lines(line..line + count, command.name == "J")
    }

    pub(super) fn add(&self, command: &Command) -> Result<()> {
        self.remember(command);
        self.add_at_cursor(command.times() as u64, command.name == "<C-X>")
    }

    pub(super) fn put_register(&self, command: &Command, side: Side) -> Result<()> {
        let (name, keeps) = (command.register.unwrap_or('"'), (command.name == "P").then_some('_'));
        self.check_modifiable()?;
        self.remember(command);
        let Some(mut register) = self.register_to_put(command.register)? else {
            self.note_empty_step();
            self.mark_span(self.cursor(), self.cursor());
            if self.window().visual.get().is_some() {
                self.operate_on_selection(
                    Operator::Delete,
                    &mut Command { keys: vec![Key::of('d')], register: keeps, ..Command::default() },
                )?;
            }
            return Err(registers::empty_error(name));
        };
        if name == '.' && self.window().visual.get().is_none() {
            // It holds keys, which may erase or indent as well as type.
            let start = format!("{}{}", command.times(), if side == Side::After { 'a' } else { 'i' });
            return self.unread(&decode(&[&start, &register.text, "\x1b"].concat()), false);
        } else if command.name.starts_with('z') {
            // A block without a width gets no trailing spaces.
            register.width = 0;
        }
        let register = if command.name.starts_with(['[', ']']) { self.reindented(register)? } else { register };
        let how =
            Placement { count: command.times(), after: side == Side::After, follow: command.name.starts_with('g') };
        if let Some(shape) = self.window().visual.get() {
            // As in Vim, `.` then deletes as much as this did.
            self.remember(&Command {
                keys: vec![Key::of('d')],
                extent: Some(self.extent(shape)),
                ..Command::default()
            });
        }
        self.put_over_selection(&register, how, keeps)?;
        self.auto_format()
    }
}
