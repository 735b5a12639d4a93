//! One server for one project: its life from start to restart.

mod abilities;
mod actions;
mod calls;
mod completing;
mod diagnostics;
mod document_sync;
mod file_sync;
mod incoming;
mod offers;
mod process;
mod progress;
mod registrations;
mod renaming;
mod requests;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::thread::JoinHandle;
use std::time::{Duration, Instant, SystemTime};

pub(crate) use abilities::Abilities;
use actions::Actions;
use completing::Completing;
use file_sync::Files;
use process::Process;
use progress::Progress;
use requests::Request;
use ropewalk_plugin::{Buffers, ViewId, Waker};
use serde_json::{Value, json};

use crate::answers::Place;
use crate::config::Spec;
use crate::document::Document;

/// The wait before each restart. After the last, it is left stopped.
const RESTS: [Duration; 4] =
    [Duration::from_millis(250), Duration::from_secs(1), Duration::from_secs(4), Duration::from_secs(16)];
/// A run this long makes up for the crashes before it.
const GOOD_RUN: Duration = Duration::from_secs(60);
/// A server stays this long after its last document, ready for the next.
const LINGER: Duration = Duration::from_secs(60);
/// How long a server that is asked to end gets before it is killed.
pub(crate) const GRACE: Duration = Duration::from_secs(2);
/// While a server has not read what it was sent, changes pile up here instead, and it is looked at this often.
const BACKLOG_CHECK: Duration = Duration::from_millis(20);
/// A server that is starting, or says that it is at work, may stay silent for this many times its timeout.
const LOADING_ALLOWANCE: u32 = 20;
const MOST_UNREAD: usize = 256 << 20;
const MESSAGES_PER_TURN: usize = 32;
const INITIALIZE_ID: u64 = 1;

enum State {
    Untrusted,
    /// It will be started then.
    Due(Instant),
    Up(Box<Run>),
    Stopped,
}

struct Run {
    process: Process,
    files: Files,
    began: Instant,
    /// `None` until it has answered `initialize`.
    abilities: Option<Abilities>,
    /// Since when it has owed an answer and said nothing.
    silent_since: Option<Instant>,
    last_id: u64,
    last_message: String,
    progress: Progress,
    /// The errors and warnings that it last published for each file, open or not.
    problems: BTreeMap<PathBuf, Vec<Place>>,
}

impl Run {
    fn notify(&self, method: &str, params: Value) {
        self.process.send(json!({"method": method, "params": params}));
    }

    fn notify_if_wanted(&self, method: &str, params: Value) {
        if self.abilities.as_ref().is_some_and(|abilities| abilities.wants(method)) {
            self.notify(method, params);
        }
    }

    fn request(&mut self, method: &str, params: Value) -> u64 {
        self.silent_since.get_or_insert_with(Instant::now);
        self.request_unhurried(method, params)
    }

    /// How long it may owe an answer and say nothing.
    fn patience(&self, spec: &Spec) -> Duration {
        let is_loading = self.abilities.is_none() || self.progress.is_busy();
        spec.timeout * if is_loading { LOADING_ALLOWANCE } else { 1 }
    }

    /// Nobody waits for this one, so it does not start the timeout.
    fn request_unhurried(&mut self, method: &str, params: Value) -> u64 {
        self.last_id += 1;
        self.process.send(json!({"id": self.last_id, "method": method, "params": params}));
        self.last_id
    }
}

pub(crate) struct Server {
    pub spec: Spec,
    pub root: PathBuf,
    pub documents: BTreeMap<ViewId, Document>,
    /// The files that its last locations were in. A library's file belongs with the project that uses it.
    pub led_to: Vec<PathBuf>,
    state: State,
    requests: Vec<Request>,
    completing: Completing,
    actions: Actions,
    crashes: usize,
    last_used: Instant,
}

