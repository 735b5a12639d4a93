//! The messages that have arrived and have not been taken up.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;

use ropewalk_rpc::msgpack::Reader;
use smallvec::SmallVec;
use tokio::sync::Notify;

use crate::api::{self, Failure, Function};

/// What a message costs besides its bytes.
const OVERHEAD: usize = 128;

pub(super) struct Message {
    bytes: SmallVec<[u8; 64]>,
    pub kind: Kind,
    /// That of a request or a response.
    pub id: Option<i64>,
    /// Where the arguments of a call start, or the error of a response.
    body: usize,
}

pub(super) enum Kind {
    Call(&'static Function),
    Response,
    Faulty(Failure),
}

impl Message {
    pub(super) fn parse(bytes: &[u8]) -> Self {
        let (mut reader, mut id) = (Reader(bytes), None);
        let kind = match (reader.array(), reader.integer()) {
            (Some(4), Some(kind @ (0 | 1))) => {
                id = reader.integer();
                id.and_then(|_| if kind == 0 { call(&mut reader) } else { Some(Kind::Response) })
            }
            (Some(3), Some(2)) => call(&mut reader),
            (_, Some(0)) => {
                id = reader.integer();
                None
            }
            _ => None,
        };
        let faulty = || {
            Failure::validation("A message must be [0, id, method, args], [1, id, error, result] or [2, method, args]")
        };
        Self {
            body: bytes.len() - reader.0.len(),
            bytes: SmallVec::from_slice(bytes),
            kind: kind.unwrap_or_else(|| Kind::Faulty(faulty())),
            id,
        }
    }

    /// From the start of one that is over the limit.
    pub(super) fn too_long(start: &[u8]) -> Self {
        let (mut reader, failure) = (Reader(start), Failure::validation(ropewalk_rpc::TooLong.to_string()));
        let id = (reader.array().is_some() && reader.integer() == Some(0)).then(|| reader.integer()).flatten();
        Self { bytes: SmallVec::new(), kind: Kind::Faulty(failure), id, body: 0 }
    }

    pub(super) fn body(&self) -> Reader<'_> {
        Reader(&self.bytes[self.body..])
    }

    pub(super) fn is_fast(&self) -> bool {
        matches!(self.kind, Kind::Call(function) if function.is_fast)
    }

    /// The keys, if it is a call of `nvim_input`.
    pub(super) fn keys(&self) -> Option<&[u8]> {
        let mut body = self.body();
        let is_input = matches!(self.kind, Kind::Call(function) if function.name == "nvim_input");
        (is_input && body.array() == Some(1)).then(|| body.bytes()).flatten()
    }
}

fn call(reader: &mut Reader) -> Option<Kind> {
    let name = reader.bytes()?;
    let unknown = || Failure::exception(format!("Invalid method: {:.200}", String::from_utf8_lossy(name)));
    Some(api::find(name).map_or_else(|| Kind::Faulty(unknown()), Kind::Call))
}

#[derive(Default)]
pub(super) struct Queue {
    pub messages: RefCell<VecDeque<Message>>,
    size: Cell<usize>,
    has_ended: Cell<bool>,
    /// The tasks that take up messages, by token. Only the last does: a nested call runs above the one that waits.
    pub servers: RefCell<Vec<u64>>,
    /// How many messages have been taken up, and how many of those are done.
    pub begun: Cell<u64>,
    pub done: Cell<u64>,
    changed: Notify,
    /// Spares a flood of messages the lock in `changed`.
    is_awaited: Cell<bool>,
}

impl Queue {
    pub(super) fn push(&self, message: Message) {
        let was_empty = self.size.replace(self.size.get() + message.bytes.len() + OVERHEAD) == 0;
        self.messages.borrow_mut().push_back(message);
        if was_empty {
            self.announce();
        }
    }

    pub(super) fn remove(&self, index: usize) -> Option<Message> {
        let mut messages = self.messages.borrow_mut();
        let message = if index == 0 { messages.pop_front() } else { messages.remove(index) }?;
        self.size.set(self.size.get() - message.bytes.len() - OVERHEAD);
        Some(message)
    }

    /// In bytes.
    pub(super) fn size(&self) -> usize {
        self.size.get()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.size() == 0
    }

    pub(super) fn end(&self) {
        self.has_ended.set(true);
        self.announce();
    }

    pub(super) fn has_ended(&self) -> bool {
        self.has_ended.get()
    }

    /// Makes every [`Self::until`] look again.
    pub(super) fn announce(&self) {
        if self.is_awaited.take() {
            self.changed.notify_waiters();
        }
    }

    pub(super) async fn until(&self, is_so: impl Fn() -> bool) {
        while !is_so() {
            self.is_awaited.set(true);
            self.changed.notified().await;
        }
    }
}
