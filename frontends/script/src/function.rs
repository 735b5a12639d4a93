//! User functions, and calls of any function.

use std::borrow::Cow;
use std::ops::RangeInclusive;
use std::rc::Rc;
use std::sync::LazyLock;

use crate::call_stack::Source;
use crate::expression::Expr;
use crate::memory::{self, Charge, size_of_text};
use crate::state::{Locals, StackFrame, descend, scoped};
use crate::statement::Body;
use crate::value::Node;
use crate::{Dict, Func, Host, List, Origin, Result, Value, autoload, builtins, fail, from_bytes, limits, variables};

/// What `"\<SNR>"` stands for in a string.
pub(crate) static SNR_KEY: LazyLock<String> = LazyLock::new(|| from_bytes(b"\x80\xfdR").into_owned());

/// What the source says of a function.
#[derive(Default)]
pub(crate) struct Signature {
    /// Each with its default, if it has one.
    pub(crate) parameters: Vec<(Rc<str>, Option<Expr>)>,
    pub(crate) variadic: bool,
    pub(crate) dict: bool,
    pub(crate) range: bool,
    pub(crate) closure: bool,
    pub(crate) abort: bool,
}

impl Signature {
    /// How many arguments it takes.
    pub(crate) fn arity(&self) -> RangeInclusive<usize> {
        let required = self.parameters.iter().take_while(|(_, default)| default.is_none()).count();
        required..=if self.variadic { usize::MAX } else { self.parameters.len() }
    }

    pub(crate) fn add(&mut self, name: &str, default: Option<Expr>) -> Result<()> {
        if self.parameters.len() >= limits::PARAMETERS {
            fail!("E740: Too many arguments for function: the limit is {}", limits::PARAMETERS);
        }
        if self.parameters.iter().any(|(other, _)| **other == *name) {
            fail!("E853: Duplicate argument name: {name}");
        }
        if default.is_none() && matches!(self.parameters.last(), Some((_, Some(_)))) {
            fail!("E989: Non-default argument follows default argument");
        }
        self.parameters.push((name.into(), default));
        Ok(())
    }
}

pub(crate) enum Code {
    Lambda(Expr),
    Statements(Body),
}

pub(crate) struct Definition {
    pub(crate) signature: Signature,
    pub(crate) code: Code,
    _charge: Charge,
}

impl Definition {
    /// `size` is that of its source, and of the parts that have been parsed.
    pub(crate) fn new(signature: Signature, code: Code, size: usize) -> Result<Rc<Self>> {
        Ok(Rc::new(Self { signature, code, _charge: Charge::checked(size_of::<Self>() + size)? }))
    }
}

/// A definition, with the place where it ran.
pub(crate) struct Function {
    pub(crate) name: Rc<str>,
    pub(crate) definition: Rc<Definition>,
    /// It needs `self`.
    pub(crate) is_method: bool,
    pub(crate) origin: Origin,
    outer: Option<Rc<Locals>>,
    _charge: Charge,
}

impl Node for Function {
    fn trace(&self, visit: &mut dyn FnMut(Rc<dyn Node>)) {
        self.origin.trace(visit);
        self.outer.iter().for_each(|outer| visit(outer.clone()));
    }
}

/// What a call passes besides arguments.
#[derive(Clone, Default)]
pub(crate) struct Context {
    pub(crate) dict: Option<Dict>,
    pub(crate) lines: Option<(usize, usize)>,
}

impl Function {
    pub(crate) fn new(host: &dyn Host, name: Rc<str>, definition: &Rc<Definition>, in_dict: bool) -> Result<Rc<Self>> {
        let Signature { dict, closure, .. } = definition.signature;
        let outer = host.stack().locals().filter(|_| closure);
        let origin = Origin::here(host);
        let _charge = Charge::checked(size_of::<Self>() + size_of_text(&name))?;
        Ok(Rc::new(Self { name, definition: definition.clone(), is_method: dict || in_dict, origin, outer, _charge }))
    }

