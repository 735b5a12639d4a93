//! Vim script's values to and from MessagePack.

use ropewalk_rpc::msgpack::{Item, Reader, Writer};
use ropewalk_rpc::{MAX_MESSAGE, MAX_NESTING};
use ropewalk_script::{Unfolding, from_bytes, limits, to_bytes};
use ropewalk_vi::{Dict, Value};

use crate::api::{Answer, Failure};

/// The data of an EXT value is a MessagePack integer. Some clients send four plain bytes.
pub(super) fn handle_in(data: &[u8]) -> Option<i64> {
    let mut reader = Reader(data);
    let packed = reader.integer().filter(|_| reader.0.is_empty());
    packed.or_else(|| Some(i32::from_be_bytes(data.try_into().ok()?).into()))
}

/// A handle becomes its number.
pub(crate) fn read_value(reader: &mut Reader) -> Answer<Value> {
    read(reader, 0, &mut { limits::ITEMS })
}

fn read(reader: &mut Reader, depth: usize, items_left: &mut usize) -> Answer<Value> {
    let item = reader.item().ok_or_else(|| Failure::validation("The message is cut short"))?;
    if let Item::Array(len) | Item::Map(len) = item {
        let too_many = || Failure::validation(format!("Over the limit of {} items in one value", limits::ITEMS));
        *items_left = items_left.checked_sub(len).ok_or_else(too_many)?;
        check_nesting(depth)?;
    }
    Ok(match item {
        Item::Nil => Value::Null,
        Item::Bool(flag) => Value::Bool(flag),
        Item::Integer(number) => {
            Value::Number(number.try_into().map_err(|_| Failure::validation("Integer value outside range"))?)
        }
        Item::Float(number) => Value::Float(number),
        Item::Bytes(bytes) => from_bytes(bytes).as_ref().into(),
        Item::Extension(_, data) => handle_in(data).map_or(Value::Null, Value::Number),
        Item::Array(len) => (0..len).map(|_| read(reader, depth + 1, items_left)).collect::<Answer<_>>()?,
        Item::Map(len) => {
            let dict = Dict::default();
            for _ in 0..len {
                let key = reader.bytes().ok_or_else(|| Failure::validation("A dictionary's keys must be strings"))?;
                dict.set(&from_bytes(key), read(reader, depth + 1, items_left)?);
            }
            dict.into()
        }
    })
}

fn check_nesting(depth: usize) -> Answer<()> {
    if depth < MAX_NESTING {
        Ok(())
    } else {
        Err(Failure::validation(format!("Over the limit of {MAX_NESTING} levels of nesting")))
    }
}

/// As in Neovim, a function becomes nil, and so does a container within itself.
pub(crate) fn write_value(out: &mut Writer, value: &Value) -> Answer<()> {
    write(out, value, &mut Vec::new(), &mut Unfolding::default())
}

fn write(out: &mut Writer, value: &Value, within: &mut Vec<Option<usize>>, unfolding: &mut Unfolding) -> Answer<()> {
    if out.0.len() > MAX_MESSAGE {
        return Err(Failure::exception(ropewalk_rpc::TooLong.to_string()));
    }
    match value {
        Value::Bool(flag) => _ = out.put(flag),
        Value::Number(number) => _ = out.put(number),
        Value::Float(number) => _ = out.put(number),
        Value::String(text) => _ = out.string(&to_bytes(text)),
        Value::Blob(blob) => _ = out.string(&blob.bytes()),
        Value::List(_) | Value::Dict(_) if !within.contains(&value.address()) => {
            check_nesting(within.len())?;
            unfolding.enter(value)?;
            within.push(value.address());
            if let Value::List(list) = value {
                out.array(list.len());
                list.to_vec().iter().try_for_each(|item| write(out, item, within, unfolding))?;
            } else if let Value::Dict(dict) = value {
                out.map(dict.len());
                dict.entries()
                    .iter()
                    .try_for_each(|(key, item)| write(out.string(&to_bytes(key)), item, within, unfolding))?;
            }
            within.pop();
        }
        _ => _ = out.put(()),
    }
    Ok(())
}
