//! Sending on a channel, and reading from it.

use std::rc::Rc;
use std::time::Duration;

use ropewalk_script::to_bytes;
use ropewalk_vi::{Error, Result, Value, fail};

use super::Call;
use super::options::Options;
use crate::channel::{Channel, Mode};
use crate::encoding::encode;

const WHEN_SENDING: &str = "callback timeout";

fn patience(options: &Options, channel: &Channel, part: usize) -> Result<Duration> {
    Ok(options.duration("timeout")?.unwrap_or(channel.outputs[part].borrow().timeout))
}

/// The channel, and how long to wait for its response.
fn for_evaluation(call: &Call) -> Result<(Rc<Channel>, Duration)> {
    let (channel, options) = (call.open_channel()?, call.options(2, &[WHEN_SENDING])?);
    if options.get("callback").is_some() {
        fail!("E917: Cannot use a callback with {}()", call.name);
    }
    patience(&options, &channel, 0).map(|patience| (channel, patience))
}

/// Returns the number that the message got. In `lsp` mode only one that `expects_response` gets any.
fn send_encoded(call: &Call, channel: &Channel, expects_response: bool) -> Result<Option<i64>> {
    let (mode, body) = (channel.input_mode.get(), &call.arguments[1]);
    if mode.is_text() || channel.outputs[0].borrow().mode().is_text() {
        fail!("E912: Cannot use ch_evalexpr()/ch_sendexpr() with a raw or nl channel");
    }
    let number = (expects_response || mode != Mode::Lsp).then(|| channel.next_number());
    let text = if mode == Mode::Lsp {
        let fields = body.as_dict().map_err(|_| Error::new("E1206: Dictionary required for argument 2"))?;
        number.inspect(|number| fields.set("id", (*number).into()));
        if !fields.contains("jsonrpc") {
            fields.set("jsonrpc", "2.0".into());
        }
        let text = encode(body, mode.dialect())?;
        format!("Content-Length: {}\r\n\r\n{text}", to_bytes(&text).len())
    } else {
        encode(&number.map(Value::from).into_iter().chain([body.clone()]).collect(), mode.dialect())? + "\n"
    };
    channel.send(&to_bytes(&text), call.name).map(|()| number)
}

pub(super) fn evaluate_expression(call: &Call) -> Result<Value> {
    let (channel, patience) = for_evaluation(call)?;
    let number = send_encoded(call, &channel, true)?.unwrap_or_default();
    Ok(match channel.read_response(call.vi, 0, patience, number)? {
        Some(Value::List(items)) => items.get(1).unwrap_or_default(),
        Some(message) => message,
        None if channel.input_mode.get() == Mode::Lsp => Value::Dict(Default::default()),
        None => "".into(),
    })
}

pub(super) fn send_expression(call: &Call) -> Result<Value> {
    let (channel, callback) = (call.open_channel()?, call.options(2, &[WHEN_SENDING])?.callback("callback")?.flatten());
    let number = send_encoded(call, &channel, callback.is_some())?;
    channel.outputs[0].borrow_mut().numbered_callbacks.extend(number.zip(callback));
    let is_lsp = channel.input_mode.get() == Mode::Lsp;
    Ok(if is_lsp { Value::dict(number.map(|number| ("id", number.into()))) } else { "".into() })
}

pub(super) fn evaluate_raw(call: &Call) -> Result<Value> {
    let (channel, patience) = for_evaluation(call)?;
    channel.send(&to_bytes(&call.arguments[1].string()?), call.name)?;
    Ok(channel.read_text(call.vi, 0, patience, true)?.unwrap_or("".into()))
}

pub(super) fn send_raw(call: &Call) -> Result<Value> {
    let (channel, callback) = (call.open_channel()?, call.options(2, &[WHEN_SENDING])?.callback("callback")?.flatten());
    channel.send(&to_bytes(&call.arguments[1].string()?), call.name)?;
    channel.outputs[0].borrow_mut().next_callbacks.extend(callback);
    Ok("".into())
}

pub(super) fn read(call: &Call, is_raw: bool) -> Result<Value> {
    let (channel, options) = (call.open_channel()?, call.options(1, &["timeout part id"])?);
    let part = options.part(&channel)?.unwrap_or(0);
    let (patience, is_text) = (patience(&options, &channel, part)?, channel.outputs[part].borrow().mode().is_text());
    Ok(match options.number("id")? {
        _ if is_raw || is_text => channel.read_text(call.vi, part, patience, is_raw)?.unwrap_or("".into()),
        Some(number @ 1..) => channel.read_response(call.vi, part, patience, number)?.unwrap_or_default(),
        _ => channel.read_message(call.vi, part, patience)?.unwrap_or_default(),
    })
}
