//! Functions that run a script for each item. That script, or another client, may change the container meanwhile,
//! so each works on a copy of the items.

use super::{Builtin, Call, or_minus_one};
use crate::expression::Expr;
use crate::limits::append;
use crate::memory::Charge;
use crate::state::scoped;
use crate::text::characters;
use crate::{Blob, Dict, List, Result, Value, fail, statement};

pub(super) const FUNCTIONS: &[Builtin] = &[
    Builtin("filter", 2..=2, filter),
    Builtin("foreach", 2..=2, foreach),
    Builtin("indexof", 2..=3, indexof),
    Builtin("map", 2..=2, map),
    Builtin("mapnew", 2..=2, mapnew),
    Builtin("reduce", 2..=3, reduce),
];

/// The second argument, as a function of a key and its value.
pub(super) fn callback(call: &Call) -> Result<impl Fn(Value, Value) -> Result<Value>> {
    let expression = match &call[1] {
        Value::Func(_) => None,
        text => Some(Expr::parse(call.host, &text.string()?).unwrap_or_else(|error| (Expr::Invalid(error), None))),
    };
    Ok(move |key: Value, value: Value| {
        let _item = scoped(&call.host.stack().item, Some((key.clone(), value.clone())));
        match &expression {
            Some((expression, _)) => call.host.yield_point().and_then(|()| expression.evaluate(call.host)),
            None => crate::call(call.host, &call[1], &[key, value], None),
        }
    })
}

type Entries<'a> = Box<dyn Iterator<Item = (Value, Value)> + 'a>;

/// The keys or indices of a container, a blob or a string, with their values.
pub(super) fn entries(of: &Value) -> Result<Option<Entries<'_>>> {
    let charge = Charge::for_slots(match of {
        Value::List(list) => list.len(),
        Value::Dict(dict) => 2 * dict.len(),
        Value::Blob(blob) => blob.len() / size_of::<Value>(),
        _ => 0,
    })?;
    let indices = (0_i64..).map(Value::Number);
    let entries: Entries = match of {
        Value::List(list) => Box::new(indices.zip(list.to_vec())),
        Value::Dict(dict) => Box::new(dict.entries().into_iter().map(|(key, value)| (key.into(), value))),
        Value::Blob(blob) => Box::new(indices.zip(blob.numbers())),
        Value::String(text) => Box::new(indices.zip(characters(text, false).map(Value::from))),
        _ => return Ok(None),
    };
    // The copy counts for as long as the iterator lives.
    Ok(Some(Box::new(entries.inspect(move |_| {
        let _held = &charge;
    }))))
}

fn first_argument<'a>(call: &'a Call) -> Result<Entries<'a>> {
    let Some(entries) = entries(&call[0])? else {
        fail!("E1250: Argument of {}() must be a List, String, Dictionary or Blob", call.name);
    };
    Ok(entries)
}

/// A new value of the first argument's type.
fn collect(call: &Call, mut entries: impl Iterator<Item = Result<(Value, Value)>>) -> Result<Value> {
    match &call[0] {
        Value::List(_) => {
            let list = List::default();
            entries.try_for_each(|entry| list.push(entry?.1)).map(|()| list.into())
        }
        Value::Dict(_) => {
            let dict = Dict::default();
            entries.try_for_each(|entry| entry.and_then(|(key, value)| dict.try_set(&key.string()?, value)))?;
            Ok(dict.into())
        }
        Value::Blob(_) => {
            let byte = |value| match value {
                Value::Number(_) | Value::Bool(_) => Ok(value.number()? as u8),
                _ => fail!("E978: Invalid operation for Blob"),
            };
            Blob::new(entries.map(|entry| byte(entry?.1)).collect::<Result<_>>()?).map(Value::Blob)
        }
        _ => {
            let mut text = String::new();
            for entry in entries {
                let Value::String(part) = entry?.1 else { fail!("E928: String required") };
                append(&mut text, &part)?;
            }
            Ok(text.into())
        }
    }
}

