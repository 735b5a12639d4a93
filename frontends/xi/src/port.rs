//! Takes one client's messages in order.

use std::cell::Cell;
use std::time::{Duration, Instant};

use ropewalk_core::{Client, ViewId};
use ropewalk_rpc::json::framing::{Cutter, Framing, Piece};
use ropewalk_rpc::json::{self, Incoming};
use ropewalk_rpc::{Closed, Inbox, Outbox};
use tokio::sync::mpsc;

use crate::edit::{Action, Edit};
use crate::request::Request;
use crate::session::{Late, Session};

/// Under a flood of input, the screen and other clients get a turn this often.
const TURN: Duration = Duration::from_millis(4);

/// Takes the messages of one client from whoever has cut them out of its input.
#[doc(hidden)]
pub struct Port<'a> {
    session: &'a Session,
    late: &'a mpsc::UnboundedSender<Late>,
    turn_began: Cell<Instant>,
    used: Cell<Option<ViewId>>,
}

impl<'a> Port<'a> {
    pub(crate) fn new(session: &'a Session, late: &'a mpsc::UnboundedSender<Late>) -> Self {
        Self { session, late, turn_began: Instant::now().into(), used: None.into() }
    }

    /// Serves a client for as long as `read` runs, and then as at the end of input. What it is sent is JSON lines.
    pub async fn serve(client: Client, outbox: Outbox, read: impl AsyncFnOnce(&Port)) {
        Session::new(client, outbox.clone()).run_on(read).await;
        // The client is gone by now, so one that never reads this holds no view open.
        outbox.drained().await;
    }

    /// `false` once the client has been dropped for not reading.
    pub fn is_open(&self) -> bool {
        self.session.outbox.closed() != Some(Closed::Overflow)
    }

    /// The name that the peer has given itself, unless that is the login name, which it has anyway.
    pub fn given_name(&self) -> Option<String> {
        self.session.client.given_name()
    }

    /// Returns when the message has taken effect.
    pub async fn take(&self, message: &[u8]) {
        self.take_parsed(json::parse(message)).await;
    }

    /// Takes JSON lines until they end.
    pub(crate) async fn take_all(&self, mut inbox: Inbox) {
        let mut cutter = Cutter::new(Framing::Lines);
        while self.is_open() {
            match inbox.piece(&mut cutter).await {
                Some((Piece::Message, message)) => self.take(message).await,
                Some((_, start)) => self.take_parsed(json::too_long(start)).await,
                None => break,
            }
            self.give_way().await;
        }
    }

    async fn take_parsed(&self, message: Incoming<Request>) {
        let session = self.session;
        match message {
            Incoming::Call(id, call) => {
                let before = session.last_view.get();
                let named = match &call {
                    Ok(Request::Edit(edit)) => Some(edit.view),
                    Ok(Request::ApplyChanges { view_id, .. } | Request::Select { view_id, .. }) => Some(*view_id),
                    _ => None,
                };
                if let (None, Ok(Request::Edit(Edit { view, action: Action::Run(command) }))) = (&id, &call)
                    && let Some(outcome) = session.client.run_at_once(*view, command)
                {
                    let outcome = outcome.map(|_| session.note_edit(*view));
                    session.conclude(outcome.map_err(|error| session.failure(error))).await;
                } else {
                    // Boxed, since a future is moved whole, and this one is large and seldom needed in a flood.
                    Box::pin(session.call(id, call, self.late)).await;
                }
                let opened = session.last_view.get().filter(|view| Some(*view) != before);
                self.used.set(named.or(opened).or(self.used.get()));
            }
            Incoming::Response(id, outcome) => session.painter.borrow_mut().take_widths(&session.client, &id, outcome),
        }
    }

    /// Call it after each message, so that a flood of them holds up nobody.
    pub async fn give_way(&self) {
        if self.turn_began.get().elapsed() > TURN {
            tokio::task::yield_now().await;
            self.turn_began.set(Instant::now());
        }
    }

    /// Finishes loads and saves, and sends all that a response would follow.
    pub async fn catch_up(&self) {
        self.session.outbox.room().await;
        self.session.client.settle().await;
        self.session.paint();
    }

    /// The view that was opened, edited or selected in last, if any was since the last call.
    pub fn take_used_view(&self) -> Option<ViewId> {
        self.used.take()
    }
}
