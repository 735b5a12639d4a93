//! One msgpack-rpc connection.

mod browser;
mod calling;
mod clipboard;
mod private;
mod queue;
mod serving;
mod starting;
mod ui_calls;

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;
use std::path::PathBuf;
use std::rc::Rc;

use ropewalk_rpc::Outbox;
use ropewalk_rpc::msgpack::{Pack, Writer};
use ropewalk_vi::{Attachment, Dict, Result, Session, Task, Value, Vi, program};

use crate::api::Attachments;
use crate::hub::Neovim;
use crate::ui::Ui;
use crate::ui::mouse::Pointer;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stream {
    Stdio,
    Socket,
    Job,
}

pub(crate) struct Channel {
    pub id: i64,
    pub stream: Stream,
    pub hub: Rc<Neovim>,
    /// What `nvim_set_client_info` said.
    pub client: RefCell<Option<Dict>>,
    /// The name in that, which its edits are signed with while it is no UI.
    program_name: RefCell<Rc<str>>,
    pub subscriptions: RefCell<BTreeSet<String>>,
    pub attachments: Attachments,
    pub ui: RefCell<Option<Ui>>,
    /// Whether it has sent keys that may not have been dealt with yet.
    pub has_typed: Cell<bool>,
    /// Its last `nvim_ui_attach` was refused.
    has_failed_to_attach: Cell<bool>,
    /// A line of `nvim_out_write` and one of `nvim_err_write` that have no end yet.
    pub unfinished_lines: [RefCell<String>; 2],
    pub unfinished_paste: RefCell<String>,
    pub pointer: Rc<Pointer>,
    folder: Option<PathBuf>,
    outbox: Outbox,
    queue: queue::Queue,
    /// Room for a result, so that a flood of notifications allocates none.
    spare: Cell<Writer>,
    calls: calling::Calls,
    ui_calls: ui_calls::UiCalls,
    session: RefCell<Option<Rc<Session>>>,
    /// A session that it started and drew ends with it. One that only scripts have used stays for the next script.
    has_started_session: Cell<bool>,
    has_drawn: Cell<bool>,
}

impl Channel {
    pub(crate) fn open(
        hub: &Rc<Neovim>,
        id: i64,
        stream: Stream,
        folder: Option<PathBuf>,
        session: Option<Rc<Session>>,
        outbox: Outbox,
    ) -> Rc<Self> {
        let channel = Rc::new(Self {
            id,
            stream,
            hub: hub.clone(),
            client: Default::default(),
            program_name: RefCell::new(program::UNNAMED.into()),
            subscriptions: Default::default(),
            attachments: Default::default(),
            ui: Default::default(),
            has_typed: Default::default(),
            has_failed_to_attach: Default::default(),
            unfinished_lines: Default::default(),
            unfinished_paste: Default::default(),
            pointer: Default::default(),
            folder,
            outbox,
            queue: Default::default(),
            spare: Default::default(),
            calls: Default::default(),
            ui_calls: Default::default(),
            session: RefCell::new(session),
            has_started_session: Default::default(),
            has_drawn: Default::default(),
        });
        hub.channels.borrow_mut().insert(id, channel.clone());
        channel
    }

    pub(crate) fn known_session(&self) -> Option<Rc<Session>> {
        self.session.borrow().clone()
    }

    /// Whether it ends with its session. Any other channel moves on to another.
    fn is_bound(&self) -> bool {
        self.stream == Stream::Stdio || self.ui.borrow().is_some()
    }

    /// The one that its next message goes to.
    fn session(&self, task: &Task) -> Result<Rc<Session>> {
        if let Some(session) = self.known_session().filter(|session| self.is_bound() || !session.has_ended()) {
            return Ok(session);
        }
        let shared = self.hub.shared_session();
        self.has_started_session.set(shared.is_none());
        let session = match shared {
            Some(session) => session,
            None => task.wait(self.hub.start_session(self.folder.as_deref(), None))?,
        };
        Ok(self.join(session))
    }

    fn join(&self, session: Rc<Session>) -> Rc<Session> {
        self.session.replace(Some(session.clone()));
        self.queue.announce();
        session
    }

