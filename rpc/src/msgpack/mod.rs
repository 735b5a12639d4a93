//! MessagePack, read in place and written straight to a buffer. It is no part of the stable API.
#![allow(missing_docs)]

mod framing;
mod reading;
mod writing;

pub use framing::{Fault, Frames};
pub use reading::{Item, Reader};
pub use writing::{Pack, Writer};
