//! Who wrote what, as JSON.

use std::time::SystemTime;

use ropewalk_core::{Attribution, AuthorKind, StepInfo};
use serde_json::{Value, json};

pub(crate) fn attribution(Attribution { range, step: by, .. }: Attribution) -> Value {
    let mut described = step(by);
    described["start"] = range.start.into();
    described["end"] = range.end.into();
    described
}

pub(crate) fn step(step: Option<StepInfo>) -> Value {
    let Some(step) = step else { return json!({"step": null}) };
    let kind = match step.kind {
        AuthorKind::Plugin => "plugin",
        AuthorKind::Disk => "disk",
        _ => "client",
    };
    json!({"step": step.id.0, "author": step.author, "kind": kind, "time": seconds(step.time)})
}

/// Since 1970.
pub(crate) fn seconds(time: SystemTime) -> u64 {
    time.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default().as_secs()
}
