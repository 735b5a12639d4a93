//! Vim's JSON and its JS variant, to and from script values.
//!
//! No JSON or JSON5 crate reads Vim's empty slots, its bare keys or its bytes that are no UTF-8.

mod decode;
mod encode;

pub(crate) use decode::decode;
pub(crate) use encode::encode;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Dialect {
    /// As Vim has it, with `NaN` and `Infinity`, and six digits to a float.
    Json,
    /// The same with bare keys, single quotes and empty slots.
    Js,
    /// For the JSON protocol, which has no `NaN` and wants every digit.
    Exact,
}
