//! Lists, and the functions that take dictionaries, blobs or strings too.

use std::collections::HashMap;

use super::{Builtin, Call, blobs, dicts, or_minus_one};
use crate::expression::clamped;
use crate::limits::{NESTING, append, check_items, check_list, check_string};
use crate::memory::Charge;
use crate::text::{byte_length, characters, lower, rejoined};
use crate::{Blob, Dict, Func, List, Result, Unfolding, Value, fail};

pub(super) const FUNCTIONS: &[Builtin] = &[
    Builtin("add", 2..=2, add),
    Builtin("copy", 1..=1, |c| copy(&c[0])),
    Builtin("count", 2..=4, count),
    Builtin("deepcopy", 1..=2, |c| {
        DeepCopy { copies: (!c.strict_flag(1)?).then(HashMap::new), ..DeepCopy::default() }.of(&c[0], 0)
    }),
    Builtin("extend", 2..=3, extend),
    Builtin("extendnew", 2..=3, |c| on_copy(c, extend)),
    Builtin("flatten", 1..=2, flatten),
    Builtin("flattennew", 1..=2, |c| on_copy(c, flatten)),
    Builtin("get", 2..=3, get),
    Builtin("index", 2..=4, index),
    Builtin("insert", 2..=3, insert),
    Builtin("join", 1..=2, join),
    Builtin("len", 1..=1, len),
    Builtin("range", 1..=3, range),
    Builtin("remove", 2..=3, remove),
    Builtin("repeat", 2..=2, repeat),
    Builtin("reverse", 1..=1, reverse),
    Builtin("slice", 2..=3, slice),
];

/// The first argument, which is about to change.
pub(super) fn unlocked(call: &Call) -> Result<List> {
    let list = call.list(0)?;
    list.check_unlocked(&call.subject()).map(|()| list)
}

/// Runs a function that changes its first argument on a copy of that.
fn on_copy(call: &Call, change: fn(&Call) -> Result<Value>) -> Result<Value> {
    let arguments = [&[copy(&call[0])?], &call.arguments[1..]].concat();
    change(&Call { arguments: &arguments, ..*call })
}

fn add(call: &Call) -> Result<Value> {
    let list = match &call[0] {
        Value::List(list) => list,
        Value::Blob(blob) => return blobs::add(call, blob),
        _ => fail!("E897: List or Blob required"),
    };
    list.check_unlocked("add() argument")?;
    list.push(call[1].clone()).map(|()| call[0].clone())
}

fn copy(value: &Value) -> Result<Value> {
    Ok(match value {
        Value::Blob(blob) => Blob::new(blob.bytes().clone())?.into(),
        Value::List(list) => List::joining(&[&list.items()])?.into(),
        Value::Dict(dict) => {
            let copy = Dict::default();
            dict.entries().into_iter().try_for_each(|(key, item)| copy.try_set(&key, item))?;
            copy.into()
        }
        other => other.clone(),
    })
}

#[derive(Default)]
struct DeepCopy {
    /// By the address of the original. Without it, what is shared is copied each time.
    copies: Option<HashMap<usize, Value>>,
    items: usize,
    unfolding: Unfolding,
}

impl DeepCopy {
    fn of(&mut self, value: &Value, depth: usize) -> Result<Value> {
        self.items += usize::from(depth > 0);
        check_items(self.items)?;
        let Some(address) = value.address() else { return copy(value) };
        if let Some(copy) = self.copies.as_ref().and_then(|copies| copies.get(&address)) {
            return Ok(copy.clone());
        }
        if depth >= NESTING {
            fail!("E698: variable nested too deep for making a copy");
        }
        self.unfolding.enter(value)?;
        let copy = if matches!(value, Value::List(_)) { List::default().into() } else { Value::Dict(Dict::default()) };
        if let Some(copies) = &mut self.copies {
            copies.insert(address, copy.clone());
        }
        match (value, &copy) {
            (Value::List(from), Value::List(to)) => {
                from.items().iter().try_for_each(|item| to.push(self.of(item, depth + 1)?))?
            }
            (Value::Dict(from), Value::Dict(to)) => {
                for (key, item) in from.entries() {
                    to.try_set(&key, self.of(&item, depth + 1)?)?;
                }
            }
            _ => {}
        }
        Ok(copy)
    }
}

