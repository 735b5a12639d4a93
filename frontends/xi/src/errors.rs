//! The core's errors, as JSON.

use ropewalk_core::Error;
use ropewalk_core::direct::Obstacle;
use ropewalk_rpc::json;
use ropewalk_rpc::strays::text_of;
use serde_json::{Value, json};

/// `data` is left out unless the client has asked for it.
pub(crate) fn failure(error: Error, with_data: bool) -> json::Error {
    let mut failure = json::Error::new(code(&error), &error);
    failure.data = with_data.then(|| data(&error));
    failure
}

fn code(error: &Error) -> i64 {
    match error {
        Error::NoSuchView(_) | Error::Invalid(_) => json::Error::INVALID_PARAMS,
        // These are wrong for want of `force`.
        Error::Unsaved { .. } | Error::UnsavedBuffers(_) | Error::SavedSince(_) => json::Error::INVALID_PARAMS,
        _ => json::Error::FAILED,
    }
}

/// The kind, and what a frontend needs to word it.
fn data(error: &Error) -> Value {
    match error {
        Error::Conflict(path) => json!({"kind": "conflict", "path": text_of(path)}),
        Error::Unsaved { others, .. } => json!({"kind": "unsaved", "others": others}),
        Error::SavedSince(path) => json!({"kind": "saved_since", "path": text_of(path)}),
        Error::UnsavedBuffers(names) => json!({"kind": "unsaved_buffers", "names": names}),
        Error::File { path, .. } => match error.obstacle() {
            Some(Obstacle::ReadOnly) => json!({"kind": "read_only", "path": text_of(path)}),
            Some(Obstacle::MissingFolder(folder)) => {
                json!({"kind": "missing_folder", "path": text_of(folder)})
            }
            Some(Obstacle::Exists) => json!({"kind": "exists", "path": text_of(path)}),
            None => json!({"kind": "file", "path": text_of(path)}),
        },
        Error::NoSuchView(_) => json!({"kind": "no_such_view"}),
        Error::Limit(_) => json!({"kind": "limit"}),
        Error::Outdated(_) => json!({"kind": "outdated"}),
        Error::Cancelled => json!({"kind": "cancelled"}),
        _ => json!({"kind": "other"}),
    }
}
