//! Between a channel's messages and those of the JSON protocol.

use std::borrow::Cow;

use ropewalk_rpc::TooLong;
use ropewalk_rpc::json::framing::{Framing, Piece};
use ropewalk_rpc::json::{Error, Id};
use ropewalk_vi::Value;
use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::command::Command;
use crate::encoding::{Dialect, decode, encode};

pub(super) enum Message<'a> {
    Json(Cow<'a, [u8]>),
    Command(Command),
    Ignored,
}

/// An error comes with the id to answer it under, if there is one.
pub(super) fn open(framing: Framing, piece: Piece, bytes: &[u8]) -> Result<Message<'_>, (Option<Id>, Error)> {
    let has_header = framing == Framing::Headers;
    let opened = match piece {
        Piece::Message if has_header => open_body(bytes),
        Piece::Message => open_array(bytes),
        Piece::TooLong => Err(invalid(TooLong)),
        _ => Err(invalid("the header gives no `Content-Length`")),
    };
    opened.map_err(|error| (if has_header { Some(Id::Null) } else { leading_number(bytes).map(Id::from) }, error))
}

fn invalid(cause: impl ToString) -> Error {
    Error::new(Error::INVALID_REQUEST, cause)
}

/// That of a message that may be broken further on. 0 asks for no answer.
fn leading_number(bytes: &[u8]) -> Option<i64> {
    let rest = bytes.strip_prefix(b"[")?;
    let digits = &rest[..memchr::memchr2(b',', b']', rest)?];
    str::from_utf8(digits).ok()?.trim().parse().ok().filter(|number| *number != 0)
}

/// JSON is JS too, so one reader serves both modes.
fn open_array(bytes: &[u8]) -> Result<Message<'_>, Error> {
    let message = decode(bytes, Dialect::Js).map_err(|cause| Error::new(Error::PARSE, cause))?;
    match &message.list().unwrap_or_default().to_vec()[..] {
        [Value::String(name), arguments @ ..] => Command::parse(name, arguments).map(Message::Command).map_err(invalid),
        [Value::Number(number), Value::Dict(body)] => {
            // Vim numbers all that it sends, so an answer to the core's request has its id inside.
            let is_answer = body.contains("id") && (body.contains("result") || body.contains("error"));
            if body.contains("method") || !is_answer {
                body.set("id", if *number == 0 { Value::Null } else { Value::Number(*number) });
            }
            let line = encode(&body.clone().into(), Dialect::Exact).map_err(invalid)?;
            Ok(Message::Json(line.into_bytes().into()))
        }
        _ => Err(invalid(r#"a message is `[NUMBER, {"method": …}]`, or a command such as `["ex", …]`"#)),
    }
}

fn open_body(bytes: &[u8]) -> Result<Message<'_>, Error> {
    #[derive(Deserialize)]
    struct Head {
        id: Option<IgnoredAny>,
        method: Option<String>,
    }

    match serde_json::from_slice(bytes) {
        _ if bytes.trim_ascii_start().starts_with(b"[") => Err(invalid("a batch is not served")),
        // The Language Server Protocol lets these go unheeded, `$/cancelRequest` above all.
        Ok(Head { id: None, method: Some(method) }) if method.starts_with("$/") => Ok(Message::Ignored),
        // The JSON protocol finds the id in a broken message.
        Err(cause) if memchr::memmem::find(bytes, br#""id""#).is_none() => {
            let is_json = cause.is_data();
            Err(Error::new(
                if is_json { Error::INVALID_REQUEST } else { Error::PARSE },
                "the body is no JSON-RPC message",
            ))
        }
        _ => Ok(Message::Json(bytes.into())),
    }
}

/// Appends a line of the JSON protocol, or the reply to a command. It is always JSON, which Vim reads in `js` mode too.
pub(super) fn seal(framing: Framing, line: &[u8], queue: &mut Vec<u8>) {
    let Some(fields) = line.strip_prefix(b"{") else { return append(queue, &[line, b"\n"]) };
    if framing == Framing::Headers {
        let start = br#"{"jsonrpc":"2.0","#;
        let header = format!("Content-Length: {}\r\n\r\n", start.len() + fields.len());
        return append(queue, &[header.as_bytes(), start, fields]);
    }
    // An id is written first. The core's own requests keep theirs inside, since Vim would drop an unknown number.
    let response = fields.strip_prefix(br#""id":"#).and_then(|rest| Some(rest.split_at(memchr::memchr(b',', rest)?)));
    match response.filter(|(_, rest)| !rest.starts_with(br#","method""#)) {
        Some((number, rest)) => append(queue, &[b"[", number, b",{", &rest[1..], b"]\n"]),
        None => append(queue, &[b"[0,", line, b"]\n"]),
    }
}

fn append(queue: &mut Vec<u8>, parts: &[&[u8]]) {
    parts.iter().for_each(|part| queue.extend_from_slice(part));
}
