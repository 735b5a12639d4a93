//! Between bytes on disk and text in a buffer. All of it may block, so it runs off the state thread.

mod decode;
mod detect;
mod encode;
mod format;
pub(crate) mod load;
pub(crate) mod place;
pub(crate) mod save;

pub(crate) use format::{Encoding, Format};
pub use format::{stray_byte, stray_char};
