//! What scripts keep: between runs in [`Globals`], and during one in [`Stack`].

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use indexmap::IndexMap;

use crate::function::Function;
use crate::memory::{self, Charge, size_of_text};
use crate::value::{Node, release};
use crate::{Dict, Host, List, Result, Value, fail, from_bytes, limits};

/// Shared by all clients.
pub struct Globals {
    /// `g:`
    pub global: Dict,
    /// Those `v:` variables that are stored.
    pub vim: Dict,
    pub(crate) functions: RefCell<IndexMap<Rc<str>, Rc<Function>>>,
    /// Where `tempname()` points. It is made on first use, and removed with this value.
    pub(crate) temporary: RefCell<Option<tempfile::TempDir>>,
    scripts: RefCell<IndexMap<PathBuf, Script>>,
    environment: RefCell<BTreeMap<String, Option<String>>>,
    environment_charge: Charge,
    script_count: Cell<usize>,
    serial: Cell<usize>,
}

impl Default for Globals {
    fn default() -> Self {
        let vim = Dict::default();
        let types = [("number", 0), ("string", 1), ("func", 2), ("list", 3), ("dict", 4), ("float", 5), ("bool", 6)];
        for (name, number) in types.into_iter().chain([("blob", 10)]) {
            vim.set(&format!("t_{name}"), Value::Number(number));
        }
        let numbers = [("version", 800), ("numbermax", i64::MAX), ("numbermin", i64::MIN), ("numbersize", 64)];
        for (name, number) in numbers.into_iter().chain([("shell_error", 0)]) {
            vim.set(name, number.into());
        }
        for name in ["errmsg", "warningmsg", "statusmsg", "throwpoint"] {
            vim.set(name, "".into());
        }
        vim.set("true", Value::Bool(true));
        vim.set("false", Value::Bool(false));
        vim.set("null", Value::Null);
        vim.set("errors", List::default().into());
        // All clients share them, so none may add or remove one through the dictionary.
        Value::Dict(vim.clone()).set_locked(true, 1);
        Self {
            global: Dict::default(),
            vim,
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
        self.functions.borrow().get(name).cloned()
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
}

/// One for each running task.
#[derive(Default)]
pub struct Stack {
    pub(crate) frame: RefCell<StackFrame>,
    /// `v:key` and `v:val`
    pub(crate) item: RefCell<Option<(Value, Value)>>,
    pub(crate) exception: RefCell<String>,
    pub(crate) submatches: RefCell<Vec<Value>>,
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
    /// Fails if the machine stack has grown too far since the outermost [`descend`].
    pub(crate) fn check_room(&self) -> Result<()> {
        if self.base.get().abs_diff(stack_address()) > limits::STACK {
            fail!("E169: Command too recursive");
        }
        Ok(())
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
