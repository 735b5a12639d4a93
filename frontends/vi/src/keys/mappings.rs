//! The tables of mappings, and finding the one that some keys start with.
//!
//! What a person maps or unmaps at their command line goes in tables of their session's, which hide the shared ones.

use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;

use ropewalk_core::BufferId;

use super::typeahead::Queued;
use super::{Key, Mode, notation, parse};
use crate::cell::RefCell;
use crate::{Buffer, Result, Vi, fail};

/// A set of modes has a bit for each, in this order.
const LETTERS: &str = "nxsoiclt";
const GROUPS: [(&str, &str); 4] = [(" ", "nxso"), ("", "nxso"), ("v", "xs"), ("!", "ic")];

const DEFAULTS: [(&str, &str, &str); 4] = [
    ("n", "Y", "y$"),
    ("n", "<C-L>", "<Cmd>nohlsearch|normal! <C-L><CR>"),
    ("i", "<C-U>", "<C-G>u<C-U>"),
    ("i", "<C-W>", "<C-G>u<C-W>"),
];

/// Both sides are in key notation.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Mapping {
    pub lhs: String,
    pub rhs: String,
    /// As `maparg()` reports it. Setting a mapping ignores it.
    pub mode: String,
    pub noremap: bool,
    pub silent: bool,
    pub expr: bool,
    pub nowait: bool,
    pub description: String,
}

