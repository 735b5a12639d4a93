//! Saving, reloading and encodings.

use ropewalk_rpc::strays::path_of;
use serde_json::json;

use super::paths::shortened;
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
            if path_of(&path).exists() && self.choose(&format!("{path} exists."), &[("O", "overwrite it")])?.is_none() {
                return Ok(false);
            }
            new_path = Some(path);
        }
        let (mut force, mut make_folders) = (false, false);
        let is_saved = loop {
            let params = json!({"file_path": new_path, "force": force, "make_folders": make_folders});
            let outcome: Outcome = self.try_on_view("save", params)?;
            let Err(refusal) = outcome else {
                // An alert that came meanwhile may say why the file was not formatted.
                match self.notice.as_mut().filter(|notice| notice.is_alert) {
                    Some(alert) => alert.text.insert_str(0, "Saved. "),
                    None => self.say("Saved"),
                }
                break true;
            };
            let (question, choices): (_, &[_]) = match &refusal.kind {
                RefusalKind::Conflict if !force && self.document().unreviewed.clashes > 0 => {
                    ("Changed on disk.".into(), &[("G", "go to the clash"), ("O", "overwrite it"), ("R", "reload it")])
                }
                RefusalKind::Conflict if !force => {
                    ("The file has changed on disk.".into(), &[("O", "overwrite it"), ("R", "reload it")])
                }
                RefusalKind::ReadOnly if !force => ("The file is read-only.".into(), &[("O", "overwrite it")]),
                RefusalKind::MissingFolder { path } if !make_folders => {
                    (format!("There is no folder {}.", shortened(path)), &[("M", "make it")])
                }
                _ => {
                    self.show_refusal(refusal);
                    break false;
                }
            };
            match self.choose(&question, choices)? {
                Some("O") => force = true,
                Some("M") => make_folders = true,
                Some("G") => return self.go_to_clash().map(|()| false),
                Some(_) => return self.reload().map(|()| false),
                None => return Ok(false),
            }
        };
        self.refresh_file_info();
        Ok(is_saved)
    }

    fn refresh_file_info(&mut self) {
        self.ask_file_info(self.documents[self.current].view);
    }

    /// It can be undone, so it asks only if others would lose their unsaved text.
    pub(crate) fn reload(&mut self) -> Flow {
        let outcome: Outcome = self.try_on_view("reopen", json!({}))?;
        if let Err(Refusal { kind: RefusalKind::Unsaved { others }, .. }) = &outcome
            && !others.is_empty()
            && self
                .choose(&format!("Reloading drops unsaved text by {}.", others.join(", ")), &[("R", "reload")])?
                .is_none()
        {
            return Ok(());
        }
        if outcome.is_ok() || self.on_view("reopen", json!({"force": true}))? {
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
