//! JSON.

use std::fmt;

use serde::de::{self, Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};

use super::{Builtin, Call};
use crate::limits::{PRINTED_NESTING, append};
use crate::value::number::general;
use crate::{Dict, List, Result, Unfolding, Value, fail, to_bytes};

pub(super) const FUNCTIONS: &[Builtin] =
    &[Builtin("json_decode", 1..=1, decode), Builtin("json_encode", 1..=1, encode)];

fn encode(call: &Call) -> Result<Value> {
    let mut out = String::new();
    write(&call[0], &mut Vec::new(), &mut Unfolding::default(), &mut out)?;
    Ok(out.into())
}

/// `open` has the addresses of the containers around the value.
fn write(value: &Value, open: &mut Vec<usize>, unfolding: &mut Unfolding, out: &mut String) -> Result<()> {
    let (brackets, items): (_, Vec<_>) = match value {
        Value::List(list) => (["[", "]"], list.to_vec().into_iter().map(|item| (None, item)).collect()),
        Value::Dict(dict) => (["{", "}"], dict.entries().into_iter().map(|(key, item)| (Some(key), item)).collect()),
        Value::Blob(blob) => (["[", "]"], blob.numbers().map(|byte| (None, byte)).collect()),
        Value::Null => return append(out, "null"),
        Value::Bool(truth) => return append(out, &truth.to_string()),
        Value::String(text) => return write_string(text, out),
        Value::Func(_) => {
            fail!("E474: Error while dumping encode_tv2json() argument: attempt to dump function reference")
        }
        Value::Float(float) if float.is_nan() => fail!("E474: Unable to represent NaN value in JSON"),
        Value::Float(float) if float.is_infinite() => fail!("E474: Unable to represent infinity in JSON"),
        Value::Float(float) => return append(out, &general(*float, None)),
        _ => return append(out, &value.string()?),
    };
    if open.iter().any(|&outer| Some(outer) == value.address()) {
        fail!("E724: unable to correctly dump variable with self-referencing container");
    }
    if open.len() >= PRINTED_NESTING {
        fail!("E724: variable nested too deep for displaying: the limit is {PRINTED_NESTING}");
    }
    unfolding.enter(value)?;
    open.push(value.address().unwrap_or_default());
    append(out, brackets[0])?;
    for (index, (key, item)) in items.iter().enumerate() {
        append(out, if index > 0 { ", " } else { "" })?;
        if let Some(key) = key {
            write_string(key, out)?;
            append(out, ": ")?;
        }
        write(item, open, unfolding, out)?;
    }
    open.pop();
    append(out, brackets[1])
}

fn write_string(text: &str, out: &mut String) -> Result<()> {
    if str::from_utf8(&to_bytes(text)).is_err() {
        fail!("E474: String \"{text}\" contains byte that does not start any UTF-8 character");
    }
    append(out, "\"")?;
    for (at, c) in text.char_indices() {
        match "\"\\\x08\x0c\n\r\t".find(c) {
            Some(index) => append(out, &r#"\"\\\b\f\n\r\t"#[2 * index..][..2])?,
            None if c < ' ' || ('\u{80}'..'\u{a0}').contains(&c) => append(out, &format!("\\u{:04X}", u32::from(c)))?,
            None => append(out, &text[at..at + c.len_utf8()])?,
        }
    }
    append(out, "\"")
}

fn decode(call: &Call) -> Result<Value> {
    let text = match &call[0] {
        Value::List(lines) => super::contents::joined_lines(lines)?.into(),
        text => text.string()?,
    };
    if text.trim().is_empty() {
        fail!("E474: Attempt to decode a blank string");
    }
    serde_json::from_str(&text).map(|Json(value)| value).or_else(|error| fail!("E474: Invalid JSON: {error}"))
}

struct Json(Value);

impl<'de> Deserialize<'de> for Json {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(AnyValue).map(Self)
    }
}

struct AnyValue;

impl<'de> Visitor<'de> for AnyValue {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a value")
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_bool<E>(self, truth: bool) -> Result<Value, E> {
        Ok(Value::Bool(truth))
    }

    fn visit_i64<E>(self, number: i64) -> Result<Value, E> {
        Ok(number.into())
    }

    fn visit_u64<E>(self, number: u64) -> Result<Value, E> {
        Ok(i64::try_from(number).unwrap_or(i64::MAX).into())
    }

    fn visit_f64<E>(self, float: f64) -> Result<Value, E> {
        Ok(float.into())
    }

    fn visit_str<E>(self, text: &str) -> Result<Value, E> {
        Ok(text.into())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Value, A::Error> {
        let list = List::default();
        while let Some(Json(item)) = items.next_element()? {
            list.push(item).map_err(de::Error::custom)?;
        }
        Ok(list.into())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Value, A::Error> {
        let dict = Dict::default();
        while let Some((key, Json(item))) = entries.next_entry::<String, _>()? {
            dict.assign(&key, item, "").map_err(de::Error::custom)?;
        }
        Ok(dict.into())
    }
}
