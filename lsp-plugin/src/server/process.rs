//! A server's process, and the threads that work its pipes.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel, sync_channel};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use ropewalk_plugin::Waker;
use serde_json::{Value, json};

use crate::config::Spec;

const LARGEST_MESSAGE: u64 = 64 << 20;
const LONGEST_LINE: u64 = 4096;
/// A server that says more than this before it is heard has to wait.
const MOST_UNHEARD: usize = 16;
/// How long a process that has closed its output gets to end, so that the cause can be told.
const LAST_WORDS: Duration = Duration::from_millis(50);
const SHUTDOWN_ID: u64 = 0;

/// A message, or why there will be no more.
type Heard = io::Result<Value>;

/// Dropping it kills the process.
pub(super) struct Process {
    child: Child,
    outgoing: Sender<Vec<u8>>,
    /// How many bytes it has yet to read.
    backlog: Arc<AtomicUsize>,
    incoming: Receiver<Heard>,
    /// The line of its standard error that best says why it ended.
    complaint: Arc<Mutex<String>>,
    listener: JoinHandle<()>,
}

impl Process {
    pub(super) fn spawn(spec: &Spec, folder: &Path, waker: Waker) -> io::Result<Self> {
        let ((stdin, mut input), (output, stdout), (errors, stderr)) = (io::pipe()?, io::pipe()?, io::pipe()?);
        let mut command = Command::new(&spec.program);
        command.args(&spec.arguments).current_dir(folder).stdin(Stdio::from(stdin)).stdout(stdout).stderr(stderr);
        let child = command.spawn()?;

        let ((outgoing, to_write), backlog) = (channel::<Vec<u8>>(), Arc::new(AtomicUsize::new(0)));
        let unread = backlog.clone();
        thread::spawn(move || {
            to_write.iter().try_for_each(|bytes| {
                input.write_all(&bytes).map(|()| _ = unread.fetch_sub(bytes.len(), Ordering::Relaxed))
            })
        });
        let (heard, incoming) = sync_channel(MOST_UNHEARD);
        thread::spawn(move || {
            let (mut output, mut goes_on) = (BufReader::new(output), true);
            while goes_on {
                let message = read_message(&mut output);
                goes_on = message.is_ok() & heard.send(message).is_ok();
                waker.wake();
            }
        });
        let complaint = Arc::new(Mutex::new(String::new()));
        let kept = complaint.clone();
        let listener = thread::spawn(move || keep_complaint(BufReader::new(errors), &kept));
        Ok(Self { child, outgoing, backlog, incoming, complaint, listener })
    }

    pub(super) fn send(&self, mut message: Value) {
        message["jsonrpc"] = "2.0".into();
        let body = message.to_string();
        let bytes = format!("Content-Length: {}\r\n\r\n{body}", body.len()).into_bytes();
        self.backlog.fetch_add(bytes.len(), Ordering::Relaxed);
        // If it no longer reads, its end or its silence will be noticed.
        let _ = self.outgoing.send(bytes);
    }

    pub(super) fn backlog(&self) -> usize {
        self.backlog.load(Ordering::Relaxed)
    }

    pub(super) fn poll(&self) -> Option<Heard> {
        self.incoming.try_recv().ok()
    }

    /// What to tell the user, once its output has failed with `cause`.
    pub(super) fn ending(&mut self, cause: &io::Error) -> String {
        if cause.kind() != io::ErrorKind::UnexpectedEof {
            return format!("sent what is no message ({cause})");
        }
        wait_until(Instant::now() + LAST_WORDS, || self.listener.is_finished() && has_ended(&mut self.child));
        let status = self.child.try_wait().ok().flatten().map_or("it closed its output".into(), |it| it.to_string());
        let complaint = self.complaint.lock().map(|kept| kept.clone()).unwrap_or_default();
        // What it said last does not explain a signal.
        let has_exit_code = self.child.try_wait().is_ok_and(|it| it.is_some_and(|status| status.code().is_some()));
        if has_exit_code && !complaint.is_empty() {
            format!("ended ({status}: {complaint:.200})")
        } else {
            format!("ended ({status})")
        }
    }

    /// Asks it to end as the protocol says, on another thread, and kills it if it has not within `grace`.
    pub(super) fn dismiss(mut self, grace: Duration) -> JoinHandle<()> {
        let deadline = Instant::now() + grace;
        thread::spawn(move || {
            self.send(json!({"id": SHUTDOWN_ID, "method": "shutdown"}));
            let next = || self.incoming.recv_timeout(deadline.checked_duration_since(Instant::now())?).ok()?.ok();
            std::iter::from_fn(next).find(|message| message["id"] == SHUTDOWN_ID && message["method"].is_null());
            self.send(json!({"method": "exit"}));
            wait_until(deadline, || has_ended(&mut self.child));
        })
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

fn has_ended(child: &mut Child) -> bool {
    !matches!(child.try_wait(), Ok(None))
}

fn wait_until(deadline: Instant, mut is_done: impl FnMut() -> bool) {
    while !is_done() && Instant::now() < deadline {
        thread::sleep(Duration::from_millis(2));
    }
}

fn read_line(source: &mut impl BufRead) -> io::Result<String> {
    let mut line = Vec::new();
    match source.take(LONGEST_LINE).read_until(b'\n', &mut line)? {
        0 => Err(io::ErrorKind::UnexpectedEof.into()),
        _ => Ok(String::from_utf8_lossy(&line).trim().into()),
    }
}

/// Lines that are no headers are passed over, since wrappers around servers print such things.
fn read_message(source: &mut impl BufRead) -> Heard {
    let mut length = None;
    let length: u64 = loop {
        let line = read_line(source)?;
        match (line.split_once(':'), length) {
            (Some((name, value)), _) if name.eq_ignore_ascii_case("Content-Length") => {
                length = Some(value.trim().parse().map_err(io::Error::other)?);
            }
            (None, Some(length)) if line.is_empty() => break length,
            _ => {}
        }
    };
    if length > LARGEST_MESSAGE {
        return Err(io::Error::other(format!("it is over the limit of {} MiB", LARGEST_MESSAGE >> 20)));
    }
    let mut body = vec![0; length as usize];
    source.read_exact(&mut body)?;
    serde_json::from_str(&String::from_utf8_lossy(&body)).map_err(io::Error::other)
}

/// The last line that speaks of an error, or else the last. A backtrace often follows the cause.
fn keep_complaint(mut errors: impl BufRead, kept: &Mutex<String>) {
    let is_error = |line: &str| line.to_lowercase().starts_with("error") || line.contains("Error:");
    while let (Ok(line), Ok(mut kept)) = (read_line(&mut errors), kept.lock()) {
        if !line.is_empty() && (is_error(&line) || !is_error(&kept)) {
            *kept = line;
        }
    }
}
