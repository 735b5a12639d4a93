//! Vim's channels in both directions: [`serve`] answers a peer, and [`add_functions`] lets scripts be one.
//! `docs/vim.md` is the guide.
//!
//! It serves the binary of this workspace, and is no part of the stable API.
#![doc(hidden)]
#![allow(missing_docs)]

mod channel;
mod command;
mod encoding;
mod functions;
mod server;

pub use functions::add_functions;
pub use server::serve;
