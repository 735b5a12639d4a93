//! Doing things again: `.` and macros. Both type keys.

use super::Command;
use crate::keys::{Key, decode, encode};
use crate::registers::Register;
use crate::{Error, Result, Vi, fail};

impl Vi<'_> {
    /// Makes a command the one that `.` repeats.
    pub(crate) fn remember(&self, command: &Command) {
        self.session.keys.normal.last_change.replace(Some(command.clone()));
    }

    /// Adds what was typed in insert mode to the command that began it.
    pub(crate) fn remember_typing(&self, keys: &[Key]) {
        if let Some(command) = &mut *self.session.keys.normal.last_change.borrow_mut() {
            command.keys.extend(keys.iter().chain([&Key::ESCAPE]));
        }
    }

    pub(super) fn repeat_change(&self, dot: &Command) -> Result<()> {
        let last = self.session.keys.normal.last_change.borrow().clone().ok_or(Error::Beep)?;
        let mut prefix = match last.register.or(dot.register) {
            // Repeating `"1p` goes through the older deletes.
            Some(number @ '1'..='8') if last.register.is_some() => format!("\"{}", char::from(number as u8 + 1)),
            Some('=') => "\"=\r".into(),
            Some(name) => format!("\"{name}"),
            None => String::new(),
        };
        prefix.extend(dot.count.filter(|_| last.extent.is_none()).or(last.count).map(|count| count.to_string()));
        self.unread(&last.keys, false)?;
        self.unread(&decode(&prefix), false)?;
        if let Some(extent) = last.extent {
            self.select_extent(extent);
            self.local().repeated_extent.set(last.extent);
        }
        self.task.check_depth()?;
        self.next_command(true)
    }

    pub(super) fn toggle_recording(&self, command: &mut Command) -> Result<()> {
        let recording = &self.session.keys.recording;
        if let Some((name, mut keys)) = recording.take() {
            keys.pop_if(|key| *key == Key::of('q'));
            return self.write_register(name, Register::chars(encode(&keys)));
        }
        match self.further_key(command)?.char() {
            Some(name) if name.is_ascii_alphanumeric() || name == '"' => {
                drop(recording.replace(Some((name, Vec::new()))))
            }
            Some(name @ (':' | '/' | '?')) => fail!("E319: Not supported: q{name}"),
            _ => return Err(Error::Beep),
        }
        Ok(())
    }

    /// The register that `@` and `:@` run for a name, which makes it the one that `@@` runs.
    pub(crate) fn macro_named(&self, name: char) -> Result<char> {
        let last_macro = &self.session.keys.normal.last_macro;
        let Some(name) = Some(name).filter(|name| *name != '@').or(last_macro.get()) else {
            fail!("E748: No previously used register");
        };
        if !crate::registers::is_readable(name) || matches!(name, '%' | '#') {
            fail!("E354: Invalid register name: '{name}'");
        }
        last_macro.set(Some(name));
        Ok(name)
    }

    pub(super) fn run_macro(&self, name: char, count: usize) -> Result<()> {
        let name = self.macro_named(name)?;
        if name == '=' {
            self.read_expression()?;
        }
        match (name, self.read_register(name)?) {
            (':', None) => fail!("E30: No previous command line"),
            (':', Some(line)) => {
                self.end_visual();
                (0..count).try_for_each(|_| self.yield_point().and_then(|()| self.execute(&line.text)))
            }
            (_, None) => Err(Error::Beep),
            (_, Some(register)) => {
                // After `CTRL-O`, all of the macro is the one command.
                if self.local().resume.take().is_some() {
                    self.unread(&[Key::of('i')], false)?;
                }
                self.unread_rounds(decode(&register.text).into(), count)
            }
        }
    }
}
