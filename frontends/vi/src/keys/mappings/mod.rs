//! The tables of mappings and abbreviations.
//!
//! What a person maps or unmaps at their command line goes in tables of their session's, which hide the shared ones.

mod abbreviations;
mod callbacks;
mod command;
mod defaults;
mod expansion;
mod langmap;
mod modes;

use std::collections::BTreeMap;
use std::rc::Rc;

pub(super) use callbacks::Callbacks;
pub(crate) use command::{abbreviation_command, map_command};
pub use modes::Modes;
use ropewalk_core::BufferId;
use ropewalk_script::Origin;

use super::{Key, encode, notation, parse, replace_termcodes};
use crate::cell::RefCell;
use crate::{Buffer, Dict, Result, Value, Vi, fail};

/// In keys.
const LONGEST_LHS: usize = 50;

/// A mapping or an abbreviation as it is written. Both sides are in key notation.
#[derive(Clone, Default)]
pub struct Mapping {
    pub lhs: String,
    pub rhs: String,
    /// Is called in place of the right side.
    pub callback: Option<Rc<callbacks::Callback>>,
    pub modes: Modes,
    pub noremap: bool,
    /// Of its right side, only what starts with `<SID>` is mapped again.
    pub script: bool,
    pub silent: bool,
    pub expr: bool,
    /// What its expression gives is in key notation.
    pub replace_keycodes: bool,
    pub nowait: bool,
    pub description: String,
    pub origin: Origin,
}

/// A mapping with its sides read into keys.
#[derive(Clone)]
pub struct Entry {
    pub(crate) lhs: Vec<Key>,
    pub(crate) rhs: Vec<Key>,
    pub mapping: Mapping,
    /// It maps nothing, and only hides a shared entry that the session has unmapped.
    is_unmapped: bool,
}

/// No two entries have both the same keys and a mode in common.
#[derive(Default)]
pub(super) struct Table(RefCell<Vec<Rc<Entry>>>);

pub(super) struct Global(Table);

/// A session's tables: one for each buffer, and under `None` the global one.
#[derive(Default)]
pub(super) struct Own(RefCell<BTreeMap<Option<BufferId>, Rc<Table>>>);

impl Default for Global {
    fn default() -> Self {
        let entry = |mapping: Mapping| {
            Rc::new(Entry { lhs: parse(&mapping.lhs), rhs: parse(&mapping.rhs), mapping, is_unmapped: false })
        };
        Self(Table(RefCell::new(defaults::all().into_iter().map(entry).collect())))
    }
}

impl Entry {
    fn in_modes(&self, modes: Modes) -> Self {
        let mut entry = self.clone();
        entry.mapping.modes = modes;
        entry
    }

    /// The left side as `:map` shows it.
    pub(crate) fn shown_lhs(&self) -> String {
        self.lhs.iter().map(Key::to_string).collect::<String>().replace(' ', "<Space>")
    }

    pub(crate) fn shown_rhs(&self, vi: &Vi) -> String {
        match &self.mapping.callback {
            Some(callback) => callback.label(vi),
            None if self.rhs.is_empty() => "<Nop>".into(),
            None => self.rhs_notation(),
        }
    }

    pub fn rhs_notation(&self) -> String {
        self.rhs.iter().map(Key::to_string).collect()
    }

    /// What `maparg()` and the API have in common.
    pub fn describe(&self) -> Dict {
        let mapping = &self.mapping;
        let fields = [
            ("lhs", self.shown_lhs().into()),
            ("lhsraw", encode(&self.lhs).into()),
            match &mapping.callback {
                Some(callback) => ("callback", callback.function.clone()),
                None => ("rhs", mapping.rhs.as_str().into()),
            },
            ("mode", mapping.modes.letters().into()),
            ("mode_bits", mapping.modes.neovim_bits().into()),
            ("abbr", mapping.modes.is_abbreviation().into()),
            ("noremap", (mapping.noremap || mapping.script).into()),
            ("script", mapping.script.into()),
            ("silent", mapping.silent.into()),
            ("expr", mapping.expr.into()),
            ("nowait", mapping.nowait.into()),
            ("replace_keycodes", mapping.replace_keycodes.into()),
            ("sid", mapping.origin.id().unwrap_or(0).into()),
            ("lnum", mapping.origin.line().into()),
            ("scriptversion", Value::Number(1)),
        ];
        let described = Dict::default();
        fields.into_iter().for_each(|(key, value)| described.set(key, value));
        if !mapping.description.is_empty() {
            described.set("desc", mapping.description.as_str().into());
        }
        described
    }
}

