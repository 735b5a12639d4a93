//! `jobstart()` and `sockconnect()`: channels that carry msgpack-rpc, or bytes for callbacks.

use std::rc::Rc;
use std::time::Duration;

use ropewalk_rpc::{Address, Inbox, Outbox};
use ropewalk_script::to_bytes;
use ropewalk_vi::jobs::{Job, Launch};
use ropewalk_vi::{Dict, Error, Opt, Result, Value, Vi, fail};

use super::flag;
use super::streams::{Entry, NO_SUCH_JOB, Source, TIMED_OUT, follow};
use crate::channel::Channel;
use crate::{Neovim, Stream};

fn options(arguments: &[Value], index: usize) -> Result<Dict> {
    arguments.get(index).map_or_else(|| Ok(Dict::default()), Value::as_dict)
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
    let (id, entry) = (job.id, Entry { job: Some(job), is_rpc, input: input.into(), ..Entry::default() });
    Ok(follow(hub, vi, id, entry, sources, options))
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
    let entry = Entry { input: Some(outbox).into(), ..Entry::default() };
    Ok(follow(hub, vi, id, entry, vec![Source::new("data", inbox)], options))
}

fn serve_rpc(hub: &Rc<Neovim>, vi: &Vi, id: i64, stream: Stream, inbox: Inbox, outbox: Outbox) {
    tokio::task::spawn_local(Channel::open(hub, id, stream, None, Some(vi.session.clone()), outbox).serve(inbox));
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
    let part = arguments.get(1).map(Value::string).transpose()?;
    let (closes_input, sources): (_, &[_]) = match part.as_deref() {
        None => (true, &["stdout", "stderr", "data"]),
        Some("stdin") => (true, &[]),
        Some("stdout") => (false, &["stdout", "data"]),
        Some("stderr") => (false, &["stderr"]),
        Some("rpc") if channel.is_some() => (false, &[]),
        Some("rpc") => fail!("E906: invalid stream for channel"),
        Some(other) => fail!("Invalid channel stream \"{other:.100}\""),
    };
    // Standard error is the only stream that msgpack-rpc can do without.
    if let Some(channel) = channel.filter(|_| part.as_deref() != Some("stderr")) {
        channel.close();
    }
    if let Some(entry) = entry {
        if closes_input && let Some(input) = entry.input.take() {
            tokio::task::spawn_local(async move { input.drained().await });
        }
        entry.closed.send_modify(|closed| closed.extend(sources));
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
