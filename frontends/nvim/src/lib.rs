//! Serves a core over Neovim's msgpack-rpc API, and draws the screen for its UIs. `docs/neovim.md` is the guide.
//!
//! It serves the binary of this workspace, and is no part of the stable API.
#![doc(hidden)]
#![allow(missing_docs)]

mod api;
mod channel;
mod codec;
mod functions;
mod hub;
mod manual;
mod reference;
mod servers;
pub mod startup;
mod ui;

pub use api::{api_info, api_names};
pub use channel::Stream;
pub use hub::Neovim;
pub use reference::reference;
