//! What all msgpack channels of one core share.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::rc::{Rc, Weak};
use std::time::Duration;

use ropewalk_core::{ClientId, Core};
use ropewalk_rpc::{Inbox, Outbox};
use ropewalk_vi::{Editor, Result, Session, refused};

use crate::channel::{Channel, Stream};
use crate::functions::{Functions, Streams};
use crate::servers::Servers;
use crate::startup::Progress;

/// Neovim's number for standard input and output.
const STDIO_CHANNEL: i64 = 1;
/// How long a client waits for the start to finish. That has a bound because `init.vim` may be waiting for the client.
const START_PATIENCE: Duration = Duration::from_secs(1);

pub struct Neovim {
    pub editor: Rc<Editor>,
    pub servers: Servers,
    pub(crate) channels: RefCell<BTreeMap<i64, Rc<Channel>>>,
    pub(crate) streams: Streams,
    /// By id, from 1. One that was made without a name has an empty one.
    pub(crate) namespaces: RefCell<Vec<Rc<str>>>,
    /// The session that the command line set up, until the client on standard input takes it.
    pub(crate) first_session: RefCell<Weak<Session>>,
    /// By their clients, the sessions that no script may join.
    pub(crate) private_sessions: RefCell<BTreeSet<ClientId>>,
    pub(crate) has_read_init: Cell<bool>,
    pub(crate) progress: Progress,
}

impl Neovim {
    /// `accept` is given each connection to a socket that is listened on.
    pub fn new(core: &Core, accept: impl Fn(&Rc<Self>, Inbox, Outbox) + 'static) -> Rc<Self> {
        let hub = Rc::new_cyclic(|hub: &Weak<Self>| {
            let hub = hub.clone();
            let accept = move |inbox, outbox| {
                if let Some(hub) = hub.upgrade() {
                    accept(&hub, inbox, outbox);
                }
            };
            let editor = Editor::new(core);
            editor.ex.manual.set(crate::manual::PAGES);
            Self {
                editor,
                servers: Servers::new(Rc::new(accept)),
                channels: Default::default(),
                streams: Default::default(),
                namespaces: Default::default(),
                first_session: Default::default(),
                private_sessions: Default::default(),
                has_read_init: Default::default(),
                progress: Default::default(),
            }
        });
        hub.editor.extensions.borrow_mut().push(Rc::new(Functions(Rc::downgrade(&hub))));
        hub
    }

    /// Serves one client until its input ends and all that it asked for is done, or until it quits. Returns the
    /// exit status that it asked for. `folder` is the working folder of any session that it starts.
    pub async fn serve(self: &Rc<Self>, stream: Stream, folder: Option<PathBuf>, inbox: Inbox, outbox: Outbox) -> i32 {
        if stream != Stream::Stdio {
            let _ = tokio::time::timeout(START_PATIENCE, self.finish_start()).await;
        }
        let (id, session) = match stream {
            Stream::Stdio => (STDIO_CHANNEL, self.first_session.take().upgrade()),
            _ => (self.editor.jobs.new_id(), None),
        };
        let status = Channel::open(self, id, stream, folder, session, outbox).serve(inbox).await;
        if self.progress.is_waiting() {
            self.finish_start().await;
        }
        status
    }

    /// Ends what would outlive the process: jobs, and the files of sockets.
    pub fn finish(&self) {
        self.editor.sessions().iter().for_each(|session| session.end(0));
        self.servers.close_all();
    }

    pub(crate) fn channel(&self, id: i64) -> Option<Rc<Channel>> {
        self.channels.borrow().get(&id).cloned()
    }

    pub(crate) fn all_channels(&self) -> Vec<Rc<Channel>> {
        self.channels.borrow().values().cloned().collect()
    }

    /// Gives a client with no windows of its own a session to work in: that of the UI used last, or else any.
    pub fn shared_session(&self) -> Option<Rc<Session>> {
        let is_open = |session: &Rc<Session>| !self.private_sessions.borrow().contains(&session.client.id());
        let session =
            self.editor.sessions().into_iter().filter(is_open).max_by_key(|session| session.ui.is_attached())?;
        session.messages.has_clients.set(true);
        Some(session)
    }

    /// The first session reads the user's `init.vim`, whose settings then hold for all.
    ///
    /// With `beside`, it starts on that one's buffer and place. Those are looked up only once the settings are read,
    /// since that session goes on meanwhile and may drop the buffer.
    pub async fn start_session(&self, folder: Option<&Path>, beside: Option<&Session>) -> Result<Rc<Session>> {
        let client = self.editor.core.connect();
        folder.iter().for_each(|folder| client.set_folder(folder));
        client.read_settings(None, None).await.map_err(refused)?;
        let place = beside.filter(|other| !other.has_ended()).map(Session::window);
        let session = Session::start(&self.editor, client, place.as_ref().map(|window| window.buffer().id)).await?;
        place.iter().for_each(|window| session.window().set_cursor(window.cursor()));
        if !self.has_read_init.replace(true) {
            crate::startup::read_init(&session).await?;
        } else {
            crate::startup::join(&session).await?;
        }
        Ok(session)
    }
}
