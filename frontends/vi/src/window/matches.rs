//! Text that `:match` and `matchadd()` colour in one window.

use std::cell::Cell;
use std::rc::Rc;

use crate::cell::RefCell;
use crate::{Result, Vi, Window, fail};

/// Ids that the caller leaves open are given out from this one up.
const FIRST_FREE_ID: i64 = 1000;

/// A line from 1, and unless it is the whole line, a column from 1 and a length in bytes.
type Place = (usize, Option<(usize, usize)>);

#[derive(Debug, Clone)]
pub enum Target {
    Pattern(Rc<str>),
    Places(Rc<[Place]>),
}

#[derive(Debug, Clone)]
pub struct Match {
    pub id: i64,
    pub group: Rc<str>,
    /// A higher one lies over a lower one. The matches of a search have 0.
    pub priority: i64,
    pub target: Target,
    /// What is shown in place of a match of the group `Conceal`.
    pub conceal: Option<Rc<str>>,
}

#[derive(Default)]
pub struct Matches {
    /// The topmost last.
    all: RefCell<Vec<Match>>,
    highest_id: Cell<i64>,
}

impl Matches {
    /// The topmost last.
    pub fn all(&self) -> Vec<Match> {
        self.all.borrow().clone()
    }

    /// Returns whether there was one.
    pub(crate) fn remove(&self, id: i64) -> bool {
        let mut all = self.all.borrow_mut();
        all.iter().position(|it| it.id == id).map(|index| all.remove(index)).is_some()
    }

    pub(crate) fn clear(&self) {
        self.all.borrow_mut().clear();
    }
}

impl Vi<'_> {
    /// Returns its id, which is a new one if it had -1.
    pub(crate) fn add_match(&self, window: &Window, mut new: Match) -> Result<i64> {
        if let Target::Pattern(source) = &new.target {
            self.exact_pattern(source)?;
        }
        let Matches { all, highest_id } = &window.matches;
        let mut all = all.borrow_mut();
        match new.id {
            -1 => new.id = highest_id.get().saturating_add(1).max(FIRST_FREE_ID),
            id @ ..1 => fail!("E799: Invalid ID: {id} (must be greater than or equal to 1)"),
            id if all.iter().any(|old| old.id == id) => fail!("E801: ID already taken: {id}"),
            _ => {}
        }
        highest_id.set(highest_id.get().max(new.id));
        self.editor.ex.highlights.id_or_new(&new.group);
        let (id, index) = (new.id, all.partition_point(|old| old.priority <= new.priority));
        all.insert(index, new);
        self.editor.touch();
        Ok(id)
    }
}