    /// A lambda, or a function in a dictionary, which is known by a number.
    pub(crate) fn numbered(host: &dyn Host, definition: &Rc<Definition>) -> Result<Func> {
        let number = host.globals().next_serial();
        let in_dict = matches!(definition.code, Code::Statements(_));
        let name = if in_dict { number.to_string() } else { format!("<lambda>{number}") };
        let function = Self::new(host, name.into(), definition, in_dict)?;
        host.globals().register_numbered(number, &function);
        Ok(Func::new(function.name.clone(), Some(function)))
    }

    fn call(self: &Rc<Self>, host: &dyn Host, arguments: &[Value], context: Context) -> Result<Value> {
        let Definition { signature, code, .. } = &*self.definition;
        check_count(&self.name, arguments.len(), &signature.arity())?;
        if self.is_method && context.dict.is_none() {
            fail!("E725: Calling dict function without Dictionary: {}", self.name);
        }
        let stack = host.stack();
        let calls = *stack.calls.borrow();
        if calls >= limits::CALLS {
            fail!("E132: Function call depth is higher than 'maxfuncdepth'");
        }
        let _calls = scoped(&stack.calls, calls + 1);
        let outer = self.outer.clone();
        let locals = Rc::new(Locals { variables: Dict::default(), arguments: Dict::default().fixed(), outer });
        let frame = StackFrame { survives_errors: !signature.abort, ..self.origin.frame(Some(locals.clone())) };
        let _frame = scoped(&stack.frame, frame);
        let _running = stack.running.enter(Source::Function(self.clone()));
        self.bind(host, &locals, arguments, context)?;
        let result = match code {
            Code::Lambda(expression) => expression.evaluate(host),
            Code::Statements(body) => host.within_function(&mut || body.run(host)),
        };
        stack.running.run_deferred(host);
        result
    }

    fn bind(&self, host: &dyn Host, locals: &Locals, arguments: &[Value], context: Context) -> Result<()> {
        let Definition { signature, code, .. } = &*self.definition;
        if let Some(dict) = context.dict.filter(|_| self.is_method) {
            locals.variables.set("self", dict.into());
            locals.variables.set_locked("self", true);
        }
        let named = if matches!(code, Code::Lambda(_)) { &locals.variables } else { &locals.arguments };
        for (index, (name, default)) in signature.parameters.iter().enumerate() {
            match (arguments.get(index), default) {
                (Some(argument), _) => named.set(name, argument.clone()),
                (None, Some(default)) => named.set(name, default.evaluate(host)?),
                (None, None) => {}
            }
        }
        // Without extra arguments, `a:0` and `a:000` are stored only to hide those of an outer function.
        let extra = arguments.get(signature.parameters.len()..).unwrap_or_default();
        if !extra.is_empty() || self.outer.is_some() {
            locals.arguments.set("0", extra.len().into());
            locals.arguments.set("000", List::from(extra.to_vec()).fixed().into());
        }
        for (index, argument) in extra.iter().enumerate() {
            locals.arguments.try_set(&(index + 1).to_string(), argument.clone())?;
        }
        if let Some((first, last)) = context.lines {
            locals.arguments.set("firstline", first.into());
            locals.arguments.set("lastline", last.into());
        }
        Ok(())
    }
}

/// Fails unless the function takes that many arguments.
pub fn check_count(name: &str, given: usize, allowed: &RangeInclusive<usize>) -> Result<()> {
    if given < *allowed.start() {
        fail!("E119: Not enough arguments for function: {name}");
    }
    if given > *allowed.end() {
        fail!("E118: Too many arguments for function: {name}");
    }
    Ok(())
}

