//! Ranges that API clients lay over a text, and that move with every edit.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use ropewalk_core::direct::{Bias, Change};

#[derive(Debug, Clone)]
pub struct Extmark {
    /// An offset, and the side of new text that it goes to.
    pub start: (usize, Bias),
    pub end: Option<(usize, Bias)>,
    /// The highlight group that the range is drawn in.
    pub group: Option<Rc<str>>,
    pub priority: i64,
    /// Shown after the line: each piece with its highlight group.
    pub trailer: Vec<(Rc<str>, Rc<str>)>,
}

#[derive(Default)]
pub struct Extmarks {
    /// By namespace and id.
    pub all: RefCell<BTreeMap<(i64, i64), Extmark>>,
}

impl Extmarks {
    /// Returns its id, which is a new one unless `id` is given.
    pub fn set(&self, namespace: i64, id: Option<i64>, mark: Extmark) -> i64 {
        let mut all = self.all.borrow_mut();
        let highest = all.range((namespace, 0)..=(namespace, i64::MAX)).next_back().map_or(0, |(key, _)| key.1);
        let id = id.unwrap_or(highest.saturating_add(1));
        all.insert((namespace, id), mark);
        id
    }

    pub(super) fn follow(&self, change: &Change) {
        for mark in self.all.borrow_mut().values_mut() {
            mark.start.0 = change.map(mark.start.0, mark.start.1);
            if let Some((end, bias)) = &mut mark.end {
                *end = change.map(*end, *bias).max(mark.start.0);
            }
        }
    }
}
