//! Tells a server what happens to its documents.

use std::time::Instant;

use ropewalk_plugin::{Buffer, Result, Update, ViewId};
use serde_json::json;

use super::{Server, State};
use crate::document::{Document, read_all};

impl Server {
    pub(crate) fn changed(&mut self, buffer: &Buffer, update: &Update) -> Result<()> {
        let encoding = self.running().filter(|(_, it)| it.takes_parts()).map(|(_, it)| it.encoding);
        let Some(document) = self.documents.get_mut(&buffer.id()) else { return Ok(()) };
        let delta = update.delta.as_ref().filter(|delta| delta.base_len() == document.text().len());
        self.requests.iter_mut().for_each(|request| request.follow(buffer.id(), delta));
        match delta {
            Some(delta) => document.follow(update.rev, delta, encoding),
            None => document.replace(update.rev, read_all(buffer)?),
        }
        Ok(())
    }

    pub(crate) fn saved(&mut self, view: ViewId) {
        self.tell_news();
        self.outdate_diagnostics();
        if let (Some((run, abilities)), Some(document)) = (self.running(), self.documents.get(&view)) {
            let mut params = json!({"textDocument": document.identifier()});
            if abilities.wants_saved_text() {
                params["text"] = document.whole_text().into();
            }
            run.notify_if_wanted("textDocument/didSave", params);
        }
    }

    pub(crate) fn close(&mut self, view: ViewId) {
        self.cancel(|request| request.view == view);
        self.last_used = Instant::now();
        let document = self.documents.remove(&view).filter(|document| document.as_sent(None).is_some());
        if let (Some(document), Some((run, _))) = (document, self.running()) {
            run.notify_if_wanted("textDocument/didClose", json!({"textDocument": document.identifier()}));
        }
    }

    pub(super) fn tell_news(&mut self) {
        if self.running().is_some() && self.documents.values().any(Document::has_news) {
            self.outdate_diagnostics();
        }
        if let State::Up(run) = &mut self.state
            && run.abilities.is_some()
        {
            for document in self.documents.values_mut() {
                if let Some((method, params)) = document.take_news() {
                    run.close_file(&document.path);
                    run.notify_if_wanted(method, params);
                }
            }
        }
    }
}
