//! The user's questions, from when they are asked until a server has answered. They outlast a server that ends.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::{Duration, Instant, SystemTime};

use ropewalk_plugin::protocol::{Answer, Question};
use ropewalk_plugin::{Buffer, Buffers, Delta, FileReader, Inquiry, ViewId};
use serde_json::{Value, json};

use super::calls::{COMPLETION_PROVIDER, Method, SIGNATURE_PROVIDER, Scope, call_for};
use super::{Server, State};
use crate::answers::{self, Scene};
use crate::document::Snapshot;

/// The errors with which a server asks to be asked again: `ContentModified` and `ServerCancelled`.
const RETRY_CODES: [i64; 2] = [-32801, -32802];
/// Each such retry waits this much longer than the last. All of them together take about 20 seconds.
const RETRY_STEP: Duration = Duration::from_millis(100);
const MOST_RETRIES: u32 = 20;
/// A request may be what makes a server fail, so it is not sent for ever.
pub(super) const MOST_TRIES: usize = 2;
const MOST_WAITING: usize = 256;

pub(super) enum Purpose {
    Hover(u64),
    Inquiry(Inquiry),
    /// The core is making the edit of the step with this number, and will ask how to proceed.
    Paused(u64),
}

pub(super) struct Request {
    pub view: ViewId,
    pub purpose: Purpose,
    /// In the present text. `None` once the text there is gone.
    pub offset: Option<usize>,
    pub method: Method,
    /// All but the document and the place.
    params: Value,
    pub reader: FileReader,
    pub tries: usize,
    /// How many times the server has asked to be asked again, and when it next will be.
    retries: u32,
    pub retry_at: Option<Instant>,
    /// The scan of the disk that a rename waits for.
    pub scan: Option<u64>,
    /// The files that an earlier answer edited, and of which the server may have had an old text.
    pub doubted: Vec<PathBuf>,
    /// The completion to look for in the answer, and to resolve.
    pub chosen: Option<Value>,
    /// Why an edit that its command asked for was not passed on.
    pub refusal: Option<String>,
    /// Its id, and what the server knew when it was asked.
    sent: Option<(u64, Scene)>,
}

pub(super) fn asks_for_retry(response: &Value) -> bool {
    RETRY_CODES.iter().any(|code| response["error"]["code"] == *code)
}

impl Request {
    pub(super) fn new(buffer: &Buffer, offset: usize, purpose: Purpose, method: Method, params: Value) -> Self {
        Self {
            view: buffer.id(),
            purpose,
            offset: Some(offset),
            method,
            params,
            reader: buffer.file_reader(),
            tries: 0,
            retries: 0,
            retry_at: None,
            scan: None,
            doubted: Vec::new(),
            chosen: None,
            refusal: None,
            sent: None,
        }
    }

    pub(super) fn is_sent(&self) -> bool {
        self.sent.is_some()
    }

    pub(super) fn scene(&self) -> Option<&Scene> {
        self.sent.as_ref().map(|(_, scene)| scene)
    }

    pub(super) fn question(&self) -> Option<&Question> {
        if let Purpose::Inquiry(inquiry) = &self.purpose { Some(&inquiry.question) } else { None }
    }

    /// Makes it the next request that the same question takes.
    pub(super) fn turn_into(&mut self, method: Method, params: Value) {
        (self.method, self.params, self.tries) = (method, params, 0);
    }

    /// Gives a part of the answer. The rest waits for [`Self::resume`].
    pub(super) fn pause(&mut self, step: u64, answer: Answer) {
        if let Purpose::Inquiry(inquiry) = std::mem::replace(&mut self.purpose, Purpose::Paused(step)) {
            inquiry.answer(Ok(answer));
        }
    }

    /// The server's further edits are to the `known` texts.
    pub(super) fn resume(&mut self, inquiry: Inquiry, known: BTreeMap<PathBuf, Snapshot>) {
        self.purpose = Purpose::Inquiry(inquiry);
        if let Some((_, scene)) = &mut self.sent {
            scene.known = known;
        }
    }

    pub(super) fn answer(self, outcome: Result<Answer, String>) {
        if let Purpose::Inquiry(inquiry) = self.purpose {
            inquiry.answer(outcome);
        }
    }

    pub(super) fn unsend(&mut self) {
        self.sent = None;
        self.scan = None;
        self.retry_at = None;
    }

    pub(super) fn follow(&mut self, view: ViewId, delta: Option<&Delta>) {
        if let Some(offset) = self.offset.filter(|_| view == self.view) {
            self.offset = delta.and_then(|delta| {
                let mut before = delta.replacements().take_while(|(range, _)| range.start <= offset);
                before.try_fold(offset, |moved, (range, text)| {
                    (range.end <= offset).then(|| moved + text.len() - range.len())
                })
            });
        }
    }

