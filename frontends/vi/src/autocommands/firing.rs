//! Running the autocommands for an event.

use std::rc::Rc;

use super::{Action, Autocommand, known_events};
use crate::ex::{text_of, with};
use crate::{Buffer, Dict, Error, Opt, Result, Vi, fail};

/// Of autocommands within autocommands.
const DEEPEST: usize = 10;

/// One firing of an event: what `<amatch>`, `<afile>` and `<abuf>` give.
pub(crate) struct Occurrence {
    pub matched: String,
    pub file: String,
    pub buffer: i64,
    depth: usize,
}

impl Autocommand {
    /// A pattern without a slash is for the last part of a path.
    fn applies_to(&self, occurrence: &Occurrence) -> bool {
        let Occurrence { matched, file, buffer, .. } = occurrence;
        match self.buffer {
            Some(own) => own == *buffer,
            None if self.pattern.contains('/') => self.wildcards.matches(matched) || self.wildcards.matches(file),
            None => self.wildcards.matches(matched.rsplit('/').next().unwrap_or(matched)),
        }
    }
}

impl Vi<'_> {
    pub(crate) fn has_autocommands(&self, event: &str) -> bool {
        self.editor.autocommands.all.borrow().iter().any(|it| it.event == event)
    }

    /// Whether an event that happens by itself is heard now.
    fn hears(&self, event: &str) -> bool {
        // A file type is mostly set by an autocommand, so its event is heard within any.
        self.has_autocommands(event) && (event == "FileType" || !self.task.state.ex.is_unnested.get())
    }

    fn names_of(&self, buffer: &Buffer) -> (String, String) {
        (buffer.properties().path.map(|path| text_of(&path)).unwrap_or_default(), self.session.name_of(buffer))
    }

    /// Runs those for an event about a buffer. It costs next to nothing when there are none.
    /// An error in one is shown, and stops neither the others nor what caused the event.
    pub fn fire(&self, event: &str, buffer: &Rc<Buffer>) -> Result<()> {
        if !self.hears(event) {
            return Ok(());
        }
        let (full, short) = self.names_of(buffer);
        self.fire_with(event, &full, &short, buffer)
    }

    /// The same, for an event whose patterns are for something other than the buffer's name.
    pub(crate) fn fire_about(&self, event: &str, subject: &str, buffer: &Rc<Buffer>) -> Result<()> {
        if !self.hears(event) {
            return Ok(());
        }
        let file = if event == "FileType" { self.session.name_of(buffer) } else { subject.into() };
        self.fire_with(event, subject, &file, buffer)
    }

    /// Fires an event that has a `v:event`.
    pub(crate) fn fire_with_details(&self, name: &str, event: Dict) -> Result<()> {
        let outer = self.session.keys.variables.event.replace(event);
        let fired = self.fire(name, &self.buffer());
        self.session.keys.variables.event.replace(outer);
        fired
    }

    pub(crate) fn fire_with(&self, event: &str, matched: &str, file: &str, buffer: &Buffer) -> Result<()> {
        if !self.hears(event) {
            return Ok(());
        }
        self.run_all(event, None, (matched, file, buffer), |error| {
            self.report(Err(error));
            Ok(())
        })
        .map(drop)
    }

    /// For an event whose autocommands do the work in the editor's place. Returns whether there were any.
    pub(crate) fn fire_instead(&self, event: &str, buffer: &Buffer) -> Result<bool> {
        let (full, short) = self.names_of(buffer);
        if self.hears(event) { self.run_all(event, None, (&full, &short, buffer), Err) } else { Ok(false) }
    }

    /// As `:doautocmd`: those of one group or of all, for `subject` or for the buffer's name. The first error ends it.
    /// Returns whether there were any.
    pub fn run_autocommands(
        &self,
        event: &str,
        group: Option<i64>,
        subject: Option<&str>,
        buffer: &Buffer,
    ) -> Result<bool> {
        let (full, short) = subject.map_or_else(|| self.names_of(buffer), |subject| (subject.into(), subject.into()));
        self.run_all(known_events(&[event.into()])?[0], group, (&full, &short, buffer), Err)
    }

    fn run_all(
        &self,
        event: &str,
        group: Option<i64>,
        (matched, file, buffer): (&str, &str, &Buffer),
        on_failure: impl Fn(Error) -> Result<()>,
    ) -> Result<bool> {
        let (local, table) = (&self.task.state.ex, &self.editor.autocommands);
        let is_named = |name: &str| name == "all" || super::event_named(name) == Some(event);
        if local.ignores_events.get() || self.string(Opt::EventIgnore).split_terminator(',').any(is_named) {
            return Ok(false);
        }
        let depth = local.event.borrow().as_ref().map_or(1, |outer| outer.depth + 1);
        let occurrence = Occurrence { matched: matched.into(), file: file.into(), buffer: buffer.number, depth };
        let is_due = |it: &&Rc<Autocommand>| {
            it.event == event && (group.is_none() || it.group == group) && it.applies_to(&occurrence)
        };
        let due: Vec<_> = table.all.borrow().iter().filter(is_due).cloned().collect();
        if depth > DEEPEST && !due.is_empty() {
            fail!("E218: autocommand nesting too deep");
        }
        let outer = local.event.replace(Some(Rc::new(occurrence)));
        let outcome = due.iter().filter(|it| !it.is_removed.get()).try_for_each(|it| {
            table.remove(|other| it.once && Rc::ptr_eq(it, other));
            let outcome = with(&local.is_unnested, !it.nested, || match &it.action {
                Action::Command(command) => it.origin.run(self, command),
                Action::Function(function) => self.call_function(function, &[]).map(drop),
            });
            outcome.or_else(|error| if error == Error::Interrupted { Err(error) } else { on_failure(error) })
        });
        local.event.replace(outer);
        outcome.map(|()| !due.is_empty())
    }
}
