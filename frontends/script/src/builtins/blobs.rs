//! Blobs, and what the functions on lists do with one.

use sha2::{Digest, Sha256};

use super::{Builtin, Call, bounded, or_minus_one};
use crate::limits::check_string;
use crate::{Blob, Result, Value, fail, to_bytes};

pub(super) const FUNCTIONS: &[Builtin] = &[
    Builtin("blob2list", 1..=1, |c| match &c[0] {
        Value::Blob(blob) => bounded(blob.numbers()),
        _ => Err(c.wrong_type(0, 1238, "Blob")),
    }),
    Builtin("list2blob", 1..=1, |c| {
        let list = c[0].list().map_err(|_| c.wrong_type(0, 1211, "List"))?;
        Blob::new(list.to_vec().iter().map(Value::byte).collect::<Result<_>>()?).map(Value::Blob)
    }),
    Builtin("sha256", 1..=1, |c| {
        let digest = match &c[0] {
            Value::Blob(blob) => Sha256::digest(&*blob.bytes()),
            text => Sha256::digest(to_bytes(&text.string()?)),
        };
        Ok(format!("{digest:x}").into())
    }),
];

pub(super) fn add(call: &Call, blob: &Blob) -> Result<Value> {
    blob.check_unlocked(&call.subject())?;
    blob.splice(blob.len()..blob.len(), &[call[1].number()? as u8])?;
    Ok(call[0].clone())
}

pub(super) fn insert(call: &Call, blob: &Blob) -> Result<Value> {
    blob.check_unlocked(&call.subject())?;
    let index = call.number_or(2, 0)?;
    let Some(at) = usize::try_from(index).ok().filter(|at| *at <= blob.len()) else {
        fail!("E475: Invalid argument: {index}");
    };
    let Ok(byte) = u8::try_from(call[1].number()?) else { fail!("E475: Invalid argument: {}", call.string(1)?) };
    blob.splice(at..at, &[byte])?;
    Ok(call[0].clone())
}

pub(super) fn remove(call: &Call, blob: &Blob) -> Result<Value> {
    blob.check_unlocked(&call.subject())?;
    let first = blob.existing(call[1].number()?)?;
    let Some(last) = call.get(2) else { return Ok(Value::Number(blob.splice(first..first + 1, &[])?[0].into())) };
    let last = blob.existing(last.number()?)?;
    if last < first {
        fail!("E979: Blob index out of range: {last}");
    }
    Blob::new(blob.splice(first..last + 1, &[])?).map(Value::Blob)
}

pub(super) fn index(call: &Call, blob: &Blob) -> Result<Value> {
    let start = blob.position(call.number_or(2, 0)?.max(-(blob.len() as i64)));
    let byte = if let Value::Number(number) = call[1] { u8::try_from(number).ok() } else { None };
    Ok(or_minus_one(
        start.zip(byte).and_then(|(start, byte)| Some(start + memchr::memchr(byte, &blob.bytes()[start..])?)),
    ))
}

pub(super) fn repeat(blob: &Blob, times: usize) -> Result<Value> {
    check_string(blob.len().saturating_mul(times))?;
    Blob::new(blob.bytes().repeat(times)).map(Value::Blob)
}

pub(super) fn reverse(call: &Call, blob: &Blob) -> Result<()> {
    blob.check_unlocked(&call.subject())?;
    let reversed: Vec<_> = blob.bytes().iter().rev().copied().collect();
    blob.splice(0..blob.len(), &reversed).map(drop)
}
