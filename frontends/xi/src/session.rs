//! One connection: takes its messages in order, and paints when they run dry.

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use ropewalk_core::{Client, Error, PluginReply, ViewId};
use ropewalk_rpc::json::framing::{Cutter, Framing, Piece};
use ropewalk_rpc::json::{self, Id, Incoming};
use ropewalk_rpc::{Closed, Inbox, Outbox};
use serde_json::Value;
use tokio::sync::mpsc;

use crate::edit::{Action, Edit, quick};
use crate::methods::Reply;
use crate::notices;
use crate::painter::Painter;
use crate::request::Request;

/// Under a flood of input, the screen and other clients get a turn this often.
const TURN: Duration = Duration::from_millis(4);

/// The most edits that are run in one go.
const KEYS_AT_ONCE: usize = 16;

/// How long commands to plugins get at the end of input.
const LAST_PLUGIN_PATIENCE: Duration = Duration::from_secs(1);

/// The outcome of a call that later calls do not wait for.
type Late = (Option<Id>, Result<Value, Error>);

pub(crate) struct Session {
    pub client: Client,
    outbox: Outbox,
    pub painter: RefCell<Painter>,
    pub has_read_settings: Cell<bool>,
    pub last_view: Cell<Option<ViewId>>,
    /// The views whose plugins have been sent commands.
    pub commanded: RefCell<BTreeSet<ViewId>>,
}

/// Takes the messages of one client from whoever has cut them out of its input.
#[doc(hidden)]
pub struct Port<'a> {
    session: &'a Session,
    late: &'a mpsc::UnboundedSender<Late>,
    turn_began: Cell<Instant>,
    used: Cell<Option<ViewId>>,
}

