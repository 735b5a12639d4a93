//! Reads items and slices.

use std::ops::Range;

use crate::{Blob, Dict, Error, Host, List, Result, Value, fail, from_bytes, to_bytes};

pub(crate) fn missing_key(key: &str) -> Error {
    Error::new(format!("E716: Key not present in Dictionary: \"{key}\""))
}

pub(crate) fn entry(host: &dyn Host, dict: &Dict, key: &str) -> Result<Value> {
    match dict.get(key).ok_or_else(|| missing_key(key))? {
        Value::Func(func) => Ok(func.read_from(host, dict).into()),
        value => Ok(value),
    }
}

pub(super) fn check_indexable(value: &Value) -> Result<()> {
    match value {
        Value::Func(_) => fail!("E695: Cannot index a Funcref"),
        Value::Null | Value::Bool(_) => fail!("E909: Cannot index a special variable"),
        Value::Float(_) => fail!("E806: Using a Float as a String"),
        _ => Ok(()),
    }
}

/// An index of the wrong type is refused as a string would be.
fn position(index: &Value) -> Result<i64> {
    index.number().or_else(|error| index.string().and(Err(error)))
}

pub(super) fn index(host: &dyn Host, value: &Value, index: &Value) -> Result<Value> {
    match value {
        Value::Dict(dict) => entry(host, dict, &index.string()?),
        Value::List(list) => Ok(list.get(list.existing(position(index)?)?).unwrap_or_default()),
        Value::Blob(blob) => {
            let at = blob.existing(position(index)?)?;
            Ok(Value::Number(blob.bytes()[at].into()))
        }
        _ => {
            let at = usize::try_from(position(index)?).unwrap_or(usize::MAX);
            Ok(Value::String(from_bytes(to_bytes(&value.string()?).get(at..=at).unwrap_or_default()).into()))
        }
    }
}

pub(super) fn slice(value: &Value, first: &Value, last: &Value) -> Result<Value> {
    let (first, last) = (position(first)?, position(last)?);
    match value {
        Value::Dict(_) => fail!("E719: Cannot slice a Dictionary"),
        Value::List(list) if list.position(first).is_none() => Ok(Value::List(List::default())),
        Value::List(list) => List::joining(&[&list.items()[clamped(first, last, list.len())]]).map(Value::List),
        Value::Blob(blob) => Blob::new(blob.bytes()[clamped(first, last, blob.len())].to_vec()).map(Value::Blob),
        _ => {
            let text = value.string()?;
            let bytes = to_bytes(&text);
            Ok(Value::String(from_bytes(&bytes[clamped(first, last, bytes.len())]).into()))
        }
    }
}

/// Both ends are included, and count from the end if negative.
pub(crate) fn clamped(first: i64, last: i64, length: usize) -> Range<usize> {
    let length = length as i64;
    let absolute = |index: i64| if index < 0 { index + length } else { index };
    let start = absolute(first).clamp(0, length);
    start as usize..absolute(last).saturating_add(1).clamp(start, length) as usize
}
