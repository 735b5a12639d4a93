//! Finding the mapping that the typeahead starts with, and putting its right side there.

use std::collections::VecDeque;
use std::rc::Rc;
use std::time::Duration;

use super::{Entry, Modes};
use crate::ex::with;
use crate::keys::typeahead::{Queued, Remap};
use crate::keys::{Key, Mode, decode, encode};
use crate::{Opt, Result, Value, Vi};

#[derive(Default)]
struct Lookup {
    found: Option<Rc<Entry>>,
    /// Whether further keys could make a longer one match.
    may_grow: bool,
}

impl Entry {
    pub(super) fn remap(&self) -> Remap {
        match &self.mapping {
            mapping if mapping.script => Remap::Script,
            mapping if mapping.noremap => Remap::None,
            _ => Remap::All,
        }
    }
}

impl Vi<'_> {
    pub(in crate::keys) fn starts_mapping(&self, mode: Mode, queued: Queued) -> bool {
        queued.may_start_mapping()
            && !self.applying_here(self.mapping_modes(mode), |entry| entry.lhs[0] == queued.key).is_empty()
    }

    fn look_up_mapping(&self, mode: Mode, keys: &VecDeque<Queued>) -> Lookup {
        let mut lookup = Lookup::default();
        let Some(first) = keys.front().filter(|first| first.may_start_mapping()) else { return lookup };
        let first_key = self.through_langmap(mode, *first);
        // The keys after a `<Plug>` or a `<SID>` are its name.
        let is_name = first.remap != Remap::All || first.key == Key::PLUG;
        let fits = |(key, queued): (&Key, &Queued)| {
            *key == self.through_langmap(mode, *queued) && (is_name || queued.remap == Remap::All)
        };
        for entry in self.applying_here(self.mapping_modes(mode), |entry| entry.lhs[0] == first_key) {
            if !entry.lhs.iter().zip(keys).all(fits) {
                continue;
            } else if entry.lhs.len() > keys.len() {
                lookup.may_grow = true;
            } else if lookup.found.as_ref().is_none_or(|found| found.lhs.len() < entry.lhs.len()) {
                lookup.found = Some(entry);
            }
        }
        lookup.may_grow &= !lookup.found.as_ref().is_some_and(|found| found.mapping.nowait);
        lookup
    }

    /// Replaces the start of the typeahead by what it is mapped to, if anything. `starts_command` says that no count
    /// or register has been typed for the command that those keys are of.
    pub(in crate::keys) fn expand_mapping(&self, mode: Mode, starts_command: bool) -> Result<bool> {
        let entry = loop {
            let Lookup { found, may_grow } = self.look_up_mapping(mode, &self.local().typeahead.borrow().keys);
            let timeout = || Duration::from_millis(self.count(Opt::TimeOutLen) as u64);
            let waits = may_grow && !self.is_scripted();
            if !(waits && self.await_input(true, self.flag(Opt::TimeOut).then(timeout)) && self.pull_key()) {
                match found {
                    Some(entry) => break entry,
                    None => return Ok(false),
                }
            }
            // A `<C-c>` that ends the wait is a key like any other, since nothing was running.
            self.forget_interrupts();
        };
        for _ in &entry.lhs {
            self.take_key(mode);
        }
        // What is mapped for both visual and select mode is written for visual mode.
        if self.mapping_modes(mode) == Modes::SELECT && entry.mapping.modes.overlaps(Modes::VISUAL) {
            self.leave_select_for_mapping();
            self.unread(&[Key::SELECT], false)?;
        }
        let variables = &self.session.keys.variables;
        let rhs = match starts_command && entry.mapping.expr {
            true => with(&variables.count, 0, || with(&variables.register, None, || self.right_side(&entry, "")))?,
            false => self.right_side(&entry, "")?,
        };
        // A mapping that starts with its own keys does not take them again.
        let own = usize::from(entry.remap() == Remap::All && rhs.starts_with(&entry.lhs));
        self.unread_as(&rhs[own..], Queued::untyped(entry.remap()))?;
        self.unread_as(&rhs[..own], Queued { may_abbreviate: true, ..Queued::untyped(Remap::None) })?;
        if rhs.is_empty() && !self.is_scripted() {
            self.unread(&[Key::IGNORE], false)?;
        }
        Ok(true)
    }

    /// The keys that an entry stands for. An expression finds `typed` in `v:char`, and cannot move the cursor.
    pub(super) fn right_side(&self, entry: &Entry, typed: &str) -> Result<Vec<Key>> {
        if !entry.mapping.expr {
            return Ok(entry.rhs.clone());
        }
        // Function names spell this key out.
        let script_prefix = encode(&[Key::SCRIPT]);
        let expression = encode(&entry.rhs).replace(&script_prefix, "<SNR>");
        let window = self.window();
        let buffer = window.buffer();
        let cursor = buffer.track(window.cursor());
        let wanted_column = window.wanted_column.get();
        let evaluate = || match &entry.mapping.callback {
            Some(callback) => match self.call_function(&callback.function, &[])? {
                keys @ Value::String(_) => Ok(keys),
                _ => Ok("".into()),
            },
            None => entry.mapping.origin.evaluate(self, &expression),
        };
        let value = self.with_variables(&[("char", typed.into())], || self.locking_text(evaluate));
        if window.is_open() && window.buffer().id == buffer.id && window.cursor() != cursor.pos() {
            window.set_cursor(cursor.pos());
            window.wanted_column.set(wanted_column);
        }
        let keys = value?.string()?.replace("<SNR>", &script_prefix);
        Ok(if entry.mapping.replace_keycodes { self.mapping_keys(&keys) } else { decode(&keys) })
    }
}
