//! `.`, which types the keys of the last change again.

use std::rc::Rc;

use super::Command;
use crate::keys::{Key, decode};
use crate::{Error, Result, Vi};

#[derive(Clone)]
pub(super) struct LastChange {
    command: Rc<Command>,
    /// The one before it, which `.` repeats from within insert mode.
    previous: Option<Rc<Command>>,
    /// It ended with typing in insert mode.
    is_typing: bool,
    /// The address of the task that made it.
    task: usize,
}

impl Vi<'_> {
    fn task_address(&self) -> usize {
        std::ptr::from_ref(self.task).addr()
    }

    /// Makes a command the one that `.` repeats.
    pub(crate) fn remember(&self, command: &Command) {
        let last_change = &self.session.keys.normal.last_change;
        let previous = last_change.take().map(|change| change.command);
        last_change.replace(Some(LastChange {
            command: Rc::new(command.clone()),
            previous,
            is_typing: false,
            task: self.task_address(),
        }));
    }

    /// Adds what was typed in insert mode to the command that began it.
    pub(crate) fn remember_typing(&self, keys: &[Key]) {
        if let Some(change) = &mut *self.session.keys.normal.last_change.borrow_mut() {
            Rc::make_mut(&mut change.command).keys.extend(keys.iter().chain([&Key::ESCAPE]));
            change.is_typing = true;
        }
    }

    /// Runs a function or an autocommand, whose changes `.` does not repeat. What the user changes meanwhile counts.
    pub(crate) fn keeping_last_change<T>(&self, work: impl FnOnce() -> T) -> T {
        let last_change = &self.session.keys.normal.last_change;
        let kept = last_change.borrow().clone();
        let result = work();
        if last_change.borrow().as_ref().is_some_and(|change| change.task == self.task_address()) {
            last_change.replace(kept);
        }
        result
    }

    pub(super) fn repeat_change(&self, dot: &Command) -> Result<()> {
        let change = self.session.keys.normal.last_change.borrow().clone().ok_or(Error::Beep)?;
        // After `CTRL-O`, the last change is the insert that is going on.
        let resume = self.local().resume.get();
        let last = change.previous.filter(|_| resume.is_some() && change.is_typing).unwrap_or(change.command);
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
        let result = self.next_command(true);
        self.local().resume.update(|now| now.or(resume));
        result
    }
}
