//! Takes the diagnostics that a server sends, and asks for those that it only gives as answers.

use ropewalk_plugin::{Buffers, ViewId};
use serde_json::{Value, json};

use super::requests::asks_for_retry;
use super::{Server, State};
use crate::project::real_path;
use crate::{answers, uri};

/// After this many refusals in a row, a document is asked about only when something changes.
const MOST_RETRIES: usize = 3;

impl Server {
    pub(super) fn take_published(&mut self, params: &Value, buffers: &Buffers) -> Option<()> {
        let path = real_path(&uri::path(params["uri"].as_str()?)?);
        let (&view, document) = self.documents.iter_mut().find(|(_, document)| document.path == path)?;
        let version = document.as_sent(params["version"].as_i64().map(|version| version as i32))?.version;
        document.diagnostics.published.clone_from(params["diagnostics"].as_array()?);
        self.show_diagnostics(view, version, buffers)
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
