//! A channel that a script has opened: to a socket, or to the pipes of a job.

mod delivery;
mod log;
mod output;
mod reading;
mod target;

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::time::Duration;

use ropewalk_rpc::{Inbox, Outbox};
use ropewalk_vi::jobs::Job;
use ropewalk_vi::{Result, Value, Vi, fail};
use tokio::sync::{Notify, watch};
use tokio::task::spawn_local;

pub(crate) use self::log::Log;
use crate::encoding::Dialect;
use output::DEFAULT_TIMEOUT;
pub(crate) use output::Output;
pub(crate) use target::Target;

/// How long a peer gets to take what was sent before the channel was closed.
const LINGER: Duration = Duration::from_secs(60);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mode {
    Nl,
    Raw,
    Json,
    Js,
    Lsp,
}

impl Mode {
    pub(crate) const NAMES: [(&str, Self); 5] =
        [("nl", Self::Nl), ("raw", Self::Raw), ("json", Self::Json), ("js", Self::Js), ("lsp", Self::Lsp)];

    pub(crate) fn is_text(self) -> bool {
        matches!(self, Self::Nl | Self::Raw)
    }

    pub(crate) fn dialect(self) -> Dialect {
        if self == Self::Js { Dialect::Js } else { Dialect::Json }
    }
}

/// As `ch_status()` says it, of a channel or of one output.
fn status_of(is_open: bool, has_data: bool) -> &'static str {
    match (is_open, has_data) {
        (true, _) => "open",
        (false, true) => "buffered",
        (false, false) => "closed",
    }
}

pub(crate) enum Peer {
    /// With what `ch_info()` says of its address.
    Socket(Vec<(&'static str, Value)>),
    /// With where its standard input comes from.
    Job(Rc<Job>, &'static str),
}

pub(crate) struct Channel {
    pub id: i64,
    pub peer: Peer,
    /// A socket's one, or a job's standard output and error.
    pub outputs: Vec<RefCell<Output>>,
    pub input_mode: Cell<Mode>,
    /// Only for `ch_info()`, since a write never waits.
    pub input_timeout: Cell<Duration>,
    pub callback: RefCell<Option<Value>>,
    pub close_callback: RefCell<Option<Value>>,
    pub exit_callback: RefCell<Option<Value>>,
    pub never_drops: Cell<bool>,
    /// Its last callback has run.
    pub is_finished: Cell<bool>,
    log: Rc<Log>,
    input: RefCell<Option<Outbox>>,
    last_number: Cell<i64>,
    /// How many scripts wait to read. While any does, it hands over the messages itself.
    readers: Cell<usize>,
    /// Closes when the script that used the channel last waits or ends. No callback runs before that.
    atomic_run: RefCell<Option<watch::Receiver<()>>>,
    has_told_of_exit: Cell<bool>,
    news: Notify,
}

impl Channel {
    pub(crate) fn new(id: i64, peer: Peer, outputs: Vec<Output>, input: Option<Outbox>, log: Rc<Log>) -> Rc<Self> {
        Rc::new(Self {
            id,
            peer,
            input_mode: Cell::new(outputs[0].mode()),
            input_timeout: Cell::new(DEFAULT_TIMEOUT),
            outputs: outputs.into_iter().map(RefCell::new).collect(),
            callback: Default::default(),
            close_callback: Default::default(),
            exit_callback: Default::default(),
            never_drops: Default::default(),
            is_finished: Default::default(),
            log,
            input: input.into(),
            last_number: Default::default(),
            readers: Default::default(),
            atomic_run: Default::default(),
            has_told_of_exit: Default::default(),
            news: Default::default(),
        })
    }

    /// Starts reading and calling back. `sources` has an entry for each output.
    pub(crate) fn start(self: &Rc<Self>, vi: &Vi, sources: Vec<Option<Inbox>>) {
        for (part, source) in sources.into_iter().enumerate() {
            self.outputs[part].borrow_mut().is_open = source.is_some();
            source.map(|source| spawn_local(self.clone().fill(part, source)));
        }
        self.note(format_args!("Opened"));
        self.note_use(vi);
        self.follow(vi);
    }

    async fn fill(self: Rc<Self>, part: usize, mut source: Inbox) {
        let output = &self.outputs[part];
        let read = async {
            while source.more().await {
                let bytes = source.consume(source.unread().len());
                self.log.traffic("RECV", self.id, output.borrow().name, bytes);
                output.borrow_mut().push(bytes);
                self.announce();
                self.until(|| output.borrow().has_room()).await;
            }
        };
        tokio::select! { biased; () = self.until(|| !output.borrow().is_open) => {}, () = read => {} }
        output.borrow_mut().is_open = false;
        if !self.is_being_read() {
            self.close_input();
        }
        self.announce();
    }

    pub(crate) fn job(&self) -> Option<&Rc<Job>> {
        match &self.peer {
            Peer::Job(job, _) => Some(job),
            Peer::Socket(_) => None,
        }
    }

    pub(crate) fn note(&self, what: std::fmt::Arguments) {
        self.log.note(format_args!("on {}: {what}", self.id));
    }

    /// Holds back callbacks, and the dropping of messages, until the script that calls this waits or ends.
    pub(crate) fn note_use(&self, vi: &Vi) {
        self.atomic_run.replace(Some(vi.task.state.atomic_run.watch()));
        self.announce();
    }

    fn announce(&self) {
        self.news.notify_waiters();
    }

    async fn until(&self, holds: impl Fn() -> bool) {
        while !holds() {
            self.news.notified().await;
        }
    }

    fn is_being_read(&self) -> bool {
        self.outputs.iter().any(|output| output.borrow().is_open)
    }

    pub(crate) fn takes_input(&self) -> bool {
        self.input.borrow().as_ref().is_some_and(|input| input.closed().is_none())
    }

    pub(crate) fn has_data(&self) -> bool {
        self.outputs.iter().any(|output| output.borrow().has_data())
    }

    pub(crate) fn status(&self) -> &'static str {
        status_of(self.is_being_read() || self.takes_input(), self.has_data())
    }

    pub(crate) fn next_number(&self) -> i64 {
        self.last_number.set(self.last_number.get() + 1);
        self.last_number.get()
    }

    /// It never blocks. `function` is who to blame.
    pub(crate) fn send(&self, bytes: &[u8], function: &str) -> Result<()> {
        let Some(input) = &*self.input.borrow() else { fail!("E630: {function}(): Write while not connected") };
        self.log.traffic("SEND", self.id, if self.job().is_some() { "in" } else { "sock" }, bytes);
        input.send(|queue| queue.extend_from_slice(bytes));
        input.closed().map_or(Ok(()), |cause| fail!("E631: {function}(): Write failed: {cause}"))
    }

    pub(crate) fn close_input(&self) {
        if let Some(input) = self.input.take() {
            spawn_local(async move { tokio::time::timeout(LINGER, input.drained()).await });
        }
    }

    /// Drops what has not been read. Only a job's exit is still told.
    pub(crate) fn close(&self) {
        self.close_input();
        self.stop_reading();
        self.outputs.iter().for_each(|output| output.borrow_mut().discard());
        self.close_callback.take();
        self.note(format_args!("Closed"));
    }

    fn stop_reading(&self) {
        self.outputs.iter().for_each(|output| output.borrow_mut().is_open = false);
        self.announce();
    }
}
