//! A two-way peer on a byte stream: framing, codecs, transports and limits. It knows nothing of editing.
//!
//! Everything here runs on one thread, inside a [`tokio::task::LocalSet`].
//!
//! ```
//! use ropewalk_rpc::json::{Incoming, parse};
//!
//! #[derive(serde::Deserialize)]
//! #[serde(rename_all = "snake_case")]
//! enum Method {
//!     Greet { name: String },
//! }
//!
//! let runtime = tokio::runtime::Builder::new_current_thread().build().unwrap();
//! let mut inbox = ropewalk_rpc::Inbox::new(&br#"{"method":"greet","params":{"name":"you"}}"#[..]);
//! let line = runtime.block_on(inbox.line()).unwrap().unwrap();
//! assert!(matches!(parse(line), Incoming::Call(None, Ok(Method::Greet { name })) if name == "you"));
//! ```

mod inbox;
pub mod json;
#[doc(hidden)]
pub mod msgpack;
mod outbox;
mod owner;
mod socket;
mod stdio;
#[doc(hidden)]
pub mod strays;

pub use inbox::{Inbox, Protocol, TooLong};
pub use outbox::{Closed, Outbox};
pub use socket::{Address, Listener, Reach};
pub use stdio::Stdio;

/// The largest message, in bytes.
pub const MAX_MESSAGE: usize = 256 << 20;

/// How deep the arrays and objects of one message may nest.
#[doc(hidden)]
pub const MAX_NESTING: usize = 128;

/// How many bytes may wait for a peer that does not read before it is dropped.
const MAX_BACKLOG: usize = 256 << 20;
