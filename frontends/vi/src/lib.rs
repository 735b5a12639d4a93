//! Vi on the core's buffers and views: modes, keys, Ex commands and window layout. It knows no wire format.
//!
//! One [`Editor`] holds what all vi clients share, and a [`Session`] holds one person's windows and mode. Commands
//! are plain functions of a [`Vi`], which runs on a [`Task`] and so may pause anywhere while other clients go on.
//!
//! It serves the crates of this workspace, and is no part of the stable API.
#![doc(hidden)]
#![allow(missing_docs)]

pub mod autocommands;
pub mod buffer;
mod cell;
mod command_line;
mod context;
mod draft;
mod editor;
pub mod ex;
pub mod functions;
mod host;
mod insert;
pub mod jobs;
pub mod keys;
mod lua;
pub mod messages;
mod motions;
mod normal;
mod objects;
mod operators;
pub mod options;
mod ordinary;
pub mod program;
pub mod registers;
pub mod search;
mod session;
mod task;
#[cfg(test)]
mod testing;
mod timers;
pub mod window;

pub use buffer::{Buffer, Lines, Mark, Pos};
pub use command_line::WildMenu;
pub use context::Vi;
pub use editor::{Editor, Extension};
pub use lua::Lua;
pub use options::Opt;
pub use ropewalk_script::{Dict, Error, Result, Value, fail};
pub use session::{Attachment, Session};
pub use task::Task;
pub use window::{Shape, Tab, Window};

/// A refusal of the core's, as a command's error.
pub fn refused(error: ropewalk_core::Error) -> Error {
    Error::new(error.to_string())
}
