//! `jobstart()` and `sockconnect()`: channels that carry msgpack-rpc, or bytes for callbacks.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::time::Duration;

use ropewalk_rpc::{Address, Inbox, MAX_MESSAGE, Outbox};
use ropewalk_script::{from_bytes, to_bytes};
use ropewalk_vi::jobs::{Exit, Job, Launch};
use ropewalk_vi::{Dict, Error, Opt, Result, Value, Vi, fail};
use tokio::sync::watch;

use crate::channel::Channel;
use crate::{Neovim, Stream};

/// A process that the job left running may hold its pipes open. They are read for this long after the job's end.
const LAST_OUTPUT: Duration = Duration::from_millis(100);
/// What `jobwait()` gives in place of a status.
const TIMED_OUT: i64 = -1;
const NO_SUCH_JOB: i64 = -3;

/// The jobs, and the sockets that carry bytes, whose callbacks have not all run.
#[derive(Default)]
pub(crate) struct Streams(RefCell<BTreeMap<i64, Rc<Entry>>>);

#[derive(Default)]
struct Entry {
    job: Option<Rc<Job>>,
    is_rpc: bool,
    input: RefCell<Option<Outbox>>,
    is_closed: watch::Sender<bool>,
    /// Set after the last callback.
    status: watch::Sender<Option<i64>>,
}

