//! Lists.

use std::cell::{Cell, Ref, RefCell, RefMut};
use std::rc::{Rc, Weak};

use super::{Value, release};
use crate::limits::check_items;
use crate::{Result, fail};

#[derive(Clone, Default)]
pub struct List(pub(super) Rc<Shared>);

#[derive(Default)]
pub(super) struct Shared {
    items: RefCell<Vec<Value>>,
    /// No item may be added or removed.
    pub(super) locked: Cell<bool>,
    /// No item may be replaced.
    pub(super) items_locked: Cell<bool>,
    /// The next index of each `:for` over this list, which follows its item as others come and go.
    cursors: RefCell<Vec<Weak<Cell<usize>>>>,
}

impl Drop for Shared {
    fn drop(&mut self) {
        release(self.items.take());
    }
}

impl List {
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

    /// Fails only when the list is full.
    pub fn push(&self, value: Value) -> Result<()> {
        check_items(self.len() + 1)?;
        self.items_mut().push(value);
        Ok(())
    }

    pub(crate) fn items(&self) -> Ref<'_, Vec<Value>> {
        self.0.items.borrow()
    }

    pub(crate) fn items_mut(&self) -> RefMut<'_, Vec<Value>> {
        self.0.items.borrow_mut()
    }

    /// Replaces a range of items, and returns them.
    pub(crate) fn splice(&self, range: std::ops::Range<usize>, new: Vec<Value>) -> Result<Vec<Value>> {
        check_items(self.len() - range.len() + new.len())?;
        for cursor in self.0.cursors.borrow().iter().filter_map(Weak::upgrade) {
            if cursor.get() >= range.start {
                cursor.set(cursor.get().max(range.end) - range.len() + new.len());
            }
        }
        Ok(self.items_mut().splice(range, new).collect())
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
        let Some(position) = self.position(index) else { fail!("E684: list index out of range: {index}") };
        Ok(position)
    }

    pub(crate) fn address(&self) -> usize {
        Rc::as_ptr(&self.0).addr()
    }
}

impl From<Vec<Value>> for List {
    fn from(items: Vec<Value>) -> Self {
        let list = Self::default();
        *list.items_mut() = items;
        list
    }
}

impl FromIterator<Value> for List {
    fn from_iter<I: IntoIterator<Item = Value>>(items: I) -> Self {
        Vec::from_iter(items).into()
    }
}