fn count(call: &Call) -> Result<Value> {
    let ignore_case = call.flag(2)?;
    let equal = |item: &&Value| item.equals(&call[1], ignore_case);
    Ok(Value::from(match &call[0] {
        Value::String(text) => {
            let folded = |text: &str| text.chars().map(|c| if ignore_case { lower(c) } else { c }).collect::<String>();
            let needle = folded(&call.string(1)?);
            if needle.is_empty() { 0 } else { folded(text).matches(&needle).count() }
        }
        Value::List(list) => {
            let start = call.get(3).map_or(Ok(0), |start| list.existing(start.number()?))?;
            list.items()[start..].iter().filter(equal).count()
        }
        Value::Dict(_) if call.get(3).is_some() => fail!("E474: Invalid argument"),
        Value::Dict(dict) => dict.entries().iter().map(|(_, item)| item).filter(equal).count(),
        _ => fail!("E706: Argument of count() must be a List, String or Dictionary"),
    }))
}

/// Where to insert, which may be at the end.
fn gap(list: &List, index: i64) -> Result<usize> {
    if index == list.len() as i64 { Ok(list.len()) } else { list.existing(index) }
}

fn extend(call: &Call) -> Result<Value> {
    match (&call[0], &call[1]) {
        (Value::List(_), Value::List(more)) => {
            let list = unlocked(call)?;
            let at = gap(&list, call.number_or(2, list.len() as i64)?)?;
            list.splice(at..at, more.to_vec())?;
        }
        (Value::Blob(blob), Value::Blob(more)) => {
            blob.check_unlocked(&call.subject())?;
            let at = call.number_or(2, blob.len() as i64)?;
            let at = if at == blob.len() as i64 { blob.len() } else { blob.existing(at)? };
            let more = more.bytes().clone();
            blob.splice(at..at, &more)?;
        }
        (Value::Dict(dict), Value::Dict(more)) => dicts::extend(call, dict, more)?,
        _ => return Err(call.needs_container()),
    }
    Ok(call[0].clone())
}

fn flatten(call: &Call) -> Result<Value> {
    let list = unlocked(call)?;
    let depth @ 0.. = call.number_or(1, 999_999)? else { fail!("E900: maxdepth must be non-negative number") };
    let flat = List::default();
    let mut visited = 0;
    let mut unfolding = Unfolding::default();
    let mut open = vec![(list.clone(), 0)];
    while let Some((inner, index)) = open.last_mut() {
        let item = inner.get(*index);
        *index += 1;
        visited += usize::from(item.is_some());
        check_items(visited)?;
        match item {
            Some(Value::List(deeper)) if open.len() as i64 <= depth => {
                unfolding.enter(&deeper.clone().into())?;
                open.push((deeper, 0));
            }
            Some(item) => flat.push(item)?,
            None => drop(open.pop()),
        }
    }
    list.set_items(flat.to_vec());
    Ok(list.into())
}

fn get(call: &Call) -> Result<Value> {
    let found = match &call[0] {
        Value::List(list) => list.position(call[1].number()?).and_then(|index| list.get(index)),
        Value::Dict(dict) => dict.get(&call.string(1)?),
        Value::Blob(blob) => {
            let byte = blob.position(call[1].number()?).map(|index| Value::Number(blob.bytes()[index].into()));
            byte.or_else(|| call.get(2).is_none().then_some(Value::Number(-1)))
        }
        Value::Func(func) => match &*call.string(1)? {
            "name" => Some(func.name().into()),
            "func" => Some(func.changed(|partial| (partial.arguments, partial.dict) = (None, None)).into()),
            "args" => Some(List::from(func.arguments()).into()),
            "arity" => Some(arity(call, func)),
            "dict" => func.0.dict.clone().map(Value::Dict),
            other => fail!("E475: Invalid argument: {other}"),
        },
        _ => fail!("E896: Argument of get() must be a List, Dictionary or Blob"),
    };
    Ok(found.or_else(|| call.get(2).cloned()).unwrap_or(Value::Number(0)))
}

/// The arguments that are left to give.
fn arity(call: &Call, func: &Func) -> Value {
    let (required, named, is_variadic) = match (func.user_function(call.host), super::find(func.name())) {
        (Some(function), _) => {
            let signature = &function.definition.signature;
            (*signature.arity().start(), signature.parameters.len(), signature.variadic)
        }
        (None, Some(builtin)) => (*builtin.arity().start(), *builtin.arity().end(), false),
        (None, None) => (0, 0, true),
    };
    let given = func.arguments().len();
    Value::dict([
        ("required", required.saturating_sub(given).into()),
        ("optional", named.saturating_sub(required.max(given)).into()),
        ("varargs", Value::Bool(is_variadic)),
    ])
}

fn index(call: &Call) -> Result<Value> {
    let list = match &call[0] {
        Value::List(list) => list,
        Value::Blob(blob) => return blobs::index(call, blob),
        _ => fail!("E897: List or Blob required"),
    };
    let (start, ignore_case) = (list.position(call.number_or(2, 0)?), call.flag(3)?);
    let after =
        |start| Some(start + list.items()[start..].iter().position(|item: &Value| item.equals(&call[1], ignore_case))?);
    Ok(or_minus_one(start.and_then(after)))
}