    /// A UI takes the session that it is in if that has none, or else starts its own at the same place. One that
    /// asks for a new session takes none but one that was started for it, and starts on an empty buffer.
    pub(crate) fn claim_session(&self, vi: &Vi) -> Result<Rc<Session>> {
        let mut session = vi.session.clone();
        let wants_new = self.attribute("session").as_deref() == Some("new");
        if session.ui.is_attached() || wants_new && !self.has_started_session.get() {
            let folder = self.folder.clone().unwrap_or_else(|| session.client.resolve(".".as_ref()));
            let beside = (!wants_new).then_some(&*vi.session);
            session = vi.task.wait(self.hub.start_session(Some(&folder), beside))?;
            self.has_started_session.set(true);
        }
        let attachment = if self.stream == Stream::Socket { Attachment::Remote } else { Attachment::Embedded };
        session.ui.attachment.set(Some(attachment));
        session.tabs.visit(None);
        session.note_use();
        self.has_drawn.set(true);
        Ok(self.join(session))
    }

    /// Gives the session of its UI the name that the UI has given, and has it keep history if the UI asks for that.
    pub(crate) fn introduce_to(&self, session: &Session) {
        if let Some(name) = self.name() {
            session.client.set_name(&name);
        }
        if self.attribute("program").as_deref() == Some("true") {
            session.client.set_program(true);
        }
        self.attribute("store").inspect(|store| session.client.set_store(store));
        if self.attribute("history").as_deref() == Some("true") {
            session.keep_history();
        }
    }

    /// Takes what `nvim_set_client_info` says.
    pub(crate) fn set_client(&self, client: Dict) {
        self.client.replace(Some(client));
        let name = self.name().filter(|name| !name.is_empty());
        self.program_name.replace(format!("{:.64}", name.as_deref().unwrap_or(program::UNNAMED)).into());
    }

    fn name(&self) -> Option<String> {
        self.attribute("author").or_else(|| Some(self.client.borrow().as_ref()?.get("name")?.display()))
    }

    /// Its name, unless it is a UI, whose edits are those of its session's user.
    fn program(&self) -> Option<Rc<str>> {
        self.ui.borrow().is_none().then(|| self.program_name.borrow().clone())
    }

    /// One of those that `nvim_set_client_info` gave.
    fn attribute(&self, key: &str) -> Option<String> {
        Some(self.client.borrow().as_ref()?.get("attributes")?.as_dict().ok()?.get(key)?.display())
    }

    /// Tells a UI that offers the method `exit` how a command ended its session. Nothing else is drawn by then.
    fn report_exit(&self) {
        let Some(session) = self.ui.borrow().as_ref().map(|ui| ui.session.clone()) else { return };
        if let Some(exit) = session.exit.get().filter(|_| self.offers("exit")) {
            self.hand_over_clipboard(&session);
            self.notify("exit", (exit.status, exit.leaves_work));
        }
    }

    /// Returns whether it had one.
    pub(crate) fn detach_ui(&self) -> bool {
        let Some(ui) = self.ui.take() else { return false };
        ui.session.ui.attachment.set(None);
        ui.session.ui.draws_messages.set(false);
        ui.session.registers.clipboard.take();
        true
    }

    fn send(&self, message: impl Pack) {
        self.outbox.send(|bytes| {
            let mut out = Writer(std::mem::take(bytes));
            out.put(message);
            *bytes = out.0;
        });
    }

    pub(crate) fn notify(&self, method: &str, arguments: impl Pack) {
        self.send((2, method, arguments));
    }

    /// Ends it as if its input had ended.
    pub(crate) fn close(&self) {
        self.queue.end();
    }

    pub(crate) fn info(&self) -> Value {
        let stream = match self.stream {
            Stream::Stdio => "stdio",
            Stream::Socket => "socket",
            Stream::Job => "job",
        };
        let client = self.client.borrow().clone().unwrap_or_default();
        Value::dict([
            ("id", self.id.into()),
            ("stream", stream.into()),
            ("mode", "rpc".into()),
            ("client", client.into()),
        ])
    }
}
