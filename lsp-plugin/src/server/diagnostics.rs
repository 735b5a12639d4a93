//! Takes the diagnostics that a server sends, and asks for those that it only gives as answers.

use std::time::SystemTime;

use ropewalk_plugin::protocol::Answer;
use ropewalk_plugin::{Buffer, Buffers, ViewId};
use serde_json::{Value, json};

use super::requests::asks_for_retry;
use super::{Server, State};
use crate::answers::{self, Scene};
use crate::project::real_path;
use crate::uri;

/// After this many refusals in a row, a document is asked about only when something changes.
const MOST_RETRIES: usize = 3;
/// The problems of so many files are kept.
const MOST_FILES: usize = 1000;

impl Server {
    pub(super) fn take_published(&mut self, params: &Value, buffers: &Buffers) -> Option<()> {
        let (address, all) = (params["uri"].as_str()?, params["diagnostics"].as_array()?);
        let path = real_path(&uri::path(address)?);
        if let State::Up(run) = &mut self.state {
            let problems = answers::problems(address, all);
            run.problems.remove(&path);
            if !problems.is_empty() && run.problems.len() < MOST_FILES {
                run.problems.insert(path.clone(), problems);
            }
        }
        let (&view, document) = self.documents.iter_mut().find(|(_, document)| document.path == path)?;
        let version = document.as_sent(params["version"].as_i64().map(|version| version as i32))?.version;
        document.diagnostics.published.clone_from(all);
        self.show_diagnostics(view, version, buffers)
    }

    /// The server is not asked: these are what it has published of its own accord.
    pub(super) fn unopened_diagnostics(&self, buffer: &Buffer) -> Answer {
        let locate = || {
            let State::Up(run) = &self.state else { return None };
            let scene = Scene {
                encoding: run.abilities.as_ref()?.encoding,
                known: self.known_texts(),
                opened: run.files.opened.clone(),
                path: self.documents.get(&buffer.id())?.path.clone(),
                offset: 0,
                root: self.root.clone(),
                time: SystemTime::now(),
                reader: buffer.file_reader(),
            };
            let unopened = run.problems.iter().filter(|(path, _)| !scene.known.contains_key(*path));
            scene.locate(unopened.flat_map(|(_, places)| places.clone()).collect(), &mut Vec::new()).ok()
        };
        locate().unwrap_or(Answer::Locations(Vec::new()))
    }

    /// A change to one document may change the diagnostics of any.
    pub(super) fn outdate_diagnostics(&mut self) {
        self.documents.values_mut().for_each(|document| document.diagnostics.is_current = false);
    }

    /// Each document has one request open at most, so a slow server is not buried under them.
    pub(super) fn pull_diagnostics(&mut self) {
        let State::Up(run) = &mut self.state else { return };
        let Some(abilities) = run.abilities.as_ref().filter(|it| it.has("diagnosticProvider")) else { return };
        let identifier = abilities.diagnostics_identifier().cloned();
        for document in self.documents.values_mut() {
            let is_due = !document.diagnostics.is_current && document.diagnostics.asked.is_none();
            let Some(version) = document.as_sent(None).filter(|_| is_due).map(|sent| sent.version) else { continue };
            let mut params = json!({"textDocument": document.identifier()});
            if let Some(identifier) = &identifier {
                params["identifier"] = identifier.clone();
            }
            document.diagnostics.asked = Some((run.request_unhurried("textDocument/diagnostic", params), version));
            document.diagnostics.is_current = true;
        }
    }

    /// Does nothing with a response to anything else.
    pub(super) fn take_pulled(&mut self, response: &Value, buffers: &Buffers) -> Option<()> {
        let is_asker = |asked: Option<(u64, i32)>| asked.is_some_and(|(id, _)| response["id"] == id);
        let (&view, document) = self.documents.iter_mut().find(|(_, it)| is_asker(it.diagnostics.asked))?;
        let diagnostics = &mut document.diagnostics;
        let (_, version) = diagnostics.asked.take()?;
        diagnostics.retries = if asks_for_retry(response) { diagnostics.retries + 1 } else { 0 };
        diagnostics.is_current &= !(1..=MOST_RETRIES).contains(&diagnostics.retries);
        diagnostics.pulled.clone_from(response["result"]["items"].as_array()?);
        self.show_diagnostics(view, version, buffers)
    }

    fn show_diagnostics(&mut self, view: ViewId, version: i32, buffers: &Buffers) -> Option<()> {
        let State::Up(run) = &self.state else { return None };
        let document = self.documents.get_mut(&view)?;
        let sent = document.as_sent(Some(version))?;
        let found = answers::diagnostics(document.diagnostics.all(), &sent.text, run.abilities.as_ref()?);
        let problems = ["error", "warning"].map(|kind| found.iter().filter(|it| it.data["severity"] == kind).count());
        buffers.get(&view)?.set_annotations_at(sent.revision, answers::DIAGNOSTIC, found);
        document.problems = problems;
        Some(())
    }
}
