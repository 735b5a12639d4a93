//! `:lockvar` and `:const` on lists, dictionaries and blobs.

use std::collections::HashSet;
use std::ops::Range;
use std::rc::Rc;

use super::{Blob, Dict, List, Value};
use crate::{Result, fail};

pub(super) fn refuse(locked: bool, name: &str) -> Result<()> {
    if locked {
        fail!("E741: Value is locked: {name}");
    }
    Ok(())
}

pub(super) fn refuse_fixed(is_fixed: bool, name: &str) -> Result<()> {
    if is_fixed {
        fail!("E742: Cannot change value of {name}");
    }
    Ok(())
}

impl List {
    /// Makes it read-only for scripts, for good.
    pub(crate) fn fixed(self) -> Self {
        self.0.is_fixed.set(true);
        self
    }

    /// Fails if items may not be added, removed or moved.
    pub(crate) fn check_unlocked(&self, name: &str) -> Result<()> {
        refuse_fixed(self.0.is_fixed.get(), name)?;
        refuse(self.0.locked.get(), name)
    }

    /// Fails if one of these items may not be replaced.
    pub(crate) fn check_items_unlocked(&self, items: Range<usize>, name: &str) -> Result<()> {
        refuse_fixed(self.0.is_fixed.get(), name)?;
        refuse(self.0.item_locks.borrow().iter().take(items.end).skip(items.start).any(|locked| *locked), name)
    }

    pub(crate) fn set_items_locked(&self, items: Range<usize>, locked: bool) {
        let mut locks = self.0.item_locks.borrow_mut();
        locks.resize(self.len(), false);
        locks[items].fill(locked);
    }
}

impl Dict {
    /// Makes it read-only for scripts, for good.
    pub fn fixed(self) -> Self {
        self.0.is_fixed.set(true);
        self
    }

    /// Fails if keys may not be added or removed.
    pub(crate) fn check_unlocked(&self, name: &str) -> Result<()> {
        refuse_fixed(self.0.is_fixed.get(), name)?;
        refuse(self.0.locked.get(), name)
    }
}

impl Blob {
    pub(crate) fn check_unlocked(&self, name: &str) -> Result<()> {
        refuse(self.0.locked.get(), name)
    }
}

impl Value {
    pub(crate) fn is_locked(&self) -> bool {
        match self {
            Self::List(list) => list.0.locked.get(),
            Self::Dict(dict) => dict.0.locked.get(),
            Self::Blob(blob) => blob.0.locked.get(),
            _ => false,
        }
    }

    /// Depth 1 is the container itself, 2 also its items, and so on.
    pub fn set_locked(&self, locked: bool, depth: usize) {
        self.lock_where(locked, depth, |_| true);
    }

    /// Locks all that nothing else refers to, given that this is a copy of a variable's value.
    pub(crate) fn lock_unshared(&self) {
        // The walk holds one reference and the parent another. The outermost has this copy besides.
        self.lock_where(true, usize::MAX, |value| {
            let own = 2 + usize::from(value.address() == self.address());
            match value {
                Self::List(list) => Rc::strong_count(&list.0) <= own,
                Self::Dict(dict) => Rc::strong_count(&dict.0) <= own,
                _ => false,
            }
        });
    }

    fn lock_where(&self, locked: bool, depth: usize, wanted: impl Fn(&Value) -> bool) {
        let mut seen = HashSet::new();
        let mut pending = vec![(self.clone(), depth)];
        while let Some((value, depth)) = pending.pop() {
            if let (Self::Blob(blob), 1..) = (&value, depth) {
                blob.0.locked.set(locked);
            }
            if depth == 0 || !value.address().is_some_and(|address| seen.insert(address)) || !wanted(&value) {
                continue;
            }
            match &value {
                Self::List(list) => {
                    list.0.locked.set(locked);
                    if depth > 1 {
                        list.set_items_locked(0..list.len(), locked);
                        pending.extend(list.items().iter().map(|item| (item.clone(), depth - 1)));
                    }
                }
                Self::Dict(dict) => {
                    dict.0.locked.set(locked);
                    for (key, item) in dict.entries().into_iter().filter(|_| depth > 1) {
                        dict.set_locked(&key, locked);
                        pending.push((item, depth - 1));
                    }
                }
                _ => {}
            }
        }
    }
}