    fn fail(self, cause: String, buffers: &Buffers) {
        match self.purpose {
            Purpose::Hover(id) => _ = buffers.get(&self.view).map(|buffer| buffer.show_hover(id, cause)),
            _ => self.answer(Err(cause)),
        }
    }
}

impl Server {
    pub(crate) fn hover(&mut self, buffer: &Buffer, offset: usize, id: u64) {
        self.enqueue(Request::new(buffer, offset, Purpose::Hover(id), Method::Hover, json!({})));
    }

    pub(crate) fn ask(&mut self, buffer: &Buffer, inquiry: Inquiry) {
        let offset = inquiry.offset;
        match inquiry.question {
            Question::TriggerCompletion if !self.follows_trigger(buffer, offset, COMPLETION_PROVIDER) => {
                inquiry.answer(Ok(Answer::Completions { rev: buffer.revision(), start: offset, items: Vec::new() }));
            }
            Question::Signature { automatic: true } if !self.follows_trigger(buffer, offset, SIGNATURE_PROVIDER) => {
                inquiry.answer(Ok(Answer::Signature(None)));
            }
            Question::UnopenedDiagnostics => inquiry.answer(Ok(self.unopened_diagnostics(buffer))),
            Question::ResolveCompletion { id } => self.resolve_completion(buffer, inquiry, id),
            Question::ApplyCodeAction { id } => self.apply_action(buffer, inquiry, id),
            Question::Proceed { id, applied } => self.proceed(inquiry, id, applied),
            _ => {
                if let Some((method, params)) = call_for(&inquiry.question, buffer) {
                    self.enqueue(Request::new(buffer, offset, Purpose::Inquiry(inquiry), method, params));
                }
            }
        }
    }

    fn follows_trigger(&self, buffer: &Buffer, offset: usize, provider: &str) -> bool {
        let typed = self.documents.get(&buffer.id()).and_then(|document| document.char_before(offset));
        typed.zip(self.running()).is_some_and(|(typed, (_, abilities))| abilities.is_trigger(provider, typed))
    }

    pub(super) fn enqueue(&mut self, request: Request) {
        if self.requests.len() < MOST_WAITING {
            self.requests.push(request);
        }
    }

    /// Whether it is starting for the buffer, or owes it an answer.
    pub(crate) fn is_working_for(&self, view: ViewId) -> bool {
        let is_starting = self.crashes == 0 && matches!(&self.state, State::Up(run) if run.abilities.is_none());
        is_starting && self.documents.contains_key(&view) || self.requests.iter().any(|request| request.view == view)
    }

    pub(crate) fn cancel_inquiry(&mut self, id: u64) {
        self.cancel(|request| matches!(&request.purpose, Purpose::Inquiry(inquiry) if inquiry.id() == id));
    }

    pub(super) fn cancel(&mut self, is_unwanted: impl Fn(&Request) -> bool) {
        for request in self.requests.extract_if(.., |request| is_unwanted(request)) {
            if let (Some((id, _)), State::Up(run)) = (request.sent, &self.state) {
                run.notify("$/cancelRequest", json!({"id": id}));
            }
        }
        // Not every server answers what is cancelled. But a long silence still counts, since it is why users give up.
        if let (State::Up(run), false) = (&mut self.state, self.requests.iter().any(Request::is_sent)) {
            run.silent_since.take_if(|since| run.abilities.is_some() && since.elapsed() < self.spec.timeout / 2);
        }
    }

    pub(super) fn fail_twice_tried(&mut self, cause: &str, buffers: &Buffers) {
        let spent = self.requests.extract_if(.., |request| request.tries >= MOST_TRIES);
        spent.for_each(|request| request.fail(cause.into(), buffers));
    }

    /// Another process could not make sense of these, and a command must not run twice.
    pub(super) fn fail_bound_to_process(&mut self) {
        let is_bound = |request: &mut Request| {
            matches!(request.method, Method::ResolveCompletion | Method::ResolveAction | Method::Command)
        };
        let cause = format!("{} ended before it answered", self.spec.name());
        self.requests.extract_if(.., is_bound).for_each(|request| request.answer(Err(cause.clone())));
    }

    pub(super) fn send_requests(&mut self, buffers: &Buffers) {
        for mut request in std::mem::take(&mut self.requests) {
            request.retry_at.take_if(|time| *time <= Instant::now());
            let waits =
                request.is_sent() || request.retry_at.is_some() || matches!(request.purpose, Purpose::Paused(_));
            match if waits { Ok(()) } else { self.send(&mut request) } {
                Ok(()) => self.requests.push(request),
                Err(cause) => request.fail(cause, buffers),
            }
        }
    }

    pub(super) fn known_texts(&self) -> BTreeMap<PathBuf, Snapshot> {
        self.documents.values().filter_map(|it| Some((it.path.clone(), it.as_sent(None)?.clone()))).collect()
    }

