//! Options: where their values are kept, and which of them applies.

mod code;
mod command;
mod effects;
mod files;
mod filetypes;
mod setters;
mod setting;
mod shared;
mod table;
mod windows;

use std::cell::Cell;
use std::rc::Rc;

pub use effects::{Effect, MEANINGLESS};
pub(crate) use setters::Setters;
pub use setting::Level;
pub use table::Opt;

use crate::cell::RefCell;
use crate::{Value, Vi};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    Global,
    Buffer,
    Window,
}

/// What the table says of one option.
pub struct Declaration {
    pub name: &'static str,
    pub short: &'static str,
    pub scope: Scope,
    /// Whether a buffer or a window goes by the global value until it is given its own.
    pub falls_back: bool,
    /// A `Bool`, a `Number` or a `String`.
    pub default: fn() -> Value,
}

/// The global values, or those of one buffer or window. `Null` where there is none.
#[derive(Clone)]
pub struct Values {
    values: RefCell<Vec<Value>>,
    /// The functions that the values of options such as 'operatorfunc' stand for.
    functions: RefCell<Vec<(Opt, Value)>>,
    /// For the window options that `:setlocal` has set: in a window the values that they had before, and in a buffer
    /// those that it was last shown with.
    saved: RefCell<Vec<(Opt, Value)>>,
    version: Cell<u64>,
}

impl Values {
    pub(crate) fn defaults() -> Self {
        let values = Self {
            values: RefCell::new(Opt::ALL.iter().map(|option| option.default_value()).collect()),
            functions: Default::default(),
            saved: Default::default(),
            version: Cell::new(0),
        };
        if let Some(shell) = std::env::var("SHELL").ok().filter(|shell| !shell.is_empty()) {
            values.store(Opt::Shell, shell.into());
        }
        values
    }

    /// What a new buffer or window starts with, given these global values.
    pub(crate) fn for_new(&self, scope: Scope) -> Self {
        let is_copied = |it: &Declaration| it.scope == scope && !it.falls_back;
        let value = |&option: &Opt| if is_copied(option.declaration()) { self.get(option) } else { Value::Null };
        Self {
            values: RefCell::new(Opt::ALL.iter().map(value).collect()),
            functions: self.functions.clone(),
            saved: Default::default(),
            version: Cell::new(0),
        }
    }

    pub fn get(&self, option: Opt) -> Value {
        self.values.borrow()[option as usize].clone()
    }

    /// Without any check or side effect.
    pub fn store(&self, option: Opt, value: Value) {
        self.values.borrow_mut()[option as usize] = value;
        self.functions.borrow_mut().retain(|(of, _)| *of != option);
        self.version.update(|version| version + 1);
    }

    /// As `store`, with the function that the value stands for, if any.
    fn store_with(&self, option: Opt, value: Value, function: Option<Value>) {
        self.store(option, value);
        self.functions.borrow_mut().extend(function.map(|function| (option, function)));
    }

    fn function(&self, option: Opt) -> Option<Value> {
        self.functions.borrow().iter().find(|(of, _)| *of == option).map(|(_, function)| function.clone())
    }

    /// Goes up with each value that is stored.
    pub fn version(&self) -> u64 {
        self.version.get()
    }

    pub fn flag(&self, option: Opt) -> bool {
        matches!(self.values.borrow()[option as usize], Value::Bool(true))
    }

    /// 0 for a negative number.
    pub(crate) fn count(&self, option: Opt) -> usize {
        self.values.borrow()[option as usize].number().map_or(0, |number| number.try_into().unwrap_or(0))
    }

    pub fn string(&self, option: Opt) -> Rc<str> {
        if let Value::String(text) = self.get(option) { text } else { "".into() }
    }
}

/// The values that apply in the current window.
impl Vi<'_> {
    fn applying<T>(&self, option: Opt, read: impl Fn(&Values, Opt) -> T) -> T {
        let local = |values: &Values| (!matches!(values.get(option), Value::Null)).then(|| read(values, option));
        let local = match option.declaration().scope {
            Scope::Global => option.is_of_session().then(|| read(&self.session.options, option)),
            Scope::Buffer => local(&self.buffer().options),
            Scope::Window => local(&self.window().options),
        };
        local.unwrap_or_else(|| read(&self.editor.options, option))
    }

    pub fn flag(&self, option: Opt) -> bool {
        if option.is_setting() {
            return matches!(self.buffer().setting(option), Value::Bool(true));
        }
        self.applying(option, Values::flag)
    }

    pub fn count(&self, option: Opt) -> usize {
        if option.is_setting() {
            return self.buffer().setting(option).number().map_or(0, |number| number.try_into().unwrap_or(0));
        }
        self.applying(option, Values::count)
    }

    pub fn string(&self, option: Opt) -> Rc<str> {
        self.applying(option, Values::string)
    }
}
