//! Carries messages between one WebSocket and the daemon. Each way waits for its own receiver alone.

use std::cell::{Cell, RefCell};
use std::collections::{HashMap, HashSet};
use std::rc::Rc;
use std::sync::Arc;

use axum::extract::ws::Message;
use ropewalk_rpc::msgpack::{Frames, Reader, Writer};
use ropewalk_rpc::packed_map;
use tokio::sync::Mutex;

use super::daemon::Daemon;
use super::frame::{NO_ARGUMENTS, RpcMessage, copy, id_of_faulty, string};
use super::peer::Peer;
use super::setup::Keys;
use super::vfs;
use crate::project::Project;
use crate::sessions::End;
use crate::socket::Source;

const MOST_OPEN_REQUESTS: usize = 10_000;
/// An id is kept until its request is answered, so it must not be a way to fill the memory.
const LONGEST_ID: usize = 128;
/// Neovim's type of error for a call that is not well formed.
const VALIDATION: i64 = 1;
const SHAPES: &str = "A frame must be one binary MessagePack array: \
    [method, …args], [0, id, method, params], [1, id, error, result] or [3, id, ok, result]";

pub(super) struct Exchange {
    peer: Rc<Peer>,
    daemon: Rc<Daemon>,
    project: Project,
    last_id: Rc<Cell<i64>>,
    /// The page's id for each request that the daemon has yet to answer.
    asked_by_page: RefCell<HashMap<i64, Writer>>,
    asked_by_daemon: RefCell<HashSet<i64>>,
    /// Held while the folder is being listed.
    listing: Arc<Mutex<()>>,
}

impl Exchange {
    pub(super) fn new(peer: Rc<Peer>, daemon: Rc<Daemon>, project: Project, last_id: Rc<Cell<i64>>) -> Self {
        let (asked_by_page, asked_by_daemon, listing) = Default::default();
        Self { peer, daemon, project, last_id, asked_by_page, asked_by_daemon, listing }
    }

    pub(super) async fn run(&self, source: Source, frames: &mut Frames) -> End {
        tokio::select! { end = self.read_page(source) => end, end = self.read_daemon(frames) => end }
    }

    /// Fails whatever waits for the page.
    pub(crate) fn abandon(&self) {
        self.peer.abandon();
        for id in self.asked_by_daemon.take() {
            self.daemon.refuse(id, "the connection to the page was cut off");
        }
    }

    async fn read_page(&self, mut source: Source) -> End {
        loop {
            self.daemon.outbox.room().await;
            match source.next().await {
                Ok(Message::Binary(bytes)) => match RpcMessage::parse(&bytes) {
                    Some(RpcMessage::Notification { method: b"web_leave", .. }) => return End::Leaving,
                    Some(frame) => self.take(frame).await,
                    None => self.answer(id_of_faulty(&bytes), Err(SHAPES)).await,
                },
                Ok(Message::Text(_)) => self.answer(None, Err(SHAPES)).await,
                Ok(_) => {}
                Err(end) => return end,
            }
        }
    }

    async fn take(&self, frame: RpcMessage<'_>) {
        match frame {
            RpcMessage::Notification { method, arguments } => self.call(None, method, Reader(&arguments.0)).await,
            RpcMessage::Request { id, method, arguments } => {
                self.last_id.set({ id }.integer().unwrap_or(0));
                self.call(Some(id), method, arguments).await;
            }
            RpcMessage::Response { id, error, result } => {
                if self.asked_by_daemon.borrow_mut().remove(&id) {
                    self.daemon.send((1, id, copy(error), copy(result)));
                }
            }
            RpcMessage::FileResponse { id, is_ok: true, result } => self.peer.deliver(id, Ok(copy(result))),
            RpcMessage::FileResponse { id, result, .. } => self.peer.deliver(id, Err(vfs::refusal(result))),
        }
    }

