//! Finds the scope that a variable's name points to.

use std::iter::successors;

use crate::predefined::WRITABLE;
use crate::text::is_word;
use crate::{Dict, Error, Host, List, Result, Value, autoload, fail};

pub(crate) const SCOPES: &str = "gbwtvsla";

/// The letter of the scope, which is the innermost if the name has none, and the rest.
fn split<'a>(host: &dyn Host, name: &'a str) -> (char, &'a str) {
    match name.as_bytes() {
        [letter, b':', ..] => (char::from(*letter), &name[2..]),
        b"version" => ('v', name),
        _ if host.stack().frame.borrow().locals.is_some() && !name.contains('#') => ('l', name),
        _ => ('g', name),
    }
}

/// For a closure, this is the scope of whichever call around it has the key.
fn scope(host: &dyn Host, letter: char, key: &str) -> Option<Dict> {
    match letter {
        'g' => Some(host.globals().global.clone()),
        'v' => Some(host.globals().vim.clone()),
        'b' | 'w' | 't' => Some(host.scope(letter)),
        's' => host.stack().script().map(|script| script.variables.clone()),
        'l' | 'a' => {
            let frame = host.stack().frame.borrow();
            let mut scopes = successors(frame.locals.as_ref(), |locals| locals.outer.as_ref())
                .map(|locals| if letter == 'l' { &locals.variables } else { &locals.arguments })
                .peekable();
            let own = *scopes.peek()?;
            // Most calls are no closures, and are spared the look for the key.
            let is_closure = scopes.clone().nth(1).is_some();
            let holder = if is_closure { scopes.find(|scope| scope.contains(key)) } else { None };
            Some(holder.unwrap_or(own).clone())
        }
        _ => None,
    }
}

fn computed(host: &dyn Host, letter: char, key: &str) -> Option<Value> {
    let stack = host.stack();
    match (letter, key) {
        ('v', "key") => stack.item.borrow().as_ref().map(|(key, _)| key.clone()),
        ('v', "val") => stack.item.borrow().as_ref().map(|(_, value)| value.clone()),
        ('v', "exception") => Some(stack.exception.borrow().as_str().into()),
        ('v', "throwpoint") => Some(stack.throwpoint.borrow().as_str().into()),
        ('v', _) => {
            let own = stack.variables.borrow().iter().rfind(|(name, _)| *name == key).map(|(_, value)| value.clone());
            own.or_else(|| host.computed(letter, key))
        }
        ('b' | 'w' | 't', _) => host.computed(letter, key),
        _ => None,
    }
}

/// The value of a variable, if it exists. Nothing is autoloaded.
pub fn variable(host: &dyn Host, name: &str) -> Option<Value> {
    let (letter, key) = split(host, name);
    if key.is_empty() {
        return scope(host, letter, key).map(Value::Dict);
    }
    computed(host, letter, key).or_else(|| {
        scope(host, letter, key)?.get(key).or_else(|| match (letter, key) {
            // Made only when read, which few functions do.
            ('a', "firstline" | "lastline") => host.call("line", &[".".into()])?.ok(),
            ('a', "0") => Some(Value::Number(0)),
            ('a', "000") => Some(List::default().fixed().into()),
            _ => None,
        })
    })
}

pub(crate) fn get(host: &dyn Host, name: &str) -> Result<Value> {
    if let Some(value) = variable(host, name) {
        return Ok(value);
    }
    if split(host, name).0 == 'g' {
        autoload::load(host, name, false)?;
    }
    variable(host, name).ok_or_else(|| Error::new(format!("E121: Undefined variable: {name}")))
}

/// The scope and the key of a variable, which need not exist.
pub(crate) fn locate<'a>(host: &dyn Host, name: &'a str) -> Option<(Dict, &'a str)> {
    let (letter, key) = split(host, name);
    Some((scope(host, letter, key)?, key))
}

/// The letter of the scope whose variables this dictionary holds, if keys of that scope have rules of their own.
pub(crate) fn scope_of(host: &dyn Host, dict: &Dict) -> Option<char> {
    let is = |other: &Dict| other.address() == dict.address();
    let frame = host.stack().frame.borrow();
    match &frame.locals {
        _ if is(&host.globals().global) => Some('g'),
        _ if is(&host.globals().vim) => Some('v'),
        Some(locals) if is(&locals.variables) => Some('l'),
        Some(locals) if is(&locals.arguments) => Some('a'),
        _ => None,
    }
}

fn is_read_only(host: &dyn Host, name: &str) -> bool {
    match split(host, name) {
        ('v', key) => !WRITABLE.contains(&key) && variable(host, name).is_some(),
        ('a', _) => variable(host, name).is_some(),
        ('l', "self") => locate(host, name).is_some_and(|(scope, key)| scope.is_locked(key)),
        (letter, key) => computed(host, letter, key).is_some(),
    }
}

pub(crate) fn set(host: &dyn Host, name: &str, value: Value) -> Result<()> {
    if is_read_only(host, name) {
        fail!("E46: Cannot change read-only variable \"{name}\"");
    }
    let (letter, key) = split(host, name);
    let legal = key.starts_with(|c: char| !c.is_ascii_digit())
        && key.chars().all(|c| is_word(c) || c == '#')
        && letter != 'a'
        && (letter != 'v' || WRITABLE.contains(&key));
    let Some(scope) = scope(host, letter, key).filter(|_| legal) else { fail!("E461: Illegal variable name: {name}") };
    if letter == 'v' {
        return set_predefined(host, key, value);
    }
    if matches!(value, Value::Func(_)) {
        if matches!(letter, 'g' | 'l') && !key.starts_with(|c: char| c.is_ascii_uppercase()) && !key.contains('#') {
            fail!("E704: Funcref variable name must start with a capital: {name}");
        }
        if !scope.contains(key) && host.globals().function(name).is_some() {
            fail!("E705: Variable name conflicts with existing function: {name}");
        }
    }
    scope.watched(host, key, || scope.assign(key, value, name))
}

/// A `v:` variable keeps its type.
fn set_predefined(host: &dyn Host, key: &str, value: Value) -> Result<()> {
    let stored = &host.globals().vim;
    let value = match stored.get(key) {
        Some(Value::String(_)) => value.string()?.into(),
        Some(Value::Number(_)) => value.number()?.into(),
        Some(old) if old.type_number() != value.type_number() => {
            fail!("E963: Setting v:{key} to value with wrong type")
        }
        _ => value,
    };
    if let Some((_, own)) = host.stack().variables.borrow_mut().iter_mut().rfind(|(name, _)| *name == key) {
        *own = value;
        return Ok(());
    }
    if host.set_computed(key, &value)? { Ok(()) } else { stored.try_set(key, value) }
}

pub(crate) fn remove(host: &dyn Host, name: &str, may_be_missing: bool) -> Result<()> {
    if is_read_only(host, name) || name.starts_with("v:") && variable(host, name).is_some() {
        fail!("E795: Cannot delete variable {name}");
    }
    match locate(host, name).filter(|(scope, key)| scope.contains(key)) {
        Some((scope, key)) => scope.watched(host, key, || scope.check_unlocked(name).map(|()| drop(scope.remove(key)))),
        None if may_be_missing => Ok(()),
        None => fail!("E108: No such variable: \"{name}\""),
    }
}
