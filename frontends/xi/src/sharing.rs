//! The methods for scripts and mirrors, which go by byte offsets and revisions.

use std::ops::Range;

use ropewalk_core::{Abandoned, Changes, Client, Error, Replacement, Text, ViewId};
use ropewalk_rpc::strays::text_of;
use serde::{Deserialize, Serialize, Serializer};
use serde_json::{Value, json};

use crate::history::seconds;
use crate::request::FilePath;

/// It goes up when a client would have to ask for a change of behaviour. What is only added is a capability.
const VERSION: u64 = 1;
const CAPABILITIES: [&str; 10] = [
    "apply_changes",
    "cursors",
    "history",
    "list_buffers",
    "plugins",
    "programs",
    "questions",
    "read_range",
    "recovery",
    "subscribe",
];

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub(crate) struct Hello {
    version: Option<u64>,
    capabilities: Option<Vec<String>>,
    name: Option<String>,
    cwd: Option<FilePath>,
    store: Option<String>,
    history: Option<bool>,
    program: Option<bool>,
    pub updates: Option<bool>,
    pub kinds: Option<bool>,
}

impl Hello {
    pub(crate) fn answer(&self, client: &Client) -> Result<Value, Error> {
        if self.version == Some(0) {
            return Err(Error::Invalid("`version` counts from 1".into()));
        }
        self.name.iter().for_each(|name| client.set_name(name));
        self.program.into_iter().for_each(|is_program| client.set_program(is_program));
        self.cwd.iter().for_each(|folder| client.set_folder(folder));
        self.store.iter().for_each(|store| client.set_store(store));
        let keeps_history = self.history.is_some_and(|keeps| client.keep_history(keeps) && keeps);
        let is_asked =
            |ours: &&str| self.capabilities.as_ref().is_none_or(|asked| asked.iter().any(|name| name == ours));
        let mut answer = json!({
            "version": VERSION,
            "capabilities": CAPABILITIES.into_iter().filter(is_asked).collect::<Value>(),
            "client_id": client.id().0,
            "ropewalk": env!("CARGO_PKG_VERSION"),
            "pid": std::process::id(),
        });
        if self.history.is_some() {
            answer["history"] = keeps_history.into();
        }
        Ok(answer)
    }
}

#[derive(Debug, Deserialize)]
pub(crate) struct Splice {
    start: usize,
    end: usize,
    #[serde(default)]
    text: String,
}

impl From<Splice> for Replacement {
    fn from(splice: Splice) -> Self {
        (splice.start..splice.end, splice.text)
    }
}

#[derive(Serialize)]
pub(crate) struct Passage {
    pub rev: u64,
    start: usize,
    end: usize,
    size: usize,
    text: Part,
}

/// Written straight from the rope.
struct Part(Text, Range<usize>);

impl Serialize for Part {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0.part(self.1.clone()))
    }
}

pub(crate) async fn read(client: &Client, view: ViewId, start: usize, end: Option<usize>) -> Result<Passage, Error> {
    if end.is_some_and(|end| end < start) {
        return Err(Error::Invalid("`end` lies before `start`".into()));
    }
    let (whole, rev) = client.text_and_revision(view).await?;
    let (start, end) = (whole.floor(start), whole.floor(end.unwrap_or(whole.len())));
    Ok(Passage { rev, start, end, size: whole.len(), text: Part(whole, start..end) })
}

pub(crate) fn changes(Changes { base, revision, replacements, .. }: Changes) -> Value {
    let splice = |(range, text): Replacement| json!({"start": range.start, "end": range.end, "text": text});
    json!({"base_rev": base, "rev": revision, "changes": replacements.map(|all| all.into_iter().map(splice).collect::<Value>())})
}

pub(crate) fn buffers(client: &Client) -> Value {
    let all = client.core().buffers().into_iter().map(|buffer| {
        let views = buffer.views.iter().map(|(view, client)| json!({"view_id": view, "client_id": client.0}));
        with_store(
            &buffer.store,
            json!({
                "buffer_id": buffer.id.0,
                "path": buffer.path.as_deref().map(text_of),
                "pristine": buffer.pristine,
                "rev": buffer.revision,
                "size": buffer.size,
                "language": buffer.language,
                "views": views.collect::<Value>(),
                "clients": buffer.clients.iter().map(|client| client.0).collect::<Value>(),
            }),
        )
    });
    all.collect()
}

pub(crate) fn clients(client: &Client) -> Value {
    let all = client.core().clients().into_iter();
    all.map(|each| json!({"client_id": each.id.0, "name": each.name, "views": each.views})).collect()
}

pub(crate) async fn recoverable(client: &Client) -> Result<Value, Error> {
    let describe = |each: Abandoned| {
        with_store(
            &each.store,
            json!({"journal": each.id, "path": each.file.as_deref().map(text_of), "time": seconds(each.changed)}),
        )
    };
    Ok(client.recoverable().await?.into_iter().map(describe).collect())
}

/// Only a file that a client stores has one.
fn with_store(store: &str, mut described: Value) -> Value {
    if !store.is_empty() {
        described["store"] = store.into();
    }
    described
}
