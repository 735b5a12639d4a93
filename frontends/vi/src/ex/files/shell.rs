//! Running other programs: `:!`, filters and `system()`.

use std::io::{self, Read};
use std::ops::Range;
use std::process::Stdio;

use ropewalk_script::{Host, from_bytes, limits, to_bytes};
use rustix::process::{Pid, Signal, kill_process_group};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::unix::pipe;
use tokio::process::{Child, Command};

use super::path_of;
use crate::ex::{Call, plural};
use crate::messages::Kind;
use crate::{Error, Opt, Result, Vi, fail};

/// Of the output of one program.
const MOST_OUTPUT: usize = limits::STRING;
/// Of the end of what `:!` shows.
const MOST_SHOWN: usize = 1 << 20;

/// A program with its arguments, and with variables to add to its environment.
#[derive(Default)]
pub(crate) struct Program {
    pub words: Vec<String>,
    pub variables: Vec<(String, String)>,
}

/// Kills a child and all that it has started, unless it has ended by itself.
struct Group(Child);

impl Drop for Group {
    fn drop(&mut self) {
        if let Some(leader) = self.0.id().and_then(|id| Pid::from_raw(id.try_into().ok()?)) {
            let _ = kill_process_group(leader, Signal::KILL);
        }
    }
}

/// Feeds a child, and returns its status and its output once it has ended, though its own children may not have.
async fn converse(mut command: Command, input: Option<String>) -> io::Result<(i32, Vec<u8>)> {
    let (reader, writer) = io::pipe()?;
    command
        .stdin(if input.is_some() { Stdio::piped() } else { Stdio::null() })
        .stdout(writer.try_clone()?)
        .stderr(writer);
    let mut group = Group(command.process_group(0).spawn()?);
    drop(command);
    let (mut reader, stdin) = (pipe::Receiver::from_owned_fd(reader.into())?, group.0.stdin.take());
    let mut output = Vec::new();
    let feed = async {
        if let (Some(mut stdin), Some(input)) = (stdin, &input) {
            // A program need not read all that it is given.
            let _ = stdin.write_all(&to_bytes(input)).await;
        }
        Ok(())
    };
    let listen = async {
        while reader.read_buf(&mut output).await? > 0 {
            if output.len() > MOST_OUTPUT {
                return Err(io::Error::other(format!("its output passed the limit of {} MiB", MOST_OUTPUT >> 20)));
            }
        }
        Ok(())
    };
    let status = tokio::select! {
        status = group.0.wait() => status?,
        Err(error) = async { tokio::try_join!(feed, listen) } => return Err(error),
    };
    // What is in the pipe now was written before the end. Reading stops where it would have to wait.
    let rest = std::fs::File::from(reader.into_nonblocking_fd()?);
    if (&rest).take(MOST_SHOWN as u64).read_to_end(&mut output).is_err() {
        // A child left in the background would be killed by writing to a pipe that nobody reads.
        let mut rest = pipe::Receiver::from_file(rest)?;
        tokio::task::spawn_local(async move { tokio::io::copy(&mut rest, &mut tokio::io::sink()).await });
    }
    let signal = || std::os::unix::process::ExitStatusExt::signal(&status).unwrap_or(0);
    Ok((status.code().unwrap_or_else(|| 128 + signal()), output))
}

