//! Operator-pending mode: what an operator is given to work on.

use super::{Command, visual};
use crate::keys::{Key, Mode};
use crate::motions::Motion;
use crate::operators::{Operator, Region};
use crate::{Error, Result, Shape, Vi};

impl Vi<'_> {
    pub(super) fn await_motion(&self, operator: Operator, command: &mut Command) -> Result<()> {
        if operator == Operator::Fold {
            self.check_may_fold()?;
        }
        let name = std::mem::take(&mut command.name);
        let forced_shape = &self.session.keys.normal.forced_shape;
        command.operator = Some(operator);
        self.session.keys.variables.operator.replace(name.clone());
        loop {
            forced_shape.set(command.force);
            let key = self.mapped_key(Mode::Pending, false)?;
            if key != Key::IGNORE {
                self.read_command(command, key)?;
                match visual::shape_named(&command.name) {
                    Some(shape) => command.force = Some(shape),
                    None => break,
                }
            }
        }
        // An operator that is typed twice takes the line, but a second `gc` is the text object.
        let is_doubled = command.name == name && operator != Operator::Comment;
        if is_doubled || command.name.len() == 1 && name.ends_with(&command.name) {
            command.name = "_".into();
        }
        match command.name.as_str() {
            "<Esc>" | "<C-C>" | "<Ignore>" => Ok(()),
            ":" | "<Cmd>" => self.operate_by_command(operator, command, |command| self.ex_command(command)),
            "gv" => self.operate_by_command(operator, command, |_| self.reselect()),
            _ => self.operate_by_motion(operator, command),
        }
    }

    pub(super) fn operate_by_motion(&self, operator: Operator, command: &mut Command) -> Result<()> {
        command.operator = Some(operator);
        let motion = self.follow(self.mover(command)?, command)?;
        let region = self.region_of(self.window().virtual_cursor(), motion, operator, command.force);
        if motion.is_jump {
            self.note_jump();
        }
        self.set_mode(self.resting_mode());
        self.operate(operator, &region, command)
    }

    /// A command serves as a motion by moving the cursor, or by making a selection.
    fn operate_by_command(
        &self,
        operator: Operator,
        command: &mut Command,
        run: impl FnOnce(&mut Command) -> Result<()>,
    ) -> Result<()> {
        let buffer = self.buffer();
        let origin = self.window().virtual_cursor();
        let wanted_column = self.wanted_column();
        run(command)?;
        let mut region = match self.window().visual.get() {
            _ if self.buffer().id != buffer.id => return Err(Error::Beep),
            Some(shape) => self.selected_region(command.force.unwrap_or(shape), operator, None),
            // The command has deleted the text that the operator started from.
            None if self.lines().clamp(origin.pos) != origin.pos => return Err(Error::Beep),
            None => self.region_of(origin, Motion::exclusive(self.cursor()), operator, command.force),
        };
        if region.shape == Shape::Lines {
            region.wanted_column = wanted_column;
        }
        self.end_visual();
        self.set_mode(self.resting_mode());
        self.operate(operator, &Region { is_visual: false, ..region }, command)
    }
}