impl Table {
    /// Takes the modes from the entries picked. Returns whether any had one of them.
    fn remove(&self, modes: Modes, is_picked: impl Fn(&Entry) -> bool) -> bool {
        let mut removed = false;
        self.0.borrow_mut().retain_mut(|entry| {
            if entry.mapping.modes.overlaps(modes) && is_picked(entry) {
                *entry = Rc::new(entry.in_modes(entry.mapping.modes & !modes));
                removed = true;
            }
            !entry.mapping.modes.is_empty()
        });
        removed
    }
}

impl Vi<'_> {
    fn shared_table<'a>(&'a self, buffer: Option<&'a Buffer>) -> &'a Table {
        buffer.map_or(&self.editor.keys.mappings.0, |buffer| &buffer.keys.mappings)
    }

    fn own_table(&self, buffer: Option<&Buffer>) -> Rc<Table> {
        self.session.keys.mappings.0.borrow_mut().entry(buffer.map(|buffer| buffer.id)).or_default().clone()
    }

    /// Whether the running command was typed, and is not one of a script, a function or an autocommand.
    fn is_typed_command(&self) -> bool {
        let state = &self.task.state;
        state.keys.runs_typed_line.get() && !state.script.is_in_script() && state.ex.event.borrow().is_none()
    }

    /// The picked entries of one buffer, or the global ones, that hold in this session in one of the modes. The newest
    /// are first.
    fn in_force(&self, buffer: Option<&Buffer>, modes: Modes, is_picked: impl Fn(&Entry) -> bool) -> Vec<Rc<Entry>> {
        let own = self.own_table(buffer);
        let own = own.0.borrow();
        let shared = self.shared_table(buffer).0.borrow();
        let is_wanted = |entry: &&Rc<Entry>| entry.mapping.modes.overlaps(modes) && is_picked(entry);
        let unhidden = |entry: &Rc<Entry>| {
            let hiding = own.iter().filter(|other| other.lhs == entry.lhs);
            let held = hiding.fold(entry.mapping.modes, |held, other| held & !other.mapping.modes);
            let is_whole = held == entry.mapping.modes;
            held.overlaps(modes).then(|| if is_whole { entry.clone() } else { Rc::new(entry.in_modes(held)) })
        };
        let mapped = own.iter().filter(is_wanted).filter(|entry| !entry.is_unmapped).cloned();
        shared.iter().filter(is_wanted).filter_map(unhidden).chain(mapped).rev().collect()
    }

    /// The same for the current buffer, and then the global ones.
    fn applying_here(&self, modes: Modes, is_picked: impl Fn(&Entry) -> bool + Copy) -> Vec<Rc<Entry>> {
        let mut all = self.in_force(Some(&self.buffer()), modes, is_picked);
        all.extend(self.in_force(None, modes, is_picked));
        all
    }

    /// Takes the modes from the entries picked. Returns whether any had one of them.
    fn unmap(&self, buffer: Option<&Buffer>, modes: Modes, is_picked: impl Fn(&Entry) -> bool + Copy) -> bool {
        let was_mapped = !self.in_force(buffer, modes, is_picked).is_empty();
        let own = self.own_table(buffer);
        own.remove(modes, is_picked);
        if !self.is_typed_command() {
            return self.shared_table(buffer).remove(modes, is_picked) || was_mapped;
        }
        let shared = self.shared_table(buffer).0.borrow();
        let hidden = shared.iter().filter(|it| it.mapping.modes.overlaps(modes) && is_picked(it));
        let hiding = hidden.map(|it| Rc::new(Entry { is_unmapped: true, ..it.in_modes(it.mapping.modes & modes) }));
        own.0.borrow_mut().extend(hiding);
        was_mapped
    }

    /// Reads notation, with the leaders and the script as they are now.
    pub(crate) fn mapping_keys(&self, side: &str) -> Vec<Key> {
        parse(&self.with_leaders(side))
    }

    /// As `nvim_replace_termcodes`.
    pub fn termcodes(&self, text: &str, do_lt: bool, special: bool) -> String {
        if special { replace_termcodes(&self.with_leaders(text), do_lt, true) } else { text.into() }
    }

    fn with_leaders(&self, side: &str) -> String {
        let leader = |variable| {
            let leader = self.editor.globals.global.get(variable).and_then(|value| value.string().ok());
            leader.filter(|leader| !leader.is_empty()).map_or("\\".into(), |leader| leader.to_string())
        };
        let script = Origin::here(self).id().map(|id| ("<sid>", format!("<SNR>{id}_")));
        let leaders = [("<leader>", leader("mapleader")), ("<localleader>", leader("maplocalleader"))];
        let mut side = side.to_owned();
        for (name, meaning) in leaders.into_iter().chain(script) {
            for (at, _) in side.to_ascii_lowercase().rmatch_indices(name) {
                side.replace_range(at..at + name.len(), &meaning);
            }
        }
        side
    }

    /// For one buffer, or for all. With `unique`, it fails if those keys are taken.
    pub fn set_mapping(&self, buffer: Option<&Buffer>, mut mapping: Mapping, unique: bool) -> Result<()> {
        let modes = mapping.modes;
        let lhs = self.mapping_keys(&mapping.lhs);
        let rhs = match &mapping.callback {
            Some(callback) => callback.keys(),
            None if mapping.rhs.eq_ignore_ascii_case("<Nop>") => Vec::new(),
            None => self.mapping_keys(&mapping.rhs),
        };
        mapping.lhs = notation(&lhs);
        if lhs.is_empty() {
            fail!("Invalid (empty) LHS");
        } else if lhs.len() > LONGEST_LHS || modes.is_abbreviation() && !self.may_be_abbreviation(&lhs) {
            fail!("E474: Invalid argument");
        } else if unique {
            let is_taken = |buffer| !self.in_force(buffer, modes, |entry| entry.lhs == lhs).is_empty();
            match (modes.is_abbreviation(), buffer.is_some() && is_taken(None), is_taken(buffer)) {
                (true, true, _) => fail!("E224: Global abbreviation already exists for {}", mapping.lhs),
                (false, true, _) => fail!("E225: Global mapping already exists for {}", mapping.lhs),
                (true, _, true) => fail!("E226: Abbreviation already exists for {}", mapping.lhs),
                (false, _, true) => fail!("E227: Mapping already exists for {}", mapping.lhs),
                _ => {}
            }
        }
        if modes.is_abbreviation() {
            self.editor.keys.has_abbreviations.set(true);
        }
        let own = self.own_table(buffer);
        let table = if self.is_typed_command() { &own } else { self.shared_table(buffer) };
        own.remove(modes, |entry| entry.lhs == lhs);
        table.remove(modes, |entry| entry.lhs == lhs);
        table.0.borrow_mut().push(Rc::new(Entry { lhs, rhs, mapping, is_unmapped: false }));
        Ok(())
    }

    /// If no left side is `keys`, those whose right side is go. So an abbreviation can be removed by typing its name.
    pub fn remove_mapping(&self, buffer: Option<&Buffer>, modes: Modes, keys: &str) -> Result<()> {
        let mut keys = self.mapping_keys(keys);
        while modes.is_abbreviation() && keys.pop_if(|key| matches!(key.char(), Some(' ' | '\t'))).is_some() {}
        if self.unmap(buffer, modes, |entry| entry.lhs == keys) || self.unmap(buffer, modes, |entry| entry.rhs == keys)
        {
            Ok(())
        } else if modes.is_abbreviation() {
            fail!("E24: No such abbreviation")
        } else {
            fail!("E31: No such mapping")
        }
    }

    /// Gives a buffer the mappings of another, where it has none of its own for the same keys.
    pub fn inherit_mappings(&self, from: &Buffer, to: &Buffer) {
        let inherited = from.keys.mappings.0.borrow().clone();
        let mut own = to.keys.mappings.0.borrow_mut();
        let is_free = |entry: &Rc<Entry>| {
            !own.iter().any(|it| it.lhs == entry.lhs && it.mapping.modes.overlaps(entry.mapping.modes))
        };
        let inherited: Vec<_> = inherited.into_iter().filter(is_free).collect();
        own.splice(..0, inherited);
    }

    /// Those of one buffer, or the global ones. The newest are first.
    pub fn mappings(&self, buffer: Option<&Buffer>, modes: Modes) -> Vec<Rc<Entry>> {
        self.in_force(buffer, modes, |_| true)
    }

    /// The current buffer's, each with `true`, and then the global ones.
    pub(crate) fn mappings_here(&self, modes: Modes) -> Vec<(Rc<Entry>, bool)> {
        let local = self.mappings(Some(&self.buffer()), modes).into_iter().map(|entry| (entry, true));
        local.chain(self.mappings(None, modes).into_iter().map(|entry| (entry, false))).collect()
    }
}
