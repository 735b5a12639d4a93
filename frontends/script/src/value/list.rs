//! Lists.

use std::cell::{Cell, Ref, RefCell};
use std::rc::{Rc, Weak};

use super::{Node, Value, cycles, release};
use crate::limits::check_items;
use crate::memory::{self, Charge, size_of_item};
use crate::{Result, fail};

const SLOT: usize = size_of::<Value>();
/// With its reference counts, and the allocator's share.
const EMPTY_SIZE: usize = size_of::<Shared>() + 48;

#[derive(Clone)]
pub struct List(pub(super) Rc<Shared>);

#[derive(Default)]
pub(super) struct Shared {
    items: RefCell<Vec<Value>>,
    /// For itself, all its slots, and its items.
    charge: Charge,
    is_tracked: Cell<bool>,
    /// No item may be added or removed.
    pub(super) locked: Cell<bool>,
    /// Nothing in it may change, and `:unlockvar` does not alter that.
    pub(super) is_fixed: Cell<bool>,
    /// Whether each item may not be replaced. It is empty until one is locked.
    pub(super) item_locks: RefCell<Vec<bool>>,
    /// The next index of each `:for` over this list, which follows its item as others come and go.
    cursors: RefCell<Vec<Weak<Cell<usize>>>>,
}

impl Drop for Shared {
    fn drop(&mut self) {
        release(self.items.take());
    }
}

impl Node for Shared {
    fn trace(&self, visit: &mut dyn FnMut(Rc<dyn Node>)) {
        if let Ok(items) = self.items.try_borrow() {
            items.iter().for_each(|item| item.trace(visit));
        }
    }

    fn clear(&self) {
        release(self.items.take());
    }
}

fn size_of_items(items: &[Value]) -> usize {
    items.iter().map(size_of_item).sum()
}

impl Default for List {
    fn default() -> Self {
        let shared = Shared::default();
        shared.charge.set(EMPTY_SIZE);
        Self(Rc::new(shared))
    }
}

impl List {
    /// An empty list with room for that many items, unless a limit forbids it.
    pub(crate) fn with_capacity(count: usize) -> Result<Self> {
        let list = Self::default();
        list.make_room(count, 0).map(|()| list)
    }

    /// A list of copies of these items, unless a limit forbids it.
    pub(crate) fn joining(parts: &[&[Value]]) -> Result<Self> {
        let count = parts.iter().map(|part| part.len()).sum();
        check_items(count)?;
        memory::check(count * SLOT + parts.iter().copied().map(size_of_items).sum::<usize>())?;
        Ok(parts.concat().into())
    }

    pub fn len(&self) -> usize {
        self.items().len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn get(&self, index: usize) -> Option<Value> {
        self.items().get(index).cloned()
    }

    pub fn to_vec(&self) -> Vec<Value> {
        self.items().clone()
    }

    /// Fails only at a limit.
    pub fn push(&self, value: Value) -> Result<()> {
        let size = size_of_item(&value);
        self.make_room(1, size)?;
        self.0.charge.change(0, size);
        self.track_for(&value);
        self.0.items.borrow_mut().push(value);
        Ok(())
    }

    /// Replaces an item, if there is one at that index.
    pub(crate) fn set(&self, index: usize, value: Value) -> Result<()> {
        let Some(old) = self.items().get(index).map(size_of_item) else { return Ok(()) };
        let new = size_of_item(&value);
        if new > old {
            memory::check(new - old)?;
        }
        self.0.charge.change(old, new);
        self.track_for(&value);
        self.0.items.borrow_mut()[index] = value;
        Ok(())
    }

    /// Replaces them all, whatever the limits.
    pub(crate) fn set_items(&self, items: Vec<Value>) {
        self.0.charge.set(EMPTY_SIZE + items.capacity() * SLOT + size_of_items(&items));
        self.track_for_any(&items);
        self.0.item_locks.take();
        self.0.items.replace(items);
    }

    pub(crate) fn reverse(&self) {
        self.0.items.borrow_mut().reverse();
    }

    /// Makes slots for `count` more items, if the limits have room for those and for `bytes` besides.
    fn make_room(&self, count: usize, bytes: usize) -> Result<()> {
        let mut items = self.0.items.borrow_mut();
        let len = items.len().saturating_add(count);
        check_items(len)?;
        let old = items.capacity();
        if len <= old {
            return memory::check(bytes);
        }
        let new = len.max(old + old / 2 + 2);
        memory::check((new - old) * SLOT + bytes)?;
        items.reserve_exact(new - (len - count));
        self.0.charge.change(old * SLOT, items.capacity() * SLOT);
        Ok(())
    }

    fn track_for(&self, item: &Value) {
        if item.can_be_in_cycle() && !self.0.is_tracked.replace(true) {
            cycles::track(Rc::<Shared>::downgrade(&self.0));
        }
    }

    fn track_for_any(&self, items: &[Value]) {
        items.iter().find(|item| item.can_be_in_cycle()).inspect(|item| self.track_for(item));
    }

    pub(super) fn trace(&self, visit: &mut dyn FnMut(Rc<dyn Node>)) {
        if self.0.is_tracked.get() {
            visit(self.0.clone());
        }
    }

    pub(crate) fn items(&self) -> Ref<'_, Vec<Value>> {
        self.0.items.borrow()
    }

