//! Closing a file, quitting and detaching.

use serde_json::json;

use crate::app::App;
use crate::end::{End, Flow};

/// What the user wants done with a buffer that they are leaving.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Parting {
    Saved,
    Discard,
    Detach,
}

impl App {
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
        let may_close = !self.other_views()?.is_empty() || self.part(false)?.is_some();
        if may_close && self.on_view("close_view", json!({}))? {
            self.forget_document();
        }
        Ok(())
    }

    /// Nothing is discarded until every question has been answered. The other views end with the connection, which
    /// keeps whatever another client has typed meanwhile.
    pub(crate) fn quit(&mut self) -> Flow {
        let mut partings = Vec::new();
        for index in 0..self.documents.len() {
            self.current = index;
            // A buffer that is in several splits is asked about once.
            let answered = self.other_views()?.into_iter().find_map(|other| partings.get(other).copied());
            let Some(parting) = (if answered.is_some() { answered } else { self.part(true)? }) else { return Ok(()) };
            partings.push(parting);
        }
        for index in (0..partings.len()).filter(|&index| partings[index] == Parting::Discard) {
            self.current = index;
            self.on_view("close_view", json!({}))?;
        }
        Err(if partings.contains(&Parting::Detach) { End::Detached } else { End::Quit(0) })
    }

    pub(crate) fn detach(&mut self) -> Flow {
        self.on_view("file_info", json!({}))?;
        Err(if self.documents.iter().any(|document| document.is_dirty) { End::Detached } else { End::Quit(0) })
    }
}
