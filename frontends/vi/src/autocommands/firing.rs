//! Running the autocommands for an event.

use std::rc::Rc;

use super::{Action, Autocommand, event_named, events, known_events};
use crate::ex::{text_of, with};
use crate::keys::OnDrop;
use crate::{Buffer, Dict, Error, Opt, Result, Value, Vi, fail};

/// Of autocommands within autocommands.
const DEEPEST: usize = 10;

/// These are heard even within an autocommand that is not `++nested`.
const ALWAYS_NESTED: [&str; 6] =
    ["FileType", "Syntax", "CmdUndefined", "FuncUndefined", "QuickFixCmdPre", "QuickFixCmdPost"];

/// One firing of an event: what `<amatch>`, `<afile>` and `<abuf>` give.
pub(crate) struct Occurrence {
    pub matched: String,
    pub file: String,
    pub buffer: i64,
    /// From `nvim_exec_autocmds`.
    data: Option<Value>,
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

    /// What its callback is given.
    fn argument(&self, occurrence: &Occurrence) -> Value {
        let always = [
            ("id", self.id.into()),
            ("event", self.event.into()),
            ("file", occurrence.file.as_str().into()),
            ("match", occurrence.matched.as_str().into()),
            ("buf", occurrence.buffer.into()),
        ];
        let group = self.group.map(|group| ("group", group.into()));
        Value::dict(always.into_iter().chain(group).chain(occurrence.data.clone().map(|data| ("data", data))))
    }
}

/// Whether a value of 'eventignore' takes in an event. A `-` before a name takes it out again.
fn is_listed(list: &str, event: &str) -> bool {
    let is_named = |name: &str| event_named(name) == Some(event);
    let mut names = list.split_terminator(',');
    names.clone().any(|name| name.eq_ignore_ascii_case("all") || is_named(name))
        && !names.any(|name| name.strip_prefix('-').is_some_and(is_named))
}