#[derive(Clone)]
pub(super) struct Entry {
    modes: u8,
    pub(super) lhs: Vec<Key>,
    pub(super) rhs: Vec<Key>,
    pub(super) mapping: Mapping,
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

#[derive(Default)]
pub(super) struct Lookup {
    pub(super) found: Option<Rc<Entry>>,
    /// Whether further keys could make a longer one match.
    pub(super) may_grow: bool,
}

fn bits(letters: &str) -> Option<u8> {
    let letters = GROUPS.iter().find(|group| group.0 == letters).map_or(letters, |group| group.1);
    letters.replace('v', "xs").chars().try_fold(0, |bits, letter| Some(bits | 1 << LETTERS.find(letter)?))
}

fn modes_named(mode: &str) -> Result<u8> {
    match bits(mode).filter(|_| mode.len() <= 1) {
        Some(bits) => Ok(bits),
        None => fail!("Invalid mode shortname: \"{mode}\""),
    }
}

fn letters(modes: u8) -> String {
    let letters: String = LETTERS.char_indices().filter(|(bit, _)| modes & 1 << bit != 0).map(|it| it.1).collect();
    GROUPS.iter().find(|group| group.1 == letters).map_or_else(|| letters.replace("xs", "v"), |group| group.0.into())
}

fn bit_of(mode: Mode) -> u8 {
    match mode {
        Mode::Normal | Mode::NormalOnce => 1,
        Mode::Visual(_) => 1 << 1,
        Mode::Pending => 1 << 3,
        Mode::Insert | Mode::Replace => 1 << 4,
        Mode::CommandLine => 1 << 5,
    }
}

impl Default for Global {
    fn default() -> Self {
        let entry = |(mode, lhs, rhs): (&str, &str, &str)| {
            let mapping = Mapping { lhs: lhs.into(), rhs: rhs.into(), noremap: true, ..Default::default() };
            Rc::new(Entry {
                modes: bits(mode).unwrap_or(0),
                lhs: parse(lhs),
                rhs: parse(rhs),
                mapping,
                is_unmapped: false,
            })
        };
        Self(Table(RefCell::new(DEFAULTS.map(entry).into())))
    }
}

impl Table {
    /// Takes the modes from the entries picked. Returns whether any had one of them.
    fn remove(&self, modes: u8, is_picked: impl Fn(&Entry) -> bool) -> bool {
        let mut removed = false;
        self.0.borrow_mut().retain_mut(|entry| {
            if entry.modes & modes != 0 && is_picked(entry) {
                Rc::make_mut(entry).modes &= !modes;
                removed = true;
            }
            entry.modes != 0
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

    /// The picked entries that hold in this session, each with the modes that it holds in. Its own come last.
    fn in_force(&self, buffer: Option<&Buffer>, is_picked: impl Fn(&Entry) -> bool) -> Vec<(Rc<Entry>, u8)> {
        let own = self.own_table(buffer);
        let (own, shared) = (own.0.borrow(), self.shared_table(buffer).0.borrow());
        let hidden = |lhs: &[Key]| own.iter().filter(|entry| entry.lhs == lhs).fold(0, |all, entry| all | entry.modes);
        let shared = shared.iter().filter(|it| is_picked(it)).map(|it| (it.clone(), it.modes & !hidden(&it.lhs)));
        let own = own.iter().filter(|it| !it.is_unmapped && is_picked(it)).map(|it| (it.clone(), it.modes));
        shared.chain(own).collect()
    }

    /// Takes the modes from the entries picked. Returns whether any had one of them.
    fn unmap(&self, buffer: Option<&Buffer>, modes: u8, is_picked: impl Fn(&Entry) -> bool + Copy) -> bool {
        let was_mapped = self.in_force(buffer, is_picked).iter().any(|(_, held)| held & modes != 0);
        let own = self.own_table(buffer);
        own.remove(modes, is_picked);
        if !self.is_typed_command() {
            return self.shared_table(buffer).remove(modes, is_picked) || was_mapped;
        }
        let shared = self.shared_table(buffer).0.borrow();
        let hiding = |it: &Rc<Entry>| Rc::new(Entry { modes: it.modes & modes, is_unmapped: true, ..Entry::clone(it) });
        own.0.borrow_mut().extend(shared.iter().filter(|it| it.modes & modes != 0 && is_picked(it)).map(hiding));
        was_mapped
    }

    /// Reads notation, with the leaders as they are now.
    pub(crate) fn mapping_keys(&self, side: &str) -> Vec<Key> {
        let mut side = side.to_owned();
        for (name, variable) in [("<leader>", "mapleader"), ("<localleader>", "maplocalleader")] {
            let places: Vec<_> = side.to_ascii_lowercase().rmatch_indices(name).map(|(at, _)| at).collect();
            if places.is_empty() {
                continue;
            }
            let leader = self.evaluate(&format!("get(g:, '{variable}', '')")).and_then(|value| value.string());
            let leader = leader.ok().filter(|leader| !leader.is_empty()).unwrap_or("\\".into());
            places.into_iter().for_each(|at| side.replace_range(at..at + name.len(), &leader));
        }
        parse(&side)
    }

    /// `mode` is a letter as in `:nmap`, empty for `:map`, or `!` for `:map!`.
    pub fn set_mapping(&self, buffer: Option<&Buffer>, mode: &str, mut mapping: Mapping, unique: bool) -> Result<()> {
        let (modes, lhs) = (modes_named(mode)?, self.mapping_keys(&mapping.lhs));
        let rhs = if mapping.rhs.eq_ignore_ascii_case("<Nop>") { Vec::new() } else { self.mapping_keys(&mapping.rhs) };
        mapping.lhs = notation(&lhs);
        if lhs.is_empty() {
            fail!("Invalid (empty) LHS");
        } else if unique && self.in_force(buffer, |entry| entry.lhs == lhs).iter().any(|(_, held)| held & modes != 0) {
            fail!("E227: mapping already exists for {}", mapping.lhs);
        }
        let own = self.own_table(buffer);
        let table = if self.is_typed_command() { &own } else { self.shared_table(buffer) };
        own.remove(modes, |entry| entry.lhs == lhs);
        table.remove(modes, |entry| entry.lhs == lhs);
        table.0.borrow_mut().push(Rc::new(Entry { modes, lhs, rhs, mapping, is_unmapped: false }));
        Ok(())
    }

    pub fn remove_mapping(&self, buffer: Option<&Buffer>, mode: &str, lhs: &str) -> Result<()> {
        let lhs = self.mapping_keys(lhs);
        if !self.unmap(buffer, modes_named(mode)?, |entry| entry.lhs == lhs) {
            fail!("E31: No such mapping");
        }
        Ok(())
    }

    pub(super) fn clear_mappings(&self, buffer: Option<&Buffer>, mode: &str) -> Result<()> {
        self.unmap(buffer, modes_named(mode)?, |_| true);
        Ok(())
    }

    /// The newest first.
    pub fn mappings(&self, buffer: Option<&Buffer>, mode: &str) -> Vec<Mapping> {
        let modes = bits(mode).unwrap_or(0);
        let in_mode = self.in_force(buffer, |_| true).into_iter().rev().filter(|(_, held)| held & modes != 0);
        in_mode.map(|(entry, held)| Mapping { mode: letters(held), ..entry.mapping.clone() }).collect()
    }

    /// Visits those of a mode that start with a key, the buffer's first, until `visit` returns true.
    fn any_mapping(&self, mode: Mode, first: Key, mut visit: impl FnMut(&Rc<Entry>) -> bool) -> bool {
        let (buffer, bit) = (self.buffer(), bit_of(mode));
        [Some(&*buffer), None].into_iter().any(|buffer| {
            self.in_force(buffer, |entry| entry.lhs[0] == first).iter().any(|(it, held)| held & bit != 0 && visit(it))
        })
    }

    pub(super) fn starts_mapping(&self, mode: Mode, key: Key) -> bool {
        self.any_mapping(mode, key, |_| true)
    }

    pub(super) fn look_up_mapping(&self, mode: Mode, keys: &VecDeque<Queued>) -> Lookup {
        let mut lookup = Lookup::default();
        let Some(first) = keys.front().filter(|first| first.remap || first.key == Key::PLUG) else { return lookup };
        self.any_mapping(mode, first.key, |entry| {
            let fits = |(key, queued): (&Key, &Queued)| *key == queued.key && (queued.remap || first.key == Key::PLUG);
            if !entry.lhs.iter().zip(keys).all(fits) {
                return false;
            } else if entry.lhs.len() > keys.len() {
                lookup.may_grow = true;
            } else if lookup.found.as_ref().is_none_or(|found| found.lhs.len() < entry.lhs.len()) {
                lookup.found = Some(entry.clone());
            }
            false
        });
        lookup.may_grow &= !lookup.found.as_ref().is_some_and(|found| found.mapping.nowait);
        lookup
    }
}
