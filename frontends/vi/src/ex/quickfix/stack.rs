//! The last few lists of a session or of a window.

use std::cell::Cell;
use std::rc::{Rc, Weak};

use super::List;
use crate::Buffer;
use crate::cell::RefCell;

const MOST_LISTS: usize = 10;

#[derive(Default)]
pub(crate) struct Stack {
    /// The id of the window whose location lists these are.
    pub owner: Option<i64>,
    /// Of the current list, from 0.
    pub index: Cell<usize>,
    /// The oldest first.
    lists: RefCell<Vec<Rc<List>>>,
    /// That of the window which shows the current list.
    pub(super) buffer: RefCell<Weak<Buffer>>,
}

impl Stack {
    pub(super) fn of_window(id: i64) -> Rc<Self> {
        Rc::new(Self { owner: Some(id), ..Self::default() })
    }

    /// For a window that is split off. From here on, each goes its own way.
    pub(crate) fn copy_for(&self, window: i64) -> Rc<Self> {
        let copy = Self::of_window(window);
        copy.lists.replace(self.lists().iter().map(|list| Rc::new(List::clone(list))).collect());
        copy.index.set(self.index.get());
        copy
    }

    pub(crate) fn is_local(&self) -> bool {
        self.owner.is_some()
    }

    pub(crate) fn lists(&self) -> Vec<Rc<List>> {
        self.lists.borrow().clone()
    }

    pub(crate) fn current(&self) -> Option<Rc<List>> {
        self.lists.borrow().get(self.index.get()).cloned()
    }

    pub(crate) fn buffer(&self) -> Option<Rc<Buffer>> {
        self.buffer.borrow().upgrade().filter(|buffer| buffer.is_open())
    }

    /// It takes the place of those that are newer than the current one.
    pub(crate) fn push(&self, list: Rc<List>) {
        let mut lists = self.lists.borrow_mut();
        lists.truncate(self.index.get() + 1);
        if lists.len() == MOST_LISTS {
            lists.remove(0);
        }
        self.index.set(lists.len());
        lists.push(list);
    }

    pub(crate) fn clear(&self) {
        self.lists.take();
        self.index.set(0);
    }
}
