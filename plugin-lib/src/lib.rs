//! Write a plugin for Ropewalk: implement [`Plugin`], and call [`run`] from `main`. `docs/plugins.md` is the guide.
//!
//! ```no_run
//! use ropewalk_plugin::{Buffer, Plugin, Result, Update};
//!
//! struct Size;
//!
//! impl Plugin for Size {
//!     fn changed(&mut self, buffer: &mut Buffer, _: &Update) -> Result<()> {
//!         buffer.set_status("size", format!("{} bytes", buffer.size()));
//!         Ok(())
//!     }
//! }
//!
//! ropewalk_plugin::run(Size);
//! ```
//!
//! Offsets are UTF-8 bytes in the revision that the [`Buffer`] is at. The core moves what a plugin sends over whatever
//! has been typed since. Standard output carries the protocol, so log to standard error.

#[doc(hidden)]
pub mod age;
mod buffer;
mod dispatch;
mod inquiry;
mod link;
mod plugin;
pub mod protocol;
#[doc(hidden)]
pub mod width;

pub use buffer::Buffer;
#[doc(hidden)]
pub use buffer::FileReader;
pub use dispatch::run;
pub use inquiry::Inquiry;
pub use link::Waker;
pub use plugin::{Buffers, Error, Plugin, Result};
pub use protocol::{Annotation, Chunk, Delta, Update, ViewId};
pub use serde_json::{Value, json};
