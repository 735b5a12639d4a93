//! The user's questions, from when they are asked until a server has answered. They outlast a server that ends.

use std::path::PathBuf;

use ropewalk_plugin::protocol::Question;
use ropewalk_plugin::{Buffer, Buffers, Delta, Inquiry, ViewId};
use serde_json::{Value, json};

use super::{Server, State};
use crate::answers::{self, Scene};
use crate::text::word_at;

/// The error with which a server asks to be asked again.
const CONTENT_MODIFIED: i64 = -32801;
/// A request may be what makes a server fail, so it is not sent for ever.
const MOST_TRIES: usize = 2;
const MOST_WAITING: usize = 256;
/// The core makes no edits to more files than this.
const MOST_DOUBTED: usize = 1000;
const RENAME: &str = "textDocument/rename";

pub(crate) enum Purpose {
    Hover(u64),
    Inquiry(Inquiry),
}

pub(super) struct Request {
    pub view: ViewId,
    purpose: Purpose,
    /// In the present text. `None` once the text there is gone.
    offset: Option<usize>,
    method: &'static str,
    provider: &'static str,
    /// All but the document and the position.
    params: Value,
    tries: usize,
    /// The scan of the disk that a rename waits for.
    scan: Option<u64>,
    /// The files that an earlier answer edited, and of which the server may have had an old text.
    doubted: Vec<PathBuf>,
    /// Its id, and what the server knew when it was asked.
    sent: Option<(u64, Scene)>,
}

impl Request {
    pub(super) fn is_sent(&self) -> bool {
        self.sent.is_some()
    }

    pub(super) fn is_rename(&self) -> bool {
        self.method == RENAME
    }

    pub(super) fn unsend(&mut self) {
        self.sent = None;
        self.scan = None;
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
            Purpose::Inquiry(inquiry) => inquiry.answer(Err(cause)),
        }
    }
}

