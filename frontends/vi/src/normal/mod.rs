//! Normal mode, with the operator-pending and visual modes that it leads to.

mod changes;
mod command;
mod describing;
mod exclusive;
pub(crate) mod history;
mod jumps;
mod lookup;
mod macros;
mod marks;
mod pending;
mod repeat;
mod select;
mod table;
#[cfg(test)]
mod tests;
mod virtual_edit;
mod visual;

use std::cell::Cell;

pub(crate) use command::Command;
pub(crate) use jumps::{Place, Places};
pub(crate) use marks::MAX_COLUMN;
use select::Style;
pub(crate) use virtual_edit::VirtualPos;
pub(crate) use visual::Extent;

use crate::cell::RefCell;
use crate::keys::{Key, Mode};
use crate::messages::Kind;
use crate::motions::{self, LastFind, Motion, Mover, Origin};
use crate::operators::{Case, Operator};
use crate::{Error, Opt, Pos, Result, Shape, Vi, fail, objects, ordinary};

const MOTION_TRIES: usize = 3;

/// Of a session.
#[derive(Default)]
pub(crate) struct State {
    pub(crate) last_find: Cell<Option<LastFind>>,
    pub(crate) history: history::History,
    pub(crate) macros: macros::State,
    select: select::State,
    /// What `.` repeats.
    last_change: RefCell<Option<repeat::LastChange>>,
    /// The count of the last whole command.
    last_count: Cell<usize>,
    /// Of the selection that an operator was last given, for a count before `v`.
    last_extent: Cell<Option<Extent>>,
    /// The `v`, `V` or `CTRL-V` typed after the pending operator.
    forced_shape: Cell<Option<Shape>>,
    /// The selection's other end with its offset, which holds while the view's anchor is at that position.
    anchor: Cell<VirtualPos>,
    /// Where the last motion left the cursor, if that is one past its target to make an exclusive selection.
    stepped_past: Cell<Option<Pos>>,
}

/// The window, the cursor and the count of changes, when they were last looked at.
pub(crate) type Sighting = (i64, Pos, i64, u64);

impl Vi<'_> {
    /// Reads and runs one command, or goes back to insert mode if that is due.
    pub(crate) fn normal_command(&self) -> Result<()> {
        let result = self.resume_insert().unwrap_or_else(|| self.next_command(false));
        let state = &self.session.keys.normal;
        if result.is_err() || !self.has_untyped_key() {
            state.macros.running.take();
        }
        if self.window().visual.get().is_none() {
            state.select.style.take();
        }
        self.session.keys.pending.borrow_mut().clear();
        self.set_mode(self.resting_mode());
        self.settle();
        self.settle_view();
        self.window().keys.revealed.set(self.sighting());
        result
    }

    fn resting_mode(&self) -> Mode {
        if self.local().resume.get().is_some() { Mode::NormalOnce } else { Mode::Normal }
    }

    /// Whether 'cpoptions' has a flag.
    pub(crate) fn is_vi_compatible(&self, flag: char) -> bool {
        self.string(Opt::CpOptions).contains(flag)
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
        let state = &self.session.keys.normal;
        let variables = &self.session.keys.variables;
        // A mapping's expression may ask for these before the command has begun.
        variables.previous_count.set(state.last_count.get());
        variables.count.take();
        variables.register.take();
        self.note_recording_length();
        let mut key = self.mapped_key(self.resting_mode(), false)?;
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
        let is_typed = self.key_was_typed();
        let style = state.select.style.get();
        if self.session.is_selecting() {
            let Some(translated) = self.translate_select_key(key, &mut command)? else { return Ok(()) };
            key = translated;
        }
        let running = state.macros.running.get();
        let result = self.read_command(&mut command, key).and_then(|()| self.dispatch(&mut command));
        if is_typed && result.is_ok() && command.operator.is_none() {
            self.open_folds_for_key(&command.name);
        }
        // A `:normal` within a macro does not end the macro.
        state.macros.running.update(|now| now.or(running));
        state.last_count.set(command.count.unwrap_or(0));
        variables.register.take();
        if style == Style::VisualOnce && state.select.style.get() == style {
            state.select.style.set(Style::Select);
        }
        result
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
        } else if !is_visual && let Some(result) = self.press_in_listing(name) {
            return result;
        } else if let Some(action) = table::named(name, is_visual) {
            return action(self, command);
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
            None => {
                let message = format!("E319: Not supported: {}", crate::keys::notation(&command.keys));
                if table::is_missing(&command.name) {
                    return Err(Error::new(message));
                }
                // A key that means nothing in Neovim either must not end a script, since there it only beeps.
                self.say(Kind::Error, &message);
                Err(Error::Beep)
            }
        }
    }

    /// Others run during a long motion. If they change the text, its end is a place in the old one, so it starts again.
    fn follow(&self, mover: Mover, command: &Command) -> Result<Motion> {
        let mut tries = 0;
        loop {
            let lines = self.lines();
            let buffer = self.buffer();
            let tick = buffer.tick();
            let (at, anchor) = self.inclusive_ends(&lines, command);
            let motion = mover(&Origin { vi: self, lines: &lines, at, anchor, command, count: command.times() })?;
            let motion = anchor.map_or(motion, |anchor| self.past_last_character(&lines, motion, anchor, command));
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
        self.end_visual_at_start();
        let Some(line) = self.read_command_line(":", &range)? else {
            return if command.operator.is_some() { Err(Error::Beep) } else { Ok(()) };
        };
        command.keys.push(Key::control('U'));
        command.add_line(&line);
        self.run_command_line(line)
    }

    /// `gQ`: command lines one after another, until `:visual` or one that is given up.
    fn ex_mode(&self) -> Result<()> {
        self.say(Kind::Echo, "Entering Ex mode.  Type \"visual\" to go to Normal mode.");
        while let Some(line) = self.read_command_line(":", "")? {
            if line.trim().len() > 1 && "visual".starts_with(line.trim()) || self.session.has_ended() {
                break;
            }
            self.recover(self.run_command_line(line));
        }
        Ok(())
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
