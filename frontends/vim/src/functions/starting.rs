//! `job_start()`, and where a job's three streams lead.

use std::fs::File;
use std::io;
use std::os::fd::OwnedFd;
use std::process::Stdio;
use std::rc::Rc;

use ropewalk_rpc::{Inbox, Outbox};
use ropewalk_script::to_bytes;
use ropewalk_vi::jobs::Launch;
use ropewalk_vi::{Buffer, Error, Opt, Result, Value, Vi, fail};
use tokio::net::unix::pipe::Receiver;

use super::jobs::{self, OF_A_JOB};
use super::options::{OF_A_CHANNEL, Options};
use super::{Call, FAILED};
use crate::channel::{Channel, Mode, Output, Peer, Target};

const WHEN_STARTING: &str = "cwd env pty in_io in_name in_buf in_top in_bot out_io out_name out_buf out_modifiable \
    out_msg err_io err_name err_buf err_modifiable err_msg";
const ENDS: [&str; 5] = ["pipe", "null", "file", "buffer", "out"];

pub(super) fn start(call: &Call) -> Result<Value> {
    let (vi, options) = (call.vi, call.options(1, &[OF_A_CHANNEL, OF_A_JOB, WHEN_STARTING])?);
    let (apply_to_channel, apply_to_job) = (options.settings()?, jobs::settings(&options)?);
    let launch = launch(vi, &call.arguments[0], &options)?;
    call.table.make_room()?;

    let input_io = options.choice("in_io", &ENDS[..4])?.unwrap_or("pipe");
    let text = (input_io == "buffer").then(|| text_to_send(vi, &options)).transpose()?;
    let stdin = match input_io {
        "null" => Stdio::null(),
        "file" => open_file(vi, &options, "in")?.into(),
        _ => Stdio::piped(),
    };
    let (out, stdout, out_source) = lead(vi, &options, "out", &ENDS[..4])?;
    let (err, mut stderr, err_source) = lead(vi, &options, "err", &ENDS)?;
    if err.io == "out" {
        stderr = stdout.as_ref().map(OwnedFd::try_clone).transpose().map_err(no_pipe)?;
    }
    let [stdout, stderr] = [stdout, stderr].map(|end| end.map_or_else(Stdio::null, Stdio::from));
    let (job, (input, ..)) = match vi.start_job_on(launch, [stdin, stdout, stderr]) {
        Ok(started) => started,
        Err(error) => {
            call.table.log.note(format_args!("{error}"));
            return Ok(FAILED);
        }
    };
    let (id, log) = (job.id, call.table.log.clone());
    let channel = Channel::new(id, Peer::Job(job, input_io), vec![out, err], input.map(Outbox::new), log);
    apply_to_channel(&channel);
    apply_to_job(&channel);
    channel.start(vi, vec![out_source, err_source]);
    let handle = call.table.add(&channel);
    if let Some(text) = text {
        channel.send(&to_bytes(&text), call.name)?;
        channel.close_input();
    }
    Ok(handle)
}

fn launch(vi: &Vi, command: &Value, options: &Options) -> Result<Launch> {
    let arguments = match command {
        Value::List(list) => list.to_vec().iter().map(Value::string).collect::<Result<_>>()?,
        line => words(&line.string()?),
    };
    if arguments.first().is_none_or(|program| program.is_empty()) {
        fail!("E474: Invalid argument");
    } else if options.number("pty")?.is_some_and(|pty| pty != 0) {
        fail!("E475: Invalid argument: pty jobs are not supported");
    }
    let folder = options.string("cwd")?;
    if let Some(path) = folder.as_deref().map(|folder| vi.session.locate(folder))
        && !vi.off_thread(move || path.is_dir())?
    {
        fail!("E475: Invalid value for argument cwd");
    }
    let environment = options.get("env").map(|names| names.as_dict()).transpose()?.unwrap_or_default().entries();
    Ok(Launch { arguments, folder, environment, ..Launch::default() })
}

/// Splits at white space outside double quotes. A backslash takes the next character as it is.
fn words(line: &str) -> Vec<Rc<str>> {
    let (mut words, mut word, mut is_quoted, mut chars) = (Vec::new(), None::<String>, false, line.chars());
    while let Some(c) = chars.next() {
        match c {
            ' ' | '\t' if !is_quoted => words.extend(word.take()),
            '"' => (is_quoted, _) = (!is_quoted, word.get_or_insert_default()),
            '\\' => word.get_or_insert_default().push(chars.next().unwrap_or(c)),
            _ => word.get_or_insert_default().push(c),
        }
    }
    words.into_iter().chain(word).map(Rc::from).collect()
}

