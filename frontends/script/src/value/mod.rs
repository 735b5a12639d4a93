//! Values, and Vim's conversions between them.

mod blob;
mod compare;
mod cycles;
mod dict;
mod func;
mod list;
mod lock;
pub(crate) mod number;
mod print;
mod release;
mod unfolding;
pub(crate) mod watchers;

use std::rc::Rc;

pub use blob::Blob;
pub(crate) use compare::compare_text;
pub(crate) use cycles::{Node, collect_cycles};
pub use dict::Dict;
pub use func::Func;
pub use list::List;
pub(crate) use release::release;
pub use unfolding::Unfolding;

use crate::{Result, fail, from_bytes};

/// Cheap to clone: lists, dictionaries and blobs are shared.
#[derive(Clone, Default)]
pub enum Value {
    #[default]
    Null,
    Bool(bool),
    Number(i64),
    Float(f64),
    String(Rc<str>),
    List(List),
    Dict(Dict),
    Func(Func),
    Blob(Blob),
}

impl Value {
    pub fn dict<K: AsRef<str>>(entries: impl IntoIterator<Item = (K, Value)>) -> Self {
        let dict = Dict::default();
        entries.into_iter().for_each(|(key, value)| dict.set(key.as_ref(), value));
        Self::Dict(dict)
    }

    /// A string, which ends at a NUL as Vim's do.
    pub(crate) fn of_bytes(bytes: &[u8]) -> Self {
        Self::String(from_bytes(&bytes[..memchr::memchr(0, bytes).unwrap_or(bytes.len())]).into())
    }

    pub fn number(&self) -> Result<i64> {
        match self {
            Self::Null => Ok(0),
            Self::Bool(truth) => Ok(i64::from(*truth)),
            Self::Number(number) => Ok(*number),
            Self::String(text) => Ok(number::leading_integer(text).0),
            Self::Float(_) => fail!("E805: Using a Float as a Number"),
            Self::List(_) => fail!("E745: Using a List as a Number"),
            Self::Dict(_) => fail!("E728: Using a Dictionary as a Number"),
            Self::Func(_) => fail!("E703: Using a Funcref as a Number"),
            Self::Blob(_) => fail!("E974: Using a Blob as a Number"),
        }
    }

    pub(crate) fn float(&self) -> Result<f64> {
        match self {
            Self::Number(number) => Ok(*number as f64),
            Self::Float(float) => Ok(*float),
            Self::Null => fail!("E907: Using a special value as a Float"),
            Self::Bool(_) => fail!("E362: Using a boolean value as a Float"),
            Self::String(_) => fail!("E892: Using a String as a Float"),
            Self::List(_) => fail!("E893: Using a List as a Float"),
            Self::Dict(_) => fail!("E894: Using a Dictionary as a Float"),
            Self::Func(_) => fail!("E891: Using a Funcref as a Float"),
            Self::Blob(_) => fail!("E975: Using a Blob as a Float"),
        }
    }

    pub fn string(&self) -> Result<Rc<str>> {
        match self {
            Self::Null => Ok("v:null".into()),
            Self::Bool(truth) => Ok(format!("v:{truth}").into()),
            Self::Number(number) => Ok(number.to_string().into()),
            Self::String(text) => Ok(text.clone()),
            Self::Float(float) => Ok(number::general(*float, None).into()),
            Self::List(_) => fail!("E730: Using a List as a String"),
            Self::Dict(_) => fail!("E731: Using a Dictionary as a String"),
            Self::Func(_) => fail!("E729: Using a Funcref as a String"),
            Self::Blob(_) => fail!("E976: Using a Blob as a String"),
        }
    }

    pub fn is_true(&self) -> Result<bool> {
        Ok(self.number()? != 0)
    }

    /// As `empty()`.
    pub(crate) fn is_empty(&self) -> bool {
        match self {
            Self::Null => true,
            Self::Bool(truth) => !truth,
            Self::Number(number) => *number == 0,
            Self::Float(float) => *float == 0.0,
            Self::String(text) => text.is_empty(),
            Self::List(list) => list.is_empty(),
            Self::Dict(dict) => dict.is_empty(),
            Self::Blob(blob) => blob.len() == 0,
            Self::Func(_) => false,
        }
    }

    pub fn list(&self) -> Result<List> {
        match self {
            Self::List(list) => Ok(list.clone()),
            _ => fail!("E714: List required"),
        }
    }

    pub fn as_dict(&self) -> Result<Dict> {
        match self {
            Self::Dict(dict) => Ok(dict.clone()),
            _ => fail!("E715: Dictionary required"),
        }
    }

    /// As `type()`.
    pub fn type_number(&self) -> i64 {
        match self {
            Self::Number(_) => 0,
            Self::String(_) => 1,
            Self::Func(_) => 2,
            Self::List(_) => 3,
            Self::Dict(_) => 4,
            Self::Float(_) => 5,
            Self::Bool(_) => 6,
            Self::Null => 7,
            Self::Blob(_) => 10,
        }
    }

    /// What tells a list or a dictionary from every other that is alive.
    pub fn address(&self) -> Option<usize> {
        match self {
            Self::List(list) => Some(list.address()),
            Self::Dict(dict) => Some(dict.address()),
            _ => None,
        }
    }
}

macro_rules! conversions {
    ($($from:ty => $convert:expr,)*) => {$(
        impl From<$from> for Value {
            fn from(value: $from) -> Self {
                $convert(value)
            }
        }
    )*};
}

conversions! {
    i64 => Self::Number,
    usize => |count| Self::Number(i64::try_from(count).unwrap_or(i64::MAX)),
    bool => |truth| Self::Number(i64::from(truth)),
    f64 => Self::Float,
    &str => |text| Self::String(Rc::from(text)),
    String => |text| Self::String(Rc::from(text)),
    Rc<str> => Self::String,
    List => Self::List,
    Dict => Self::Dict,
    Func => Self::Func,
    Blob => Self::Blob,
}

impl<T: Into<Value>> FromIterator<T> for Value {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self::List(items.into_iter().map(Into::into).collect())
    }
}
