//! Serves a [`Core`] over xi's JSON protocol. `docs/xi-protocol.md` is the reference.

mod cache;
mod dialect2017;
mod edit;
mod notices;
mod painter;
mod plugins;
mod request;
mod session;
mod styles;
mod update;

use ropewalk_core::Core;
use ropewalk_rpc::{Inbox, Outbox};

/// Serves one client until its input ends, and then finishes all that it asked for and writes out all the answers.
pub async fn serve(core: &Core, inbox: Inbox, outbox: Outbox) {
    session::Session::new(core.connect(), outbox).run(inbox).await;
}
