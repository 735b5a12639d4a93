//! The core's errors, as JSON.

use ropewalk_core::Error;
use ropewalk_rpc::json;
use serde_json::{Value, json};

/// `data` is left out unless the client has asked for it.
pub(crate) fn failure(error: Error, with_data: bool) -> json::Error {
    let mut failure = json::Error::new(code(&error), &error);
    failure.data = with_data.then(|| data(&error));
    failure
}

fn code(error: &Error) -> i64 {
    match error {
        // The last two are wrong for want of `force`.
        Error::NoSuchView(_) | Error::Invalid(_) | Error::Unsaved | Error::UnsavedBuffers(_) => {
            json::Error::INVALID_PARAMS
        }
        _ => json::Error::FAILED,
    }
}

/// The kind, and what a frontend needs to word it.
fn data(error: &Error) -> Value {
    match error {
        Error::Conflict(path) => json!({"kind": "conflict", "path": path.to_string_lossy()}),
        Error::Unsaved => json!({"kind": "unsaved"}),
        Error::UnsavedBuffers(names) => json!({"kind": "unsaved_buffers", "names": names}),
        Error::File { path, .. } => json!({"kind": "file", "path": path.to_string_lossy()}),
        Error::NoSuchView(_) => json!({"kind": "no_such_view"}),
        Error::Limit(_) => json!({"kind": "limit"}),
        Error::Outdated(_) => json!({"kind": "outdated"}),
        Error::Cancelled => json!({"kind": "cancelled"}),
        _ => json!({"kind": "other"}),
    }
}
