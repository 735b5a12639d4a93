//! The types that a function's parameters may have.

use std::borrow::Cow;
use std::marker::PhantomData;
use std::rc::Rc;

use ropewalk_rpc::msgpack::{Item, Reader};
use ropewalk_script::from_bytes;
use ropewalk_vi::{Dict, Value};

use super::Special;
use super::values::{handle_in, read_value};
use crate::api::{Answer, Call, Failure, invalid};

pub(crate) trait Argument<'a>: Sized {
    /// As the metadata spells it.
    const TYPE: &'static str;
    /// `None` if the next value has another type.
    fn read(reader: &mut Reader<'a>, call: &Call) -> Answer<Option<Self>>;

    /// For the types that can hold a function, which packing would lose.
    fn from_value(_: &Value) -> Option<Self> {
        None
    }
}

pub(crate) type Text<'a> = Cow<'a, str>;

macro_rules! arguments {
    ($($type:ty, $name:literal: |$reader:ident| $read:expr $(, |$value:ident| $take:expr)?;)*) => {$(
        impl<'a> Argument<'a> for $type {
            const TYPE: &'static str = $name;

            fn read($reader: &mut Reader<'a>, _: &Call) -> Answer<Option<Self>> {
                Ok($read)
            }

            $(fn from_value($value: &Value) -> Option<Self> {
                $take
            })?
        }
    )*};
}

arguments! {
    i64, "Integer": |reader| reader.integer();
    bool, "Boolean": |reader| match reader.item() {
        Some(Item::Bool(flag)) => Some(flag),
        Some(Item::Integer(number @ 0..)) => Some(number != 0),
        _ => None,
    },
        // Lua passes `nil` for false.
        |value| matches!(value, Value::Null).then_some(false);
    Text<'a>, "String": |reader| reader.bytes().map(from_bytes);
    Value, "Object": |reader| Some(read_value(reader)?), |value| Some(value.clone());
    Vec<Value>, "Array": |reader| read_value(reader)?.list().ok().map(|list| list.to_vec()),
        |value| value.list().ok().map(|list| list.to_vec());
    Reader<'a>, "Array": |reader| reader.value().filter(|value| { *value }.array().is_some());
    Position, "ArrayOf(Integer, 2)": |reader| match read_value(reader)?.list().map(|list| list.to_vec()).as_deref() {
        Ok([Value::Number(row), Value::Number(col)]) => Some((*row, *col)),
        Ok(_) => invalid!("Argument \"pos\" must be a [row, col] array"),
        Err(_) => None,
    };
    Options, "Dictionary": |reader| match read_value(reader)? {
        Value::Dict(dict) => Some(Options(dict)),
        // Lua and some clients cannot tell an empty map from an empty array.
        Value::List(list) if list.is_empty() => Some(Options(Dict::default())),
        _ => None,
    }, |value| value.as_dict().ok().map(Options);
    Strings<'a>, "ArrayOf(String)": |reader| match reader.array() {
        Some(len) => {
            let strings = Strings { len, reader: *reader };
            if !(0..len).all(|_| reader.bytes().is_some()) {
                invalid!("All items in the replacement array must be strings");
            }
            Some(strings)
        }
        None => None,
    };
}

type Position = (i64, i64);

/// Lines, left in the message.
#[derive(Clone, Copy)]
pub(crate) struct Strings<'a> {
    pub len: usize,
    reader: Reader<'a>,
}

impl<'a> Strings<'a> {
    /// With `\n` between them.
    pub(crate) fn joined(mut self) -> Answer<Text<'a>> {
        let mut text = Cow::Borrowed("");
        for index in 0..self.len {
            let line = from_bytes(self.reader.bytes().unwrap_or_default());
            if line.contains('\n') {
                invalid!("String cannot contain newlines");
            } else if index == 0 {
                text = line;
            } else {
                text.to_mut().extend(["\n", &line]);
            }
        }
        Ok(text)
    }

    /// With `\n` after each.
    pub(crate) fn terminated(self) -> Answer<String> {
        Ok(self.joined()?.into_owned() + if self.len > 0 { "\n" } else { "" })
    }
}

pub(crate) struct Options(pub Dict);

impl Options {
    /// Refuses any other key by name.
    pub(crate) fn allow(&self, keys: &[&str]) -> Answer<()> {
        match self.0.entries().iter().find(|(key, _)| !keys.contains(&&**key)) {
            Some((key, _)) => invalid!("Invalid key: '{key:.100}'"),
            None => Ok(()),
        }
    }

    pub(crate) fn get(&self, key: &str) -> Option<Value> {
        self.0.get(key).filter(|value| !matches!(value, Value::Null))
    }

    fn typed<T>(&self, key: &str, name: &str, convert: impl FnOnce(Value) -> Option<T>) -> Answer<Option<T>> {
        self.get(key)
            .map(|value| convert(value).ok_or_else(|| Failure::validation(format!("'{key}' is not {name}"))))
            .transpose()
    }

    pub(crate) fn flag_or(&self, key: &str, default: bool) -> Answer<bool> {
        let convert =
            |value: Value| matches!(value, Value::Bool(_) | Value::Number(_)).then(|| value.is_true().ok())?;
        Ok(self.typed(key, "a boolean", convert)?.unwrap_or(default))
    }

    pub(crate) fn flag(&self, key: &str) -> Answer<bool> {
        self.flag_or(key, false)
    }

    pub(crate) fn number(&self, key: &str) -> Answer<Option<i64>> {
        self.typed(key, "an integer", |value| if let Value::Number(number) = value { Some(number) } else { None })
    }

    pub(crate) fn function(&self, key: &str) -> Answer<Option<Value>> {
        self.typed(key, "a function", |value| matches!(value, Value::Func(_)).then_some(value))
    }

    /// The buffer, window or tab page whose number a key has.
    pub(crate) fn handle<T: Special>(&self, call: &Call, key: &str) -> Answer<Option<Rc<T>>> {
        self.number(key)?.map(|id| Handle::new(id).resolve(call)).transpose()
    }

    pub(crate) fn string(&self, key: &str) -> Answer<Option<Rc<str>>> {
        self.typed(key, "a string", |value| if let Value::String(text) = value { Some(text) } else { None })
    }
}

/// The number of a buffer, a window or a tab page that need not exist.
pub(crate) struct Handle<T>(i64, PhantomData<T>);

impl<T: Special> Handle<T> {
    pub(crate) fn new(id: i64) -> Self {
        Self(id, PhantomData)
    }

    pub(crate) fn resolve(&self, call: &Call) -> Answer<Rc<T>> {
        T::find(call, self.0)
            .ok_or_else(|| Failure::validation(format!("Invalid {} id: {}", T::NAME.to_lowercase(), self.0)))
    }
}

impl<T: Special> Argument<'_> for Handle<T> {
    const TYPE: &'static str = T::NAME;

    fn read(reader: &mut Reader, _: &Call) -> Answer<Option<Self>> {
        let id = match reader.item() {
            Some(Item::Integer(id)) => id.try_into().ok(),
            Some(Item::Extension(code, data)) if code == T::CODE => handle_in(data),
            _ => None,
        };
        Ok(id.map(Self::new))
    }
}

impl<T: Special> Argument<'_> for Rc<T> {
    const TYPE: &'static str = T::NAME;

    fn read(reader: &mut Reader, call: &Call) -> Answer<Option<Self>> {
        Handle::read(reader, call)?.map(|handle| handle.resolve(call)).transpose()
    }
}
