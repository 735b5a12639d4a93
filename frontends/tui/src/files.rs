//! Opening, saving, closing and leaving.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use crate::app::{App, End, Flow};
use crate::dialogs::Entry;
use crate::document::Document;

/// What the user wants done with a buffer that they are leaving.
#[derive(PartialEq, Eq)]
enum Parting {
    Saved,
    Discard,
    Detach,
}

fn expanded(typed: &str) -> PathBuf {
    typed.strip_prefix("~/").zip(std::env::home_dir()).map_or(typed.into(), |(rest, home)| home.join(rest))
}

fn needs_force(refusal: &str) -> bool {
    refusal.contains("with `force`")
}

/// From the working folder, if it lies in that.
pub(crate) fn shortened(path: &str) -> String {
    let within = std::env::current_dir().ok().and_then(|here| Path::new(path).strip_prefix(here).ok());
    within.map_or(path.into(), |rest| rest.display().to_string())
}

/// As much as all the names that start so have in common.
fn complete_path(typed: &str) -> Option<String> {
    let (folder, start) = typed.split_at(typed.rfind('/').map_or(0, |slash| slash + 1));
    let names = Path::new(".").join(expanded(folder)).read_dir().ok()?.flatten().filter_map(|entry| {
        let name = entry.file_name().into_string().ok().filter(|name| name.starts_with(start))?;
        Some(if entry.path().is_dir() { name + "/" } else { name })
    });
    let common = |a: String, b: String| a.chars().zip(b.chars()).take_while(|(a, b)| a == b).map(|(c, _)| c).collect();
    names.reduce(common).map(|name| format!("{folder}{name}"))
}

impl App {
    pub(crate) fn buffers(&mut self) -> Flow<Vec<Value>> {
        Ok(self
            .try_call("list_buffers", json!({}))?
            .ok()
            .and_then(|all| serde_json::from_value(all).ok())
            .unwrap_or_default())
    }

    /// Which of our documents shows a buffer.
    fn document_of(&self, buffer: &Value) -> Option<usize> {
        let views = buffer["views"].as_array()?;
        self.documents.iter().position(|document| views.iter().any(|view| view["view_id"] == *document.view))
    }

    pub(crate) fn open(&mut self, params: Value) -> Flow<Result<(), String>> {
        let view = match self.try_call("new_view", params.clone())? {
            Ok(view) => view.as_str().unwrap_or_default().to_string(),
            Err(refusal) => return Ok(Err(refusal)),
        };
        let area = self.areas(self.terminal.0.size().unwrap_or_default().into()).text;
        self.current = self.documents.len();
        self.documents.push(Document::new(&view, area));
        // This stands in until the file has loaded.
        self.document().file.path = params["file_path"].as_str().map(String::from);
        self.ask_file_info(view);
        Ok(Ok(()))
    }

    fn open_or_alert(&mut self, params: Value) -> Flow {
        self.open(params)?.unwrap_or_else(|refusal| self.alert(refusal));
        Ok(())
    }

    /// Takes an entry of `list_buffers`. The core goes by the id; the path names the tab meanwhile.
    pub(crate) fn open_buffer(&mut self, buffer: &Value) -> Flow {
        self.open_or_alert(json!({"buffer_id": buffer["buffer_id"], "file_path": buffer["path"]}))
    }

    fn ask_path(&mut self, label: &str) -> Flow<Option<String>> {
        let typed = self.prompt_completing(label, complete_path)?.filter(|typed| !typed.is_empty());
        Ok(typed.map(|typed| expanded(&typed).to_string_lossy().into()))
    }

    pub(crate) fn open_file(&mut self) -> Flow {
        let Some(path) = self.ask_path("Open:")? else { return Ok(()) };
        self.show_file(&path)?.unwrap_or_else(|refusal| self.alert(refusal));
        Ok(())
    }

