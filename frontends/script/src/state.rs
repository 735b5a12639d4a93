//! What scripts keep: between runs in [`Globals`], and during one in [`Stack`].

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};
use std::rc::{Rc, Weak};

use indexmap::IndexMap;

use crate::call_stack::CallStack;
use crate::function::Function;
use crate::memory::{self, Charge, size_of_text};
use crate::value::{Node, release};
use crate::{Dict, Host, Result, Value, fail, from_bytes, limits, predefined};

/// Shared by all clients.
pub struct Globals {
    /// `g:`
    pub global: Dict,
    /// Those `v:` variables that are stored.
    pub vim: Dict,
    pub(crate) functions: RefCell<IndexMap<Rc<str>, Rc<Function>>>,
    /// Lambdas and the functions of dictionaries, in the order of their numbers.
    numbered: RefCell<Vec<(usize, Weak<Function>)>>,
    /// The autoload scripts that have been looked for.
    pub(crate) autoloaded: RefCell<HashSet<String>>,
    /// Where `tempname()` points. It is made on first use, and removed with this value.
    pub(crate) temporary: RefCell<Option<tempfile::TempDir>>,
    scripts: RefCell<IndexMap<PathBuf, Script>>,
    environment: RefCell<BTreeMap<String, Option<String>>>,
    environment_charge: Charge,
    script_count: Cell<usize>,
    serial: Cell<usize>,
    pub(crate) watchers: crate::value::watchers::Watchers,
}

impl Default for Globals {
    fn default() -> Self {
        Self {
            global: Dict::default(),
            vim: predefined::variables(),
            numbered: RefCell::default(),
            watchers: Default::default(),
            autoloaded: RefCell::default(),
            functions: RefCell::default(),
            temporary: RefCell::default(),
            scripts: RefCell::default(),
            environment: RefCell::default(),
            environment_charge: Charge::default(),
            script_count: Cell::default(),
            serial: Cell::default(),
        }
    }
}

impl Globals {
    /// What scripts have set or removed (`None`), to be laid over the environment of a child process.
    pub fn environment(&self) -> Vec<(String, Option<String>)> {
        self.environment.borrow().clone().into_iter().collect()
    }

    /// `$name`
    pub fn environment_variable(&self, name: &str) -> Option<String> {
        let inherited = || std::env::var_os(name).map(|value| from_bytes(value.as_encoded_bytes()).into_owned());
        self.environment.borrow().get(name).cloned().unwrap_or_else(inherited)
    }

    pub(crate) fn set_environment_variable(&self, name: &str, value: Option<String>) -> Result<()> {
        let size = |value: &Option<String>| size_of_text(name) + value.as_deref().map_or(0, size_of_text);
        let old = self.environment.borrow().get(name).map_or(0, size);
        let new = size(&value);
        if new > old {
            memory::check(new - old)?;
        }
        self.environment_charge.change(old, new);
        self.environment.borrow_mut().insert(name.into(), value);
        Ok(())
    }

    pub(crate) fn function(&self, name: &str) -> Option<Rc<Function>> {
        if let Some(function) = self.functions.borrow().get(name.strip_prefix("g:").unwrap_or(name)) {
            return Some(function.clone());
        }
        let number: usize = name.strip_prefix("<lambda>").unwrap_or(name).parse().ok()?;
        let numbered = self.numbered.borrow();
        numbered[numbered.binary_search_by_key(&number, |(number, _)| *number).ok()?].1.upgrade()
    }

    /// The names of the functions that scripts have defined.
    pub fn function_names(&self) -> Vec<Rc<str>> {
        self.functions.borrow().keys().cloned().collect()
    }

    /// Lets a function be found by its number for as long as something refers to it.
    pub(crate) fn register_numbered(&self, number: usize, function: &Rc<Function>) {
        let mut numbered = self.numbered.borrow_mut();
        if numbered.len() == numbered.capacity() {
            numbered.retain(|(_, function)| function.strong_count() > 0);
            let live = numbered.len();
            numbered.reserve(live.max(64));
        }
        numbered.push((number, Rc::downgrade(function)));
    }

    /// The number, the path and the `s:` variables of each file that has been sourced.
    pub fn scripts(&self) -> Vec<(usize, PathBuf, Dict)> {
        let scripts = self.scripts.borrow();
        scripts.iter().map(|(path, script)| (script.id, path.clone(), script.variables.clone())).collect()
    }

    pub(crate) fn script_numbered(&self, id: usize) -> Option<Rc<Script>> {
        self.scripts.borrow().values().find(|script| script.id == id).cloned().map(Rc::new)
    }

    /// A number for something that has no name.
    pub(crate) fn next_serial(&self) -> usize {
        self.serial.update(|serial| serial + 1);
        self.serial.get()
    }

    /// A file that is sourced again keeps its number and its variables.
    pub(crate) fn script(&self, path: Option<&Path>) -> Rc<Script> {
        let new = || {
            self.script_count.update(|count| count + 1);
            Script { id: self.script_count.get(), path: path.map(Path::to_owned), variables: Dict::default() }
        };
        Rc::new(match path {
            Some(path) => self.scripts.borrow_mut().entry(path.to_owned()).or_insert_with(new).clone(),
            None => new(),
        })
    }
}