fn insert(call: &Call) -> Result<Value> {
    let list = match &call[0] {
        Value::List(_) => unlocked(call)?,
        Value::Blob(blob) => return blobs::insert(call, blob),
        _ => fail!("E899: Argument of insert() must be a List or Blob"),
    };
    let at = gap(&list, call.number_or(2, 0)?)?;
    list.splice(at..at, vec![call[1].clone()])?;
    Ok(list.into())
}

fn join(call: &Call) -> Result<Value> {
    let list = call[0].list()?;
    let separator = call.get(1).map_or(Ok(" ".into()), Value::string)?;
    let mut text = String::new();
    for (index, item) in list.items().iter().enumerate() {
        append(&mut text, if index > 0 { &separator } else { "" })?;
        match item {
            Value::String(item) => append(&mut text, item)?,
            _ => append(&mut text, &item.try_display()?)?,
        }
    }
    Ok(rejoined(text).into())
}

fn len(call: &Call) -> Result<Value> {
    Ok(Value::from(match &call[0] {
        Value::Number(_) | Value::String(_) => byte_length(&call.string(0)?),
        Value::List(list) => list.len(),
        Value::Dict(dict) => dict.len(),
        Value::Blob(blob) => blob.len(),
        _ => fail!("E701: Invalid type for len()"),
    }))
}

fn range(call: &Call) -> Result<Value> {
    let first = i128::from(call[0].number()?);
    let (first, last) = if call.get(1).is_some() { (first, call[1].number()?.into()) } else { (0, first - 1) };
    let stride = i128::from(call.number_or(2, 1)?);
    if stride == 0 {
        fail!("E726: Stride is zero");
    }
    let distance = (last - first) * stride.signum();
    if distance < -1 {
        fail!("E727: Start past end");
    }
    let count = distance.div_euclid(stride.abs()) + 1;
    check_list(usize::try_from(count).unwrap_or(usize::MAX))?;
    Ok((0..count as usize).map(|step| (first + step as i128 * stride) as i64).collect())
}

fn remove(call: &Call) -> Result<Value> {
    let list = match &call[0] {
        Value::Dict(dict) => return dicts::remove(call, dict),
        Value::List(_) => unlocked(call)?,
        Value::Blob(blob) => return blobs::remove(call, blob),
        _ => fail!("E896: Argument of remove() must be a List, Dictionary or Blob"),
    };
    let first = list.existing(call[1].number()?)?;
    let Some(last) = call.get(2) else {
        return Ok(list.splice(first..first + 1, Vec::new())?.pop().unwrap_or_default());
    };
    let last = list.existing(last.number()?)?;
    if last < first {
        fail!("E16: Invalid range");
    }
    Ok(List::from(list.splice(first..last + 1, Vec::new())?).into())
}

fn repeat(call: &Call) -> Result<Value> {
    let times = call[1].number()?.max(0) as usize;
    if let Value::Blob(blob) = &call[0] {
        return blobs::repeat(blob, times);
    } else if let Value::List(list) = &call[0] {
        let count = list.len().saturating_mul(times);
        check_list(count)?;
        return Ok(list.items().iter().cycle().take(count).cloned().collect());
    }
    let text = if times == 0 { "".into() } else { call.string(0)? };
    check_string(text.len().saturating_mul(times))?;
    Ok(rejoined(text.repeat(times)).into())
}

fn reverse(call: &Call) -> Result<Value> {
    match &call[0] {
        Value::List(_) => unlocked(call)?.reverse(),
        Value::Blob(blob) => blobs::reverse(call, blob)?,
        Value::String(text) => {
            let _charge = Charge::for_slots(text.len())?;
            return Ok(Vec::from_iter(characters(text, false)).into_iter().rev().collect::<String>().into());
        }
        _ => return Err(call.wrong_type(0, 1252, "String, List or Blob")),
    }
    Ok(call[0].clone())
}

/// Unlike `[a:b]`, it leaves out the end, and counts the characters of a string.
fn slice(call: &Call) -> Result<Value> {
    let start = call[1].number()?;
    let end = call.number_or(2, i64::MAX)?;
    let range = |length| if end == 0 { 0..0 } else { clamped(start, end.saturating_sub(1), length) };
    match &call[0] {
        Value::List(list) => List::joining(&[&list.items()[range(list.len())]]).map(Value::List),
        Value::Blob(blob) => Blob::new(blob.bytes()[range(blob.len())].to_vec()).map(Value::Blob),
        other => {
            let text = other.string()?;
            let range = range(characters(&text, false).count());
            Ok(characters(&text, false).take(range.end).skip(range.start).collect::<String>().into())
        }
    }
}
