//! The plugin's end of the pipes.

use std::cell::{Cell, RefCell};
use std::io::{self, BufRead, Write};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::Duration;

use ropewalk_rpc::json::{self, Id, Incoming};
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::protocol::{ToCore, ToPlugin};
use crate::{Error, Result};

/// How long a plugin that is busy may outlive its input.
const LAST_WORDS: Duration = Duration::from_secs(1);

pub(crate) type Call = (Option<Id>, Result<ToPlugin, json::Error>);

/// Lets another thread have [`Plugin::idle`](crate::Plugin::idle) called.
#[derive(Debug, Clone)]
pub struct Waker(Sender<Call>);

impl Waker {
    /// `idle` runs at least once after this.
    pub fn wake(&self) {
        let _ = self.0.send((None, Ok(ToPlugin::Ping([]))));
    }
}

pub(crate) struct Link {
    pub waker: Waker,
    calls: Receiver<Call>,
    /// One request is made at a time, so these need no ids.
    responses: Receiver<Result<Value, Value>>,
    output: RefCell<Vec<u8>>,
    last_id: Cell<u64>,
}

impl Link {
    pub(crate) fn open() -> Self {
        let ((call_sender, calls), (response_sender, responses)) = (channel(), channel());
        let waker = Waker(call_sender.clone());
        std::thread::spawn(move || {
            read(call_sender, response_sender);
            std::thread::sleep(LAST_WORDS);
            std::process::exit(0);
        });
        Self { waker, calls, responses, output: RefCell::default(), last_id: Cell::default() }
    }

    /// A call that has arrived already.
    pub(crate) fn poll(&self) -> Option<Call> {
        self.calls.try_recv().ok()
    }

    /// The next call. The end of input is a `shutdown`.
    pub(crate) fn wait(&self) -> Option<Call> {
        self.flush();
        self.calls.recv().ok()
    }

    pub(crate) fn notify(&self, call: &ToCore) {
        json::encode_call(&mut self.output.borrow_mut(), None, call);
    }

    pub(crate) fn request<T: DeserializeOwned>(&self, call: &ToCore) -> Result<T> {
        self.last_id.update(|id| id + 1);
        json::encode_call(&mut self.output.borrow_mut(), Some(self.last_id.get()), call);
        self.flush();
        match self.responses.recv() {
            Ok(Ok(result)) => serde_json::from_value(result).map_err(|error| Error::Failed(error.to_string())),
            Ok(Err(error)) => Err(refusal(&error)),
            Err(_) => Err(Error::Outdated),
        }
    }

    pub(crate) fn respond(&self, id: &Id, outcome: Result<Value, json::Error>) {
        json::encode_response(&mut self.output.borrow_mut(), id, outcome);
    }

    pub(crate) fn flush(&self) {
        // If the core has gone, the end of input follows.
        let _ = io::stdout().write_all(&self.output.take());
    }
}

fn refusal(error: &Value) -> Error {
    if error["code"] == json::Error::FAILED {
        return Error::Outdated;
    }
    Error::Failed(error["message"].as_str().map_or_else(|| error.to_string(), String::from))
}

fn read(calls: Sender<Call>, responses: Sender<Result<Value, Value>>) {
    for line in io::stdin().lock().split(b'\n').map_while(io::Result::ok) {
        match json::parse(&line) {
            Incoming::Call(id, call) => drop(calls.send((id, call))),
            Incoming::Response(_, outcome) => drop(responses.send(outcome)),
        }
    }
    let _ = calls.send((None, Ok(ToPlugin::Shutdown {})));
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_refusal_has_the_words_of_the_core() {
        let error = json!({"code": -32602, "message": "9 is past the end of the text"});
        assert_eq!(refusal(&error).to_string(), "9 is past the end of the text");
        assert!(matches!(refusal(&json!({"code": -32000, "message": "closed"})), Error::Outdated));
    }
}
