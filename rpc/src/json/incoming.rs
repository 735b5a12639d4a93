//! Turns a line into a typed message, or into the error to answer it with.

use std::fmt;
use std::marker::PhantomData;

use serde::de::{Error as _, IgnoredAny, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::Value;

use super::call::{CallFields, UNKNOWN_METHOD};
use super::{Error, Id};
use crate::MAX_NESTING;

/// An error may quote what the peer sent, which may be huge.
const MAX_ERROR_CHARS: usize = 400;

/// A value takes many times the memory of its text, and one that holds others more still.
const MAX_VALUES: usize = 1 << 24;
const ARRAY_WEIGHT: usize = 4;
const OBJECT_WEIGHT: usize = 16;

/// One message from the peer. `M` is an enum with a variant for each method.
#[derive(Debug, PartialEq)]
pub enum Incoming<M> {
    /// A request if it has an id, else a notification. The error is why the line could not be understood.
    Call(Option<Id>, Result<M, Error>),
    /// The peer's `result` or `error` for one of our requests.
    Response(Id, Result<Value, Value>),
}

/// Decodes one line. Strings borrow from it where they can.
pub fn parse<'a, M: Deserialize<'a>>(line: &'a [u8]) -> Incoming<M> {
    if let Some(message) = passed_limit(line) {
        return Incoming::Call(Outline::of(line).id, Err(Error::new(Error::INVALID_REQUEST, message)));
    }
    match std::str::from_utf8(line) {
        Ok(text) => serde_json::from_str(text).unwrap_or_else(|error| rejection(line, &error)),
        Err(error) => {
            let message = format!("the message is not UTF-8: {error}");
            Incoming::Call(Outline::of(line).id, Err(Error::new(Error::PARSE, message)))
        }
    }
}

/// What comes of a message over the limit, from its start. It is a request if that has an id.
#[doc(hidden)]
pub fn too_long<M>(start: &[u8]) -> Incoming<M> {
    let id = Outline::of(&start[..start.len().min(4096)]).id;
    Incoming::Call(id, Err(Error::new(Error::INVALID_REQUEST, crate::TooLong)))
}

fn rejection<M>(line: &[u8], error: &serde_json::Error) -> Incoming<M> {
    let outline = Outline::of(line);
    let full = error.to_string();
    let cause = full.rsplit_once(" at line ").map_or(&full[..], |(cause, _place)| cause);
    let cause = format!("{cause:.MAX_ERROR_CHARS$}");
    let error = match serde_json::from_slice::<IgnoredAny>(line) {
        Err(broken) => Error::new(Error::PARSE, format!("the message is not JSON: {broken}")),
        Ok(_) if !outline.has_method => Error::new(Error::INVALID_REQUEST, cause),
        Ok(_) if cause.starts_with(UNKNOWN_METHOD) => Error::new(Error::UNKNOWN_METHOD, cause),
        Ok(_) => Error::new(Error::INVALID_PARAMS, cause),
    };
    Incoming::Call(outline.id, Err(error))
}

/// Looks before any memory is spent on the message.
fn passed_limit(line: &[u8]) -> Option<String> {
    if line.len() <= 2 * MAX_NESTING {
        return None; // Too short to close that many brackets: it is broken or within the limits.
    }
    let (mut depth, mut values, mut at) = (0usize, 0, 0);
    while values <= MAX_VALUES {
        let byte = line.get(at)?;
        at += 1;
        match byte {
            b'[' | b'{' if depth == MAX_NESTING => {
                return Some(format!("the message nests deeper than the limit of {MAX_NESTING}"));
            }
            b'[' => (depth, values) = (depth + 1, values + ARRAY_WEIGHT),
            b'{' => (depth, values) = (depth + 1, values + OBJECT_WEIGHT),
            b']' | b'}' => depth = depth.saturating_sub(1),
            b',' => values += 1,
            b'"' => loop {
                at += memchr::memchr2(b'"', b'\\', line.get(at..)?)? + 1;
                if line[at - 1] == b'"' {
                    break;
                }
                at += 1;
            },
            _ => {}
        }
    }
    Some(format!("the message is over the limit of {MAX_VALUES} values"))
}

#[derive(Deserialize)]
#[serde(field_identifier, rename_all = "lowercase")]
enum Key {
    Id,
    Method,
    Params,
    Result,
    Error,
    #[serde(other)]
    Other,
}

impl<'de, M: Deserialize<'de>> Deserialize<'de> for Incoming<M> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(MessageVisitor(PhantomData))
    }
}

struct MessageVisitor<M>(PhantomData<M>);

