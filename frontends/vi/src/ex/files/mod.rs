//! Files, buffers, other programs, and leaving.

pub(crate) mod arguments;
pub(super) mod browser;
pub(super) mod buffers;
mod disk;
pub(super) mod editing;
pub(super) mod finding;
mod lifecycle;
pub(super) mod quitting;
pub(super) mod shell;
pub(super) mod sourcing;
pub(super) mod writing;

pub(crate) use ropewalk_core::direct::{path_of, text_of};

/// Of a session.
#[derive(Default)]
pub(crate) struct State {}
