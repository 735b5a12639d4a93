//! A session is one connection to the daemon. It serves one WebSocket after another, as a page reloads or reconnects.

use std::collections::HashMap;
use std::io;
use std::net::Shutdown;
use std::os::unix::net::UnixStream;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use axum::extract::ws::WebSocket;
use futures_util::StreamExt;
use ropewalk_rpc::{Inbox, Outbox};
use tokio::sync::mpsc;
use tokio::time::{sleep, timeout};

use crate::DaemonAccess;
use crate::nvim::NvimRelay;
use crate::options::{ConnectOptions, Protocol};
use crate::project::Project;
use crate::socket::{Sink, Source};
use crate::xi::XiRelay;

/// The codes with which a socket is closed.
const SESSION_ENDED: u16 = 4000;
const TAKEN_OVER: u16 = 4001;
const NO_DAEMON: u16 = 4002;
const TOO_BIG: u16 = 1009;

/// When a page comes back, its old socket has this long to give up the keys that are still in it.
const HANDOVER: Duration = Duration::from_secs(1);

pub(crate) struct Visit {
    pub socket: WebSocket,
    pub options: ConnectOptions,
}

/// Why a socket is served no longer.
pub(crate) enum End {
    OfSocket,
    TooBig,
    /// The page has asked for the session to end.
    Leaving,
    /// The user has quit, by a command of vi's.
    Quit,
    /// The daemon has closed the connection.
    OfDaemon,
}

/// Carries one protocol between the daemon and the sockets of one session.
pub(crate) trait Relay {
    /// Sets the session up.
    fn start(inbox: Inbox, outbox: Outbox, options: &ConnectOptions, project: &Project) -> Self;

    /// It may be dropped at any point, after which [`Self::abandon`] is called.
    async fn serve(&mut self, sink: &Rc<Sink>, source: Source, options: &ConnectOptions, is_resumed: bool) -> End;

    /// Fails whatever waits for the page of the last socket.
    fn abandon(&mut self) {}

    /// Takes what the daemon sends while there is no page. Returns when the daemon has closed the connection.
    async fn idle(&mut self);

    /// Tells a page that has named its session why that has ended.
    async fn say_ended(&self, sink: &Sink, cause: &str);
}

pub(crate) struct Sessions {
    project: Project,
    keep: Duration,
    daemon: Arc<dyn DaemonAccess>,
}

impl Sessions {
    pub(crate) fn new(project: Project, keep: Duration, daemon: Arc<dyn DaemonAccess>) -> Rc<Self> {
        Rc::new(Self { project, keep, daemon })
    }

    /// Hands each socket to the session that it names, or to a new one.
    pub(crate) async fn receive(self: Rc<Self>, mut arrivals: mpsc::Receiver<Visit>) {
        let mut kept: HashMap<(Protocol, String), mpsc::UnboundedSender<Visit>> = HashMap::new();
        while let Some(visit) = arrivals.recv().await {
            kept.retain(|_, session| !session.is_closed());
            let protocol = visit.options.protocol;
            let key = visit.options.session.clone().map(|id| (protocol, id));
            if let Some(session) = key.as_ref().and_then(|key| kept.get(key)) {
                let _ = session.send(visit);
                continue;
            }
            let (door, returns) = mpsc::unbounded_channel();
            kept.extend(key.map(|key| (key, door)));
            match protocol {
                Protocol::Nvim => tokio::task::spawn_local(self.clone().run::<NvimRelay>(visit, returns)),
                Protocol::Xi => tokio::task::spawn_local(self.clone().run::<XiRelay>(visit, returns)),
            };
        }
    }

    /// Also gives a handle by which to shut the connection down.
    async fn connect(&self) -> io::Result<(Inbox, Outbox, UnixStream)> {
        let daemon = self.daemon.clone();
        // It is only read, written and shut down, which is the same if it is a TCP socket.
        let socket = UnixStream::from(tokio::task::spawn_blocking(move || daemon.connect()).await??);
        socket.set_nonblocking(true)?;
        let (source, sink) = tokio::net::UnixStream::from_std(socket.try_clone()?)?.into_split();
        Ok((Inbox::new(source), Outbox::new(sink), socket))
    }

    /// `returns` is closed from the start for a socket that named no session.
    async fn run<R: Relay>(self: Rc<Self>, mut visit: Visit, mut returns: mpsc::UnboundedReceiver<Visit>) {
        let (inbox, outbox, connection) = match self.connect().await {
            Ok(connected) => connected,
            Err(cause) => return Sink::new(visit.socket.split().0).close(NO_DAEMON, &cause.to_string()).await,
        };
        let mut relay = R::start(inbox, outbox.clone(), &visit.options, &self.project);
        let mut is_resumed = false;
        loop {
            let (sink, source) = visit.socket.split();
            let (sink, mut next) = (Rc::new(Sink::new(sink)), None);
            let successor = async {
                next = returns.recv().await;
                if next.is_some() { sleep(HANDOVER).await } else { std::future::pending().await }
            };
            let served = relay.serve(&sink, Source::new(source), &visit.options, is_resumed);
            let end = tokio::select! { end = served => Some(end), () = successor => None };
            relay.abandon();
            match end {
                Some(End::OfSocket) => {}
                Some(End::TooBig) => sink.close(TOO_BIG, "The frame is over the limit of 16 MiB").await,
                None => sink.close(TAKEN_OVER, "Another page has taken the session").await,
                Some(end) => {
                    returns.close();
                    if matches!(end, End::Leaving) {
                        // The page may go on to open the same files, and must find that this client has let go of them.
                        outbox.drained().await;
                        let _ = connection.shutdown(Shutdown::Write);
                        relay.idle().await;
                    } else if visit.options.session.is_some() {
                        relay.say_ended(&sink, self.cause_of(&end).await).await;
                    }
                    return sink.close(SESSION_ENDED, "The session has ended").await;
                }
            }
            drop(sink);
            if next.is_none() {
                next = tokio::select! { visit = timeout(self.keep, returns.recv()) => visit.ok().flatten(), () = relay.idle() => None };
            }
            let Some(next) = next else { break };
            (visit, is_resumed) = (next, true);
        }
        drop(returns);
        outbox.drained().await;
    }

    async fn cause_of(&self, end: &End) -> &'static str {
        let daemon = self.daemon.clone();
        match end {
            End::Quit => "quit",
            _ if tokio::task::spawn_blocking(move || daemon.has_stopped()).await.unwrap_or(true) => "stopped",
            _ => "crashed",
        }
    }
}