fn no_pipe(cause: io::Error) -> Error {
    Error::new(format!("E903: Process failed to start: {cause}"))
}

/// One of the job's outputs, with the end that the job writes to and the end that is read.
fn lead(
    vi: &Vi,
    options: &Options,
    part: &'static str,
    ends: &[&'static str],
) -> Result<(Output, Option<OwnedFd>, Option<Inbox>)> {
    let mut output = Output::new(part, options.choice(&format!("{part}_io"), ends)?.unwrap_or("pipe"), Mode::Nl);
    match output.io {
        "null" | "out" => return Ok((output, None, None)),
        "file" => return Ok((output, Some(open_file(vi, options, part)?.into()), None)),
        "buffer" => output.target = Some(target(vi, options, part)?.into()),
        _ => {}
    }
    let (source, sink) = io::pipe().map_err(no_pipe)?;
    Ok((output, Some(sink.into()), Some(Inbox::new(Receiver::from_owned_fd(source.into()).map_err(no_pipe)?))))
}

fn open_file(vi: &Vi, options: &Options, part: &str) -> Result<File> {
    let Some(name) = options.string(&format!("{part}_name"))? else { fail!("E920: _io file requires _name to be set") };
    let (path, writes) = (vi.session.locate(&name), part != "in");
    let open = move || File::options().read(!writes).write(writes).create(writes).truncate(writes).open(path);
    vi.off_thread(open)?.map_err(|cause| Error::new(format!("E484: Can't open file {name}: {cause}")))
}

/// The one that the options give by number or by name. `None` if there is none of that name.
fn named_buffer(vi: &Vi, options: &Options, part: &str) -> Result<Option<Rc<Buffer>>> {
    if let Some(number) = options.number(&format!("{part}_buf"))? {
        return vi
            .editor
            .buffer(number)
            .map_or_else(|| fail!("E86: Buffer {number} does not exist"), |it| Ok(Some(it)));
    }
    let Some(name) = options.string(&format!("{part}_name"))?.filter(|name| !name.is_empty()) else { return Ok(None) };
    let path = vi.session.locate(&name);
    let is_named =
        |buffer: &Rc<Buffer>| buffer.properties().path.as_ref() == Some(&path) || vi.session.name_of(buffer) == *name;
    Ok(vi.editor.buffers().into_iter().find(is_named))
}

fn text_to_send(vi: &Vi, options: &Options) -> Result<String> {
    let Some(buffer) = named_buffer(vi, options, "in")? else {
        fail!("E915: in_io buffer requires in_buf or in_name to be set")
    };
    let [top, bottom] = [options.number("in_top")?.unwrap_or(1), options.number("in_bot")?.unwrap_or(i64::MAX)];
    if top < 1 {
        fail!("E475: Invalid value for argument in_top: sending lines as they are added is not supported");
    }
    let lines = vi.lines_of(&buffer);
    let end = usize::try_from(bottom).unwrap_or(0).min(lines.count());
    Ok(lines.slice_lines((top as usize - 1).min(end)..end))
}

fn target(vi: &Vi, options: &Options, part: &str) -> Result<Target> {
    let is_off = |option| Ok::<_, Error>(options.number(&format!("{part}_{option}"))? == Some(0));
    let (found, is_locked) = (named_buffer(vi, options, part)?, is_off("modifiable")?);
    let buffer = found.clone().map_or_else(|| vi.create_buffer(true, true), Ok)?;
    let target = Target::new(buffer.number, is_locked);
    if found.is_none() {
        let name = options.string(&format!("{part}_name"))?.filter(|name| !name.is_empty());
        name.map_or(Ok(()), |name| vi.rename_buffer(&buffer, &name))?;
        if !is_off("msg")? {
            target
                .append(vi, &format!("Reading from channel {}...", if part == "err" { "error" } else { "output" }))?;
        }
    }
    if is_locked {
        buffer.options.store(Opt::Modifiable, Value::Bool(false));
    } else if !buffer.options.flag(Opt::Modifiable) {
        fail!("E21: Cannot make changes, 'modifiable' is off");
    }
    Ok(target)
}
