//! References to functions, with what is bound to them.

use std::any::Any;
use std::rc::Rc;

use super::{Dict, List, Node, Value};
use crate::function::Function;
use crate::memory::size_of_text;

#[derive(Clone)]
pub struct Func(pub(crate) Rc<Partial>);

#[derive(Clone)]
pub(crate) struct Partial {
    pub(crate) name: Rc<str>,
    /// Without it, the name is looked up at each call.
    pub(crate) function: Option<Rc<Function>>,
    /// What keeps a function of Lua's alive.
    handle: Option<Rc<dyn Any>>,
    pub(crate) arguments: Option<List>,
    pub(crate) dict: Option<Dict>,
    /// The dictionary was given to `function()`, so reading the reference from another does not replace it.
    pub(crate) keeps_dict: bool,
}

impl Node for Partial {
    fn trace(&self, visit: &mut dyn FnMut(Rc<dyn Node>)) {
        self.function.iter().for_each(|function| visit(function.clone()));
        self.arguments.iter().for_each(|arguments| arguments.trace(visit));
        self.dict.iter().for_each(|dict| dict.trace(visit));
    }
}

impl Func {
    pub(crate) fn new(name: Rc<str>, function: Option<Rc<Function>>) -> Self {
        Self(Rc::new(Partial { name, function, handle: None, arguments: None, dict: None, keeps_dict: false }))
    }

    /// A function of another language, which the host knows by `handle`.
    pub fn foreign(name: Rc<str>, handle: Rc<dyn Any>) -> Self {
        Self::new(name, None).changed(|partial| partial.handle = Some(handle))
    }

    pub fn handle(&self) -> Option<&Rc<dyn Any>> {
        self.0.handle.as_ref()
    }

    pub(crate) fn is_lua(&self) -> bool {
        self.0.handle.is_some() || self.name().starts_with("v:lua.")
    }

    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// In bytes, without what it refers to.
    pub(crate) fn size(&self) -> usize {
        size_of::<Partial>() + size_of_text(self.name())
    }

    /// Whether it is no more than a name.
    pub(crate) fn is_plain(&self) -> bool {
        self.0.function.is_none() && self.0.handle.is_none() && self.0.arguments.is_none() && self.0.dict.is_none()
    }

    pub(crate) fn arguments(&self) -> Vec<Value> {
        self.0.arguments.as_ref().map(List::to_vec).unwrap_or_default()
    }

    /// The arguments and the dictionary that are bound to it.
    pub(super) fn bound(&self) -> [Option<Value>; 2] {
        [self.0.arguments.clone().map(Value::List), self.0.dict.clone().map(Value::Dict)]
    }

    pub(crate) fn changed(&self, change: impl FnOnce(&mut Partial)) -> Self {
        let mut partial = Partial::clone(&self.0);
        change(&mut partial);
        Self(Rc::new(partial))
    }
}