    /// Replaces a range of items, and returns them.
    pub(crate) fn splice(&self, range: std::ops::Range<usize>, new: Vec<Value>) -> Result<Vec<Value>> {
        let size = size_of_items(&new);
        if !new.is_empty() {
            self.make_room(new.len().saturating_sub(range.len()), size)?;
        }
        for cursor in self.0.cursors.borrow().iter().filter_map(Weak::upgrade) {
            if cursor.get() >= range.start {
                cursor.set(cursor.get().max(range.end) - range.len() + new.len());
            }
        }
        self.track_for_any(&new);
        let mut locks = self.0.item_locks.borrow_mut();
        if range.start < locks.len() {
            let end = range.end.min(locks.len());
            locks.splice(range.start..end, std::iter::repeat_n(false, new.len()));
        }
        let mut items = self.0.items.borrow_mut();
        let slots = items.capacity();
        let removed: Vec<_> = items.splice(range, new).collect();
        if items.len() < slots / 4 {
            items.shrink_to_fit();
        }
        self.0.charge.change(slots * SLOT + size_of_items(&removed), items.capacity() * SLOT + size);
        Ok(removed)
    }

    /// Visits the items while the list may change. As in Vim, what is added during the last item's turn is not seen.
    pub(crate) fn walk(&self) -> impl Iterator<Item = Value> {
        let cursor = Rc::new(Cell::new(0));
        let mut cursors = self.0.cursors.borrow_mut();
        cursors.retain(|cursor| cursor.strong_count() > 0);
        cursors.push(Rc::downgrade(&cursor));
        let mut ended = false;
        std::iter::from_fn(move || {
            let item = self.get(cursor.get()).filter(|_| !ended)?;
            cursor.update(|index| index + 1);
            ended = cursor.get() == self.len();
            Some(item)
        })
    }

    /// Where an index points, if at an item. A negative one counts from the end.
    pub(crate) fn position(&self, index: i64) -> Option<usize> {
        let index = if index < 0 { index + self.len() as i64 } else { index };
        usize::try_from(index).ok().filter(|&index| index < self.len())
    }

    pub(crate) fn existing(&self, index: i64) -> Result<usize> {
        let Some(position) = self.position(index) else { fail!("E684: List index out of range: {index}") };
        Ok(position)
    }

    pub(crate) fn address(&self) -> usize {
        Rc::as_ptr(&self.0).addr()
    }
}

impl From<Vec<Value>> for List {
    fn from(items: Vec<Value>) -> Self {
        let list = Self::default();
        list.set_items(items);
        list
    }
}

impl FromIterator<Value> for List {
    fn from_iter<I: IntoIterator<Item = Value>>(items: I) -> Self {
        Vec::from_iter(items).into()
    }
}
