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
mod methods;
mod notices;
mod painter;
mod plugins;
mod request;
mod session;
mod sharing;
mod styles;
mod update;

use ropewalk_core::{Client, Core};
use ropewalk_rpc::{Inbox, Outbox};
#[doc(hidden)]
pub use session::Port;

/// Serves one client until its input ends, and then finishes all that it asked for and writes out all the answers.
pub async fn serve(core: &Core, inbox: Inbox, outbox: Outbox) {
    serve_client(core.connect(), inbox, outbox).await;
}

/// The same, for a client that has been given its working folder or its name already.
pub async fn serve_client(client: Client, inbox: Inbox, outbox: Outbox) {
    session::Session::new(client, outbox.clone()).run(inbox).await;
    // The client is gone by now, so one that never reads this holds no view open.
    outbox.drained().await;
}
