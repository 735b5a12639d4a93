//! Commands that run when something happens. All vi clients share them, and each runs in the session that it concerns.

mod changes;
mod commands;
mod events;
mod firing;
mod wildcards;

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

pub(crate) use changes::Seen;
pub(crate) use commands::{define, exists, group, run, run_everywhere};
pub use events::{event_named, event_names};
pub(crate) use firing::Occurrence;
use ropewalk_script::Origin;
pub(crate) use wildcards::Wildcards;
use wildcards::split_patterns;

use crate::cell::RefCell;
use crate::{Error, Result, Value, Vi, fail};

#[derive(Clone)]
pub enum Action {
    Command(Rc<str>),
    /// A function or its name, which is called without arguments.
    Function(Value),
    /// A function that is given a dictionary about the event. A true result removes the autocommand.
    Callback(Value),
}

/// What is asked for. It makes an [`Autocommand`] for each event and each pattern.
#[derive(Clone)]
pub struct Request {
    pub events: Vec<String>,
    /// Each may be a list with commas. `<buffer>` and `<buffer=N>` mean a buffer. None at all means `*`.
    pub patterns: Vec<String>,
    pub group: Option<i64>,
    pub action: Action,
    pub once: bool,
    pub nested: bool,
    pub description: Option<String>,
}

pub struct Autocommand {
    /// Those made by one request have the same.
    pub id: i64,
    pub event: &'static str,
    /// `<buffer=N>` if it is for one buffer.
    pub pattern: String,
    pub buffer: Option<i64>,
    pub group: Option<i64>,
    pub action: Action,
    pub once: bool,
    pub nested: bool,
    pub description: Option<String>,
    wildcards: Wildcards,
    origin: Origin,
    is_removed: Cell<bool>,
}

/// Chooses autocommands. What is empty or `None` lets all through.
#[derive(Clone, Default)]
pub struct Filter {
    pub id: Option<i64>,
    pub events: Vec<String>,
    /// As in a [`Request`]. They are compared as text.
    pub patterns: Vec<String>,
    /// `Some(None)` is for those in no group.
    pub group: Option<Option<i64>>,
}

#[derive(Default)]
pub struct Table {
    /// In the order in which they run.
    all: RefCell<Vec<Rc<Autocommand>>>,
    /// Those that any is for.
    events: RefCell<BTreeSet<&'static str>>,
    groups: RefCell<BTreeMap<i64, String>>,
    last_id: Cell<i64>,
}

impl Table {
    fn new_id(&self) -> i64 {
        self.last_id.update(|id| id + 1);
        self.last_id.get()
    }

    /// Returns how many went.
    fn remove(&self, is_chosen: impl Fn(&Rc<Autocommand>) -> bool) -> usize {
        let mut all = self.all.borrow_mut();
        let removed = all.extract_if(.., |it| is_chosen(it)).inspect(|it| it.is_removed.set(true)).count();
        if removed > 0 {
            self.events.replace(all.iter().map(|it| it.event).collect());
        }
        removed
    }

    pub(crate) fn forget_buffer(&self, number: i64) {
        self.remove(|it| it.buffer == Some(number));
    }

    pub fn group_named(&self, name: &str) -> Option<i64> {
        self.groups.borrow().iter().find(|(_, known)| *known == name).map(|(id, _)| *id)
    }

    pub fn group_name(&self, id: i64) -> Option<String> {
        self.groups.borrow().get(&id).cloned()
    }

    pub(crate) fn group_names(&self) -> Vec<String> {
        self.groups.borrow().values().cloned().collect()
    }

    /// Returns the id of the group, which may be there already.
    pub fn create_group(&self, name: &str, clear: bool) -> i64 {
        let id = self.group_named(name).unwrap_or_else(|| self.new_id());
        self.groups.borrow_mut().insert(id, name.into());
        self.remove(|it| clear && it.group == Some(id));
        id
    }

    /// With its autocommands. Returns whether it was there.
    pub fn delete_group(&self, id: i64) -> bool {
        self.remove(|it| it.group == Some(id));
        self.groups.borrow_mut().remove(&id).is_some()
    }
}

