//! The connection, and the views that are open on it.

use std::fs::File;
use std::io::{self, BufRead, BufReader, ErrorKind, Write};
use std::path::Path;

use ropewalk_rpc::strays::text_of;
use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::error::{Error, Refusal, Result, invalid};

/// A JSON connection that makes one request at a time, and passes over notifications.
///
/// Dropping it leaves all unsaved work in the daemon. It never sends `close_view`, which could discard some.
pub struct Daemon {
    source: BufReader<File>,
    sink: File,
    views: Vec<ViewId>,
}

/// One of this client's views.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct ViewId(String);

/// A notification has none of these.
#[derive(Deserialize)]
struct Response {
    id: Option<u64>,
    #[serde(default)]
    result: Value,
    error: Option<Refusal>,
}

#[derive(Deserialize)]
struct Greeting {
    capabilities: Vec<String>,
}

impl Daemon {
    /// Takes both halves of a connection on which nothing has been said.
    pub fn new(source: File, sink: File) -> Self {
        Self { source: BufReader::new(source), sink, views: Vec::new() }
    }

    /// The same, for a program whose edits are by `author` and are marked for review.
    pub fn for_program(source: File, sink: File, author: &str) -> Result<Self> {
        let mut daemon = Self::new(source, sink);
        let hello = json!({"name": author, "program": true, "updates": false, "kinds": true});
        let greeting: Greeting = daemon.call("hello", hello)?;
        // An older daemon would ignore `only_own`, and save what people are typing.
        if !greeting.capabilities.iter().any(|name| name == "programs") {
            invalid!("the daemon is older than this command; end it with `ropewalk stop`, and try again");
        }
        Ok(daemon)
    }

    /// Makes a request, and waits for its result.
    pub fn call<T: DeserializeOwned>(&mut self, method: &str, params: Value) -> Result<T> {
        let closed = || io::Error::new(ErrorKind::UnexpectedEof, "the daemon closed the connection");
        let request = format!("{}\n", json!({"id": 0, "method": method, "params": params}));
        self.sink.write_all(request.as_bytes()).map_err(|_| closed())?;
        for line in (&mut self.source).lines() {
            match serde_json::from_str(&line?).map_err(io::Error::from)? {
                Response { error: Some(refusal), .. } => return Err(Error::Refused(refusal)),
                Response { id: Some(0), result, .. } => {
                    return Ok(serde_json::from_value(result).map_err(io::Error::from)?);
                }
                _ => {}
            }
        }
        Err(closed().into())
    }

    /// Makes a request whose result does not matter.
    pub fn run(&mut self, method: &str, params: Value) -> Result<()> {
        self.call::<IgnoredAny>(method, params).map(drop)
    }

    /// Returns once the daemon has closed the connection.
    pub fn await_end(mut self) {
        let _ = io::copy(&mut self.source, &mut io::sink());
    }

    /// Opens a view on a file, which need not exist.
    pub fn open(&mut self, path: &Path) -> Result<ViewId> {
        self.new_view(json!({"file_path": text_of(path)}))
    }

    /// Opens a view on a buffer from [`Daemon::buffers`].
    pub fn open_buffer(&mut self, id: u64) -> Result<ViewId> {
        self.new_view(json!({"buffer_id": id}))
    }

    fn new_view(&mut self, params: Value) -> Result<ViewId> {
        let view: ViewId = self.call("new_view", params)?;
        self.views.push(view.clone());
        Ok(view)
    }

    /// Closes its views, but for those that are kept. No unsaved work is discarded.
    pub fn leave_views(&mut self, is_kept: impl Fn(&ViewId) -> bool) -> Result<()> {
        let unwanted: Vec<_> = self.views.extract_if(.., |view| !is_kept(view)).collect();
        unwanted.iter().try_for_each(|view| self.run("leave_view", json!({"view_id": view})))
    }
}