    /// Leaves it unsent while the server is on its way.
    fn send(&mut self, request: &mut Request) -> Result<(), String> {
        self.tell_news();
        if request.method == Method::Rename && !self.prepare_rename(request) {
            return Ok(());
        }
        let (name, known) = (self.spec.name(), self.known_texts());
        let run = match &mut self.state {
            State::Untrusted => return Err(self.untrusted_notice()),
            State::Stopped => return Err(format!("{name} is stopped; \"Restart the language server\" starts it")),
            State::Due(_) => return Ok(()),
            State::Up(run) => run,
        };
        let (Some(abilities), Some(document)) = (&run.abilities, self.documents.get(&request.view)) else {
            return Ok(());
        };
        let (method, provider, scope) = request.method.properties();
        if !abilities.has(provider) {
            return Err(format!("{name} does not offer {}", method.trim_start_matches("textDocument/")));
        } else if request.offset.is_none() && matches!(scope, Scope::Position | Scope::Range) {
            return Err(format!("the text changed before {name} could be asked"));
        }
        let (mut params, encoding) = (request.params.clone(), abilities.encoding);
        let offset = request.offset.unwrap_or_default();
        let position = encoding.position(document.text(), offset);
        if scope != Scope::Project {
            params["textDocument"] = document.identifier();
        }
        if scope == Scope::Position {
            params["position"] = json!(position);
        }
        if let Some(Question::CodeActions { len }) = request.question() {
            let end = encoding.position(document.text(), offset.saturating_add(*len));
            params["range"] = json!({"start": position, "end": end});
            params["context"] = json!({"diagnostics": document.diagnostics.on_lines(position.line, end.line)});
        } else if request.method == Method::Completion {
            params["context"] = self.completing.context(request.question(), document, offset);
        }
        let scene = Scene {
            encoding,
            known,
            opened: run.files.opened.clone(),
            path: document.path.clone(),
            offset,
            root: self.root.clone(),
            time: SystemTime::now(),
            reader: request.reader.clone(),
        };
        let id = run.request(method, params);
        if request.method == Method::Completion {
            self.completing.last_request = id;
        }
        (request.sent, request.tries) = (Some((id, scene)), request.tries + 1);
        Ok(())
    }

    pub(super) fn take_response(&mut self, response: &Value, buffers: &Buffers) {
        let is_it = |request: &mut Request| request.sent.as_ref().is_some_and(|(id, _)| response["id"] == *id);
        let Some(mut request) = self.requests.extract_if(.., is_it).next() else { return };
        let (Some((id, scene)), name) = (request.sent.take(), self.spec.name()) else { return };
        request.unsend();
        let (error, result) = (&response["error"], &response["result"]);
        if let Some(cause) = request.refusal.take() {
            return request.answer(Err(self.unusable(&cause)));
        } else if asks_for_retry(response) && request.retries < MOST_RETRIES && request.method != Method::Command {
            request.retry_at = Some(Instant::now() + RETRY_STEP * request.retries);
            request.retries += 1;
            request.tries = request.tries.saturating_sub(1);
            return self.requests.push(request);
        } else if !error.is_null() {
            return request
                .fail(format!("{name}: {:.1000}", error["message"].as_str().unwrap_or("it failed")), buffers);
        }
        let answer = match request.method {
            Method::Hover => return self.show_hover(&request, &scene, result, buffers),
            Method::Rename => return self.conclude_rename(request, &scene, result),
            Method::ResolveAction => return self.run_action(request, &scene, result),
            Method::Completion => match request.chosen.take() {
                Some(chosen) => return self.resolve_from_list(request, &chosen, result),
                None => self.list_completions(id, scene, result),
            },
            Method::ResolveCompletion => scene.document_edits(&result["additionalTextEdits"]),
            Method::Formatting => scene.document_edits(result),
            Method::Signature => Ok(Answer::Signature(answers::signature(result, scene.encoding))),
            Method::Definition | Method::TypeDefinition | Method::Implementation => {
                scene.locations(result, &mut self.led_to)
            }
            Method::References => scene.references(result, &mut self.led_to),
            Method::Symbols | Method::WorkspaceSymbols => scene.symbols(result, &mut self.led_to),
            Method::CodeActions => Ok(self.list_actions(id, scene, result)),
            Method::Command => Ok(Answer::Edits(Vec::new())),
        };
        request.answer(answer.map_err(|cause| self.unusable(&cause)));
    }

    fn show_hover(&self, request: &Request, scene: &Scene, result: &Value, buffers: &Buffers) {
        let asked_about = scene.known.get(&scene.path).map(|sent| sent.revision);
        let is_current = self.documents.get(&request.view).map(|document| document.revision()) == asked_about;
        if let (Purpose::Hover(id), Some(buffer)) = (&request.purpose, buffers.get(&request.view)) {
            buffer.show_hover(*id, if is_current { answers::hover(result) } else { String::new() });
        }
    }

    pub(super) fn unusable(&self, cause: &str) -> String {
        format!("the answer of {} cannot be used: {cause}", self.spec.name())
    }
}
