//! The connection to the core.

use std::io::{BufRead, BufReader, Read, Write};
use std::sync::mpsc::Sender;

use serde::Deserialize;
use serde_json::{Value, json};

use crate::terminal::Input;

/// A notification has a `method`; a response has an `id`.
#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub(crate) struct Message {
    pub id: Option<u64>,
    pub method: Option<String>,
    pub params: Value,
    pub result: Value,
    pub error: Value,
}

/// A result, or the message of an error.
pub(crate) type Outcome = Result<Value, String>;

impl Message {
    pub(crate) fn outcome(self) -> Outcome {
        self.error["message"].as_str().map_or(Ok(self.result), |message| Err(message.into()))
    }
}

pub(crate) struct Link {
    sink: Box<dyn Write>,
    last_id: u64,
}

impl Link {
    /// A thread reads all that the core sends, so that a write never waits on a core that is waiting on us.
    pub(crate) fn new(
        source: impl Read + Send + 'static,
        sink: impl Write + 'static,
        inputs: Sender<Input<Message>>,
    ) -> Self {
        std::thread::spawn(move || {
            let lines = BufReader::new(source).lines().map_while(Result::ok);
            let messages = lines.filter_map(|line| serde_json::from_str(&line).ok());
            messages.map(Input::Core).chain([Input::Lost]).all(|input| inputs.send(input).is_ok())
        });
        Self { sink: Box::new(sink), last_id: 0 }
    }

    pub(crate) fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({"method": method, "params": params}));
    }

    pub(crate) fn edit(&mut self, view: &str, method: &str, params: Value) {
        self.notify("edit", json!({"view_id": view, "method": method, "params": params}));
    }

    /// Returns the id that the response will have.
    pub(crate) fn request(&mut self, method: &str, params: Value) -> u64 {
        self.last_id += 1;
        self.send(&json!({"id": self.last_id, "method": method, "params": params}));
        self.last_id
    }

    /// If it fails, the reader finds the connection closed and says so.
    fn send(&mut self, message: &Value) {
        let _ = self.sink.write_all(format!("{message}\n").as_bytes());
    }
}