impl Vi<'_> {
    /// What runs a command line by 'shell'.
    pub(crate) fn in_shell(&self, command: &str) -> Program {
        let (shell, flags) = (self.string(Opt::Shell), self.string(Opt::ShellCmdFlag));
        let words = shell.split_whitespace().chain(flags.split_whitespace()).chain([command]);
        Program { words: words.map(String::from).collect(), ..Program::default() }
    }

    /// Returns all that it wrote, to stdout and to stderr, and sets `v:shell_error`.
    pub(crate) fn run_program(&self, program: Program, input: Option<String>) -> Result<(i32, String)> {
        self.check_unsandboxed()?;
        let Some((name, arguments)) = program.words.split_first() else { fail!("E474: Invalid argument") };
        let mut command = Command::new(path_of(name));
        command.args(arguments.iter().map(|word| path_of(word))).current_dir(self.session.folder());
        let server = self.computed('v', "servername").or_else(|| self.editor.globals.vim.get("servername"));
        if let Some(address) = server.and_then(|it| it.string().ok()).filter(|address| !address.is_empty()) {
            command.env("NVIM", &*address).env("NVIM_LISTEN_ADDRESS", &*address);
        }
        let own = program.variables.iter().map(|(name, value)| (name.clone(), Some(value.clone())));
        for (name, value) in self.editor.globals.environment().into_iter().chain(own) {
            match value {
                Some(value) => command.env(name, path_of(&value)),
                None => command.env_remove(name),
            };
        }
        let outcome = self.wait(converse(command, input))?;
        let status = outcome.as_ref().map_or(-1, |(status, _)| *status);
        self.editor.globals.vim.set("shell_error", i64::from(status).into());
        let (_, output) = outcome.map_err(|cause| Error::new(format!("E903: Process failed: {name}: {cause}")))?;
        Ok((status, String::from_utf8(output).unwrap_or_else(|error| from_bytes(error.as_bytes()).into_owned())))
    }

    /// Runs what a user wrote, in which `%` and the like are expanded.
    pub(in crate::ex) fn run_shell(&self, written: &str, input: Option<String>) -> Result<(i32, String)> {
        let command = self.expand_for_shell(written)?;
        self.session.ex.last_shell_command.replace(Some(written.into()));
        self.run_program(Program { variables: command.variables, ..self.in_shell(&command.text) }, input)
    }

    pub(in crate::ex) fn say_status(&self, status: i32) {
        if status != 0 {
            self.say(Kind::Warning, &format!("shell returned {status}"));
        }
    }
}

/// Replaces some lines, or none, by the output of a command that is given them as its input. Also its status.
fn take_output(vi: &Vi, old: Range<usize>, command: &str) -> Result<(Range<usize>, i32)> {
    // These events are for the files that a filter's text goes through, which it only has with 'shelltemp'.
    let fire = |event, is_due| if is_due && vi.flag(Opt::ShellTemp) { vi.fire(event, &vi.buffer()) } else { Ok(()) };
    fire("FilterWritePre", !old.is_empty())?;
    fire("FilterWritePost", !old.is_empty())?;
    fire("FilterReadPre", true)?;
    let mut status = 0;
    let new = vi.fill_lines(old.clone(), |lines| {
        let output;
        (status, output) = vi.run_shell(command, (!old.is_empty()).then(|| lines.slice_lines(old)))?;
        Ok(if output.contains('\r') { output.replace("\r\n", "\n") } else { output })
    })?;
    fire("FilterReadPost", true)?;
    Ok((new, status))
}

fn show(vi: &Vi, command: &str, input: Option<String>) -> Result<()> {
    let (status, output) = vi.run_shell(command, input)?;
    let shown = output[output.ceil_char_boundary(output.len().saturating_sub(MOST_SHOWN))..].trim_end_matches('\n');
    if !shown.is_empty() {
        vi.say(Kind::Echo, shown);
    }
    vi.say_status(status);
    vi.fire("ShellCmdPost", &vi.buffer())
}

pub(in crate::ex) fn run(vi: &Vi, call: &Call) -> Result<()> {
    let command = match vi.session.ex.last_shell_command.borrow().clone() {
        _ if !call.bang => call.argument.into(),
        Some(last) if call.argument.is_empty() => last,
        Some(last) => format!("{last} {}", call.argument),
        None => fail!("E34: No previous command"),
    };
    if call.addresses == 0 {
        vi.write_before_running();
        vi.say(Kind::Echo, &format!(":!{command}"));
        return show(vi, &command, None);
    }
    let (buffer, range) = (vi.buffer(), call.lines());
    vi.check_modifiable()?;
    let (new, status) = take_output(vi, range.clone(), &command)?;
    vi.go_to_indent(new.start);
    vi.report_lines(range.len(), || plural(range.len(), "line") + " filtered");
    vi.say_status(status);
    vi.fire("ShellFilterPost", &buffer)
}

/// `:read !`
pub(super) fn read(vi: &Vi, at: usize, command: &str) -> Result<()> {
    let (new, status) = take_output(vi, at..at, command)?;
    vi.go_to_indent(new.end.saturating_sub(1));
    vi.say_status(status);
    Ok(())
}

/// `:write !`
pub(super) fn write(vi: &Vi, lines: Range<usize>, command: &str) -> Result<()> {
    show(vi, command, Some(vi.lines().slice_lines(lines)))
}
