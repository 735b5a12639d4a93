//! Who wrote what, as JSON.

use std::time::SystemTime;

use ropewalk_core::{Attribution, AuthorKind};
use serde_json::{Value, json};

pub(crate) fn attribution(Attribution { range, step, .. }: Attribution) -> Value {
    let Some(step) = step else { return json!({"start": range.start, "end": range.end, "step": null}) };
    let kind = match step.kind {
        AuthorKind::Plugin => "plugin",
        AuthorKind::Disk => "disk",
        _ => "client",
    };
    json!({
        "start": range.start,
        "end": range.end,
        "step": step.id.0,
        "author": step.author,
        "kind": kind,
        "time": step.time.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default().as_secs(),
    })
}