    /// Goes to the file's tab, or opens one.
    pub(crate) fn show_file(&mut self, path: &str) -> Flow<Result<(), String>> {
        let whole = std::path::absolute(path).ok();
        let is_there = |document: &Document| document.file.path.as_deref().map(Path::new) == whole.as_deref();
        let Some(open) = self.documents.iter().position(is_there) else { return self.open(json!({"file_path": path})) };
        self.current = open;
        Ok(Ok(()))
    }

    pub(crate) fn new_file(&mut self) -> Flow {
        self.open_or_alert(json!({}))
    }

    /// Lists all that the daemon has, whoever opened it.
    pub(crate) fn switch_buffer(&mut self) -> Flow {
        let buffers = self.buffers()?;
        let entry = |buffer: &Value| {
            let path = buffer["path"].as_str().map_or(format!("(unnamed {})", buffer["buffer_id"]), String::from);
            let notes =
                [(buffer["pristine"] == false, "unsaved"), (self.document_of(buffer).is_none(), "not open here")];
            Entry::new(
                shortened(&path),
                notes.iter().filter(|note| note.0).map(|note| note.1).collect::<Vec<_>>().join(", "),
            )
        };
        let Some(chosen) = self.pick("Buffer:", &buffers.iter().map(entry).collect::<Vec<_>>())? else { return Ok(()) };
        match self.document_of(&buffers[chosen]) {
            Some(open) => self.current = open,
            None => self.open_buffer(&buffers[chosen])?,
        }
        Ok(())
    }

    pub(crate) fn next_file(&mut self) -> Flow {
        self.current = (self.current + 1) % self.documents.len();
        Ok(())
    }

    pub(crate) fn previous_file(&mut self) -> Flow {
        self.current = self.current.checked_sub(1).unwrap_or(self.documents.len() - 1);
        Ok(())
    }

    pub(crate) fn save_file(&mut self) -> Flow {
        self.save(false).map(drop)
    }

    pub(crate) fn save_as(&mut self) -> Flow {
        self.save(true).map(drop)
    }

    /// Returns whether it was saved.
    fn save(&mut self, renames: bool) -> Flow<bool> {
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

    /// Asks about the current buffer if it has unsaved work. `None` if the user stays.
    fn part(&mut self, may_detach: bool) -> Flow<Option<Parting>> {
        // The response comes after the updates for all that has been typed.
        self.on_view("file_info", json!({}))?;
        if !self.document().is_dirty {
            return Ok(Some(Parting::Saved));
        }
        let question = format!("{:.24} has unsaved changes.", self.document().name());
        let choices = [("S", "save"), ("D", "discard"), ("K", "detach")];
        Ok(match self.choose(&question, &choices[..if may_detach { 3 } else { 2 }])? {
            Some("S") => self.save(false)?.then_some(Parting::Saved),
            Some("D") => Some(Parting::Discard),
            key => key.map(|_| Parting::Detach),
        })
    }

    pub(crate) fn close_file(&mut self) -> Flow {
        if self.documents.len() == 1 {
            return self.quit();
        }
        if self.part(false)?.is_some() && self.on_view("close_view", json!({}))?.is_some() {
            self.documents.remove(self.current);
            self.current = self.current.min(self.documents.len() - 1);
        }
        Ok(())
    }

    /// Nothing is discarded until every question has been answered. The other views end with the connection, which
    /// keeps whatever another client has typed meanwhile.
    pub(crate) fn quit(&mut self) -> Flow {
        let mut partings = Vec::new();
        for index in 0..self.documents.len() {
            self.current = index;
            let Some(parting) = self.part(true)? else { return Ok(()) };
            partings.push(parting);
        }
        for index in (0..partings.len()).filter(|&index| partings[index] == Parting::Discard) {
            self.current = index;
            self.on_view("close_view", json!({}))?;
        }
        Err(if partings.contains(&Parting::Detach) { End::Detached } else { End::Quit })
    }

    pub(crate) fn detach(&mut self) -> Flow {
        self.on_view("file_info", json!({}))?;
        Err(if self.documents.iter().any(|document| document.is_dirty) { End::Detached } else { End::Quit })
    }
}
