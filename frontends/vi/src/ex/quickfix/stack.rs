//! The last few lists of a session or of a window.

use std::cell::Cell;
use std::rc::{Rc, Weak};

use super::List;
use crate::cell::RefCell;
use crate::{Buffer, Opt, Vi, Window};

#[derive(Default)]
pub(crate) struct Stack {
    /// The id of the window whose location lists these are.
    pub owner: Cell<Option<i64>>,
    /// While a script's function is setting a list.
    pub is_being_set: Cell<bool>,
    /// While a function is giving the lines of its window.
    pub(super) is_being_worded: Cell<bool>,
    /// Of the current list, from 0.
    pub index: Cell<usize>,
    /// The oldest first.
    lists: RefCell<Vec<Rc<List>>>,
    /// That of the window which shows the current list.
    pub(super) buffer: RefCell<Weak<Buffer>>,
}

impl Stack {
    pub(super) fn of_window(id: i64) -> Rc<Self> {
        Rc::new(Self { owner: Cell::new(Some(id)), ..Self::default() })
    }

    /// For a window that is split off. From here on, each goes its own way.
    pub(crate) fn copy_for(&self, vi: &Vi, window: i64) -> Rc<Self> {
        let copy = Self::of_window(window);
        copy.lists.replace(self.lists().iter().map(|list| list.copy(vi)).collect());
        copy.index.set(self.index.get());
        copy
    }

    pub(super) fn owner_window(&self, vi: &Vi) -> Option<Rc<Window>> {
        vi.editor.window(self.owner.get()?)
    }

    pub(crate) fn label(&self) -> &'static str {
        if self.is_local() { "[Location List]" } else { "[Quickfix List]" }
    }

    pub(crate) fn is_local(&self) -> bool {
        self.owner.get().is_some()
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
    pub(crate) fn push(&self, vi: &Vi, list: Rc<List>) {
        let mut lists = self.lists.borrow_mut();
        lists.truncate(self.index.get() + 1);
        self.index.set(lists.len());
        lists.push(list);
        drop(lists);
        self.trim(vi);
    }

    /// Drops the oldest, down to 'chistory' or 'lhistory'. Returns whether the current one was among them.
    pub(super) fn trim(&self, vi: &Vi) -> bool {
        let most = match self.owner_window(vi) {
            Some(window) => window.options.count(Opt::LHistory),
            None => vi.count(if self.is_local() { Opt::LHistory } else { Opt::CHistory }),
        };
        let mut lists = self.lists.borrow_mut();
        let excess = lists.len().saturating_sub(most.max(1));
        lists.drain(..excess);
        self.index.replace(self.index.get().saturating_sub(excess)) < excess
    }

    pub(crate) fn clear(&self) {
        self.lists.take();
        self.index.set(0);
    }
}
