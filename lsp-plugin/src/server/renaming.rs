//! Makes sure that a rename is worked out on the text that each file has now.

use std::path::PathBuf;

use serde_json::Value;

use super::requests::{MOST_TRIES, Request};
use super::{Server, State};
use crate::answers::Scene;
use crate::text::word_at;

/// The core makes no edits to more files than this.
const MOST_DOUBTED: usize = 1000;

impl Server {
    /// Brings the server up to date with the disk. Returns false while that is being scanned.
    pub(super) fn prepare_rename(&mut self, request: &mut Request) -> bool {
        let State::Up(run) = &mut self.state else { return true };
        if run.abilities.is_none() || *request.scan.get_or_insert_with(|| run.files.scan()) > run.files.scanned {
            return false;
        }
        if let Some((document, offset)) = self.documents.get(&request.view).zip(request.offset) {
            let name = word_at(document.text(), offset);
            self.open_changed_files(&name, &request.doubted, &document.language_id.clone(), &request.reader);
        }
        true
    }

    /// Asks again if it edits a file that the server may have had an old text of, and sends that file first.
    pub(super) fn conclude_rename(&mut self, mut request: Request, scene: &Scene, result: &Value) {
        let State::Up(run) = &self.state else { return };
        let plan = match scene.plan(result) {
            Ok(plan) => plan,
            Err(cause) => return request.answer(Err(self.unusable(&cause))),
        };
        // The files are read first, so that a change in between puts one in doubt.
        let mut answer = scene.renaming(&plan);
        let is_doubted =
            |path: &&PathBuf| !scene.known.contains_key(*path) && !plan.creates(path) && run.files.is_in_doubt(path);
        let doubted: Vec<_> = plan.edits.keys().filter(is_doubted).take(MOST_DOUBTED).cloned().collect();
        if let Some(path) = doubted.iter().find(|path| !scene.opened.contains_key(*path)) {
            if request.tries < MOST_TRIES {
                request.doubted = doubted;
                return self.requests.push(request);
            }
            answer = Err(format!("{} has changed on disk meanwhile", path.display()));
        }
        request.answer(answer.map_err(|cause| self.unusable(&cause)));
    }
}