/// The name that a function is stored under.
pub(crate) fn full_name<'a>(host: &dyn Host, name: &'a str) -> Result<Cow<'a, str>> {
    if let Some(numbered) = name.strip_prefix(&*SNR_KEY) {
        return Ok(format!("<SNR>{numbered}").into());
    }
    let after_sid = || name.split_at_checked(5).filter(|(start, _)| start.eq_ignore_ascii_case("<SID>"));
    let Some(private) = name.strip_prefix("s:").or_else(|| Some(after_sid()?.1)) else {
        return Ok(name.strip_prefix("g:").unwrap_or(name).into());
    };
    let Some(script) = host.stack().script() else { fail!("E81: Using <SID> not in a script context") };
    Ok(format!("<SNR>{}_{private}", script.id).into())
}

fn is_builtin_name(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_lowercase()) && !name.contains([':', '#'])
}

/// What calling `name` would call: the reference in a variable of that name, or else the function.
pub(crate) fn named(host: &dyn Host, name: &str) -> Result<Func> {
    match variables::variable(host, name) {
        Some(Value::Func(func)) => Ok(func),
        _ => Ok(Func::new(full_name(host, name)?.into(), None)),
    }
}

/// Calls a function, given by name or by reference.
pub fn call(host: &dyn Host, function: &Value, arguments: &[Value], dict: Option<Dict>) -> Result<Value> {
    let context = Context { dict, lines: None };
    match function {
        Value::Func(func) => func.call(host, arguments, context),
        name => named(host, &name.string()?)?.call(host, arguments, context),
    }
}

impl Func {
    pub(crate) fn user_function(&self, host: &dyn Host) -> Option<Rc<Function>> {
        self.0.function.clone().or_else(|| host.globals().function(self.name()))
    }

    /// The same, after autocommands and autoloading have had their chance to define it.
    pub(crate) fn loaded_function(&self, host: &dyn Host) -> Result<Option<Rc<Function>>> {
        if let Some(function) = self.user_function(host) {
            return Ok(Some(function));
        }
        host.function_undefined(self.name())?;
        if self.user_function(host).is_none() {
            autoload::load(host, self.name(), true)?;
        }
        Ok(self.user_function(host))
    }

    pub(crate) fn takes_no_arguments(&self, host: &dyn Host) -> bool {
        self.user_function(host).is_some_and(|function| {
            let signature = &function.definition.signature;
            !signature.variadic && signature.parameters.len() == self.arguments().len()
        })
    }

    pub(crate) fn exists(&self, host: &dyn Host) -> bool {
        let name = self.name();
        self.user_function(host).is_some()
            || self.is_lua()
            || is_builtin_name(name) && (builtins::find(name).is_some() || host.exists(&format!("*{name}")))
    }

    /// This reference as read from `dict`, which a method then takes as `self`.
    pub(crate) fn read_from(self, host: &dyn Host, dict: &Dict) -> Self {
        if self.0.keeps_dict || !self.user_function(host).is_some_and(|function| function.is_method) {
            return self;
        }
        self.changed(|partial| partial.dict = Some(dict.clone()))
    }

    pub(crate) fn call(&self, host: &dyn Host, arguments: &[Value], mut context: Context) -> Result<Value> {
        host.yield_point()?;
        let _depth = descend(host)?;
        let _bound = self.0.arguments.as_ref().map(|bound| Charge::for_slots(bound.len())).transpose()?;
        let arguments: Cow<[Value]> = match &self.0.arguments {
            Some(bound) => [&bound.items(), arguments].concat().into(),
            None => arguments.into(),
        };
        if self.0.keeps_dict || context.dict.is_none() {
            context.dict.clone_from(&self.0.dict);
        }
        let name = self.name();
        let held = memory::held();
        let result = match builtins::find(name) {
            _ if self.is_lua() => Some(host.call_lua(self, &arguments)),
            Some(builtin) => Some(builtin.call(host, &arguments)),
            None if is_builtin_name(name) => host.call(name, &arguments),
            None => self.loaded_function(host)?.map(|function| function.call(host, &arguments, context)),
        };
        let value = result.unwrap_or_else(|| fail!("E117: Unknown function: {name}"))?;
        // Not every function can tell the size of its result beforehand.
        if memory::held() > held {
            memory::check(0)?;
        }
        Ok(value)
    }
}
