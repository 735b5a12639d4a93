//! Normal mode, with the operator-pending and visual modes that it leads to.

mod changes;
mod command;
pub(crate) mod history;
mod jumps;
mod repeat;
mod scroll;
mod table;
#[cfg(test)]
mod tests;
mod visual;

use std::cell::Cell;

pub(crate) use command::Command;
pub(crate) use jumps::{Place, Places};
pub(crate) use visual::Extent;

use crate::cell::RefCell;
use crate::keys::{Key, Mode};
use crate::motions::{self, LastFind, Motion, Mover, Origin};
use crate::operators::{Case, Operator};
use crate::{Error, Opt, Pos, Result, Vi, fail, objects, ordinary};

const MOTION_TRIES: usize = 3;

/// Of a session.
#[derive(Default)]
pub(crate) struct State {
    pub(crate) last_find: Cell<Option<LastFind>>,
    pub(crate) history: history::History,
    /// What `.` repeats.
    last_change: RefCell<Option<Command>>,
    last_macro: Cell<Option<char>>,
    /// Of the selection that an operator was last given, for a count before `v`.
    last_extent: Cell<Option<Extent>>,
}

/// The window, the cursor and the count of changes, when they were last looked at.
pub(crate) type Sighting = (i64, Pos, i64, u64);

