//! Code that is defined in one script and runs later, from anywhere.

use std::rc::Rc;

use crate::state::{Locals, Script, StackFrame, scoped};
use crate::value::Node;
use crate::{Host, Result, Value, run_line};

/// The script that defined a function, a mapping, an autocommand or a user command, if any did.
#[derive(Clone, Default)]
pub struct Origin {
    script: Option<Rc<Script>>,
    line: usize,
}

impl Origin {
    pub fn here(host: &dyn Host) -> Self {
        Self { script: host.stack().script(), line: host.stack().running.line_in_script() }
    }

    /// The sourced file that has this number.
    pub fn of_script(host: &dyn Host, id: usize) -> Self {
        Self { script: host.globals().script_numbered(id), line: 0 }
    }

    /// The script's number, as in `<SNR>12_`.
    pub fn id(&self) -> Option<usize> {
        self.script.as_ref().map(|script| script.id)
    }

    /// From 1, or 0 outside any script.
    pub fn line(&self) -> usize {
        self.line
    }

    /// Whether this is a later sourcing of the same file.
    pub fn is_rerun_of(&self, other: &Self) -> bool {
        matches!((&self.script, &other.script), (Some(new), Some(old)) if new.id == old.id && !Rc::ptr_eq(new, old))
    }

    /// Runs a command line with that script's `s:`, and with the local variables of whatever is running now.
    pub fn run(&self, host: &dyn Host, line: &str) -> Result<()> {
        let stack = host.stack();
        let _frame = scoped(&stack.frame, self.frame(stack.locals()));
        run_line(host, line)
    }

    /// Runs `work` with that script's `s:`, and with no local variables.
    pub fn enter<T>(&self, host: &dyn Host, work: impl FnOnce() -> T) -> T {
        let _frame = scoped(&host.stack().frame, self.frame(None));
        work()
    }

    /// Runs a command line as an autocommand does, where `let x = 1` sets `g:x`.
    pub fn run_global(&self, host: &dyn Host, line: &str) -> Result<()> {
        self.enter(host, || run_line(host, line))
    }

    pub fn evaluate(&self, host: &dyn Host, expression: &str) -> Result<Value> {
        self.enter(host, || crate::evaluate(host, expression))
    }

    /// The name may start with `s:`.
    pub fn call(&self, host: &dyn Host, name: &str, arguments: &[Value]) -> Result<Value> {
        self.enter(host, || crate::call(host, &name.into(), arguments, None))
    }

    pub(crate) fn trace(&self, visit: &mut dyn FnMut(Rc<dyn Node>)) {
        self.script.iter().for_each(|script| visit(script.clone()));
    }

    pub(crate) fn frame(&self, locals: Option<Rc<Locals>>) -> StackFrame {
        StackFrame { script: self.script.clone(), locals, survives_errors: false }
    }
}