    async fn call(&self, id: Option<Reader<'_>>, method: &[u8], arguments: Reader<'_>) {
        let outcome = match method {
            b"web_keys" => {
                let name = arguments.elements().and_then(|mut all| all.next()?.bytes());
                Keys::named(name.unwrap_or_default()).map(|keys| keys.choose(&self.daemon)).map(Writer::of)
            }
            b"web_files" => return self.list_files(id.map(copy)).await,
            _ if id.is_some_and(|id| id.0.len() > LONGEST_ID) => Err("The id is over the limit of 128 bytes"),
            _ if id.is_some() && self.asked_by_page.borrow().len() >= MOST_OPEN_REQUESTS => {
                Err("Over the limit of 10,000 requests that wait for an answer")
            }
            _ => return self.forward(id, method, arguments),
        };
        self.answer(id, outcome).await;
    }

    fn forward(&self, id: Option<Reader>, method: &[u8], arguments: Reader) {
        if method == b"nvim_ui_attach" {
            // The host has attached already, which a client that is used to Neovim does not expect.
            self.daemon.notify("nvim_call_atomic", ((("nvim_ui_detach", NO_ARGUMENTS),),));
        }
        let Some(id) = id else { return self.daemon.send((2, string(method), copy(arguments))) };
        self.asked_by_page.borrow_mut().insert(self.daemon.request(method, copy(arguments)), copy(id));
    }

    async fn answer(&self, id: Option<Reader<'_>>, outcome: Result<Writer, &str>) {
        match (id.map(copy), outcome) {
            (Some(id), Ok(result)) => self.peer.send((1, id, (), result)).await,
            (Some(id), Err(message)) => self.peer.send((1, id, (VALIDATION, message), ())).await,
            (None, Ok(_)) => {}
            (None, Err(message)) => self.peer.send((2, "nvim_error_event", (VALIDATION, message))).await,
        }
    }

    /// Keys go on meanwhile, since a large folder takes seconds. A second listing waits for the first, and holds up
    /// the frames after it, so that listings cannot pile up.
    async fn list_files(&self, id: Option<Writer>) {
        let Some(id) = id else { return };
        let (peer, project) = (self.peer.clone(), self.project.clone());
        let turn = self.listing.clone().lock_owned().await;
        tokio::task::spawn_local(async move {
            let (files, is_all) = tokio::task::spawn_blocking(move || project.files()).await.unwrap_or_default();
            let files: Vec<_> = files.iter().map(String::as_str).collect();
            peer.send((1, id, (), packed_map!("files" => files, "complete" => is_all))).await;
            drop(turn);
        });
    }

    /// While the page does not read, neither does this, and the daemon keeps only the latest screen for it.
    async fn read_daemon(&self, frames: &mut Frames) -> End {
        let (mut has_screen, mut end) = (false, End::OfDaemon);
        while let Some(Ok(bytes)) = frames.next().await {
            match RpcMessage::parse(bytes) {
                Some(RpcMessage::Notification { method: b"redraw", arguments }) => {
                    // Changes to the screen of the socket before would mean nothing to this one.
                    has_screen = has_screen || is_first_screen(Reader(&arguments.0));
                    if has_screen {
                        self.peer.send((2, "redraw", arguments)).await;
                    }
                }
                Some(RpcMessage::Notification { method: b"exit", .. }) => end = End::Quit,
                Some(RpcMessage::Response { id, error, result }) => {
                    let Some(id) = self.asked_by_page.borrow_mut().remove(&id) else { continue };
                    self.peer.send((1, id, copy(error), copy(result))).await;
                }
                Some(RpcMessage::Request { id, method: b"browser_file", arguments }) => {
                    tokio::task::spawn_local(vfs::serve(
                        self.peer.clone(),
                        self.daemon.clone(),
                        copy(id),
                        copy(arguments),
                    ));
                }
                frame => {
                    if let Some(RpcMessage::Request { mut id, .. }) = frame {
                        self.asked_by_daemon.borrow_mut().extend(id.integer());
                    }
                    self.peer.send(copy(Reader(bytes))).await;
                }
            }
        }
        end
    }
}

/// Only a UI that has just attached is told of the modes.
fn is_first_screen(events: Reader) -> bool {
    let mut names = events.elements().into_iter().flatten().filter_map(|event| event.elements()?.next()?.bytes());
    names.any(|name| name == b"mode_info_set")
}
