//! One connection: takes its messages in order, and paints when they run dry.

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;
use std::fmt::Display;
use std::time::{Duration, Instant};

use ropewalk_core::{Client, Error, Frame, PluginReply, Text, ViewId};
use ropewalk_rpc::json::{self, Id, Incoming};
use ropewalk_rpc::{Closed, Inbox, Outbox};
use serde::{Serialize, Serializer};
use serde_json::{Value, json};
use tokio::sync::mpsc;

use crate::dialect2017::Lines;
use crate::edit::{Action, Edit};
use crate::notices;
use crate::painter::Painter;
use crate::request::Request;

/// Under a flood of input, the screen and other clients get a turn this often.
const TURN: Duration = Duration::from_millis(4);

/// How long `await_plugins` waits unless told, and how long commands to plugins get at the end of input.
const PLUGIN_PATIENCE: Duration = Duration::from_secs(10);
const LAST_PLUGIN_PATIENCE: Duration = Duration::from_secs(1);

/// The outcome of a call that later calls do not wait for.
type Late = (Option<Id>, Result<Value, Error>);

pub(crate) struct Session {
    client: Client,
    outbox: Outbox,
    painter: RefCell<Painter>,
    has_read_settings: Cell<bool>,
    last_view: Cell<Option<ViewId>>,
    /// The views whose plugins have been sent commands.
    commanded: RefCell<BTreeSet<ViewId>>,
}

/// The `result` of a call.
enum Reply {
    Value(Value),
    Text(Text),
    Lines(Frame),
    Late(Box<PluginReply>),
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
        let (late, mut arrived) = mpsc::unbounded_channel();
        let take_input = async {
            let mut turn_began = Instant::now();
            while self.outbox.closed() != Some(Closed::Overflow)
                && let Some(line) = inbox.line().await
            {
                match line.map(json::parse) {
                    Ok(Incoming::Call(id, call)) => self.call(id, call, &late).await,
                    Ok(Incoming::Response(id, outcome)) => {
                        self.painter.borrow_mut().take_widths(&self.client, &id, outcome)
                    }
                    Err(too_long) => notices::alert(&self.outbox, too_long),
                }
                if turn_began.elapsed() > TURN {
                    tokio::task::yield_now().await;
                    turn_began = Instant::now();
                }
            }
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
        self.outbox.drained().await;
    }

    fn answer_late(&self, (id, outcome): Late) {
        self.paint();
        match (id, outcome) {
            (Some(id), outcome) => json::respond(&self.outbox, &id, outcome.map_err(failure)),
            (None, Err(error)) => notices::alert(&self.outbox, error),
            (None, Ok(_)) => {}
        }
    }

    fn paint(&self) {
        self.painter.borrow_mut().paint(&self.client);
    }

    async fn call(&self, id: Option<Id>, call: Result<Request, json::Error>, late: &mpsc::UnboundedSender<Late>) {
        let put_off = |id, reply: Box<PluginReply>| {
            let late = late.clone();
            tokio::task::spawn_local(async move { late.send((id, reply.wait().await)) });
        };
        let Some(id) = id else {
            match async { self.handle(call?, false).await.map_err(failure) }.await {
                Ok(Reply::Late(reply)) => put_off(None, reply),
                Ok(_) => {}
                Err(error) => {
                    self.outbox.room().await;
                    notices::alert(&self.outbox, error);
                }
            }
            // Notices must not pile up in the core while a slow reader holds back the painting.
            if self.outbox.backlog() > 0 {
                self.painter.borrow_mut().send_notices(&self.client);
            }
            return;
        };
        self.outbox.room().await;
        self.client.settle().await;
        // A frontend must learn a view's id before anything else about it.
        let opens = matches!(call, Ok(Request::NewView { .. }));
        if opens {
            self.paint();
        }
        let outcome = async { self.handle(call?, true).await.map_err(failure) }.await;
        if !opens {
            self.client.settle().await;
            self.paint();
        }
        match outcome {
            Ok(Reply::Late(reply)) => put_off(Some(id), reply),
            outcome => json::respond(&self.outbox, &id, outcome),
        }
    }