fn known_events(names: &[String]) -> Result<Vec<&'static str>> {
    names
        .iter()
        .map(|name| event_named(name).ok_or_else(|| Error::new(format!("E216: No such event: {name}"))))
        .collect()
}

impl Vi<'_> {
    /// Each single pattern as it is stored, with its buffer if it names one.
    fn stored_patterns(&self, lists: &[String]) -> Vec<(String, Option<i64>)> {
        let stored = |pattern: &str| {
            let buffer = match pattern.strip_prefix("<buffer").and_then(|rest| rest.strip_suffix('>')) {
                Some("") => Some(self.buffer().number),
                Some("=abuf") => self.task.state.ex.event.borrow().as_ref().map(|event| event.buffer),
                other => other.and_then(|number| number.strip_prefix('=')?.parse().ok()),
            };
            (buffer.map_or_else(|| self.expand_environment(pattern), |number| format!("<buffer={number}>")), buffer)
        };
        lists.iter().flat_map(|list| split_patterns(list)).map(stored).collect()
    }

    /// Returns their id.
    pub fn add_autocommands(&self, request: Request) -> Result<i64> {
        let Request { events, patterns, group, action, once, nested, description } = request;
        let patterns = self.stored_patterns(&if patterns.is_empty() { vec!["*".into()] } else { patterns });
        let (id, mut new) = (self.editor.autocommands.new_id(), Vec::new());
        for event in known_events(&events)? {
            for (pattern, buffer) in patterns.iter().cloned() {
                if let Some(number) = buffer.filter(|number| self.editor.buffer(*number).is_none()) {
                    fail!("E680: <buffer={number}>: invalid buffer number ");
                }
                let wildcards = Wildcards::new(if buffer.is_some() { "*" } else { &pattern })?;
                let (action, description, origin) = (action.clone(), description.clone(), Origin::here(self));
                let is_removed = Cell::new(false);
                new.push(Rc::new(Autocommand {
                    id,
                    event,
                    pattern,
                    buffer,
                    group,
                    action,
                    once,
                    nested,
                    description,
                    wildcards,
                    origin,
                    is_removed,
                }));
            }
        }
        for event in new.iter().map(|it| it.event) {
            // Lua plugins listen for these as a matter of course, and work without them.
            let is_probe =
                matches!(action, Action::Callback(_)) && ["Lsp", "Term"].iter().any(|it| event.starts_with(it));
            if !events::is_fired(event) && !is_probe {
                self.warn_of_silent_event(event);
            } else if event == "WinResized" {
                self.note_window_sizes();
            }
            self.editor.autocommands.events.borrow_mut().insert(event);
        }
        self.editor.autocommands.all.borrow_mut().extend(new);
        Ok(id)
    }

    fn warn_of_silent_event(&self, event: &str) {
        self.warn_once(&format!("{event} never happens in Ropewalk, so only :doautocmd runs its autocommands"));
    }

    fn chooser(&self, filter: &Filter) -> Result<impl Fn(&Rc<Autocommand>) -> bool + use<>> {
        let (events, patterns) = (known_events(&filter.events)?, self.stored_patterns(&filter.patterns));
        let Filter { id, group, .. } = *filter;
        Ok(move |it: &Rc<Autocommand>| {
            id.is_none_or(|id| id == it.id)
                && group.is_none_or(|group| group == it.group)
                && (events.is_empty() || events.contains(&it.event))
                && (patterns.is_empty() || patterns.iter().any(|(pattern, _)| *pattern == it.pattern))
        })
    }

    pub fn autocommands(&self, filter: &Filter) -> Result<Vec<Rc<Autocommand>>> {
        let is_chosen = self.chooser(filter)?;
        Ok(self.editor.autocommands.all.borrow().iter().filter(|it| is_chosen(it)).cloned().collect())
    }

    /// Returns how many went.
    pub fn remove_autocommands(&self, filter: &Filter) -> Result<usize> {
        Ok(self.editor.autocommands.remove(self.chooser(filter)?))
    }
}