impl Port<'_> {
    /// Serves a client for as long as `read` runs, and then as at the end of input. What it is sent is JSON lines.
    pub async fn serve(client: Client, outbox: Outbox, read: impl AsyncFnOnce(&Port)) {
        Session::new(client, outbox.clone()).run_on(read).await;
        outbox.drained().await;
    }

    /// `false` once the client has been dropped for not reading.
    pub fn is_open(&self) -> bool {
        self.session.outbox.closed() != Some(Closed::Overflow)
    }

    /// Returns when the message has taken effect.
    pub async fn take(&self, message: &[u8]) {
        self.take_parsed(json::parse(message)).await;
    }

    /// Runs the next few messages for as long as they are plain edits that succeed. `None` if the first is none.
    fn take_keys(&self, inbox: &mut Inbox) -> Option<Result<(), Error>> {
        let (mut outcome, began) = (None, Instant::now());
        for count in 1..=KEYS_AT_ONCE {
            let Some((view, command, len)) = quick::decode(inbox.unread()) else { break };
            let Some(done) = self.session.run_at_once(view, &command) else { break };
            inbox.consume(len);
            self.used.set(Some(view));
            // A key may be slow: with many cursors, say.
            if outcome.insert(done).is_err() || count % 8 == 1 && began.elapsed() > TURN / 4 {
                break;
            }
        }
        outcome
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
                    && let Some(outcome) = session.run_at_once(*view, command)
                {
                    session.conclude(outcome.map_err(failure)).await;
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

impl Session {
    pub(crate) fn new(client: Client, outbox: Outbox) -> Self {
        let painter = RefCell::new(Painter::new(outbox.clone()));
        Self {
            client,
            outbox,
            painter,
            has_read_settings: Cell::new(false),
            last_view: Cell::new(None),
            commanded: RefCell::default(),
        }
    }

    pub(crate) async fn run(self, mut inbox: Inbox) {
        let mut cutter = Cutter::new(Framing::Lines);
        self.run_on(async |port| {
            while port.is_open() {
                if let Some(outcome) = cutter.is_between_messages().then(|| port.take_keys(&mut inbox)).flatten() {
                    port.session.conclude(outcome.map_err(failure)).await;
                } else if let Some(message) = cutter.is_between_messages().then(|| whole_line(&mut inbox)).flatten() {
                    port.take_parsed(message).await;
                } else {
                    match inbox.piece(&mut cutter).await {
                        Some((Piece::Message, message)) => port.take(message).await,
                        Some((_, start)) => port.take_parsed(json::too_long(start)).await,
                        None => break,
                    }
                }
                port.give_way().await;
            }
        })
        .await;
    }

    async fn run_on(self, read: impl AsyncFnOnce(&Port)) {
        let (late, mut arrived) = mpsc::unbounded_channel();
        let take_input = async {
            read(&Port { session: &self, late: &late, turn_began: Instant::now().into(), used: None.into() }).await;
            self.client.settle().await;
            for view in self.commanded.take() {
                let _ = self.client.await_plugins(view, LAST_PLUGIN_PATIENCE).await;
            }
        };
        let keep_painting = async {
            loop {
                tokio::select! {
                    () = self.client.woken() => {}
                    Some(late) = arrived.recv() => self.answer_late(late),
                }
                // A slow reader gets the latest state when it is ready, and none of those between.
                self.outbox.drained().await;
                self.paint();
            }
        };
        tokio::select! { biased; () = take_input => {}, () = keep_painting => {} }
        drop(late);
        while let Some(late) = arrived.recv().await {
            self.answer_late(late);
        }
        self.paint();
    }

    fn answer_late(&self, (id, outcome): Late) {
        self.paint();
        match (id, outcome) {
            (Some(id), outcome) => json::respond(&self.outbox, &id, outcome.map_err(failure)),
            (None, Err(error)) => notices::alert(&self.outbox, error),
            (None, Ok(_)) => {}
        }
    }

    pub(crate) fn paint(&self) {
        self.painter.borrow_mut().paint(&self.client);
    }

    /// After a notification.
    async fn conclude(&self, outcome: Result<(), json::Error>) {
        if let Err(error) = outcome {
            self.outbox.room().await;
            notices::alert(&self.outbox, error);
        }
        // Notices must not pile up in the core while a slow reader holds back the painting.
        if self.outbox.backlog() > 0 {
            self.painter.borrow_mut().send_notices(&self.client);
        }
    }

    async fn call(&self, id: Option<Id>, call: Result<Request, json::Error>, late: &mpsc::UnboundedSender<Late>) {
        let put_off = |id, reply: Box<PluginReply>| {
            let late = late.clone();
            tokio::task::spawn_local(async move { late.send((id, reply.wait().await)) });
        };
        let Some(id) = id else {
            let outcome = async { self.handle(call?, false).await.map_err(failure) }.await;
            return self
                .conclude(outcome.map(|reply| {
                    if let Reply::Late(reply) = reply {
                        put_off(None, reply);
                    }
                }))
                .await;
        };
        self.outbox.room().await;
        self.client.settle().await;
        // A frontend must learn a view's id before anything else about it.
        let opens = matches!(call, Ok(Request::NewView { .. }));
        // Nothing may be said of a later revision before the response that names an earlier one.
        let names_revision = matches!(call, Ok(Request::Subscribe { .. } | Request::ApplyChanges { .. }));
        if opens {
            self.paint();
        }
        let outcome = async { self.handle(call?, true).await.map_err(failure) }.await;
        if !opens && !names_revision {
            self.client.settle().await;
        }
        if !opens {
            self.paint();
        }
        match outcome {
            Ok(Reply::Late(reply)) => put_off(Some(id), reply),
            outcome => json::respond(&self.outbox, &id, outcome),
        }
    }
}

/// Takes the next line if it has arrived, is short, and is one good call. The search for the end of a message looks at
/// each byte, and this spares most messages that.
fn whole_line(inbox: &mut Inbox) -> Option<Incoming<Request>> {
    const LONGEST: usize = 1024;
    let unread = inbox.unread();
    let start = usize::from(unread.first() == Some(&b'\n'));
    let len = memchr::memchr(b'\n', unread.get(start..unread.len().min(LONGEST))?)?;
    let message =
        Some(json::parse(&unread[start..start + len])).filter(|message| matches!(message, Incoming::Call(_, Ok(_))))?;
    inbox.consume(start + len + 1);
    Some(message)
}

fn failure(error: Error) -> json::Error {
    let is_bad_argument = matches!(error, Error::NoSuchView(_) | Error::Invalid(_));
    json::Error::new(if is_bad_argument { json::Error::INVALID_PARAMS } else { json::Error::FAILED }, error)
}
