//! MessagePack as JSON values, which are easier to write and compare.

use ropewalk_rpc::msgpack::{Item, Reader, Writer};
use serde_json::{Value, json};

/// Stands for a `bin`, with a character for each byte.
pub(crate) fn bytes(bytes: &[u8]) -> Value {
    json!({"bin": bytes.iter().copied().map(char::from).collect::<String>()})
}

pub(crate) fn bytes_of(value: &Value) -> Vec<u8> {
    value["bin"].as_str().unwrap().chars().map(|c| c as u8).collect()
}

pub(crate) fn pack(value: &Value) -> Writer {
    let mut out = Writer::default();
    match value {
        Value::Null => out.put(()),
        Value::Bool(flag) => out.put(*flag),
        Value::Number(number) => out.put(number.as_i64().unwrap()),
        Value::String(text) => out.put(text.as_str()),
        Value::Array(items) => out.put(items.iter().map(pack).collect::<Vec<_>>()),
        Value::Object(map) if map.contains_key("bin") => out.binary(&bytes_of(value)),
        Value::Object(map) => map.iter().fold(out.map(map.len()), |out, (key, it)| out.put(key.as_str()).put(pack(it))),
    };
    out
}

pub(super) fn unpack(reader: &mut Reader) -> Value {
    let is_binary = matches!(reader.0[0], 0xc4..=0xc6);
    match reader.item().unwrap() {
        Item::Nil => Value::Null,
        Item::Bool(flag) => flag.into(),
        Item::Integer(number) => (number as i64).into(),
        Item::Float(number) => number.into(),
        Item::Bytes(data) if is_binary => bytes(data),
        Item::Bytes(text) => String::from_utf8_lossy(text).into(),
        Item::Extension(_, handle) => unpack(&mut Reader(handle)),
        Item::Array(len) => (0..len).map(|_| unpack(reader)).collect(),
        Item::Map(len) => (0..len).map(|_| (unpack(reader).as_str().unwrap().to_string(), unpack(reader))).collect(),
    }
}
