//! One connection: answers its calls, and paints when they run dry.

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;
use std::time::Duration;

use ropewalk_core::{Client, Error, PluginReply, ViewId};
use ropewalk_rpc::Outbox;
use ropewalk_rpc::json::{self, Id};
use serde_json::Value;
use tokio::sync::mpsc;

use crate::methods::Reply;
use crate::painter::Painter;
use crate::port::Port;
use crate::request::Request;
use crate::{errors, notices};

/// How long commands to plugins get at the end of input.
const LAST_PLUGIN_PATIENCE: Duration = Duration::from_secs(1);

/// The outcome of a call that later calls do not wait for.
pub(crate) type Late = (Option<Id>, Result<Value, Error>);

type NoteStored = Box<dyn FnOnce()>;

pub(crate) struct Session {
    pub client: Client,
    pub outbox: Outbox,
    pub painter: RefCell<Painter>,
    pub has_read_settings: Cell<bool>,
    pub last_view: Cell<Option<ViewId>>,
    /// The views whose plugins have been sent commands.
    pub commanded: RefCell<BTreeSet<ViewId>>,
    /// The view of the last `begin_store`, and what makes its buffer count as saved.
    pub storing: RefCell<Option<(ViewId, NoteStored)>>,
    sends_kinds: Cell<bool>,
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
            storing: RefCell::default(),
            sends_kinds: Cell::new(false),
        }
    }

    /// From now on errors have `data`, and a `notice` takes the place of each alert that has a kind.
    pub(crate) fn send_kinds(&self) {
        self.sends_kinds.set(true);
        self.client.word_notices();
    }

    pub(crate) fn failure(&self, error: Error) -> json::Error {
        errors::failure(error, self.sends_kinds.get())
    }

    pub(crate) async fn run_on(self, read: impl AsyncFnOnce(&Port)) {
        let (late, mut arrived) = mpsc::unbounded_channel();
        let take_input = async {
            read(&Port::new(&self, &late)).await;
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
            (Some(id), outcome) => json::respond(&self.outbox, &id, outcome.map_err(|error| self.failure(error))),
            (None, Err(error)) => notices::alert(&self.outbox, error),
            (None, Ok(_)) => {}
        }
    }

    pub(crate) fn paint(&self) {
        self.painter.borrow_mut().paint(&self.client);
    }

    /// After a notification.
    pub(crate) async fn conclude(&self, outcome: Result<(), json::Error>) {
        if let Err(error) = outcome {
            self.outbox.room().await;
            notices::alert(&self.outbox, error);
        }
        // Notices must not pile up in the core while a slow reader holds back the painting.
        if self.outbox.backlog() > 0 {
            self.painter.borrow_mut().send_notices(&self.client);
        }
    }

    pub(crate) async fn call(
        &self,
        id: Option<Id>,
        call: Result<Request, json::Error>,
        late: &mpsc::UnboundedSender<Late>,
    ) {
        let put_off = |id, reply: Box<PluginReply>| {
            let late = late.clone();
            tokio::task::spawn_local(async move { late.send((id, reply.wait().await)) });
        };
        let Some(id) = id else {
            let outcome = async { self.handle(call?, false).await.map_err(|error| self.failure(error)) }.await;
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
        let opens = matches!(call, Ok(Request::NewView { .. } | Request::OpenStored { .. }));
        // Nothing may be said of a later revision before the response that names an earlier one.
        let names_revision = matches!(call, Ok(Request::Subscribe { .. } | Request::ApplyChanges { .. }));
        if opens {
            self.paint();
        }
        let outcome = async { self.handle(call?, true).await.map_err(|error| self.failure(error)) }.await;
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
