//! What a session last searched for.

use std::cell::Cell;
use std::rc::Rc;

use crate::cell::RefCell;
use crate::motions::Offset;

/// The pattern is the last that any command used, and is register `/`. The direction and the offset are those of the
/// last `/`, `?`, `*` or `#`, which `n` repeats: after `?a?e` and `:s/b//`, it goes backward to the end of a `b`.
#[derive(Default)]
pub struct LastSearch {
    pattern: RefCell<Option<Rc<str>>>,
    /// Set by `*`, which does not heed 'smartcase'.
    pub(crate) ignores_smart_case: Cell<bool>,
    pub(crate) is_backward: Cell<bool>,
    pub(crate) offset: Cell<Offset>,
    is_hidden: Cell<bool>,
}

impl LastSearch {
    pub fn pattern(&self) -> Option<Rc<str>> {
        self.pattern.borrow().clone()
    }

    /// Its matches show again.
    pub(crate) fn set_pattern(&self, pattern: Option<Rc<str>>) {
        self.pattern.replace(pattern);
        self.show_matches(true);
    }

    /// False after `:nohlsearch`.
    pub fn shows_matches(&self) -> bool {
        !self.is_hidden.get()
    }

    pub(crate) fn show_matches(&self, shows: bool) {
        self.is_hidden.set(!shows);
    }
}
