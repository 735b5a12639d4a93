//! Asking about a job, and stopping it.

use ropewalk_vi::jobs::{Exit, Signal};
use ropewalk_vi::{Result, Value};

use super::options::Options;
use super::{Call, FAILED, invalid};
use crate::channel::{Channel, Peer};

/// Those options that `job_setoptions()` can change.
pub(super) const OF_A_JOB: &str = "exit_cb stoponexit";

const SIGNALS: [(&str, Signal); 9] = [
    ("term", Signal::TERM),
    ("hup", Signal::HUP),
    ("quit", Signal::QUIT),
    ("int", Signal::INT),
    ("kill", Signal::KILL),
    ("winch", Signal::WINCH),
    ("tstp", Signal::TSTP),
    ("usr1", Signal::USR1),
    ("usr2", Signal::USR2),
];

fn signal_named(name: &str) -> Option<Signal> {
    let named = SIGNALS.iter().find(|(known, _)| *known == name).map(|(_, signal)| *signal);
    named.or_else(|| Signal::from_named_raw(name.parse().ok()?))
}

fn name_of(number: i32) -> String {
    SIGNALS.iter().find(|(_, signal)| signal.as_raw() == number).map_or(number.to_string(), |(name, _)| (*name).into())
}

/// Checks those [`OF_A_JOB`], and returns what sets them.
pub(super) fn settings(options: &Options) -> Result<impl FnOnce(&Channel) + use<>> {
    let callback = options.callback("exit_cb")?;
    let signal = match options.string("stoponexit")?.as_deref() {
        None => None,
        Some("") => Some(None),
        Some(name) => Some(Some(signal_named(name).ok_or_else(|| invalid(name))?)),
    };
    Ok(move |channel: &Channel| {
        callback.map(|callback| channel.exit_callback.replace(callback));
        channel.job().zip(signal).inspect(|(job, signal)| job.last_signal.set(*signal));
    })
}

pub(super) fn set_options(call: &Call) -> Result<Value> {
    let apply_settings = settings(&call.options(1, &[OF_A_JOB])?)?;
    call.channel()?.inspect(|channel| apply_settings(channel));
    Ok(false.into())
}

/// A job whose three streams are all `null` has no channel.
pub(super) fn channel(call: &Call) -> Result<Value> {
    let is_used = |io: &str| io != "null";
    let has_stream = |channel: &Channel| {
        matches!(channel.peer, Peer::Job(_, io) if is_used(io))
            || channel.outputs.iter().any(|output| is_used(output.borrow().io))
    };
    Ok(call.channel()?.filter(|channel| has_stream(channel)).map_or(FAILED, |channel| channel.id.into()))
}

/// As in Vim, a script that learns of the end here finds that `exit_cb` has run.
pub(super) fn status(call: &Call) -> Result<Value> {
    let is_running = call.job()?.is_some_and(|job| job.exit().is_none());
    call.channel()?.inspect(|channel| channel.tell_of_exit(call.vi));
    Ok(Value::from(match call.id()? {
        0 => "fail",
        _ if is_running => "run",
        _ => "dead",
    }))
}

pub(super) fn stop(call: &Call) -> Result<Value> {
    let how = call.arguments.get(1).map(Value::string).transpose()?.filter(|how| !how.is_empty());
    let job_and_signal = call.job()?.zip(signal_named(how.as_deref().unwrap_or("term")));
    Ok(job_and_signal.is_some_and(|(job, signal)| job.signal(signal) || job.exit().is_some()).into())
}

pub(super) fn info(call: &Call) -> Result<Value> {
    if call.arguments.is_empty() {
        return Ok(call.table.channels.borrow().values().filter_map(|channel| Some(channel.job()?.id)).collect());
    }
    let status = status(call)?;
    let Some(job) = call.job()? else { return Ok(Value::dict([("status", status)])) };
    let ours = call.channel()?;
    let callback = ours.as_ref().and_then(|channel| channel.exit_callback.borrow().clone());
    let callback = callback.map(|it| if let Value::Func(function) = it { function.name().into() } else { it });
    let ended_by = if let Some(Exit::Signal(number)) = job.exit() { name_of(number) } else { String::new() };
    Ok(Value::dict([
        ("status", status),
        ("channel", channel(call)?),
        ("cmd", job.arguments.iter().cloned().collect()),
        ("process", i64::from(job.pid).into()),
        ("tty_in", "".into()),
        ("tty_out", "".into()),
        ("exitval", ours.and_then(|channel| channel.exit_status()).unwrap_or(0).into()),
        ("exit_cb", callback.unwrap_or("".into())),
        ("stoponexit", job.last_signal.get().map(|signal| name_of(signal.as_raw())).unwrap_or_default().into()),
        ("termsig", ended_by.into()),
    ]))
}
