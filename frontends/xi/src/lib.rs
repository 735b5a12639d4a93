//! Serves a [`Core`] over xi's JSON protocol. `docs/xi-protocol.md` is the reference.
//!
//! A program that stands in for `xi-core`:
//!
//! ```no_run
//! let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
//! tokio::task::LocalSet::new().block_on(&runtime, async {
//!     let (_stdio, inbox, outbox) = ropewalk_rpc::Stdio::open()?;
//!     ropewalk_xi::serve(&ropewalk_core::Core::default(), inbox, outbox).await;
//!     Ok::<_, std::io::Error>(())
//! })?;
//! # Ok::<_, std::io::Error>(())
//! ```

mod cache;
mod dialect2017;
mod edit;
mod errors;
mod history;
mod inspecting;
mod methods;
mod notices;
mod painter;
mod plugins;
mod port;
mod request;
mod review;
mod session;
mod sharing;
mod stored;
mod styles;
mod update;

#[doc(hidden)]
pub use port::Port;
use ropewalk_core::{Client, Core};
use ropewalk_rpc::{Inbox, Outbox};

/// Serves one client until its input ends, and then finishes all that it asked for and writes out all the answers.
pub async fn serve(core: &Core, inbox: Inbox, outbox: Outbox) {
    serve_client(core.connect(), inbox, outbox).await;
}

/// The same, for a client that has been given its working folder or its name already.
pub async fn serve_client(client: Client, inbox: Inbox, outbox: Outbox) {
    Port::serve(client, outbox, async |port| port.take_all(inbox).await).await;
}