/// Gives the first argument, which is a list or a blob, these contents. A string cannot change, and is returned anew.
fn replace_contents(call: &Call, new: Value) -> Result<Value> {
    match (&call[0], &new) {
        (Value::List(list), Value::List(new)) => list.set_items(new.to_vec()),
        (Value::Blob(blob), Value::Blob(new)) => drop(blob.splice(0..blob.len(), &new.bytes())?),
        _ => return Ok(new),
    }
    Ok(call[0].clone())
}

fn mapnew(call: &Call) -> Result<Value> {
    let entries = first_argument(call)?;
    let mapped = callback(call)?;
    collect(call, entries.map(|(key, value)| Ok((key.clone(), mapped(key, value)?))))
}

fn map(call: &Call) -> Result<Value> {
    let subject = call.subject();
    match &call[0] {
        Value::List(list) => {
            list.check_items_unlocked(0..list.len(), &subject)?;
            let mapped = callback(call)?;
            for (index, (key, item)) in first_argument(call)?.enumerate() {
                list.set(index, mapped(key, item)?)?;
            }
        }
        Value::Dict(dict) => {
            let mapped = callback(call)?;
            for (key, item) in first_argument(call)? {
                dict.assign(&key.string()?, mapped(key, item)?, &subject)?;
            }
        }
        Value::Blob(blob) => return blob.check_unlocked(&subject).and_then(|()| replace_contents(call, mapnew(call)?)),
        _ => return mapnew(call),
    }
    Ok(call[0].clone())
}

fn filter(call: &Call) -> Result<Value> {
    let entries = first_argument(call)?;
    let keeps = callback(call)?;
    match &call[0] {
        Value::List(list) => list.check_unlocked(&call.subject())?,
        Value::Blob(blob) => blob.check_unlocked(&call.subject())?,
        Value::Dict(dict) => {
            dict.check_unlocked(&call.subject())?;
            for (key, item) in entries {
                if !keeps(key.clone(), item)?.is_true()? {
                    dict.remove(&key.string()?);
                }
            }
            return Ok(call[0].clone());
        }
        _ => {}
    }
    let kept = |(key, item): (Value, Value)| Ok(keeps(key.clone(), item.clone())?.is_true()?.then_some((key, item)));
    replace_contents(call, collect(call, entries.map(kept).filter_map(Result::transpose))?)
}

/// Given a string, it runs that as a command.
fn foreach(call: &Call) -> Result<Value> {
    for (key, item) in first_argument(call)? {
        let _item = scoped(&call.host.stack().item, Some((key.clone(), item.clone())));
        match &call[1] {
            Value::Func(_) => drop(crate::call(call.host, &call[1], &[key, item], None)?),
            command => statement::execute_line(call.host, &command.string()?)?,
        }
    }
    Ok(call[0].clone())
}

fn indexof(call: &Call) -> Result<Value> {
    let start = call.options(2)?.get("startidx").map_or(Ok(0), |start| start.number())?;
    let start = match &call[0] {
        Value::List(list) => list.position(start),
        Value::Blob(blob) => blob.position(start.max(-(blob.len() as i64))),
        _ => return Err(call.wrong_type(0, 1226, "List or Blob")),
    };
    let Some(start) = start.filter(|_| !call[1].is_empty()) else { return Ok(or_minus_one(None)) };
    let holds = callback(call)?;
    for (index, item) in first_argument(call)?.skip(start) {
        if holds(index.clone(), item)?.is_true()? {
            return Ok(index);
        }
    }
    Ok(or_minus_one(None))
}

fn reduce(call: &Call) -> Result<Value> {
    let kind = match &call[0] {
        Value::List(_) => "List",
        Value::Blob(_) => "Blob",
        Value::String(_) => "String",
        _ => fail!("E1098: String, List or Blob required"),
    };
    let mut items = first_argument(call)?.map(|(_, item)| item);
    let Some(first) = call.get(2).cloned().or_else(|| items.next()) else {
        fail!("E998: Reduce of an empty {kind} with no initial value");
    };
    items.try_fold(first, |so_far, item| crate::call(call.host, &call[1], &[so_far, item], None))
}
