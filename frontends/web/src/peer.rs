//! The sending half of one WebSocket, and the file operations that wait for its answers.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::time::Duration;

use axum::extract::ws::{CloseFrame, Message, WebSocket};
use futures_util::SinkExt;
use futures_util::stream::SplitSink;
use ropewalk_rpc::msgpack::{Pack, Writer};
use tokio::sync::{Mutex, oneshot};
use tokio::time::timeout;

/// How long a page may take over one file operation.
const PATIENCE: Duration = Duration::from_secs(10);
/// How long the frame that says why a socket closes may wait for a page that does not read.
const LAST_WORD: Duration = Duration::from_secs(1);

pub(crate) enum Failure {
    /// The page said why it could not.
    Refused(String),
    /// Anything else, after which there is no use in trying another way.
    Broken(String),
}

type Answer = oneshot::Sender<Result<Writer, Failure>>;

pub(crate) struct Peer {
    sink: Mutex<SplitSink<WebSocket, Message>>,
    /// `None` once no answer can come.
    waiting: RefCell<Option<HashMap<i64, Answer>>>,
    last_id: Cell<i64>,
}

impl Peer {
    pub(crate) fn new(sink: SplitSink<WebSocket, Message>) -> Self {
        Self { sink: Mutex::new(sink), waiting: RefCell::new(Some(HashMap::new())), last_id: Cell::new(0) }
    }

    /// Waits until the socket has taken it, so nothing piles up here for a slow page. A failure is left for the
    /// reader to find, since keys may still wait there.
    pub(crate) async fn send(&self, message: impl Pack) {
        let _ = self.sink.lock().await.send(Message::Binary(Writer::of(message).0.into())).await;
    }

    pub(crate) async fn close(&self, code: u16, reason: &str) {
        // A control frame holds no more.
        let reason = reason[..reason.floor_char_boundary(120)].into();
        let closing = async { self.sink.lock().await.send(Message::Close(Some(CloseFrame { code, reason }))).await };
        let _ = timeout(LAST_WORD, closing).await;
    }

    /// Sends `[2, id, operation]`, and returns the result.
    pub(crate) async fn ask(&self, operation: impl Pack) -> Result<Writer, Failure> {
        let (id, (answer, mut answered)) = (self.last_id.get() + 1, oneshot::channel());
        self.last_id.set(id);
        self.waiting.borrow_mut().as_mut().map(move |waiting| waiting.insert(id, answer));
        let exchange = async {
            tokio::select! {
                biased;
                outcome = &mut answered => outcome,
                () = self.send((2, id, operation)) => answered.await,
            }
        };
        let outcome = timeout(PATIENCE, exchange).await;
        self.waiting.borrow_mut().as_mut().map(|waiting| waiting.remove(&id));
        match outcome {
            Ok(Ok(outcome)) => outcome,
            Ok(Err(_)) => Err(Failure::Broken("the connection to the page was cut off".into())),
            Err(_) => Err(Failure::Broken(format!("the page did not answer within {} seconds", PATIENCE.as_secs()))),
        }
    }

    /// An answer that nobody waits for any more is dropped.
    pub(crate) fn deliver(&self, id: i64, outcome: Result<Writer, Failure>) {
        if let Some(answer) = self.waiting.borrow_mut().as_mut().and_then(|waiting| waiting.remove(&id)) {
            let _ = answer.send(outcome);
        }
    }

    /// Fails every operation, now and later.
    pub(crate) fn abandon(&self) {
        self.waiting.take();
    }
}
