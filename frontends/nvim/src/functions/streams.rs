//! Channels that carry bytes, and the task that hands their output to a script's callbacks.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;
use std::time::Duration;

use ropewalk_rpc::{Inbox, MAX_MESSAGE, Outbox};
use ropewalk_script::from_bytes;
use ropewalk_vi::jobs::{Exit, Job};
use ropewalk_vi::{Dict, Result, Value, Vi};
use tokio::sync::watch;

use super::flag;
use crate::Neovim;

/// A process that the job left running may hold its pipes open. They are read for this long after the job's end.
const LAST_OUTPUT: Duration = Duration::from_millis(100);
/// What `jobwait()` gives in place of a status.
pub(super) const TIMED_OUT: i64 = -1;
pub(super) const NO_SUCH_JOB: i64 = -3;

/// The jobs, and the sockets that carry bytes, whose callbacks have not all run.
#[derive(Default)]
pub(crate) struct Streams(RefCell<BTreeMap<i64, Rc<Entry>>>);

#[derive(Default)]
pub(super) struct Entry {
    pub job: Option<Rc<Job>>,
    pub is_rpc: bool,
    pub input: RefCell<Option<Outbox>>,
    /// The names of the sources that `chanclose()` has ended.
    pub closed: watch::Sender<BTreeSet<&'static str>>,
    /// Set after the last callback.
    pub status: watch::Sender<Option<i64>>,
}

impl Streams {
    pub(super) fn get(&self, id: &Value) -> Option<Rc<Entry>> {
        self.0.borrow().get(&id.number().ok()?).cloned()
    }

    pub(crate) fn info(&self, id: i64) -> Option<Value> {
        let entry = self.get(&id.into()).filter(|entry| !entry.is_rpc)?;
        let stream = if entry.job.is_some() { "job" } else { "socket" };
        let arguments = entry.job.as_ref().map(|job| ("argv", job.arguments.iter().cloned().collect()));
        Some(Value::dict(
            [("id", id.into()), ("stream", stream.into()), ("mode", "bytes".into())].into_iter().chain(arguments),
        ))
    }

    pub(crate) fn all_info(&self) -> Vec<Value> {
        self.0.borrow().keys().filter_map(|id| self.info(*id)).collect()
    }
}

/// One of a channel's outputs.
pub(super) struct Source {
    name: &'static str,
    inbox: Inbox,
}

impl Source {
    pub(super) fn new(name: &'static str, inbox: Inbox) -> Self {
        Self { name, inbox }
    }

    /// Hands over what has arrived. A buffered output waits for its end, or for the limit of a message.
    fn deliver(&mut self, vi: &Vi, id: i64, options: &Dict, has_ended: bool) -> Result<()> {
        let (len, is_buffered) = (self.inbox.unread().len(), flag(options, &format!("{}_buffered", self.name))?);
        if is_buffered && !has_ended && len < MAX_MESSAGE {
            return Ok(());
        }
        let lines = from_bytes(self.inbox.consume(len)).split('\n').map(|line| line.replace('\0', "\n")).collect();
        match options.get(&format!("on_{}", self.name)) {
            Some(callback) => call_back(vi, callback, options, [id.into(), lines, self.name.into()]),
            None if is_buffered => {
                options.set(self.name, lines);
                Ok(())
            }
            None => Ok(()),
        }
    }
}

fn call_back(vi: &Vi, callback: Value, options: &Dict, arguments: [Value; 3]) -> Result<()> {
    vi.forget_interrupts();
    vi.session.touch();
    vi.call_function(&"call".into(), &[callback, arguments.into_iter().collect(), options.clone().into()]).map(drop)
}

/// Runs a channel's callbacks, one at a time, on a task of their own.
pub(super) fn follow(
    hub: &Rc<Neovim>,
    vi: &Vi,
    id: i64,
    entry: Entry,
    mut sources: Vec<Source>,
    options: Dict,
) -> Value {
    let entry = Rc::new(entry);
    hub.streams.0.borrow_mut().insert(id, entry.clone());
    let listed = Listed(hub.clone(), id);
    vi.session.spawn(move |vi| {
        let _listed = listed;
        while !sources.is_empty() {
            let (index, has_more) = vi.task.wait(entry.next_output(&mut sources));
            vi.report(sources[index].deliver(vi, id, &options, !has_more));
            if !has_more {
                sources.remove(index);
            }
            vi.task.step();
        }
        let Some(job) = &entry.job else { return Ok(()) };
        let status = match vi.task.wait(job.exited()) {
            Exit::Status(status) => status.into(),
            Exit::Signal(signal) => 128 + i64::from(signal),
        };
        let called = options
            .get("on_exit")
            .map(|on_exit| call_back(vi, on_exit, &options, [id.into(), status.into(), "exit".into()]));
        entry.status.send_replace(Some(status));
        called.unwrap_or(Ok(()))
    });
    id.into()
}

/// Takes an entry off the list however its task ends.
struct Listed(Rc<Neovim>, i64);

impl Drop for Listed {
    fn drop(&mut self) {
        let entry = self.0.streams.0.borrow_mut().remove(&self.1);
        entry.inspect(|entry| entry.status.send_modify(|status| *status = status.or(Some(NO_SUCH_JOB))));
    }
}

impl Entry {
    /// Which source has news, and whether that is more bytes and not its end.
    async fn next_output(&self, sources: &mut [Source]) -> (usize, bool) {
        let names: Vec<_> = sources.iter().map(|source| source.name).collect();
        let [first, rest @ ..] = sources else { return (0, false) };
        let one_is_closed = async {
            let mut closed = self.closed.subscribe();
            let closed = closed.wait_for(|closed| names.iter().any(|name| closed.contains(name))).await.ok()?;
            names.iter().position(|name| closed.contains(name))
        };
        let job_has_ended = async {
            self.job.as_ref()?.exited().await;
            tokio::time::sleep(LAST_OUTPUT).await;
            Some(())
        };
        tokio::select! {
            biased;
            Some(index) = one_is_closed => (index, false),
            has_more = first.inbox.more() => (0, has_more),
            Some(has_more) = async { Some(rest.first_mut()?.inbox.more().await) } => (1, has_more),
            Some(()) = job_has_ended => (0, false),
        }
    }
}
