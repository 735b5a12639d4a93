//! Dictionaries, which also hold the variables of each scope.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use indexmap::IndexMap;

use super::{Value, release};
use crate::limits::check_items;
use crate::{Result, to_bytes};

#[derive(Clone, Default)]
pub struct Dict(pub(super) Rc<Shared>);

#[derive(Default)]
pub(super) struct Shared {
    entries: RefCell<IndexMap<Rc<str>, Entry>>,
    /// No key may be added or removed.
    pub(super) locked: Cell<bool>,
}

struct Entry {
    value: Value,
    locked: bool,
}

impl Drop for Shared {
    fn drop(&mut self) {
        release(std::mem::take(self.entries.get_mut()));
    }
}

impl Dict {
    pub fn len(&self) -> usize {
        self.0.entries.borrow().len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn get(&self, key: &str) -> Option<Value> {
        self.0.entries.borrow().get(key).map(|entry| entry.value.clone())
    }

    pub fn contains(&self, key: &str) -> bool {
        self.0.entries.borrow().contains_key(key)
    }

    /// Ignores locks.
    pub fn set(&self, key: &str, value: Value) {
        let mut entries = self.0.entries.borrow_mut();
        match entries.get_mut(key) {
            Some(entry) => entry.value = value,
            None => drop(entries.insert(key.into(), Entry { value, locked: false })),
        }
    }

    /// Ignores locks.
    pub fn remove(&self, key: &str) -> Option<Value> {
        self.0.entries.borrow_mut().swap_remove(key).map(|entry| entry.value)
    }

    pub fn is_locked(&self, key: &str) -> bool {
        self.0.entries.borrow().get(key).is_some_and(|entry| entry.locked)
    }

    /// In the order that Vim would give, had no key been removed.
    pub fn entries(&self) -> Vec<(Rc<str>, Value)> {
        let entries = self.0.entries.borrow();
        let pair = |(key, entry): (&Rc<str>, &Entry)| (key.clone(), entry.value.clone());
        if !(2..=ORDERED).contains(&entries.len()) {
            return entries.iter().map(pair).collect();
        }
        vim_order(entries.keys()).filter_map(|index| entries.get_index(index)).map(pair).collect()
    }

    /// Sets a key for a script, which calls it `name`.
    pub(crate) fn assign(&self, key: &str, value: Value, name: &str) -> Result<()> {
        match self.0.entries.borrow_mut().get_mut(key) {
            Some(entry) => return super::lock::refuse(entry.locked, name).map(|()| entry.value = value),
            None => self.check_unlocked(name)?,
        }
        check_items(self.len() + 1)?;
        self.set(key, value);
        Ok(())
    }

    pub(crate) fn set_locked(&self, key: &str, locked: bool) {
        if let Some(entry) = self.0.entries.borrow_mut().get_mut(key) {
            entry.locked = locked;
        }
    }

    pub(crate) fn address(&self) -> usize {
        Rc::as_ptr(&self.0).addr()
    }
}

/// Larger dictionaries keep the order of insertion, since chosen keys make [`vim_order`] quadratic.
const ORDERED: usize = 1000;

/// The indices of the keys, by their slots in a table hashed like Vim's. Vim promises no order, but what its scripts
/// print shows this one.
fn vim_order<'a>(keys: impl Iterator<Item = &'a Rc<str>>) -> impl Iterator<Item = usize> {
    fn place(slots: &mut [Option<(u64, usize)>], (hash, index): (u64, usize)) {
        let mask = slots.len() as u64 - 1;
        let (mut probe, mut rest) = (hash & mask, hash);
        while slots[(probe & mask) as usize].is_some() {
            probe = probe.wrapping_mul(5).wrapping_add(rest).wrapping_add(1);
            rest >>= 5;
        }
        slots[(probe & mask) as usize] = Some((hash, index));
    }

    let mut slots = vec![None; 16];
    for (index, key) in keys.enumerate() {
        let hash = to_bytes(key).iter().fold(0_u64, |hash, &byte| hash.wrapping_mul(101).wrapping_add(byte.into()));
        place(&mut slots, (hash, index));
        let used = index + 1;
        if used >= 15 && used * 3 >= slots.len() * 2 {
            let old = std::mem::replace(&mut slots, vec![None; (used * 4).next_power_of_two()]);
            old.into_iter().flatten().for_each(|slot| place(&mut slots, slot));
        }
    }
    slots.into_iter().flatten().map(|(_, index)| index)
}
