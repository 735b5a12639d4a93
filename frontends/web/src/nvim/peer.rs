//! The sending half of one WebSocket, and the file operations that wait for its answers.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;
use std::time::Duration;

use axum::extract::ws::Message;
use ropewalk_rpc::msgpack::{Pack, Writer};
use tokio::sync::oneshot;
use tokio::time::timeout;

use crate::socket::Sink;

/// How long a page may take over one file operation.
const PATIENCE: Duration = Duration::from_secs(10);

pub(crate) enum Failure {
    /// The page said why it could not.
    Refused(String),
    /// Anything else, after which there is no use in trying another way.
    Broken(String),
}

type Answer = oneshot::Sender<Result<Writer, Failure>>;

pub(crate) struct Peer {
    sink: Rc<Sink>,
    /// `None` once no answer can come.
    waiting: RefCell<Option<HashMap<i64, Answer>>>,
    last_id: Cell<i64>,
}

pub(super) fn frame(message: impl Pack) -> Message {
    Message::Binary(Writer::of(message).0.into())
}

impl Peer {
    pub(crate) fn new(sink: Rc<Sink>) -> Self {
        Self { sink, waiting: RefCell::new(Some(HashMap::new())), last_id: Cell::new(0) }
    }

    pub(crate) async fn send(&self, message: impl Pack) {
        self.sink.send(frame(message)).await;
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