/// Each sourcing has its own copy.
#[derive(Clone)]
pub(crate) struct Script {
    pub(crate) id: usize,
    pub(crate) path: Option<PathBuf>,
    pub(crate) variables: Dict,
}

impl Node for Script {
    fn trace(&self, visit: &mut dyn FnMut(Rc<dyn Node>)) {
        self.variables.trace(visit);
    }
}

/// The variables of one call of a function.
#[derive(Default)]
pub(crate) struct Locals {
    pub(crate) variables: Dict,
    pub(crate) arguments: Dict,
    /// Those of the call that made this closure.
    pub(crate) outer: Option<Rc<Locals>>,
}

impl Node for Locals {
    fn trace(&self, visit: &mut dyn FnMut(Rc<dyn Node>)) {
        self.variables.trace(visit);
        self.arguments.trace(visit);
        self.outer.iter().for_each(|outer| visit(outer.clone()));
    }
}

impl Drop for Locals {
    fn drop(&mut self) {
        release(self.outer.take());
    }
}

/// Where a statement runs.
#[derive(Clone, Default)]
pub(crate) struct StackFrame {
    pub(crate) script: Option<Rc<Script>>,
    pub(crate) locals: Option<Rc<Locals>>,
    /// In a function that is not marked `abort`.
    pub(crate) survives_errors: bool,
}

/// One for each running task.
#[derive(Default)]
pub struct Stack {
    pub(crate) frame: RefCell<StackFrame>,
    /// `v:key` and `v:val`
    pub(crate) item: RefCell<Option<(Value, Value)>>,
    pub(crate) exception: RefCell<String>,
    pub(crate) throwpoint: RefCell<String>,
    /// The lines of each group.
    pub(crate) submatches: RefCell<Vec<Vec<Rc<str>>>>,
    /// The `v:` variables that have a value for this task alone. The innermost is last.
    pub(crate) variables: RefCell<Vec<(&'static str, Value)>>,
    /// The one that `:echohl` has named, or nothing.
    pub(crate) echo_group: RefCell<Rc<str>>,
    pub(crate) running: CallStack,
    /// Something waits for errors to catch them, however far out.
    pub(crate) catching: RefCell<bool>,
    /// Inside `:try`, where an outer `:silent!` does not reach.
    pub(crate) trying: RefCell<bool>,
    /// Left by a `:return` or `:finish` that ran within another command, for the statement that ran that command.
    pub(crate) leaving: RefCell<Option<Value>>,
    pub(crate) calls: RefCell<usize>,
    depth: RefCell<usize>,
    /// The address of the machine stack at depth 0.
    base: Cell<usize>,
}

/// Counts one level of recursion for as long as the result lives.
pub(crate) fn descend(host: &dyn Host) -> Result<Scoped<'_, usize>> {
    let stack = host.stack();
    let depth = *stack.depth.borrow();
    if depth == 0 {
        stack.base.set(stack_address());
        memory::set_limit(host.memory_limit());
    }
    if depth >= limits::RECURSION {
        fail!("E169: Command too recursive");
    }
    stack.check_room()?;
    Ok(scoped(&stack.depth, depth + 1))
}

impl Stack {
    /// The highlight group of messages and prompts. It is empty after `:echohl None`.
    pub fn echo_group(&self) -> Rc<str> {
        self.echo_group.borrow().clone()
    }

    /// Fails if the machine stack has grown too far since the outermost [`descend`].
    pub(crate) fn check_room(&self) -> Result<()> {
        if self.base.get().abs_diff(stack_address()) > limits::STACK {
            fail!("E169: Command too recursive");
        }
        Ok(())
    }

    /// Runs `work` with these `v:` variables, which other tasks do not see.
    pub fn with_variables<T>(&self, variables: &[(&'static str, Value)], work: impl FnOnce() -> T) -> T {
        let all = [&self.variables.borrow()[..], variables].concat();
        let _variables = scoped(&self.variables, all);
        work()
    }

    /// Whether a `:try` or `assert_fails()` waits for errors, however far out.
    pub fn is_in_try(&self) -> bool {
        *self.catching.borrow()
    }

    /// How many calls of user functions are under way.
    pub fn function_depth(&self) -> usize {
        *self.calls.borrow()
    }

    /// Whether a sourced script or a function is running.
    pub fn is_in_script(&self) -> bool {
        let frame = self.frame.borrow();
        frame.script.is_some() || frame.locals.is_some()
    }

    pub(crate) fn locals(&self) -> Option<Rc<Locals>> {
        self.frame.borrow().locals.clone()
    }

    pub(crate) fn script(&self) -> Option<Rc<Script>> {
        self.frame.borrow().script.clone()
    }
}

fn stack_address() -> usize {
    let marker = 0_u8;
    std::ptr::from_ref(std::hint::black_box(&marker)).addr()
}

/// Puts the former value back when dropped.
pub(crate) struct Scoped<'a, T> {
    cell: &'a RefCell<T>,
    former: T,
}

pub(crate) fn scoped<T>(cell: &RefCell<T>, value: T) -> Scoped<'_, T> {
    Scoped { cell, former: cell.replace(value) }
}

impl<T> Drop for Scoped<'_, T> {
    fn drop(&mut self) {
        std::mem::swap(&mut *self.cell.borrow_mut(), &mut self.former);
    }
}
