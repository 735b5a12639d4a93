//! Normal mode's changes that take no motion.

use super::Command;
use crate::insert::Entry;
use crate::keys::Key;
use crate::motions::{Step, Walker};
use crate::operators::{Case, Operator, Placement, Region, check_size};
use crate::{Error, Lines, Opt, Pos, Result, Vi, fail};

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
        self.set_cursor(place(&self.lines(), self.cursor()));
        self.remember(command);
        self.insert(Entry { count: command.times(), replaces: command.name.ends_with('R'), ..Entry::default() })
    }

    pub(super) fn insert_where_left(&self, command: &mut Command) -> Result<()> {
        command.keys = vec![Key::of('i')];
        self.insert_at(command, |lines, cursor| self.buffer().mark('^').map_or(cursor, |pos| lines.clamp(pos)))
    }

    pub(super) fn open_line(&self, command: &Command, side: Side) -> Result<()> {
        let (indents, line, has_fresh_indent) = (self.indents(), self.cursor().line, self.flag(Opt::AutoIndent));
        let commands = self.buffer().indents_as_typed().then(|| self.buffer().commands());
        let indent = match commands.and_then(|it| it.opened_line(&self.lines().text, line, side != Side::After)) {
            Some(indent) => indent,
            None => indents.blanks(0..if has_fresh_indent { indents.width(&self.lines(), line) } else { 0 })?,
        };
        let line = line + usize::from(side == Side::After);
        self.replace_lines(line..line, &format!("{indent}\n"))?;
        self.set_cursor(Pos::new(line, indent.len()));
        self.remember(command);
        self.insert(Entry { count: command.times(), opens_lines: true, has_fresh_indent, ..Entry::default() })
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

    pub(super) fn replace_characters(&self, command: &Command) -> Result<()> {
        let (cursor, count, with) = (self.cursor(), command.times(), command.char()?);
        let (end, _) = Some(self.characters_ahead(count)?).filter(|(_, taken)| *taken == count).ok_or(Error::Beep)?;
        let is_quoted = command.argument.chars().count() > 1;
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
        let text = if with == '\n' { '\0' } else { with }.to_string().repeat(count);
        self.replace(cursor..end, &text)?;
        let last = Pos::new(cursor.line, cursor.col + text.len() - with.len_utf8());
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
        self.remember(command);
        let Some(register) = self.register_to_put(command.register)? else {
            self.note_empty_step();
            if self.window().visual.get().is_some() {
                self.operate_on_selection(
                    Operator::Delete,
                    &mut Command { keys: vec![Key::of('d')], register: keeps, ..Command::default() },
                )?;
            }
            fail!("E353: Nothing in register {name}");
        };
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
        self.put_over_selection(&register, how, keeps)
    }
}