impl Server {
    pub(crate) fn new(spec: Spec, root: PathBuf) -> Self {
        let (documents, led_to, requests, completing, actions) = Default::default();
        let (state, last_used) = (State::Due(Instant::now()), Instant::now());
        Self { spec, root, documents, led_to, state, requests, completing, actions, crashes: 0, last_used }
    }

    /// Starts or stops it to match.
    pub(crate) fn allow(&mut self, is_allowed: bool) {
        if is_allowed == matches!(self.state, State::Untrusted) {
            self.enter(if is_allowed { State::Due(Instant::now()) } else { State::Untrusted }, GRACE);
        }
    }

    pub(crate) fn restart(&mut self) -> Result<(), String> {
        if matches!(self.state, State::Untrusted) {
            return Err(self.untrusted_notice());
        }
        self.crashes = 0;
        self.enter(State::Due(Instant::now()), GRACE);
        Ok(())
    }

    pub(crate) fn stop(&mut self, grace: Duration) -> Option<JoinHandle<()>> {
        self.enter(State::Stopped, grace)
    }

    /// Ends any process. Requests that it owed wait for the next.
    fn enter(&mut self, state: State, grace: Duration) -> Option<JoinHandle<()>> {
        self.documents.values_mut().for_each(Document::forget_server);
        self.fail_bound_to_process();
        self.requests.iter_mut().for_each(Request::unsend);
        self.completing.offers.clear();
        self.actions.offers.clear();
        self.actions.unconfirmed.clear();
        match std::mem::replace(&mut self.state, state) {
            State::Up(run) if run.abilities.is_some() && !grace.is_zero() => Some(run.process.dismiss(grace)),
            _ => None,
        }
    }

    pub(crate) fn untrusted_notice(&self) -> String {
        format!(
            "{} may run a project's code, so it is off in {}. To allow it, run \"Trust this project\" (in vi, \
             :Plugin lsp trust), or list the folder in the setting `trusted_folders`.",
            self.spec.name(),
            self.root.display()
        )
    }

    fn crash(&mut self, fault: &str, buffers: &Buffers) {
        let ran_well = matches!(&self.state, State::Up(run) if run.began.elapsed() >= GOOD_RUN);
        self.crashes = if ran_well { 1 } else { self.crashes + 1 };
        let (rest, fault) = (RESTS.get(self.crashes - 1), format!("{} {fault}", self.spec.name()));
        self.fail_twice_tried(&fault, buffers);
        self.enter(rest.map_or(State::Stopped, |&rest| State::Due(Instant::now() + rest)), Duration::ZERO);
        match rest {
            Some(_) if self.crashes > 1 => {}
            Some(_) => self.alert(buffers, &format!("{fault}, and is being started again")),
            None => self.alert(buffers, &format!("{fault}. It keeps failing, so it is left stopped")),
        }
    }

    /// Through the buffer that was opened last, so that nobody hears it once for each file.
    fn alert(&self, buffers: &Buffers, message: &str) {
        self.documents.keys().rev().find_map(|view| buffers.get(view)).inspect(|buffer| buffer.alert(message));
    }

    fn start(&mut self, waker: &Waker, buffers: &Buffers) {
        // A launcher such as pyenv's goes by the files in its working folder, which must not be an untrusted project.
        let folder = if self.spec.needs_trust && self.root.is_dir() { &self.root } else { Path::new("/") };
        let since = SystemTime::now();
        match Process::spawn(&self.spec, folder, waker.clone()) {
            Ok(process) => {
                let (began, last_id, last_message) = (Instant::now(), INITIALIZE_ID - 1, String::new());
                let files = Files::new(&self.root, since, waker.clone());
                let mut run = Run {
                    process,
                    files,
                    began,
                    abilities: None,
                    silent_since: None,
                    last_id,
                    last_message,
                    progress: Progress::default(),
                    problems: BTreeMap::new(),
                };
                run.request("initialize", abilities::introduction(&self.spec, &self.root));
                self.state = State::Up(run.into());
            }
            Err(cause) => self.crash(&format!("could not be run ({cause})"), buffers),
        }
    }

