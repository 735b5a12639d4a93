//! The scripts and functions that a task is running, for `<stack>`, `v:throwpoint` and `:defer`.

use std::cell::RefCell;
use std::fmt::Write;
use std::path::Path;
use std::rc::Rc;

use crate::function::{Context, Function};
use crate::memory::{Charge, PART, size_of_item};
use crate::{Error, Func, Host, Result, Value, fail};

pub(crate) enum Source {
    /// With its path, which is empty if it is no file.
    Script(String),
    Function(Rc<Function>),
}

struct Entry {
    source: Source,
    /// From 1, within the script or the function.
    line: usize,
    deferred: Vec<Deferred>,
}

struct Deferred {
    func: Func,
    arguments: Vec<Value>,
    _charge: Charge,
}

/// Where an error arose.
#[derive(Clone, Default)]
pub(crate) struct Site {
    /// Such as `script /a.vim[3]..function F`.
    pub(crate) chain: String,
    /// The last of that chain.
    pub(crate) name: String,
    pub(crate) line: usize,
}

impl Site {
    pub(crate) fn throwpoint(&self) -> String {
        if self.chain.is_empty() { String::new() } else { format!("{}, line {}", self.chain, self.line) }
    }
}

#[derive(Default)]
pub(crate) struct CallStack {
    /// The innermost is last.
    entries: RefCell<Vec<Entry>>,
    /// The error that is on its way out.
    failure: RefCell<Option<(Error, Site)>>,
}

/// Leaves the script or the function when dropped.
pub(crate) struct Entered<'a>(&'a CallStack);

impl Drop for Entered<'_> {
    fn drop(&mut self) {
        let left = self.0.entries.borrow_mut().pop();
        drop(left);
    }
}

impl Source {
    fn name(&self) -> &str {
        match self {
            Self::Script(path) => path,
            Self::Function(function) => &function.name,
        }
    }

    fn kind(&self) -> &'static str {
        if matches!(self, Self::Script(_)) { "script " } else { "function " }
    }
}

impl CallStack {
    pub(crate) fn enter(&self, source: Source) -> Entered<'_> {
        self.entries.borrow_mut().push(Entry { source, line: 1, deferred: Vec::new() });
        Entered(self)
    }

    pub(crate) fn reach_line(&self, line: usize) {
        if let Some(entry) = self.entries.borrow_mut().last_mut() {
            entry.line = line;
        }
    }

    fn line(&self) -> usize {
        self.entries.borrow().last().map_or(0, |entry| entry.line)
    }

    /// The line that is running, counted in its script's file.
    pub(crate) fn line_in_script(&self) -> usize {
        match self.entries.borrow().last() {
            Some(Entry { source: Source::Function(function), line, .. }) => function.origin.line() + line,
            _ => self.line(),
        }
    }

    pub(crate) fn is_running(&self, function: &Rc<Function>) -> bool {
        let entries = self.entries.borrow();
        entries.iter().any(|entry| matches!(&entry.source, Source::Function(it) if Rc::ptr_eq(it, function)))
    }

    pub(crate) fn is_sourcing(&self, path_end: &str) -> bool {
        let entries = self.entries.borrow();
        entries.iter().any(|entry| matches!(&entry.source, Source::Script(it) if Path::new(it).ends_with(path_end)))
    }

    fn is_in_function(&self) -> bool {
        matches!(self.entries.borrow().last(), Some(Entry { source: Source::Function(_), .. }))
    }

    /// Each with its line, but for the last.
    fn chain(&self) -> String {
        let mut text = String::new();
        let mut outer: Option<&Entry> = None;
        let entries = self.entries.borrow();
        for entry in entries.iter().filter(|entry| !entry.source.name().is_empty()) {
            if let Some(outer) = outer {
                let _ = write!(text, "[{}]..", outer.line);
            }
            if outer.is_none_or(|outer| outer.source.kind() != entry.source.kind()) {
                text.push_str(entry.source.kind());
            }
            text.push_str(entry.source.name());
            outer = Some(entry);
        }
        text
    }

    pub(crate) fn site(&self) -> Site {
        let name = self.entries.borrow().last().map(|entry| entry.source.name().to_owned());
        Site { chain: self.chain(), name: name.unwrap_or_default(), line: self.line() }
    }

    /// Records where an error arose, unless it has come from further in.
    pub(crate) fn note_failure(&self, error: &Error) {
        let is_known = self.failure.borrow().as_ref().is_some_and(|(known, _)| known.is_same_failure(error));
        if !is_known {
            self.failure.replace(Some((error.clone(), self.site())));
        }
    }

    /// For whoever deals with the error.
    pub(crate) fn take_failure_site(&self) -> Site {
        self.failure.take().map(|(_, site)| site).unwrap_or_default()
    }

    /// Fails unless there is a function at whose end a call can be made.
    pub(crate) fn check_can_defer(&self) -> Result<()> {
        if !self.is_in_function() {
            fail!("E193: defer not inside a function");
        }
        Ok(())
    }

    pub(crate) fn defer(&self, func: Func, arguments: Vec<Value>) -> Result<()> {
        self.check_can_defer()?;
        let _charge = Charge::checked(PART + arguments.iter().map(size_of_item).sum::<usize>())?;
        if let Some(entry) = self.entries.borrow_mut().last_mut() {
            entry.deferred.push(Deferred { func, arguments, _charge });
        }
        Ok(())
    }

    /// Makes the calls that the innermost function has deferred, the last first. One that fails stops no other.
    pub(crate) fn run_deferred(&self, host: &dyn Host) {
        let deferred = self.entries.borrow_mut().last_mut().map(|entry| std::mem::take(&mut entry.deferred));
        for Deferred { func, arguments, .. } in deferred.into_iter().flatten().rev() {
            let pending = self.failure.take();
            if let Err(error) = func.call(host, &arguments, Context::default()) {
                host.report(error);
            }
            self.failure.replace(pending);
        }
    }
}

/// What `<sfile>`, `<stack>`, `<script>`, `<slnum>`, `<sflnum>` or `<SID>` stands for, given the word in the brackets.
pub fn source_name(host: &dyn Host, word: &str) -> Option<String> {
    let stack = host.stack();
    let running = &stack.running;
    let name = match word {
        "sfile" if running.is_in_function() && stack.locals().is_some() => running.chain(),
        "sfile" | "script" => stack.script()?.path.as_ref()?.to_string_lossy().into_owned(),
        "stack" if running.line() > 0 => format!("{}[{}]", running.chain(), running.line()),
        "slnum" if running.line() > 0 => running.line().to_string(),
        "sflnum" if running.line() > 0 => running.line_in_script().to_string(),
        "SID" => format!("<SNR>{}_", stack.script()?.id),
        _ => return None,
    };
    Some(name)
}
