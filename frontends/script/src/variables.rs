//! Finds the scope that a variable's name points to.

use std::iter::successors;

use crate::text::is_word;
use crate::{Dict, Error, Host, List, Result, Value, fail};

const WRITABLE_IN_V: &[&str] =
    &["char", "errmsg", "errors", "hlsearch", "oldfiles", "searchforward", "statusmsg", "this_session", "warningmsg"];

pub(crate) const SCOPES: &str = "gbwtvsla";

/// The letter of the scope, which is the innermost if the name has none, and the rest.
fn split<'a>(host: &dyn Host, name: &'a str) -> (char, &'a str) {
    match name.as_bytes() {
        [letter, b':', ..] => (char::from(*letter), &name[2..]),
        _ if host.stack().frame.borrow().locals.is_some() => ('l', name),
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
        ('v' | 'b' | 'w' | 't', _) => host.computed(letter, key),
        _ => None,
    }
}

pub(crate) fn find(host: &dyn Host, name: &str) -> Option<Value> {
    let (letter, key) = split(host, name);
    if key.is_empty() {
        return scope(host, letter, key).map(Value::Dict);
    }
    computed(host, letter, key).or_else(|| {
        scope(host, letter, key)?.get(key).or_else(|| match (letter, key) {
            // Made only when read, which few functions do.
            ('a', "firstline" | "lastline") => host.call("line", &[".".into()])?.ok(),
            ('a', "0") => Some(Value::Number(0)),
            ('a', "000") => Some(Value::List(List::default())),
            _ => None,
        })
    })
}

pub(crate) fn get(host: &dyn Host, name: &str) -> Result<Value> {
    find(host, name).ok_or_else(|| Error::new(format!("E121: Undefined variable: {name}")))
}

/// The scope and the key of a variable, which need not exist.
pub(crate) fn locate<'a>(host: &dyn Host, name: &'a str) -> Option<(Dict, &'a str)> {
    let (letter, key) = split(host, name);
    Some((scope(host, letter, key)?, key))
}

fn is_read_only(host: &dyn Host, name: &str) -> bool {
    match split(host, name) {
        ('v', key) => !WRITABLE_IN_V.contains(&key) && find(host, name).is_some(),
        ('a', _) => find(host, name).is_some(),
        ('l', "self") => locate(host, name).is_some_and(|(scope, key)| scope.is_locked(key)),
        (letter, key) => computed(host, letter, key).is_some(),
    }
}

pub(crate) fn set(host: &dyn Host, name: &str, mut value: Value) -> Result<()> {
    if is_read_only(host, name) {
        fail!("E46: Cannot change read-only variable \"{name}\"");
    }
    let (letter, key) = split(host, name);
    let legal = key.starts_with(|c: char| !c.is_ascii_digit())
        && key.chars().all(|c| is_word(c) || c == '#')
        && letter != 'a'
        && (letter != 'v' || WRITABLE_IN_V.contains(&key));
    let Some(scope) = scope(host, letter, key).filter(|_| legal) else { fail!("E461: Illegal variable name: {name}") };
    if letter == 'v' {
        value = match scope.get(key) {
            Some(Value::String(_)) => value.string()?.into(),
            Some(Value::Number(_)) => value.number()?.into(),
            Some(old) if old.type_number() != value.type_number() => {
                fail!("E963: setting {name} to value with wrong type")
            }
            _ => value,
        };
    }
    if matches!(value, Value::Func(_)) {
        if matches!(letter, 'g' | 'l') && !key.starts_with(|c: char| c.is_ascii_uppercase()) && !key.contains('#') {
            fail!("E704: Funcref variable name must start with a capital: {name}");
        }
        if !scope.contains(key) && host.globals().function(name).is_some() {
            fail!("E705: Variable name conflicts with existing function: {name}");
        }
    }
    // A script cannot add to `v:`, but those that it may write are stored only once they are set.
    if letter == 'v' && !scope.contains(key) {
        scope.set(key, value);
        return Ok(());
    }
    scope.assign(key, value, name)
}

pub(crate) fn remove(host: &dyn Host, name: &str, may_be_missing: bool) -> Result<()> {
    if is_read_only(host, name) || name.starts_with("v:") && find(host, name).is_some() {
        fail!("E795: Cannot delete variable {name}");
    }
    match locate(host, name).filter(|(scope, key)| scope.contains(key)) {
        Some((scope, key)) => scope.check_unlocked(name).map(|()| drop(scope.remove(key))),
        None if may_be_missing => Ok(()),
        None => fail!("E108: No such variable: \"{name}\""),
    }
}