    /// Once it has answered `initialize`.
    fn running(&self) -> Option<(&Run, &Abilities)> {
        let State::Up(run) = &self.state else { return None };
        Some((run, run.abilities.as_ref()?))
    }

    pub(crate) fn is_abandoned(&self) -> bool {
        self.documents.is_empty() && self.last_used.elapsed() >= LINGER
    }

    /// Does what is due, and returns when more will be.
    pub(crate) fn tend(&mut self, waker: &Waker, buffers: &Buffers) -> Option<Instant> {
        if matches!(self.state, State::Due(time) if time <= Instant::now() && !self.documents.is_empty()) {
            self.start(waker, buffers);
        }
        if let Err(fault) = self.listen(waker, buffers) {
            self.crash(&fault, buffers);
        }
        if self.running().is_some_and(|(run, _)| run.process.backlog() == 0) {
            self.tell_news();
        }
        if let State::Up(run) = &mut self.state
            && run.tell_disk_changes()
        {
            self.outdate_diagnostics();
        }
        if !self.requests.iter().any(|request| request.method == calls::Method::Rename && request.is_sent()) {
            self.close_changed_files();
        }
        self.send_requests(buffers);
        self.pull_diagnostics();
        self.show_status(buffers);
        let is_held_back = self.running().is_some() && self.documents.values().any(Document::has_news);
        match &self.state {
            _ if self.documents.is_empty() => Some(self.last_used + LINGER),
            _ if is_held_back => Some(Instant::now() + BACKLOG_CHECK),
            State::Due(time) => Some(*time),
            State::Up(run) => {
                let timeout = run.silent_since.map(|since| since + run.patience(&self.spec));
                self.requests.iter().filter_map(|request| request.retry_at).chain(timeout).min()
            }
            State::Untrusted | State::Stopped => None,
        }
    }

    /// Fails with what is wrong with the process.
    fn listen(&mut self, waker: &Waker, buffers: &Buffers) -> Result<(), String> {
        for _ in 0..MESSAGES_PER_TURN {
            let State::Up(run) = &mut self.state else { return Ok(()) };
            match run.process.poll() {
                _ if run.process.backlog() > MOST_UNREAD => return Err("has stopped reading".into()),
                Some(Ok(message)) => self.hear(message, buffers)?,
                Some(Err(cause)) => return Err(run.process.ending(&cause)),
                None if run.silent_since.is_some_and(|since| since.elapsed() >= run.patience(&self.spec)) => {
                    return Err(format!("did not answer for {} s", run.patience(&self.spec).as_secs()));
                }
                None => return Ok(()),
            }
        }
        waker.wake();
        Ok(())
    }

    fn show_status(&mut self, buffers: &Buffers) {
        let state = match &self.state {
            State::Untrusted => Some("not trusted"),
            State::Stopped => Some("stopped"),
            _ => self.running().is_none().then_some("starting"),
        };
        let progress = self.running().and_then(|(run, _)| run.progress.summary());
        for (document, buffer) in self.documents.iter_mut().filter_map(|(view, it)| Some((it, buffers.get(view)?))) {
            let counts = document.problems.into_iter().zip(["error", "warning"]).filter(|(count, _)| *count > 0);
            let counts = counts.map(|(count, noun)| format!("{count} {noun}{}", if count == 1 { "" } else { "s" }));
            let properties =
                state.map_or_else(|| counts.chain(progress.clone()).collect::<Vec<_>>().join(", "), String::from);
            let status = format!("{}{}{properties}", self.spec.name(), if properties.is_empty() { "" } else { ": " });
            if document.status != status {
                if state.is_some() {
                    // Nothing would keep them true.
                    buffer.set_annotations(crate::answers::DIAGNOSTIC, Vec::new());
                }
                buffer.set_status(crate::plugin::STATUS_KEY, &status);
                document.status = status;
            }
        }
    }
}