impl<'de, M: Deserialize<'de>> Visitor<'de> for MessageVisitor<M> {
    type Value = Incoming<M>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a message object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Incoming<M>, A::Error> {
        let (mut id, mut result, mut error, mut call) = (None, None, None, CallFields::default());
        while let Some(key) = map.next_key()? {
            match key {
                Key::Id => id = map.next_value()?,
                Key::Method => call.read_method(&mut map)?,
                Key::Params => call.read_params(&mut map)?,
                Key::Result => result = Some(map.next_value()?),
                Key::Error => error = map.next_value()?,
                Key::Other => drop(map.next_value::<IgnoredAny>()?),
            }
        }
        match (call.finish()?, id, error.map(Err).or(result.map(Ok))) {
            (Some(call), id, _) => Ok(Incoming::Call(id, Ok(call))),
            (None, Some(id), Some(outcome)) => Ok(Incoming::Response(id, outcome)),
            _ => Err(A::Error::custom("the message has no `method`")),
        }
    }
}

/// As much as can be read from a rejected line, so that a request with a fault in it still gets its response.
#[derive(Default)]
struct Outline {
    id: Option<Id>,
    has_method: bool,
}

impl Outline {
    fn of(line: &[u8]) -> Self {
        let mut outline = Self::default();
        let _ = serde_json::Deserializer::from_slice(line).deserialize_map(&mut outline);
        outline
    }
}

impl<'de> Visitor<'de> for &mut Outline {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a message object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        while let Some(key) = map.next_key()? {
            match key {
                Key::Id => self.id = map.next_value()?,
                Key::Method => self.has_method = map.next_value::<String>().map(|_| true)?,
                _ => drop(map.next_value::<IgnoredAny>()?),
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[derive(Debug, PartialEq, Deserialize)]
    #[serde(rename_all = "snake_case")]
    enum Method {
        Ping,
        Open {
            #[serde(default)]
            path: Option<String>,
        },
        Scroll(u32, u32),
        Store(Value),
    }

    fn call(line: &str) -> (Option<Id>, Result<Method, i64>) {
        match parse(line.as_bytes()) {
            Incoming::Call(id, call) => (id, call.map_err(|error| error.code)),
            response => panic!("{response:?} is not a call"),
        }
    }

    #[test]
    fn params_may_be_absent_null_or_empty() {
        for params in ["", r#""params":null,"#, r#""params":[],"#, r#""params":{},"#] {
            for (name, method) in
                [("ping", || Method::Ping), ("open", || Method::Open { path: None })] as [(_, fn() -> Method); 2]
            {
                assert_eq!(call(&format!(r#"{{{params}"method":"{name}"}}"#)), (None, Ok(method())));
                assert_eq!(call(&format!(r#"{{"method":"{name}",{params}"id":1}}"#)), (Some(json!(1)), Ok(method())));
            }
        }
    }

    #[test]
    fn a_rejected_request_keeps_its_id() {
        for (line, code) in [
            (r#"{"method":"nope","params":{},"id":"a"}"#, Error::UNKNOWN_METHOD),
            (r#"{"method":"scroll","params":[1,"x"],"id":"a"}"#, Error::INVALID_PARAMS),
            (r#"{"params":[1],"method":"scroll","id":"a"}"#, Error::INVALID_PARAMS),
            (r#"{"id":"a","method":"scroll","params":[1,"#, Error::PARSE),
            (r#"{"id":"a","method":7}"#, Error::INVALID_REQUEST),
            (r#"{"id":"a"}"#, Error::INVALID_REQUEST),
        ] {
            assert_eq!(call(line), (Some(json!("a")), Err(code)), "{line}");
        }
        assert_eq!(call("[1]"), (None, Err(Error::INVALID_REQUEST)));
    }

    #[test]
    fn nesting_is_limited_outside_strings() {
        let nested = |n| format!(r#"{{"method":"ping","params":{}{},"id":1}}"#, "[".repeat(n), "]".repeat(n));
        assert_eq!(call(&nested(MAX_NESTING - 1)).1, Ok(Method::Ping));
        assert_eq!(call(&nested(MAX_NESTING)), (Some(json!(1)), Err(Error::INVALID_REQUEST)));
        let text = format!("\\\"{}", "[".repeat(1000));
        assert_eq!(call(&json!({"method": "store", "params": text}).to_string()).1, Ok(Method::Store(json!(text))));
    }

    #[test]
    fn so_is_the_number_of_values() {
        let objects = |n| format!(r#"{{"id":1,"method":"ping","params":[{}0]}}"#, "{},".repeat(n));
        let most = MAX_VALUES / (OBJECT_WEIGHT + 1);
        assert_eq!(call(&objects(most - 2)).1, Ok(Method::Ping));
        assert_eq!(call(&objects(most + 1)), (Some(json!(1)), Err(Error::INVALID_REQUEST)));
    }

    #[test]
    fn responses_are_told_from_calls() {
        let parse = |line: &str| parse::<Method>(line.as_bytes());
        assert_eq!(parse(r#"{"id":3,"result":null,"error":null}"#), Incoming::Response(json!(3), Ok(Value::Null)));
        assert_eq!(parse(r#"{"id":3,"error":"no"}"#), Incoming::Response(json!(3), Err(json!("no"))));
    }
}
