//! Code that is defined in one script and runs later, from anywhere.

use std::rc::Rc;

use crate::state::{Locals, Script, StackFrame, scoped};
use crate::value::Node;
use crate::{Host, Result, run_line};

/// The script that defined a function, an autocommand or a user command, if any did.
#[derive(Clone, Default)]
pub struct Origin(Option<Rc<Script>>);

impl Origin {
    pub fn here(host: &dyn Host) -> Self {
        Self(host.stack().script())
    }

    /// Whether this is a later sourcing of the same file.
    pub fn is_rerun_of(&self, other: &Self) -> bool {
        matches!((&self.0, &other.0), (Some(new), Some(old)) if new.id == old.id && !Rc::ptr_eq(new, old))
    }

    /// Runs a command line with that script's `s:`, and with the local variables of whatever is running now.
    pub fn run(&self, host: &dyn Host, line: &str) -> Result<()> {
        let stack = host.stack();
        let _frame = scoped(&stack.frame, self.frame(stack.locals()));
        run_line(host, line)
    }

    pub(crate) fn trace(&self, visit: &mut dyn FnMut(Rc<dyn Node>)) {
        self.0.iter().for_each(|script| visit(script.clone()));
    }

    pub(crate) fn frame(&self, locals: Option<Rc<Locals>>) -> StackFrame {
        StackFrame { script: self.0.clone(), locals }
    }
}