impl Vi<'_> {
    /// Reads and runs one command, or goes back to insert mode if that is due.
    pub(crate) fn normal_command(&self) -> Result<()> {
        let result = self.resume_insert().unwrap_or_else(|| self.next_command(false));
        self.session.keys.pending.borrow_mut().clear();
        self.set_mode(self.resting_mode());
        self.settle();
        self.window().reveal_cursor(&self.editor);
        self.window().keys.revealed.set(self.sighting());
        result
    }

    fn resting_mode(&self) -> Mode {
        if self.local().resume.get().is_some() { Mode::NormalOnce } else { Mode::Normal }
    }

    /// Moves the cursor off the end of its line where it may not rest.
    fn settle(&self) {
        let window = self.window();
        let (lines, wanted) = (window.buffer().lines(), window.wanted_column.get());
        let cursor = window.cursor_in(&lines);
        let resting = self.resting(&lines, cursor);
        if resting != cursor && !self.session.rests_in_insert_mode() {
            window.set_cursor(resting);
            window.wanted_column.set(wanted);
        }
    }

    fn next_command(&self, is_replayed: bool) -> Result<()> {
        let key = self.mapped_key(self.resting_mode(), false)?;
        if ordinary::takes(self, key) {
            return if ordinary::is_typing(key) { self.insert_from(key) } else { ordinary::press(self, key) };
        } else if key == Key::IGNORE || !is_replayed && self.takes_as_typing(key)? {
            return Ok(());
        }
        // Others may have changed the text or moved the cursor while this waited.
        self.settle();
        if self.window().keys.revealed.get() != self.sighting() {
            self.window().reveal_cursor(&self.editor);
        }
        let mut command = Command { is_replayed, ..Command::default() };
        self.read_command(&mut command, key)?;
        self.dispatch(&mut command)
    }

    fn dispatch(&self, command: &mut Command) -> Result<()> {
        let (name, is_visual) = (command.name.as_str(), self.window().visual.get().is_some());
        let tilde = (name == "~" && self.flag(Opt::TildeOp)).then_some(Operator::Case(Case::Swap));
        if let Some(operator) = Operator::named(name, is_visual).or(tilde) {
            return if is_visual {
                self.operate_on_selection(operator, command)
            } else {
                self.await_motion(operator, command)
            };
        } else if let Some(action) = table::named(name, is_visual) {
            return action(self, command);
        } else if !is_visual && let Some(result) = self.press_in_listing(name) {
            return result;
        }
        let motion = self.follow(self.mover(command)?, command)?;
        self.go(motion);
        Ok(())
    }

    fn mover(&self, command: &Command) -> Result<Mover> {
        match motions::named(&command.name).or_else(|| objects::named(&command.name)) {
            Some(mover) => Ok(mover),
            // Giving up a command, or giving an operator one that is no motion, is no error.
            None if command.name.ends_with("<Esc>") || command.name.ends_with("<C-C>") => Err(Error::Beep),
            None if table::named(&command.name, false).is_some() || Operator::named(&command.name, true).is_some() => {
                Err(Error::Beep)
            }
            None => fail!("E319: Not supported: {}", crate::keys::notation(&command.keys)),
        }
    }

    /// Others run during a long motion. If they change the text, its end is a place in the old one, so it starts again.
    fn follow(&self, mover: Mover, command: &Command) -> Result<Motion> {
        let mut tries = 0;
        loop {
            let (lines, window) = (self.lines(), self.window());
            let (buffer, anchor) = (window.buffer(), window.visual.get().map(|_| window.anchor()));
            let (at, count, tick) = (window.cursor_in(&lines), command.times(), buffer.tick());
            let motion = mover(&Origin { vi: self, lines: &lines, at, anchor, command, count })?;
            tries += 1;
            if self.buffer().id == buffer.id && buffer.tick() == tick {
                return Ok(motion);
            } else if tries == MOTION_TRIES {
                // A cursor that is a little off does no harm, but a deletion would.
                return match command.operator {
                    None => Ok(motion),
                    Some(_) => fail!("E787: Buffer changed unexpectedly: it was edited during each try of the motion"),
                };
            }
        }
    }

    fn await_motion(&self, operator: Operator, command: &mut Command) -> Result<()> {
        let name = std::mem::take(&mut command.name);
        command.operator = Some(operator);
        self.session.keys.variables.operator.replace(name.clone());
        loop {
            let key = self.mapped_key(Mode::Pending, false)?;
            if key != Key::IGNORE {
                self.read_command(command, key)?;
                match visual::shape_named(&command.name) {
                    Some(shape) => command.force = Some(shape),
                    None => break,
                }
            }
        }
        self.set_mode(self.resting_mode());
        // An operator that is typed twice takes the line, but a second `gc` is the text object.
        let is_doubled = command.name == name && operator != Operator::Comment;
        if is_doubled || command.name.len() == 1 && name.ends_with(&command.name) {
            command.name = "_".into();
        }
        match command.name.as_str() {
            "<Esc>" | "<C-C>" => Ok(()),
            ":" | "<Cmd>" => self.operate_by_ex_command(operator, command),
            _ => self.operate_by_motion(operator, command),
        }
    }

    fn operate_by_motion(&self, operator: Operator, command: &mut Command) -> Result<()> {
        command.operator = Some(operator);
        let motion = self.follow(self.mover(command)?, command)?;
        let region = self.region_of(self.cursor(), motion, operator, command.force);
        if motion.is_jump {
            self.note_jump();
        }
        self.operate(operator, &region, command)
    }

    /// An Ex command serves as a motion by moving the cursor, or by making a selection.
    fn operate_by_ex_command(&self, operator: Operator, command: &mut Command) -> Result<()> {
        let (buffer, origin) = (self.buffer(), self.cursor());
        self.ex_command(command)?;
        let region = match self.window().visual.get() {
            _ if self.buffer().id != buffer.id => return Err(Error::Beep),
            Some(shape) => self.selected_region(command.force.unwrap_or(shape), operator, None),
            None => self.region_of(origin, Motion::exclusive(self.cursor()), operator, command.force),
        };
        self.end_visual();
        self.operate(operator, &crate::operators::Region { is_visual: false, ..region }, command)
    }

    /// `:` and `<Cmd>`.
    fn ex_command(&self, command: &mut Command) -> Result<()> {
        if command.name == "<Cmd>" {
            return self.execute(&self.read_mapped_command(command)?);
        }
        let range = match (self.window().visual.get(), command.count) {
            (Some(_), _) => "'<,'>".into(),
            (None, Some(1)) => ".".into(),
            (None, Some(count)) => format!(".,.+{}", count - 1),
            (None, None) => String::new(),
        };
        self.end_visual();
        let Some(line) = self.read_command_line(":", &range)? else {
            return if command.operator.is_some() { Err(Error::Beep) } else { Ok(()) };
        };
        command.keys.push(Key::control('U'));
        command.add_line(&line);
        self.run_command_line(line)
    }

    pub(crate) fn sighting(&self) -> Sighting {
        let (window, buffer) = (self.window(), self.buffer());
        (window.id, window.cursor(), buffer.number, buffer.tick())
    }

    /// Fires the event for a moved cursor and the one for a changed text, where they apply.
    pub(crate) fn fire_changes(&self, seen: &mut Sighting, [moved, changed]: [&str; 2]) -> Result<()> {
        let (window, cursor, buffer, tick) = std::mem::replace(seen, self.sighting());
        if (window, cursor) != (seen.0, seen.1) {
            self.fire(moved, &self.buffer())?;
        }
        if buffer == seen.2 && tick != seen.3 { self.fire(changed, &self.buffer()) } else { Ok(()) }
    }
}
