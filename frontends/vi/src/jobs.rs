//! Processes that scripts start. Neovim's `jobstart()` and Vim's `job_start()` are two faces of this.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::Stdio;
use std::rc::Rc;
use std::time::Duration;

use ropewalk_core::ClientId;
pub use rustix::process::Signal;
use rustix::process::{Pid, kill_process_group};
use tokio::process::{ChildStderr, ChildStdin, ChildStdout, Command};
use tokio::sync::watch;

use crate::cell::RefCell;
use crate::{Error, Result, Session, Value, Vi, fail};

/// How long a job has between being asked to stop and being killed.
const GRACE: Duration = Duration::from_secs(2);
/// As in Neovim, 1 is standard input and output, and 2 is standard error.
const FIRST_ID: i64 = 3;

/// The jobs that are running. Jobs and channels take their ids from one sequence.
#[derive(Default)]
pub struct Table {
    running: RefCell<BTreeMap<i64, Rc<Job>>>,
    ids_taken: Cell<i64>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Exit {
    Status(i32),
    Signal(i32),
}

/// A process in a group of its own.
pub struct Job {
    pub id: i64,
    pub pid: u32,
    pub arguments: Vec<Rc<str>>,
    /// What it is sent when the session of its owner ends.
    pub last_signal: Cell<Option<Signal>>,
    owner: ClientId,
    exit: watch::Sender<Option<Exit>>,
}

pub struct Pipes {
    pub input: ChildStdin,
    pub output: ChildStdout,
    pub errors: ChildStderr,
}

/// Those that were asked for with [`Stdio::piped`].
pub type SomePipes = (Option<ChildStdin>, Option<ChildStdout>, Option<ChildStderr>);

#[derive(Default)]
pub struct Launch {
    pub arguments: Vec<Rc<str>>,
    pub folder: Option<Rc<str>>,
    pub environment: Vec<(Rc<str>, Value)>,
    pub clears_environment: bool,
    pub is_detached: bool,
}

impl Table {
    pub fn new_id(&self) -> i64 {
        FIRST_ID + self.ids_taken.replace(self.ids_taken.get() + 1)
    }

    pub fn has_given(&self, id: i64) -> bool {
        (FIRST_ID..FIRST_ID + self.ids_taken.get()).contains(&id)
    }

    pub fn running(&self, id: i64) -> Option<Rc<Job>> {
        self.running.borrow().get(&id).cloned()
    }

    pub(crate) fn stop_those_of(&self, session: &Session) {
        for job in self.running.borrow().values().filter(|job| job.owner == session.client.id()) {
            match job.last_signal.get() {
                Some(Signal::TERM) => job.stop(),
                Some(signal) => drop(job.signal(signal)),
                None => {}
            }
        }
    }
}

impl Job {
    pub fn exit(&self) -> Option<Exit> {
        *self.exit.borrow()
    }

    pub async fn exited(&self) -> Exit {
        self.exit.subscribe().wait_for(Option::is_some).await.ok().and_then(|exit| *exit).unwrap_or(Exit::Status(0))
    }

    /// Nothing is sent once it has ended, since its pid may be another's by then.
    pub fn signal(&self, signal: Signal) -> bool {
        let group = Pid::from_raw(self.pid as i32).filter(|_| self.exit().is_none());
        group.is_some_and(|group| kill_process_group(group, signal).is_ok())
    }

    /// Asks it to end, and kills it if it does not.
    pub fn stop(self: &Rc<Self>) {
        let job = self.clone();
        job.signal(Signal::TERM);
        tokio::task::spawn_local(async move {
            if tokio::time::timeout(GRACE, job.exited()).await.is_err() {
                job.signal(Signal::KILL);
            }
        });
    }
}

impl Vi<'_> {
    pub fn start_job(&self, launch: Launch) -> Result<(Rc<Job>, Pipes)> {
        match self.start_job_on(launch, [(); 3].map(|()| Stdio::piped()))? {
            (job, (Some(input), Some(output), Some(errors))) => Ok((job, Pipes { input, output, errors })),
            _ => fail!("E903: Process failed to start: it has no pipes"),
        }
    }

    /// With the given standard input, output and error.
    pub fn start_job_on(&self, launch: Launch, [input, output, errors]: [Stdio; 3]) -> Result<(Rc<Job>, SomePipes)> {
        let [program, arguments @ ..] = &launch.arguments[..] else { fail!("E474: Invalid argument") };
        let mut command = Command::new(&**program);
        command.args(arguments.iter().map(|argument| &**argument)).process_group(0);
        command.current_dir(self.session.client.resolve(Path::new(launch.folder.as_deref().unwrap_or("."))));
        for (name, value) in self.editor.globals.environment() {
            match value {
                Some(value) => command.env(name, value),
                None => command.env_remove(name),
            };
        }
        if let Ok(address) = self.evaluate("v:servername").and_then(|address| address.string()) {
            command.env("NVIM", &*address).env("NVIM_LISTEN_ADDRESS", &*address);
        }
        if launch.clears_environment {
            command.env_clear();
        }
        for (name, value) in &launch.environment {
            command.env(&**name, &*value.string()?);
        }
        let failed = |cause| Error::new(format!("E903: Process failed to start: {cause}: \"{program}\""));
        let mut child = command.stdin(input).stdout(output).stderr(errors).spawn().map_err(failed)?;
        let pid = child.id().ok_or_else(|| failed(std::io::ErrorKind::NotFound.into()))?;
        let (editor, pipes) = (self.editor.clone(), (child.stdin.take(), child.stdout.take(), child.stderr.take()));
        let job = Rc::new(Job {
            id: editor.jobs.new_id(),
            pid,
            arguments: launch.arguments,
            last_signal: Cell::new((!launch.is_detached).then_some(Signal::TERM)),
            owner: self.session.client.id(),
            exit: Default::default(),
        });
        editor.jobs.running.borrow_mut().insert(job.id, job.clone());
        let watched = job.clone();
        tokio::task::spawn_local(async move {
            let status = child.wait().await.unwrap_or_default();
            watched
                .exit
                .send_replace(Some(status.signal().map_or(Exit::Status(status.code().unwrap_or(0)), Exit::Signal)));
            editor.jobs.running.borrow_mut().remove(&watched.id);
        });
        Ok((job, pipes))
    }
}
