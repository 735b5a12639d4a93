//! Lua's values to and from MessagePack, for `vim.mpack`. Unlike in the API, a map's keys may be of any type.

use mlua::{Error, Lua, LuaString, Result, Table, Value};
use ropewalk_rpc::msgpack::{Item, Reader, Writer};
use ropewalk_rpc::{MAX_MESSAGE, MAX_NESTING, TooLong};

/// Each function gives its result, or `nil` and what went wrong, so that the library can raise a plain string.
pub(super) fn register(lua: &Lua, native: &Table, empty_dict: &Table) -> Result<()> {
    let codec = Codec { empty_dict: empty_dict.clone() };
    let decoder = codec.clone();
    let encode = move |lua: &Lua, value: Value| {
        let mut out = Writer(Vec::new());
        Ok(codec.write(&mut out, &value, 0).and_then(|()| lua.create_string(out.0)))
    };
    let decode = move |lua: &Lua, bytes: LuaString| {
        let bytes = bytes.as_bytes();
        let mut reader = Reader(&bytes);
        let value = decoder.read(lua, &mut reader, 0);
        Ok(if value.is_ok() && !reader.0.is_empty() { Err(Error::runtime("there is trailing data")) } else { value })
    };
    native.set("to_message_pack", lua.create_function(encode)?)?;
    native.set("from_message_pack", lua.create_function(decode)?)
}

#[derive(Clone)]
struct Codec {
    empty_dict: Table,
}

fn check_nesting(depth: usize) -> Result<()> {
    if depth > MAX_NESTING {
        return Err(Error::runtime(format!("over the limit of {MAX_NESTING} levels of nesting")));
    }
    Ok(())
}

impl Codec {
    fn read(&self, lua: &Lua, reader: &mut Reader, depth: usize) -> Result<Value> {
        check_nesting(depth)?;
        Ok(match reader.item().ok_or_else(|| Error::runtime("the MessagePack is incomplete or invalid"))? {
            Item::Nil => Value::NULL,
            Item::Bool(flag) => Value::Boolean(flag),
            Item::Integer(number) => Value::Number(number as f64),
            Item::Float(number) => Value::Number(number),
            Item::Bytes(bytes) | Item::Extension(_, bytes) => Value::String(lua.create_string(bytes)?),
            Item::Array(len) => {
                let table = lua.create_table()?;
                (1..=len).try_for_each(|index| table.raw_set(index, self.read(lua, reader, depth + 1)?))?;
                Value::Table(table)
            }
            Item::Map(len) => {
                let table = lua.create_table()?;
                for _ in 0..len {
                    table.raw_set(self.read(lua, reader, depth + 1)?, self.read(lua, reader, depth + 1)?)?;
                }
                table.set_metatable((len == 0).then(|| self.empty_dict.clone()))?;
                Value::Table(table)
            }
        })
    }

    fn write(&self, out: &mut Writer, value: &Value, depth: usize) -> Result<()> {
        check_nesting(depth)?;
        if out.0.len() > MAX_MESSAGE {
            return Err(Error::runtime(TooLong));
        }
        match value {
            _ if value.is_nil() || value.is_null() => out.put(()),
            Value::Boolean(flag) => out.put(flag),
            Value::Integer(number) => out.put(number),
            Value::Number(number) => out.put(number),
            Value::String(text) => out.string(&text.as_bytes()),
            Value::Table(table) => return self.write_table(out, table, depth + 1),
            _ => return Err(Error::runtime(format!("cannot encode a {}", value.type_name()))),
        };
        Ok(())
    }

    fn write_table(&self, out: &mut Writer, table: &Table, depth: usize) -> Result<()> {
        let count = table.pairs::<Value, Value>().count();
        let is_empty_dict = count == 0 && table.metatable().as_ref() == Some(&self.empty_dict);
        if !is_empty_dict && table.sequence_values::<Value>().count() == count {
            out.array(count);
            return table.sequence_values().try_for_each(|item| self.write(out, &item?, depth));
        }
        out.map(count);
        table.pairs().try_for_each(|entry| {
            let (key, item) = entry?;
            self.write(out, &key, depth)?;
            self.write(out, &item, depth)
        })
    }
}
