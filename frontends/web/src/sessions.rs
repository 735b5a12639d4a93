//! A session is one connection to the daemon. It serves one WebSocket after another, as a page reloads or reconnects.

use std::collections::HashMap;
use std::io;
use std::os::fd::OwnedFd;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use axum::extract::ws::WebSocket;
use futures_util::StreamExt;
use ropewalk_rpc::msgpack::Frames;
use ropewalk_rpc::{Inbox, Outbox, packed_map};
use tokio::sync::mpsc;
use tokio::time::{sleep, timeout};

use crate::daemon::Daemon;
use crate::frame::{RpcMessage, copy, string};
use crate::peer::Peer;
use crate::project::Project;
use crate::relay::{End, Relay};
use crate::setup::ConnectOptions;

/// The codes with which a socket is closed.
const SESSION_ENDED: u16 = 4000;
const TAKEN_OVER: u16 = 4001;
const NO_DAEMON: u16 = 4002;
const TOO_BIG: u16 = 1009;

/// When a page comes back, its old socket has this long to give up the keys that are still in it.
const HANDOVER: Duration = Duration::from_secs(1);

type Connect = Arc<dyn Fn() -> io::Result<OwnedFd> + Send + Sync>;

pub(crate) struct Visit {
    pub socket: WebSocket,
    pub options: ConnectOptions,
}

pub(crate) struct Sessions {
    project: Project,
    keep: Duration,
    connect: Connect,
}

impl Sessions {
    pub(crate) fn new(project: Project, keep: Duration, connect: Connect) -> Rc<Self> {
        Rc::new(Self { project, keep, connect })
    }

    /// Hands each socket to the session that it names, or to a new one.
    pub(crate) async fn receive(self: Rc<Self>, mut arrivals: mpsc::Receiver<Visit>) {
        let mut kept: HashMap<String, mpsc::UnboundedSender<Visit>> = HashMap::new();
        while let Some(visit) = arrivals.recv().await {
            kept.retain(|_, session| !session.is_closed());
            let id = visit.options.session.clone();
            if let Some(session) = id.as_ref().and_then(|id| kept.get(id)) {
                let _ = session.send(visit);
                continue;
            }
            let (door, returns) = mpsc::unbounded_channel();
            kept.extend(id.map(|id| (id, door)));
            tokio::task::spawn_local(self.clone().run(visit, returns));
        }
    }

    async fn connect(&self) -> io::Result<(Rc<Daemon>, Frames)> {
        let connect = self.connect.clone();
        // It is only read and written, which is the same if it is a TCP socket.
        let socket = std::os::unix::net::UnixStream::from(tokio::task::spawn_blocking(move || connect()).await??);
        socket.set_nonblocking(true)?;
        let (source, sink) = tokio::net::UnixStream::from_std(socket)?.into_split();
        Ok((Rc::new(Daemon::new(Outbox::new(sink))), Frames::new(Inbox::new(source))))
    }

    /// `returns` is closed from the start for a socket that named no session.
    async fn run(self: Rc<Self>, mut visit: Visit, mut returns: mpsc::UnboundedReceiver<Visit>) {
        let (daemon, mut frames) = match self.connect().await {
            Ok(connection) => connection,
            Err(cause) => return Peer::new(visit.socket.split().0).close(NO_DAEMON, &cause.to_string()).await,
        };
        visit.options.start(&daemon, &self.project);
        let mut is_resumed = false;
        loop {
            let (sink, source) = visit.socket.split();
            let peer = Rc::new(Peer::new(sink));
            if visit.options.session.is_some() {
                let folder = string(self.project.folder.as_os_str().as_encoded_bytes());
                peer.send((2, "web_session", (packed_map!("resumed" => is_resumed, "folder" => folder),))).await;
            }
            let (relay, mut next) = (Relay::new(&peer, &daemon, &self.project), None);
            let successor = async {
                next = returns.recv().await;
                if next.is_some() { sleep(HANDOVER).await } else { std::future::pending().await }
            };
            let end = tokio::select! { end = relay.run(source, &mut frames) => Some(end), () = successor => None };
            relay.abandon();
            match end {
                Some(End::OfSession) => {
                    returns.close();
                    return peer.close(SESSION_ENDED, "The session has ended").await;
                }
                Some(End::OfSocket) => {}
                Some(End::TooBig) => peer.close(TOO_BIG, "The frame is over the limit of 16 MiB").await,
                None => peer.close(TAKEN_OVER, "Another page has taken the session").await,
            }
            drop((relay, peer));
            if next.is_none() {
                next = self.await_return(&daemon, &mut frames, &mut returns).await;
            }
            let Some(next) = next else { break };
            next.options.resume(&daemon);
            (visit, is_resumed) = (next, true);
        }
        drop(returns);
        daemon.outbox.drained().await;
    }

    async fn await_return(
        &self,
        daemon: &Daemon,
        frames: &mut Frames,
        returns: &mut mpsc::UnboundedReceiver<Visit>,
    ) -> Option<Visit> {
        let discard = async {
            while let Some(Ok(bytes)) = frames.next().await {
                if let Some(RpcMessage::Request { id, .. }) = RpcMessage::parse(bytes) {
                    daemon.refuse(copy(id), "the page is not connected");
                }
            }
        };
        tokio::select! { visit = timeout(self.keep, returns.recv()) => visit.ok()?, () = discard => None }
    }
}