impl Server {
    pub(crate) fn ask(&mut self, buffer: &Buffer, offset: usize, purpose: Purpose) {
        let (method, provider, params) = match &purpose {
            Purpose::Hover(_) => ("textDocument/hover", "hoverProvider", json!({})),
            Purpose::Inquiry(inquiry) => match &inquiry.question {
                Question::Complete => ("textDocument/completion", "completionProvider", json!({})),
                Question::Definition => ("textDocument/definition", "definitionProvider", json!({})),
                Question::Rename { new_name } => (RENAME, "renameProvider", json!({"newName": new_name})),
                Question::Format => {
                    let [tab, indent, spaces] =
                        ["tab_size", "indent_size", "translate_tabs_to_spaces"].map(|key| buffer.setting(key));
                    let size = if indent.as_u64().is_some_and(|size| size > 0) { indent } else { tab };
                    let params = json!({"options": {"tabSize": size, "insertSpaces": spaces}});
                    ("textDocument/formatting", "documentFormattingProvider", params)
                }
                _ => return,
            },
        };
        if self.requests.len() < MOST_WAITING {
            let (view, offset) = (buffer.id(), Some(offset));
            self.requests.push(Request {
                view,
                purpose,
                offset,
                method,
                provider,
                params,
                tries: 0,
                scan: None,
                doubted: Vec::new(),
                sent: None,
            });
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

    pub(super) fn send_requests(&mut self, buffers: &Buffers) {
        for mut request in std::mem::take(&mut self.requests) {
            match if request.is_sent() { Ok(()) } else { self.send(&mut request) } {
                Ok(()) => self.requests.push(request),
                Err(cause) => request.fail(cause, buffers),
            }
        }
    }

    /// Brings the server up to date with the disk. Returns false while that is being scanned.
    fn prepare_rename(&mut self, request: &mut Request) -> bool {
        let State::Up(run) = &mut self.state else { return true };
        if run.abilities.is_none() || *request.scan.get_or_insert_with(|| run.files.scan()) > run.files.scanned {
            return false;
        }
        if let Some((document, offset)) = self.documents.get(&request.view).zip(request.offset) {
            let name = word_at(document.text(), offset);
            self.open_changed_files(&name, &request.doubted, &document.language_id.clone());
        }
        true
    }

    /// Leaves it unsent while the server is on its way.
    fn send(&mut self, request: &mut Request) -> Result<(), String> {
        self.tell_news();
        if request.is_rename() && !self.prepare_rename(request) {
            return Ok(());
        }
        let name = self.spec.name();
        let run = match &mut self.state {
            State::Untrusted => return Err(self.untrusted_notice()),
            State::Stopped => return Err(format!("{name} is stopped; \"Restart the language server\" starts it")),
            State::Due(_) => return Ok(()),
            State::Up(run) => run,
        };
        let (Some(abilities), Some(document)) = (&run.abilities, self.documents.get(&request.view)) else {
            return Ok(());
        };
        if !abilities.has(request.provider) {
            return Err(format!("{name} does not offer {}", request.method.trim_start_matches("textDocument/")));
        }
        let (mut params, encoding) = (request.params.clone(), abilities.encoding);
        params["textDocument"] = document.identifier();
        if request.method != "textDocument/formatting" {
            let offset = request.offset.ok_or(format!("the text changed before {name} could be asked"))?;
            params["position"] = json!(encoding.position(document.text(), offset));
        }
        let known = self.documents.values().filter_map(|it| Some((it.path.clone(), it.as_sent(None)?.clone())));
        let offset = request.offset.unwrap_or_default();
        let opened = run.files.opened.clone();
        let scene = Scene { encoding, known: known.collect(), opened, path: document.path.clone(), offset };
        (request.sent, request.tries) = (Some((run.request(request.method, params), scene)), request.tries + 1);
        Ok(())
    }

    pub(super) fn take_response(&mut self, response: &Value, buffers: &Buffers) {
        let is_it = |request: &mut Request| request.sent.as_ref().is_some_and(|(id, _)| response["id"] == *id);
        let Some(mut request) = self.requests.extract_if(.., is_it).next() else { return };
        let (Some((_, scene)), name) = (request.sent.take(), self.spec.name()) else { return };
        request.unsend();
        let (error, result) = (&response["error"], &response["result"]);
        if error["code"] == CONTENT_MODIFIED && request.tries < MOST_TRIES {
            return self.requests.push(request);
        } else if !error.is_null() {
            return request
                .fail(format!("{name}: {:.1000}", error["message"].as_str().unwrap_or("it failed")), buffers);
        }
        if request.is_rename() {
            return self.conclude_rename(request, &scene, result, buffers);
        }
        match request.purpose {
            Purpose::Hover(id) => {
                let asked_about = scene.known.get(&scene.path).map(|sent| sent.revision);
                let is_current = self.documents.get(&request.view).map(|document| document.revision()) == asked_about;
                let content = if is_current { answers::hover(result) } else { String::new() };
                buffers.get(&request.view).inspect(|buffer| buffer.show_hover(id, content));
            }
            Purpose::Inquiry(inquiry) => {
                let answer = match inquiry.question {
                    Question::Complete => scene.completions(result),
                    Question::Definition => scene.locations(result, &mut self.led_to),
                    _ => scene.formatting(result),
                };
                inquiry.answer(answer.map_err(|cause| self.unusable(&cause)));
            }
        }
    }

    /// Asks again if it edits a file that the server may have had an old text of, and sends that file first.
    fn conclude_rename(&mut self, mut request: Request, scene: &Scene, result: &Value, buffers: &Buffers) {
        let State::Up(run) = &self.state else { return };
        let edits = match scene.workspace_edit(result) {
            Ok(edits) => edits,
            Err(cause) => return request.fail(self.unusable(&cause), buffers),
        };
        // The files are read first, so that a change in between puts one in doubt.
        let mut answer = scene.renaming(&edits);
        let unsent = || edits.keys().filter(|path| !scene.known.contains_key(*path));
        if let Some(path) = unsent().find(|path| !scene.opened.contains_key(*path) && run.files.is_in_doubt(path)) {
            if request.tries < MOST_TRIES {
                request.doubted =
                    unsent().filter(|path| run.files.is_in_doubt(path)).take(MOST_DOUBTED).cloned().collect();
                return self.requests.push(request);
            }
            answer = Err(format!("{} has changed on disk meanwhile", path.display()));
        }
        if let Purpose::Inquiry(inquiry) = request.purpose {
            inquiry.answer(answer.map_err(|cause| self.unusable(&cause)));
        }
    }

    fn unusable(&self, cause: &str) -> String {
        format!("the answer of {} cannot be used: {cause}", self.spec.name())
    }
}
