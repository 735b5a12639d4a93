//! Which script set each option last. `:verbose set` tells it, and plugins that only fill in defaults ask for it.

use std::collections::HashMap;
use std::path::PathBuf;

use ropewalk_script::Origin;

use crate::cell::RefCell;
use crate::messages::Kind;
use crate::{Opt, Vi};

/// The number of a script, and a line in it. Both are 0 outside any script.
#[derive(Default)]
pub(crate) struct Setters(RefCell<HashMap<Opt, (usize, usize)>>);

impl Vi<'_> {
    fn script_path(&self, id: usize) -> Option<PathBuf> {
        self.editor.globals.scripts().into_iter().find(|script| script.0 == id).map(|script| script.1)
    }

    pub(super) fn note_who_sets(&self, option: Opt) {
        let origin = Origin::here(self);
        self.editor.option_setters.0.borrow_mut().insert(option, (origin.id().unwrap_or(0), origin.line()));
    }

    /// `None` if it has never been set.
    pub fn option_setter(&self, option: Opt) -> Option<(usize, usize)> {
        self.editor.option_setters.0.borrow().get(&option).copied()
    }

    /// Says nothing without `:verbose`.
    pub(super) fn tell_who_set(&self, option: Opt) {
        if let Some((id, line)) = self.option_setter(option).filter(|_| self.task.state.ex.is_verbose())
            && let Some(path) = self.script_path(id)
        {
            self.say(Kind::Echo, &format!("\tLast set from {} line {line}", path.display()));
        }
    }

    /// Whether the code that runs is a plugin's. A person cannot act on a warning about that.
    pub(super) fn is_in_plugin(&self) -> bool {
        let path = Origin::here(self).id().and_then(|id| self.script_path(id));
        path.is_some_and(|path| path.iter().rev().take(4).any(|part| part == "plugin" || part == "autoload"))
    }
}