    async fn handle(&self, request: Request, is_awaited: bool) -> Result<Reply, Error> {
        let client = &self.client;
        if !self.has_read_settings.replace(true) && !matches!(request, Request::ClientStarted { .. }) {
            client.read_settings(None, None).await?;
        }
        match request {
            Request::Edit(edit) => return self.edit(edit).await,
            Request::ClientStarted { config_dir, client_extras_dir } => {
                client.read_settings(config_dir.as_deref(), client_extras_dir.as_deref()).await?;
                self.painter.borrow_mut().start(client);
            }
            Request::NewView { file_path } => {
                let view = client.open(file_path.as_deref().filter(|path| !path.as_os_str().is_empty())).await?;
                self.last_view.set(Some(view));
                return Ok(Reply::Value(json!(view)));
            }
            Request::CloseView(on) => {
                // What was done in the view is reported while it can be.
                self.paint();
                client.close(on.view_id).await?;
                self.painter.borrow_mut().forget(on.view_id);
            }
            Request::Save { view_id, file_path } => {
                let saving = client.save(view_id, file_path.as_deref()).await?;
                self.painter.borrow_mut().owe_update(view_id);
                if is_awaited {
                    saving.finished().await?;
                }
            }
            Request::Reopen { view_id, encoding, force } => client.reopen(view_id, encoding.as_deref(), force).await?,
            Request::SetEncoding { view_id, encoding, bom } => client.set_encoding(view_id, &encoding, bom).await?,
            Request::FileInfo(on) => {
                return Ok(Reply::Value(notices::file_info(&client.file_info(on.view_id).await?)));
            }
            Request::RenderLines { view_id, first_line, last_line } => {
                let view = view_id.or(self.last_view.get());
                let view = view.ok_or_else(|| Error::Invalid("no view is open".into()))?;
                return self.edit(Edit { view, action: Action::RenderLines(first_line.row()..last_line.row()) }).await;
            }
            Request::SetTheme { theme_name } => {
                client.set_theme(&theme_name).await?;
                self.painter.borrow_mut().change_theme(client);
            }
            Request::SetLanguage { view_id, language_id } => client.set_language(view_id, &language_id)?,
            Request::GetConfig(on) => return Ok(Reply::Value(client.settings(on.view_id)?.into())),
            Request::ModifyUserConfig { domain, changes } => client.modify_settings(domain.into(), changes).await?,
            Request::DebugGetContents(on) => return Ok(Reply::Text(client.text(on.view_id).await?)),
            Request::Plugin(call) => {
                self.commanded.borrow_mut().extend(call.commanded_view());
                return Ok(call
                    .run(client)
                    .await?
                    .map_or(Reply::Value(Value::Null), |reply| Reply::Late(reply.into())));
            }
            Request::AwaitPlugins { view_id, timeout_ms } => {
                let behind =
                    client.await_plugins(view_id, timeout_ms.map_or(PLUGIN_PATIENCE, Duration::from_millis)).await?;
                return Ok(Reply::Value(json!({"caught_up": behind.is_empty(), "behind": behind})));
            }
            Request::TracingConfig => {}
        }
        Ok(Reply::Value(Value::Null))
    }

    async fn edit(&self, Edit { view, action }: Edit) -> Result<Reply, Error> {
        let (client, mut taken) = (&self.client, None);
        match action {
            Action::Run(command) => taken = client.run(view, command).await?,
            Action::Resize(width) => client.resize(view, width)?,
            Action::Scroll(rows) => {
                client.scroll(view, rows.clone())?;
                self.painter.borrow_mut().note_scroll(view, rows);
            }
            Action::RequestLines(rows) => {
                client.redraw(view)?;
                self.painter.borrow_mut().note_request(view, rows);
            }
            Action::Hover(id, point) => client.request_hover(view, id, point).await?,
            Action::RenderLines(rows) => return Ok(Reply::Lines(client.frame(view, rows)?)),
        }
        self.last_view.set(Some(view));
        self.painter.borrow_mut().owe_update(view);
        Ok(Reply::Value(taken.into()))
    }
}

fn failure(error: Error) -> json::Error {
    let is_bad_argument = matches!(error, Error::NoSuchView(_) | Error::Invalid(_));
    json::Error::new(if is_bad_argument { json::Error::INVALID_PARAMS } else { json::Error::FAILED }, error)
}

impl Serialize for Reply {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Value(value) => value.serialize(serializer),
            Self::Text(text) => serializer.collect_str(text as &dyn Display),
            Self::Lines(frame) => Lines(frame).serialize(serializer),
            Self::Late(_) => serializer.serialize_unit(),
        }
    }
}
