//! Saving, reloading and encodings.

use std::path::Path;

use serde_json::json;

use crate::app::App;
use crate::end::Flow;

fn needs_force(refusal: &str) -> bool {
    refusal.contains("with `force`")
}

impl App {
    pub(crate) fn save_file(&mut self) -> Flow {
        self.save(false).map(drop)
    }

    pub(crate) fn save_as(&mut self) -> Flow {
        self.save(true).map(drop)
    }

    /// Returns whether it was saved.
    pub(super) fn save(&mut self, renames: bool) -> Flow<bool> {
        let mut params = json!({});
        if renames || self.on_view("file_info", json!({}))?.is_some_and(|info| info["path"].is_null()) {
            let Some(path) = self.ask_path("Save as:")? else { return Ok(false) };
            if Path::new(&path).exists() && self.choose(&format!("{path} exists."), &[("O", "overwrite it")])?.is_none()
            {
                return Ok(false);
            }
            params["file_path"] = json!(path);
        }
        let mut outcome = self.try_on_view("save", params.clone())?;
        if outcome.as_ref().is_err_and(|refusal| needs_force(refusal)) {
            let choices = [("O", "overwrite it"), ("R", "reload it")];
            match self.choose("The file has changed on disk.", &choices)? {
                Some("O") => {}
                Some(_) => return self.reload().map(|()| false),
                None => return Ok(false),
            }
            params["force"] = json!(true);
            outcome = self.try_on_view("save", params)?;
        }
        match &outcome {
            Ok(_) => self.say("Saved"),
            Err(refusal) => self.alert(refusal),
        }
        self.refresh_file_info();
        Ok(outcome.is_ok())
    }

    fn refresh_file_info(&mut self) {
        self.ask_file_info(self.documents[self.current].view.clone());
    }

    /// It can be undone, so it asks no question.
    pub(crate) fn reload(&mut self) -> Flow {
        if self.on_view("reopen", json!({"force": true}))?.is_some() {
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
        match self.try_on_view(method, json!({"encoding": encoding}))? {
            Ok(_) => self.refresh_file_info(),
            Err(refusal) if needs_force(&refusal) => {
                self.alert("There are unsaved changes. Save them, or \"Reload from the disk\" in Ctrl-P, first.");
            }
            Err(refusal) => self.alert(refusal),
        }
        Ok(())
    }
}
