//! Events that no command fires. They come of comparing how things stand with how they last stood.

use std::cell::Cell;
use std::collections::BTreeMap;

use crate::cell::RefCell;
use crate::{Dict, Result, Value, Vi};

/// How things last stood in a session.
#[derive(Default)]
pub(crate) struct Seen {
    /// As `mode(1)`. Normal mode is `None` at first.
    mode: Cell<Option<[&'static str; 2]>>,
    /// Whether a key has been typed since the last `SafeState`.
    has_worked: Cell<bool>,
    /// The width and height of each window, by its id.
    sizes: RefCell<BTreeMap<i64, (usize, usize)>>,
}

impl Seen {
    pub(crate) fn note_key(&self) {
        self.has_worked.set(true);
    }
}

impl Vi<'_> {
    pub(crate) fn fire_mode_change(&self) -> Result<()> {
        let new = self.session.full_mode();
        let old = self.session.keys.events.mode.replace(Some(new)).unwrap_or(["n", ""]);
        if old == new || !self.has_autocommands("ModeChanged") {
            return Ok(());
        }
        let [old, new] = [old, new].map(|parts| parts.concat());
        let details = Dict::default();
        details.set("old_mode", old.as_str().into());
        details.set("new_mode", new.as_str().into());
        self.with_details(details, || self.fire_about("ModeChanged", &format!("{old}:{new}"), &self.buffer()))
    }

    /// For when all keys have been dealt with. Returns whether it fired any event.
    pub(crate) fn fire_resting_events(&self) -> Result<bool> {
        let has_fired = self.fire_modified_set()? | self.fire_resized()?;
        let is_safe = self.session.keys.events.has_worked.take() && self.has_autocommands("SafeState");
        if is_safe {
            self.fire("SafeState", &self.buffer())?;
        }
        Ok(has_fired || is_safe)
    }

    fn fire_modified_set(&self) -> Result<bool> {
        let buffer = self.buffer();
        let is_modified = || buffer.properties().is_edited;
        if !self.has_autocommands("BufModifiedSet") || buffer.keys.was_modified.get() == is_modified() {
            return Ok(false);
        }
        let fired = self.fire("BufModifiedSet", &buffer);
        buffer.keys.was_modified.set(is_modified());
        fired.map(|()| true)
    }

    /// Returns the ids of the windows whose sizes are not those that it noted last.
    pub(super) fn note_window_sizes(&self) -> Vec<i64> {
        let windows = self.session.tab().windows();
        let sizes = windows.iter().map(|window| (window.id, (window.area.get().width, window.area.get().height)));
        let new: BTreeMap<_, _> = sizes.collect();
        let old = self.session.keys.events.sizes.replace(new.clone());
        new.into_iter().filter(|(id, size)| old.get(id) != Some(size)).map(|(id, _)| id).collect()
    }

    fn fire_resized(&self) -> Result<bool> {
        let resized = if self.has_autocommands("WinResized") { self.note_window_sizes() } else { Vec::new() };
        let Some(first) = resized.first() else { return Ok(false) };
        let details = Dict::default();
        details.set("windows", resized.iter().map(|id| Value::Number(*id)).collect());
        let fired = self.with_details(details, || self.fire_about("WinResized", &first.to_string(), &self.buffer()));
        self.note_window_sizes();
        fired.map(|()| true)
    }
}
