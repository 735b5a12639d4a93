//! JSON-RPC as xi speaks it: one object on each line, either side may call, and there is no `jsonrpc` field.

mod call;
#[doc(hidden)]
pub mod framing;
mod incoming;
mod lenient;
mod outgoing;

use serde::{Deserialize, Serialize};

pub use call::CallFields;
pub use incoming::{Incoming, parse, too_long};
#[doc(hidden)]
pub use lenient::or_default;
pub use outgoing::{encode_call, encode_response, notify, request, respond};

/// The id of a request, echoed as it came.
pub type Id = serde_json::Value;

/// The `error` of a failed request.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct Error {
    /// One of the constants of this type.
    pub code: i64,
    /// What went wrong, for a person to read.
    pub message: String,
    /// What went wrong, for a program to read.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub data: Option<serde_json::Value>,
}

impl Error {
    /// The line is not JSON.
    pub const PARSE: i64 = -32700;
    /// The line is not a message, or passes a limit.
    pub const INVALID_REQUEST: i64 = -32600;
    /// There is no such method.
    pub const UNKNOWN_METHOD: i64 = -32601;
    /// A parameter is missing or wrong.
    pub const INVALID_PARAMS: i64 = -32602;
    /// The call was understood, and failed.
    pub const FAILED: i64 = -32000;

    /// An error with one of the codes above.
    pub fn new(code: i64, message: impl ToString) -> Self {
        Self { code, message: message.to_string(), data: None }
    }
}
