//! Recording keys into a register, and running one.

use std::cell::Cell;

use super::Command;
use crate::keys::{Key, decode, encode};
use crate::registers::Register;
use crate::{Dict, Error, Result, Vi, fail};

/// Of a session.
#[derive(Default)]
pub(crate) struct State {
    /// What `@@` runs.
    last_run: Cell<Option<char>>,
    /// What `Q` runs.
    pub(crate) last_recorded: Cell<Option<char>>,
    pub(crate) running: Cell<Option<char>>,
    /// The length of the recording before the current command, if that began with a typed key.
    recorded_before: Cell<Option<usize>>,
}

impl Vi<'_> {
    fn macros(&self) -> &State {
        &self.session.keys.normal.macros
    }

    /// Notes where a command starts, since the keys that end a recording are no part of it.
    pub(super) fn note_recording_length(&self) {
        let length = self.session.keys.recording.borrow().as_ref().map(|(_, keys)| keys.len());
        self.macros().recorded_before.set(length.filter(|_| !self.has_untyped_key()));
    }

    pub(super) fn toggle_recording(&self, command: &mut Command) -> Result<()> {
        if self.session.recording().is_some() {
            return self.end_recording();
        }
        match self.further_key(command)?.char() {
            Some(name) if name.is_ascii_alphanumeric() || name == '"' => {
                self.session.keys.recording.replace(Some((name, Vec::new())));
                self.fire("RecordingEnter", &self.buffer())
            }
            Some(name @ (':' | '/' | '?')) => self.open_command_window(name),
            _ => Err(Error::Beep),
        }
    }

    fn end_recording(&self) -> Result<()> {
        let Some((name, mut keys)) = self.session.keys.recording.borrow().clone() else { return Ok(()) };
        match self.macros().recorded_before.get() {
            Some(length) => keys.truncate(length),
            None => drop(keys.pop_if(|_| !self.is_scripted())),
        }
        keys.pop_if(|key| *key == Key::control('O') && self.local().resume.get().is_some());
        let text = encode(&keys);
        let event = Dict::default();
        event.set("regname", name.to_string().into());
        event.set("regcontents", text.as_str().into());
        // Its autocommands still find the recording going on.
        let fired = self.fire_with_details("RecordingLeave", event);
        self.session.keys.recording.take();
        self.macros().last_recorded.set(Some(name));
        self.write_register(name, Register::chars(text)).and(fired)
    }

    /// The register that `@` and `:@` run for a name, which makes it the one that `@@` runs.
    pub(crate) fn macro_named(&self, name: char) -> Result<char> {
        let last_run = &self.macros().last_run;
        let Some(name) = Some(name).filter(|name| *name != '@').or(last_run.get()) else {
            fail!("E748: No previously used register");
        };
        if !crate::registers::is_readable(name) || matches!(name, '%' | '#') {
            fail!("E354: Invalid register name: '{name}'");
        }
        last_run.set(Some(name));
        Ok(name)
    }

    /// `Q`.
    pub(super) fn run_last_recording(&self, count: usize) -> Result<()> {
        let Some(name) = self.macros().last_recorded.get() else { fail!("E354: Invalid register name: '^@'") };
        self.run_macro(name, count)
    }

    /// `@`.
    pub(super) fn run_macro(&self, name: char, count: usize) -> Result<()> {
        if name == '=' {
            self.read_expression()?;
        }
        let name = self.macro_named(name)?;
        let Some(register) = self.read_register(name)? else {
            return Err(if matches!(name, ':' | '.') { crate::registers::empty_error(name) } else { Error::Beep });
        };
        if name == ':' {
            self.end_visual();
            return (0..count).try_for_each(|_| self.yield_point().and_then(|()| self.execute(&register.text)));
        }
        // After `CTRL-O`, all of the macro is the one command.
        if self.local().resume.take().is_some() {
            self.unread(&[Key::of('i')], false)?;
        }
        self.macros().running.set(Some(name));
        self.unread_rounds(decode(&register.text).into(), count)
    }
}