impl Vi<'_> {
    pub(crate) fn has_autocommands(&self, event: &str) -> bool {
        self.editor.autocommands.events.borrow().contains(event)
    }

    /// Whether the autocommands that are running have given their buffer a file type.
    pub(crate) fn did_filetype(&self) -> bool {
        self.local().did_filetype.get()
    }

    fn ignores(&self, event: &str, buffer: &Buffer) -> bool {
        let is_ignored_in_windows = || {
            let windows =
                if self.buffer().id == buffer.id { vec![self.window()] } else { self.windows_showing(buffer) };
            !windows.is_empty() && windows.iter().all(|it| is_listed(&it.options.string(Opt::EventIgnoreWin), event))
        };
        self.task.state.ex.ignores_events.get()
            || is_listed(&self.string(Opt::EventIgnore), event)
            || events::is_of_window(event) && is_ignored_in_windows()
    }

    /// Whether an event that happens by itself is heard now.
    fn hears(&self, event: &str) -> bool {
        (self.has_autocommands(event) || event == "FileType")
            && (!self.task.state.ex.is_unnested.get() || ALWAYS_NESTED.contains(&event))
    }

    fn names_of(&self, buffer: &Buffer) -> (String, String) {
        (buffer.properties().path.map(|path| text_of(&path)).unwrap_or_default(), self.session.name_of(buffer))
    }

    /// Runs those for an event about a buffer. It costs next to nothing when there are none.
    /// An error in one is shown, and stops neither the others nor what caused the event, unless a script waits to
    /// catch it.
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
        self.with_details(event, || self.fire(name, &self.buffer()))
    }

    /// Runs `fire` with `v:event` set.
    pub(crate) fn with_details<T>(&self, event: Dict, fire: impl FnOnce() -> T) -> T {
        let cell = &self.session.keys.variables.event;
        let outer = cell.replace(event.fixed());
        let _restore = OnDrop(|| drop(cell.replace(outer.clone())));
        fire()
    }

    pub(crate) fn fire_with(&self, event: &str, matched: &str, file: &str, buffer: &Buffer) -> Result<()> {
        if !self.hears(event) {
            return Ok(());
        }
        self.run_all(event, None, (matched, file, buffer), None, |error| {
            if self.task.state.script.is_in_try() {
                return Err(error);
            }
            self.report(Err(error));
            Ok(())
        })
        .map(drop)
    }

    /// For an event whose autocommands do the work in the editor's place. Returns whether there were any.
    pub(crate) fn fire_instead(&self, event: &str, buffer: &Buffer) -> Result<bool> {
        let (full, short) = self.names_of(buffer);
        if self.hears(event) { self.run_all(event, None, (&full, &short, buffer), None, Err) } else { Ok(false) }
    }

    /// The same, for a file that is no buffer's.
    pub(crate) fn fire_instead_about(&self, event: &str, file: &str) -> Result<bool> {
        if self.hears(event) { self.run_all(event, None, (file, file, &self.buffer()), None, Err) } else { Ok(false) }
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
        self.run_autocommands_with(event, group, subject, buffer, None)
    }

    /// The same, with `data` for their callbacks.
    pub fn run_autocommands_with(
        &self,
        event: &str,
        group: Option<i64>,
        subject: Option<&str>,
        buffer: &Buffer,
        data: Option<Value>,
    ) -> Result<bool> {
        let (full, short) = subject.map_or_else(|| self.names_of(buffer), |subject| (subject.into(), subject.into()));
        self.run_all(known_events(&[event.into()])?[0], group, (&full, &short, buffer), data, Err)
    }

    fn run_all(
        &self,
        event: &str,
        group: Option<i64>,
        (matched, file, buffer): (&str, &str, &Buffer),
        data: Option<Value>,
        on_failure: impl Fn(Error) -> Result<()>,
    ) -> Result<bool> {
        let local = &self.task.state.ex;
        let table = &self.editor.autocommands;
        if self.ignores(event, buffer) {
            return Ok(false);
        }
        let depth = local.event.borrow().as_ref().map_or(1, |outer| outer.depth + 1);
        let occurrence =
            Rc::new(Occurrence { matched: matched.into(), file: file.into(), buffer: buffer.number, data, depth });
        let is_due = |it: &&Rc<Autocommand>| {
            it.event == event && (group.is_none() || it.group == group) && it.applies_to(&occurrence)
        };
        let due: Vec<_> = table.all.borrow().iter().filter(is_due).cloned().collect();
        let loads_scripts = event == "FileType" && group.is_none() && self.has_file_type_scripts();
        if depth > DEEPEST && (loads_scripts || !due.is_empty()) {
            fail!("E218: Autocommand nesting too deep");
        }
        let outer = local.event.replace(Some(occurrence.clone()));
        let _restore = OnDrop(|| {
            local.event.replace(outer.clone());
            self.local().did_filetype.update(|did| did && outer.is_some());
        });
        self.local().did_filetype.update(|did| did || event == "FileType");
        let settle = |outcome: Result<()>| match outcome {
            Err(error) if error != Error::Interrupted => on_failure(error),
            other => other,
        };
        if loads_scripts && self.buffer().id == buffer.id {
            settle(with(&local.is_unnested, true, || self.load_file_type_scripts(matched)))?;
        }
        for it in due.iter().filter(|it| !it.is_removed.get()) {
            if it.once {
                table.remove(|other| Rc::ptr_eq(it, other));
            }
            let run = || match &it.action {
                Action::Command(command) => it.origin.run_global(self, command),
                Action::Function(function) => self.call_function(function, &[]).map(drop),
                Action::Callback(function) => {
                    let answer = self.call_function(function, &[it.argument(&occurrence)])?;
                    if !matches!(answer, Value::Null | Value::Bool(false)) {
                        table.remove(|other| Rc::ptr_eq(it, other));
                    }
                    Ok(())
                }
            };
            settle(with(&local.is_unnested, !it.nested, || self.keeping_last_change(run)))?;
        }
        Ok(!due.is_empty())
    }
}
