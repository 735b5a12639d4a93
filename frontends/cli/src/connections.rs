//! Hands each connection to the frontend for its protocol.

use std::cell::RefCell;
use std::io;
use std::rc::{Rc, Weak};
use std::time::Duration;

use ropewalk_nvim::{Neovim, Stream};
use ropewalk_rpc::{Closed, Inbox, Outbox, Protocol};
use tokio::task::{JoinHandle, spawn_local, yield_now};
use tokio::time::timeout;

/// At the end, output is given up once nobody has taken any for this long.
const LAST_PATIENCE: Duration = Duration::from_millis(500);

/// The output of each connection that is being served.
#[derive(Clone, Default)]
pub(crate) struct Connections(Rc<RefCell<Vec<Weak<Outbox>>>>);

impl Connections {
    /// In a task of its own, so that a panic in one ends no other.
    pub(crate) fn serve(
        &self,
        hub: &Rc<Neovim>,
        stream: Stream,
        inbox: Inbox,
        outbox: Outbox,
    ) -> JoinHandle<io::Result<i32>> {
        let hub = hub.clone();
        let outbox = self.track(outbox);
        spawn_local(async move { serve(hub, stream, inbox, &outbox).await })
    }

    /// It is among those that are flushed, for as long as the result lives.
    pub(crate) fn track(&self, outbox: Outbox) -> Rc<Outbox> {
        let outbox = Rc::new(outbox);
        let mut all = self.0.borrow_mut();
        all.retain(|known| known.strong_count() > 0);
        all.push(Rc::downgrade(&outbox));
        outbox
    }

    /// Waits for the output that is left, for as long as anyone reads it.
    pub(crate) async fn flush(&self) {
        // The answer to whoever asked for the end is yet to be queued.
        yield_now().await;
        let all: Vec<_> = self.0.borrow().iter().filter_map(Weak::upgrade).collect();
        let backlog = || all.iter().map(|outbox| outbox.backlog()).sum::<usize>();
        let drained = async || {
            for outbox in &all {
                outbox.drained().await;
            }
        };
        let mut left = usize::MAX;
        while backlog() < left {
            left = backlog();
            let _ = timeout(LAST_PATIENCE, drained()).await;
        }
    }
}

/// Returns the exit status that the client asked for.
async fn serve(hub: Rc<Neovim>, stream: Stream, mut inbox: Inbox, outbox: &Outbox) -> io::Result<i32> {
    let (folder, mut status) = (inbox.folder().await, 0);
    let connect = || {
        let client = hub.editor.core.connect();
        folder.iter().for_each(|folder| client.set_folder(folder));
        client
    };
    let protocol = inbox.protocol().await;
    if stream == Stream::Stdio && !matches!(protocol, Some(Protocol::Msgpack)) {
        hub.finish_start().await;
    }
    match protocol {
        None => {}
        Some(Protocol::JsonLines) => ropewalk_xi::serve_client(connect(), inbox, outbox.clone()).await,
        Some(Protocol::Msgpack) => status = hub.serve(stream, folder, inbox, outbox.clone()).await,
        Some(protocol @ (Protocol::VimChannel | Protocol::ContentLength)) => {
            let session = async || match hub.shared_session() {
                Some(session) => Ok(session),
                None => hub.start_session(folder.as_deref(), None).await,
            };
            let served = ropewalk_vim::serve(protocol, connect(), session, inbox, outbox.clone());
            status = served.await.map_err(io::Error::other)?;
        }
        Some(_) => return Err(io::Error::other("the input is in no protocol that is served; see `ropewalk --help`")),
    }
    outbox.closed().filter(|&why| why == Closed::Overflow).map_or(Ok(status), |why| Err(io::Error::other(why)))
}
