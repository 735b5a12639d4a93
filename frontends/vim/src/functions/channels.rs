//! Opening a channel, and asking about it.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::time::Duration;

use ropewalk_rpc::{Address, Inbox, Outbox};
use ropewalk_vi::{Error, Result, Value};
use tokio::time::{Instant, sleep, timeout_at};

use super::options::OF_A_CHANNEL;
use super::{Call, FAILED, invalid};
use crate::channel::{Channel, Mode, Output, Peer};

/// What one attempt to connect gets at least, whatever `waittime` says, since a name may have to be looked up.
const ONE_ATTEMPT: Duration = Duration::from_secs(1);
const BETWEEN_ATTEMPTS: Duration = Duration::from_millis(10);
const FOR_EVER: Duration = Duration::from_secs(u32::MAX as u64);

pub(super) fn open(call: &Call) -> Result<Value> {
    let (vi, spelled) = (call.vi, call.arguments[0].string()?);
    let options = call.options(1, &[OF_A_CHANNEL, "waittime"])?;
    let (address, properties) = match spelled.strip_prefix("unix:") {
        Some("") => return Err(invalid("")),
        Some(path) => (Address::Unix(vi.session.locate(path)), vec![("path", path.into())]),
        None => {
            let (host, port) = spelled.rsplit_once(':').ok_or_else(|| invalid(&spelled))?;
            let port = port.parse::<u16>().ok().filter(|port| *port > 0).ok_or_else(|| invalid(&spelled))?;
            let properties = vec![("hostname", host.trim_matches(['[', ']']).into()), ("port", i64::from(port).into())];
            (Address::Tcp(spelled.to_string()), properties)
        }
    };
    let apply_settings = options.settings()?;
    let waits_for_ever = options.number("waittime")?.is_some_and(|time| time < 0);
    let patience = if waits_for_ever { FOR_EVER } else { options.duration("waittime")?.unwrap_or_default() };
    call.table.make_room()?;
    let (inbox, outbox) = match vi.wait(connect(&address, patience))? {
        Ok(connection) => connection,
        Err(cause) => {
            // An error would end the script, where Vim lets it go on to ask `ch_status()`.
            let message = format!("E902: Cannot connect to {spelled}: {cause}");
            call.table.log.note(format_args!("{message}"));
            if cause.kind() != ErrorKind::ConnectionRefused {
                vi.editor.globals.vim.set("errmsg", message.into());
            }
            return Ok(FAILED);
        }
    };
    let (id, output) = (vi.editor.jobs.new_id(), Output::new("sock", "socket", Mode::Json));
    let channel = Channel::new(id, Peer::Socket(properties), vec![output], Some(outbox), call.table.log.clone());
    apply_settings(&channel);
    channel.start(vi, vec![Some(inbox)]);
    Ok(call.table.add(&channel))
}

/// Tries again for as long as `patience` lasts, since a server that was just started may not listen yet.
async fn connect(address: &Address, patience: Duration) -> io::Result<(Inbox, Outbox)> {
    let deadline = Instant::now() + patience;
    loop {
        match timeout_at(deadline.max(Instant::now() + ONE_ATTEMPT), address.connect()).await? {
            Err(cause)
                if matches!(cause.kind(), ErrorKind::ConnectionRefused | ErrorKind::NotFound)
                    && Instant::now() < deadline => {}
            outcome => return outcome,
        }
        sleep(BETWEEN_ATTEMPTS).await;
    }
}

pub(super) fn set_options(call: &Call) -> Result<Value> {
    let apply_settings = call.options(1, &[OF_A_CHANNEL])?.settings()?;
    call.channel()?.inspect(|channel| apply_settings(channel));
    Ok(false.into())
}

pub(super) fn status(call: &Call) -> Result<Value> {
    let options = call.options(1, &["part"])?;
    Ok(Value::from(match call.channel()? {
        None if call.id()? == 0 => "fail",
        None => "closed",
        Some(channel) => match options.part(&channel)? {
            Some(part) => channel.outputs[part].borrow().status(),
            None => channel.status(),
        },
    }))
}

pub(super) fn info(call: &Call) -> Result<Value> {
    let Some(channel) = call.channel()? else { return Ok(Value::Dict(Default::default())) };
    let info = Value::dict([("id", channel.id.into()), ("status", channel.status().into())]).as_dict()?;
    let describe = |part: &str, status: &str, mode: Mode, io: &str, timeout: Duration| {
        let mode = Mode::NAMES.iter().find(|(_, named)| *named == mode).map_or("", |(name, _)| name).to_uppercase();
        let timeout = timeout.as_millis() as i64;
        for (key, value) in
            [("status", status.into()), ("mode", mode.into()), ("io", io.into()), ("timeout", timeout.into())]
        {
            info.set(&format!("{part}_{key}"), value);
        }
    };
    for output in channel.outputs.iter().map(|output| output.borrow()) {
        describe(output.name, output.status(), output.mode(), output.io, output.timeout);
    }
    match &channel.peer {
        Peer::Socket(properties) => properties.iter().for_each(|(key, value)| info.set(key, value.clone())),
        Peer::Job(_, io) => {
            let status = if channel.takes_input() { "open" } else { "closed" };
            describe("in", status, channel.input_mode.get(), io, channel.input_timeout.get());
        }
    }
    Ok(info.into())
}

pub(super) fn buffer_number(call: &Call) -> Result<Value> {
    let (channel, name) = (call.channel()?, call.arguments[1].string()?);
    let outputs = channel.iter().flat_map(|channel| &channel.outputs).map(|output| output.borrow());
    let target = outputs.filter(|output| output.name == &*name).find_map(|output| output.target.clone());
    Ok(target.map_or(-1, |target| target.buffer).into())
}

pub(super) fn log(call: &Call) -> Result<Value> {
    let text = call.arguments[0].string()?;
    match call.arguments.get(1).map(Value::number).transpose()?.and_then(|id| call.table.get(id)) {
        Some(channel) => channel.note(format_args!("ch_log(): {text}")),
        None => call.table.log.note(format_args!(": ch_log(): {text}")),
    }
    Ok(false.into())
}

pub(super) fn log_file(call: &Call) -> Result<Value> {
    let name = call.arguments[0].string()?;
    let mode = call.arguments.get(1).map(Value::string).transpose()?.unwrap_or_default();
    let (path, starts_empty) = (call.vi.session.locate(&name), mode.contains('w') && !mode.contains('a'));
    let open = move || {
        // A pipe or a terminal that nobody reads would hold up every client.
        if fs::metadata(&path).is_ok_and(|found| !found.is_file()) {
            return Err(io::Error::other("it is no regular file"));
        }
        File::options().create(true).write(true).append(!starts_empty).truncate(starts_empty).open(path)
    };
    let file = if name.is_empty() { None } else { Some(call.vi.off_thread(open)?) };
    let failed = |cause| Error::new(format!("E484: Can't open file {name}: {cause}"));
    call.table.log.write_to(file.transpose().map_err(failed)?);
    Ok(false.into())
}