impl Streams {
    fn get(&self, id: &Value) -> Option<Rc<Entry>> {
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

fn options(arguments: &[Value], index: usize) -> Result<Dict> {
    arguments.get(index).map_or_else(|| Ok(Dict::default()), Value::as_dict)
}

fn flag(options: &Dict, name: &str) -> Result<bool> {
    options.get(name).map_or(Ok(false), |value| value.is_true())
}

fn unknown_channel() -> Error {
    Error::new("E900: Invalid channel id")
}

pub(super) fn start(hub: &Rc<Neovim>, vi: &Vi, arguments: &[Value]) -> Result<Value> {
    let options = options(arguments, 1)?;
    if flag(&options, "pty")? {
        fail!("E475: Invalid argument: pty jobs are not supported");
    }
    let launch = Launch {
        arguments: match &arguments[0] {
            Value::List(list) => list.to_vec().iter().map(Value::string).collect::<Result<_>>()?,
            command => vec![vi.string(Opt::Shell), "-c".into(), command.string()?],
        },
        folder: options.get("cwd").map(|folder| folder.string()).transpose()?,
        environment: options.get("env").map(|names| names.as_dict()).transpose()?.unwrap_or_default().entries(),
        clears_environment: flag(&options, "clear_env")?,
        is_detached: flag(&options, "detach")?,
    };
    let is_rpc = flag(&options, "rpc")?;
    let (job, pipes) = vi.start_job(launch)?;
    let (output, input) = (Inbox::new(pipes.output), Outbox::new(pipes.input));
    let mut sources = vec![Source::new("stderr", Inbox::new(pipes.errors))];
    let input = if is_rpc {
        serve_rpc(hub, vi, job.id, Stream::Job, output, input);
        None
    } else {
        sources.insert(0, Source::new("stdout", output));
        Some(input).filter(|_| options.get("stdin").is_none_or(|stdin| stdin.display() != "null"))
    };
    Ok(follow(
        hub,
        vi,
        job.id,
        Entry { job: Some(job), is_rpc, input: input.into(), ..Entry::default() },
        sources,
        options,
    ))
}

pub(super) fn connect(hub: &Rc<Neovim>, vi: &Vi, arguments: &[Value]) -> Result<Value> {
    let (spelled, options) = (arguments[1].string()?, options(arguments, 2)?);
    let address = match &*arguments[0].string()? {
        "tcp" => Address::Tcp(spelled.to_string()),
        "pipe" => Address::Unix(vi.session.client.resolve(spelled.as_ref().as_ref())),
        _ => fail!("E475: Invalid argument: invalid mode"),
    };
    let (inbox, outbox) =
        vi.wait(address.connect())?.map_err(|cause| Error::new(format!("connection failed: {cause}")))?;
    let id = vi.editor.jobs.new_id();
    if flag(&options, "rpc")? {
        serve_rpc(hub, vi, id, Stream::Socket, inbox, outbox);
        return Ok(id.into());
    }
    Ok(follow(
        hub,
        vi,
        id,
        Entry { input: Some(outbox).into(), ..Entry::default() },
        vec![Source::new("data", inbox)],
        options,
    ))
}

fn serve_rpc(hub: &Rc<Neovim>, vi: &Vi, id: i64, stream: Stream, inbox: Inbox, outbox: Outbox) {
    tokio::task::spawn_local(Channel::open(hub, id, stream, None, Some(vi.session.clone()), outbox).serve(inbox));
}

/// One of a channel's outputs.
struct Source {
    name: &'static str,
    inbox: Inbox,
}

impl Source {
    fn new(name: &'static str, inbox: Inbox) -> Self {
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
fn follow(hub: &Rc<Neovim>, vi: &Vi, id: i64, entry: Entry, mut sources: Vec<Source>, options: Dict) -> Value {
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
        let [first, rest @ ..] = sources else { return (0, false) };
        let mut is_closed = self.is_closed.subscribe();
        let job_has_ended = async {
            self.job.as_ref()?.exited().await;
            tokio::time::sleep(LAST_OUTPUT).await;
            Some(())
        };
        tokio::select! {
            biased;
            _ = is_closed.wait_for(|is_closed| *is_closed) => (0, false),
            has_more = first.inbox.more() => (0, has_more),
            Some(has_more) = async { Some(rest.first_mut()?.inbox.more().await) } => (1, has_more),
            Some(()) = job_has_ended => (0, false),
        }
    }
}

pub(super) fn send(hub: &Rc<Neovim>, _: &Vi, arguments: &[Value]) -> Result<Value> {
    let entry = hub.streams.get(&arguments[0]).ok_or_else(unknown_channel)?;
    let text = match &arguments[1] {
        Value::List(lines) => lines
            .to_vec()
            .iter()
            .map(|line| Ok(line.string()?.replace('\n', "\0")))
            .collect::<Result<Vec<_>>>()?
            .join("\n"),
        text => text.string()?.to_string(),
    };
    let (Some(input), bytes) = (&*entry.input.borrow(), to_bytes(&text)) else {
        fail!("Can't send {}", if entry.is_rpc { "raw data to rpc channel" } else { "data to closed stream" });
    };
    input.send(|queue| queue.extend_from_slice(&bytes));
    Ok(bytes.len().into())
}

pub(super) fn close(hub: &Rc<Neovim>, _: &Vi, arguments: &[Value]) -> Result<Value> {
    let (channel, entry) = (hub.channel(arguments[0].number()?), hub.streams.get(&arguments[0]));
    if channel.is_none() && entry.is_none() {
        return Err(unknown_channel());
    }
    channel.inspect(|channel| channel.close());
    if let Some(entry) = entry {
        let part = arguments.get(1).map(Value::string).transpose()?;
        if part.as_deref().is_none_or(|part| part == "stdin") {
            entry.input.take().map(|input| tokio::task::spawn_local(async move { input.drained().await }));
        }
        entry.is_closed.send_modify(|is_closed| *is_closed |= part.as_deref() != Some("stdin"));
    }
    Ok(true.into())
}

pub(super) fn stop(_: &Rc<Neovim>, vi: &Vi, arguments: &[Value]) -> Result<Value> {
    Ok(vi.editor.jobs.running(arguments[0].number()?).inspect(Job::stop).is_some().into())
}

pub(super) fn pid(_: &Rc<Neovim>, vi: &Vi, arguments: &[Value]) -> Result<Value> {
    Ok(i64::from(vi.editor.jobs.running(arguments[0].number()?).ok_or_else(unknown_channel)?.pid).into())
}

pub(super) fn wait(hub: &Rc<Neovim>, vi: &Vi, arguments: &[Value]) -> Result<Value> {
    let entries: Vec<_> = arguments[0]
        .list()?
        .to_vec()
        .iter()
        .map(|id| hub.streams.get(id).filter(|entry| entry.job.is_some()))
        .collect();
    let patience =
        arguments.get(1).map_or(Ok(-1), Value::number)?.try_into().map_or(Duration::MAX, Duration::from_millis);
    let all_have_ended = async {
        for entry in entries.iter().flatten() {
            let _ = entry.status.subscribe().wait_for(Option::is_some).await;
        }
    };
    let _ = vi.wait(tokio::time::timeout(patience, all_have_ended))?;
    Ok(entries
        .iter()
        .map(|entry| entry.as_ref().map_or(NO_SUCH_JOB, |entry| entry.status.borrow().unwrap_or(TIMED_OUT)))
        .collect())
}
