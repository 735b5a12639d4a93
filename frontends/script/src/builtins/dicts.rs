//! Dictionaries.

use super::{Builtin, Call, bounded, callbacks};
use crate::expression::missing_key;
use crate::{Dict, Result, Value, fail, variables};

pub(super) const FUNCTIONS: &[Builtin] = &[
    Builtin("dictwatcheradd", 3..=3, |c| {
        c.host.check_unsandboxed()?;
        c.host.globals().watchers.add(&c.dict(0)?, c.string(1)?, watcher(c)?).and(Ok(Value::Number(0)))
    }),
    Builtin("dictwatcherdel", 3..=3, |c| {
        c.host.globals().watchers.remove(&c.dict(0)?, &c.string(1)?, &watcher(c)?).and(Ok(Value::Number(0)))
    }),
    Builtin("has_key", 2..=2, |c| Ok(c.dict(0)?.contains(&c.string(1)?).into())),
    Builtin("items", 1..=1, items),
    Builtin("keys", 1..=1, |c| each(c, |key, _| key)),
    Builtin("values", 1..=1, |c| each(c, |_, value| value)),
];

/// A name becomes a reference, so that an `s:` in it means the script that gave it.
fn watcher(call: &Call) -> Result<Value> {
    match &call[2] {
        function @ Value::Func(_) => Ok(function.clone()),
        name => crate::call(call.host, &"function".into(), std::slice::from_ref(name), None),
    }
}

fn each(call: &Call, item: fn(Value, Value) -> Value) -> Result<Value> {
    bounded(call.dict(0)?.entries().into_iter().map(|(key, value)| item(key.into(), value)))
}

fn items(call: &Call) -> Result<Value> {
    let Some(entries) = callbacks::entries(&call[0])? else {
        return Err(call.wrong_type(0, 1225, "List, Dictionary, Blob or String"));
    };
    bounded(entries.map(|(key, value)| Value::from_iter([key, value])))
}

pub(super) fn extend(call: &Call, dict: &Dict, more: &Dict) -> Result<()> {
    let subject = call.subject();
    dict.check_unlocked(&subject)?;
    let on_conflict = call.get(2).map_or(Ok("force".into()), Value::string)?;
    if !matches!(&*on_conflict, "force" | "keep" | "error") {
        fail!("E475: Invalid argument: {on_conflict}");
    }
    let scope = variables::scope_of(call.host, dict);
    for (key, value) in more.entries() {
        match &*on_conflict {
            "error" if dict.contains(&key) => fail!("E737: Key already exists: {key}"),
            "keep" if dict.contains(&key) => {}
            _ if let Some(scope) = scope => variables::set(call.host, &format!("{scope}:{key}"), value)?,
            _ => dict.watched(call.host, &key, || dict.assign(&key, value, &subject))?,
        }
    }
    Ok(())
}

pub(super) fn remove(call: &Call, dict: &Dict) -> Result<Value> {
    if call.get(2).is_some() {
        fail!("E118: Too many arguments for function: remove()");
    }
    dict.check_unlocked(&call.subject())?;
    let key = call.string(1)?;
    dict.watched(call.host, &key, || dict.remove(&key).ok_or_else(|| missing_key(&key)))
}
