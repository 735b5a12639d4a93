//! Saving, reloading and encodings.

use std::path::Path;

use serde_json::json;

use crate::app::App;
use crate::end::Flow;
use crate::protocol::{FileInfo, Outcome, Refusal, RefusalKind};

impl App {
    pub(crate) fn save_file(&mut self) -> Flow {
        self.save(false).map(drop)
    }

    pub(crate) fn save_as(&mut self) -> Flow {
        self.save(true).map(drop)
    }

    /// Returns whether it was saved.
    pub(super) fn save(&mut self, renames: bool) -> Flow<bool> {
        let mut new_path = None;
        if renames || self.fetch::<FileInfo>("file_info", json!({}))?.is_some_and(|info| info.path.is_none()) {
            let Some(path) = self.ask_path("Save as:")? else { return Ok(false) };
            if Path::new(&path).exists() && self.choose(&format!("{path} exists."), &[("O", "overwrite it")])?.is_none()
            {
                return Ok(false);
            }
            new_path = Some(path);
        }
        let mut outcome: Outcome = self.try_on_view("save", json!({"file_path": new_path}))?;
        if let Err(Refusal { kind: RefusalKind::Conflict, .. }) = outcome {
            let choices = [("O", "overwrite it"), ("R", "reload it")];
            match self.choose("The file has changed on disk.", &choices)? {
                Some("O") => {}
                Some(_) => return self.reload().map(|()| false),
                None => return Ok(false),
            }
            outcome = self.try_on_view("save", json!({"file_path": new_path, "force": true}))?;
        }
        let is_saved = outcome.is_ok();
        match outcome {
            Ok(()) => self.say("Saved"),
            Err(refusal) => self.show_refusal(refusal),
        }
        self.refresh_file_info();
        Ok(is_saved)
    }

    fn refresh_file_info(&mut self) {
        self.ask_file_info(self.documents[self.current].view);
    }

    /// It can be undone, so it asks no question.
    pub(crate) fn reload(&mut self) -> Flow {
        if self.on_view("reopen", json!({"force": true}))? {
            self.say("Reloaded. Ctrl-Z takes it back.");
        }
        self.refresh_file_info();
        Ok(())
    }

    pub(crate) fn reopen_in_encoding(&mut self) -> Flow {
        self.change_encoding("reopen")
    }

    pub(crate) fn convert_encoding(&mut self) -> Flow {
        self.change_encoding("set_encoding")
    }

    fn change_encoding(&mut self, method: &str) -> Flow {
        let Some(encoding) = self.prompt("Encoding:")? else { return Ok(()) };
        if self.on_view(method, json!({"encoding": encoding}))? {
            self.refresh_file_info();
        }
        Ok(())
    }
}
