//! What a session last searched for.

use std::cell::Cell;
use std::rc::Rc;

use super::count::Counted;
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
    /// What a user function that has searched puts back when it returns.
    saved: RefCell<Option<Box<Self>>>,
    pub(super) counted: RefCell<Option<Rc<Counted>>>,
}

impl LastSearch {
    pub fn pattern(&self) -> Option<Rc<str>> {
        self.pattern.borrow().clone()
    }

    /// Its matches show again. It stays even if a function has set it.
    pub(crate) fn set_pattern(&self, pattern: Option<Rc<str>>) {
        self.saved.take();
        self.pattern.replace(pattern);
        self.show_matches(true);
    }

    /// For a command that searches. Within a user function, it lasts until the outermost returns.
    pub(crate) fn use_pattern(&self, pattern: Rc<str>, ignores_smart_case: bool, is_in_function: bool) {
        let saved = self.saved.take().filter(|_| is_in_function).or_else(|| {
            let copy = is_in_function.then(Box::<Self>::default)?;
            copy.copy_from(self);
            Some(copy)
        });
        self.set_pattern(Some(pattern));
        self.ignores_smart_case.set(ignores_smart_case);
        self.saved.replace(saved);
    }

    /// Undoes the searches of the function that is returning.
    pub(crate) fn restore(&self) {
        self.saved.take().inspect(|saved| self.copy_from(saved));
    }

    fn copy_from(&self, other: &Self) {
        self.pattern.replace(other.pattern());
        self.ignores_smart_case.set(other.ignores_smart_case.get());
        self.is_backward.set(other.is_backward.get());
        self.offset.set(other.offset.get());
        self.is_hidden.set(other.is_hidden.get());
    }

    /// False after `:nohlsearch`.
    pub fn shows_matches(&self) -> bool {
        !self.is_hidden.get()
    }

    pub(crate) fn show_matches(&self, shows: bool) {
        self.is_hidden.set(!shows);
    }
}
