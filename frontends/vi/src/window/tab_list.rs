//! A session's tabs, and which of them is current.

use std::cell::Cell;
use std::rc::{Rc, Weak};

use super::floats::{MousePlace, Tooltip};
use crate::cell::RefCell;
use crate::{Tab, Window};

/// It is never empty, and the current tab is one of the list. Indices count from 0.
pub struct TabList {
    all: RefCell<Vec<Rc<Tab>>>,
    current: RefCell<Rc<Tab>>,
    previous: RefCell<Weak<Tab>>,
    /// Another client's window that an API call has made the current one.
    guest: RefCell<Option<Rc<Window>>>,
    pub(super) tooltip: RefCell<Option<Tooltip>>,
    pub(crate) mouse: Cell<Option<MousePlace>>,
}

impl TabList {
    pub(crate) fn new(first: Rc<Tab>) -> Self {
        let all = RefCell::new(vec![first.clone()]);
        Self {
            all,
            current: RefCell::new(first),
            previous: RefCell::default(),
            guest: RefCell::default(),
            tooltip: RefCell::default(),
            mouse: Cell::default(),
        }
    }

    pub fn all(&self) -> Vec<Rc<Tab>> {
        self.all.borrow().clone()
    }

    pub(crate) fn count(&self) -> usize {
        self.all.borrow().len()
    }

    pub(crate) fn get(&self, index: usize) -> Option<Rc<Tab>> {
        self.all.borrow().get(index).cloned()
    }

    pub fn find(&self, is_meant: impl Fn(&Tab) -> bool) -> Option<Rc<Tab>> {
        self.all.borrow().iter().find(|tab| is_meant(tab)).cloned()
    }

    pub fn index_of(&self, tab: &Tab) -> Option<usize> {
        self.all.borrow().iter().position(|other| other.id == tab.id)
    }

    pub(crate) fn current(&self) -> Rc<Tab> {
        self.current.borrow().clone()
    }

    /// The one that was current before, while it is open.
    pub(crate) fn previous(&self) -> Option<Rc<Tab>> {
        self.previous.borrow().upgrade().filter(|tab| self.index_of(tab).is_some() && tab.id != self.current().id)
    }

    pub(crate) fn current_window(&self) -> Rc<Window> {
        match &*self.guest.borrow() {
            Some(window) if window.is_open() => window.clone(),
            _ => self.current.borrow().window(),
        }
    }

    pub(super) fn set_current(&self, tab: &Rc<Tab>) {
        let left = self.current.replace(tab.clone());
        if left.id != tab.id {
            self.previous.replace(Rc::downgrade(&left));
        }
    }

    /// Makes another client's window the current one, or with `None`, that of the current tab again.
    pub fn visit(&self, window: Option<Rc<Window>>) {
        self.guest.replace(window);
    }

    /// An index past the end is the end.
    pub(super) fn insert(&self, index: usize, tab: Rc<Tab>) {
        let index = index.min(self.count());
        self.all.borrow_mut().insert(index, tab);
    }

    /// There must be another. If it was the current one, `heir` is, or else the next, or else the last.
    pub(super) fn remove(&self, index: usize, heir: Option<Rc<Tab>>) {
        let mut all = self.all.borrow_mut();
        if all.remove(index).id == self.current().id {
            self.current.replace(heir.unwrap_or_else(|| all[index.min(all.len() - 1)].clone()));
        }
    }

    pub(super) fn reorder(&self, from: usize, to: usize) {
        let tab = self.all.borrow_mut().remove(from);
        self.insert(to, tab);
    }
}
