//! The programs that reach the system's clipboard. They run on a thread of their own, so no key waits for one.

use std::io::{self, ErrorKind};
use std::process::Stdio;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::JoinHandle;
use std::time::Duration;

use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::process::{Child, Command};
use tokio::runtime::Runtime;

use super::link::Message;
use crate::terminal::Input;

/// A program that takes longer is killed.
const PATIENCE: Duration = Duration::from_secs(1);
const LARGEST_PASTE: usize = 64 << 20;

/// The command lines of one desktop's programs.
struct Programs {
    copy: &'static [&'static str],
    paste: &'static [&'static str],
}

const WAYLAND: Programs =
    Programs { copy: &["wl-copy", "--type", "text/plain"], paste: &["wl-paste", "--no-newline", "--type", "text"] };
const X11: Programs =
    Programs { copy: &["xclip", "-i", "-selection", "clipboard"], paste: &["xclip", "-o", "-selection", "clipboard"] };
const MACOS: Programs = Programs { copy: &["pbcopy"], paste: &["pbpaste"] };

/// Those that would reach the desktop at which the person sits, best first. They need not be installed.
fn candidates() -> impl Iterator<Item = Programs> {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    let all = [(is_set("WAYLAND_DISPLAY"), WAYLAND), (!is_set("SSH_CONNECTION"), MACOS), (is_set("DISPLAY"), X11)];
    all.into_iter().filter_map(|(applies, programs)| applies.then_some(programs))
}

enum Job {
    Copy(String),
    /// For the daemon's request with this id.
    Paste(i64),
}

/// Jobs are done in order, so a paste sees the copy before it. OSC 52 alone could not promise that.
pub(super) struct Clipboard {
    worker: Option<(Sender<Job>, JoinHandle<()>)>,
}

impl Clipboard {
    pub(super) fn new(inputs: Sender<Input<Message>>) -> io::Result<Self> {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
        let (sender, jobs) = channel();
        Ok(Self { worker: Some((sender, std::thread::spawn(move || work(&runtime, &jobs, &inputs)))) })
    }

    pub(super) fn copy(&self, text: String) {
        self.queue(Job::Copy(text));
    }

    /// The text comes as a [`Message::Pasted`].
    pub(super) fn paste(&self, id: i64) {
        self.queue(Job::Paste(id));
    }

    fn queue(&self, job: Job) {
        if let Some((jobs, _)) = &self.worker {
            let _ = jobs.send(job);
        }
    }
}

impl Drop for Clipboard {
    /// A copy that was made just before `:quit` is finished.
    fn drop(&mut self) {
        if let Some((jobs, thread)) = self.worker.take() {
            drop(jobs);
            let _ = thread.join();
        }
    }
}

fn work(runtime: &Runtime, jobs: &Receiver<Job>, inputs: &Sender<Input<Message>>) {
    while let Ok(first) = jobs.recv() {
        let mut waiting = std::iter::once(first).chain(jobs.try_iter()).peekable();
        while let Some(job) = waiting.next() {
            match job {
                Job::Copy(_) if matches!(waiting.peek(), Some(Job::Copy(_))) => {}
                // If it fails, the terminal has still been sent the text.
                Job::Copy(text) => drop(runtime.block_on(in_time(copy(&text)))),
                Job::Paste(id) => {
                    let text = runtime.block_on(in_time(paste()));
                    let _ = inputs.send(Input::Core(Message::Pasted { id, text }));
                }
            }
        }
    }
}

async fn in_time<T>(work: impl Future<Output = io::Result<T>>) -> io::Result<T> {
    tokio::time::timeout(PATIENCE, work)
        .await
        .unwrap_or_else(|_| Err(io::Error::other("its program took over a second")))
}

/// Starts the first of the programs that is installed.
fn start(choose: fn(Programs) -> &'static [&'static str], pipe: fn(&mut Command)) -> io::Result<Option<Child>> {
    for words in candidates().map(choose) {
        let mut command = Command::new(words[0]);
        command.args(&words[1..]).stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
        // A copying program stays behind to serve the text, and must not stop or end with the editor's job.
        pipe(command.process_group(0).kill_on_drop(true));
        match command.spawn() {
            Err(cause) if cause.kind() == ErrorKind::NotFound => {}
            outcome => return outcome.map(Some),
        }
    }
    Ok(None)
}

async fn copy(text: &str) -> io::Result<()> {
    let Some(mut child) = start(|programs| programs.copy, |command| _ = command.stdin(Stdio::piped()))? else {
        return Ok(());
    };
    if let Some(mut pipe) = child.stdin.take() {
        pipe.write_all(text.as_bytes()).await?;
    }
    child.wait().await.map(drop)
}

/// `None` if there is no program, or it fails, as they do when the clipboard holds no text.
async fn paste() -> io::Result<Option<Vec<u8>>> {
    let Some(mut child) = start(|programs| programs.paste, |command| _ = command.stdout(Stdio::piped()))? else {
        return Ok(None);
    };
    let mut text = Vec::new();
    if let Some(pipe) = child.stdout.take() {
        pipe.take(LARGEST_PASTE as u64 + 1).read_to_end(&mut text).await?;
    }
    if text.len() > LARGEST_PASTE {
        return Err(io::Error::other(format!("it is over the limit of {} MiB", LARGEST_PASTE >> 20)));
    }
    Ok(child.wait().await?.success().then_some(text))
}
