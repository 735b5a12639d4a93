//! The connection to the core.

use std::io::{BufRead, BufReader, Read, Write};
use std::sync::mpsc::Sender;

use ropewalk_plugin::ViewId;
use ropewalk_rpc::json::{self, Incoming};
use serde::Serialize;
use serde_json::{Value, json};

use crate::protocol::Notification;
use crate::terminal::Input;

pub(crate) type Message = Incoming<Notification>;

/// Adds `view_id` to `params`, which must be an object.
pub(crate) fn with_view(view_id: ViewId, params: Value) -> Value {
    #[derive(Serialize)]
    struct OnView {
        view_id: ViewId,
        #[serde(flatten)]
        params: Value,
    }
    json!(OnView { view_id, params })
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
            let lines = BufReader::new(source).split(b'\n').map_while(Result::ok);
            let messages = lines.map(|line| json::parse(&line));
            messages.map(Input::Core).chain([Input::Lost]).all(|input| inputs.send(input).is_ok())
        });
        Self { sink: Box::new(sink), last_id: 0 }
    }

    pub(crate) fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({"method": method, "params": params}));
    }

    pub(crate) fn edit(&mut self, view: ViewId, method: &str, params: Value) {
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
