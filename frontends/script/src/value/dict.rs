//! Dictionaries, which also hold the variables of each scope.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use indexmap::IndexMap;

use super::{Node, Value, cycles, release};
use crate::limits::check_items;
use crate::memory::{self, Charge, size_of_item, size_of_text};
use crate::{Result, fail, to_bytes};

/// An entry with its hash, and its place in the index.
const SLOT: usize = size_of::<(Rc<str>, Entry)>() + 24;
/// With its reference counts, and the allocator's share.
const EMPTY_SIZE: usize = size_of::<Shared>() + 48;

#[derive(Clone)]
pub struct Dict(pub(super) Rc<Shared>);

#[derive(Default)]
pub(super) struct Shared {
    entries: RefCell<IndexMap<Rc<str>, Entry>>,
    /// For itself, its slots, and its keys and values.
    charge: Charge,
    /// How many it pays for. The table's own figure falls with removals that free nothing.
    slots: Cell<usize>,
    is_tracked: Cell<bool>,
    /// No key may be added or removed.
    pub(super) locked: Cell<bool>,
    /// No script may change it, and `:unlockvar` does not alter that.
    pub(super) is_fixed: Cell<bool>,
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

impl Node for Shared {
    fn trace(&self, visit: &mut dyn FnMut(Rc<dyn Node>)) {
        if let Ok(entries) = self.entries.try_borrow() {
            entries.values().for_each(|entry| entry.value.trace(visit));
        }
    }

    fn clear(&self) {
        release(self.entries.take());
    }
}

impl Shared {
    fn pay_for_slots(&self, count: usize) {
        self.charge.change(self.slots.replace(count) * SLOT, count * SLOT);
    }
}

impl Default for Dict {
    fn default() -> Self {
        let shared = Shared::default();
        shared.charge.set(EMPTY_SIZE);
        Self(Rc::new(shared))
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

    /// Ignores locks and limits.
    pub fn set(&self, key: &str, value: Value) {
        let mut entries = self.0.entries.borrow_mut();
        if let Some(entry) = entries.get_mut(key) {
            return self.replace(entry, value);
        }
        self.0.charge.change(0, size_of_text(key) + size_of_item(&value));
        self.track_for(&value);
        entries.insert(key.into(), Entry { value, locked: false });
        if entries.len() > self.0.slots.get() {
            self.0.pay_for_slots(entries.capacity());
        }
    }

    /// Ignores locks, and fails only at a limit.
    pub fn try_set(&self, key: &str, value: Value) -> Result<()> {
        // The value may be a container that has been counted, and not yet checked.
        memory::check(size_of_item(&value))?;
        if !self.contains(key) {
            self.check_room(key, &value)?;
        }
        self.set(key, value);
        Ok(())
    }

    fn check_room(&self, key: &str, value: &Value) -> Result<()> {
        let len = self.len();
        check_items(len + 1)?;
        // A full table doubles.
        let slots = if len == self.0.slots.get() { len * SLOT } else { 0 };
        memory::check(slots + size_of_text(key) + size_of_item(value))
    }

    fn replace(&self, entry: &mut Entry, value: Value) {
        self.0.charge.change(size_of_item(&entry.value), size_of_item(&value));
        self.track_for(&value);
        entry.value = value;
    }

    fn track_for(&self, item: &Value) {
        if item.can_be_in_cycle() && !self.0.is_tracked.replace(true) {
            cycles::track(Rc::<Shared>::downgrade(&self.0));
        }
    }

    pub(crate) fn trace(&self, visit: &mut dyn FnMut(Rc<dyn Node>)) {
        if self.0.is_tracked.get() {
            visit(self.0.clone());
        }
    }

    /// Ignores locks.
    pub fn remove(&self, key: &str) -> Option<Value> {
        let mut entries = self.0.entries.borrow_mut();
        let value = entries.swap_remove(key)?.value;
        self.0.charge.change(size_of_text(key) + size_of_item(&value), 0);
        if entries.len() < self.0.slots.get() / 4 {
            entries.shrink_to_fit();
            self.0.pay_for_slots(entries.capacity());
        }
        Some(value)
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
        if self.0.is_fixed.get() && self.contains(key) {
            fail!("E46: Cannot change read-only variable \"{name}\"");
        }
        super::lock::refuse_fixed(self.0.is_fixed.get(), name)?;
        if let Some(entry) = self.0.entries.borrow_mut().get_mut(key) {
            super::lock::refuse(entry.locked, name)?;
            if let growth @ 1.. = size_of_item(&value).saturating_sub(size_of_item(&entry.value)) {
                memory::check(growth)?;
            }
            self.replace(entry, value);
            return Ok(());
        }
        self.check_unlocked(name)?;
        self.check_room(key, &value)?;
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
