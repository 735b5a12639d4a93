//! The unsaved work that a crash left.

use serde_json::json;

use super::paths::shortened;
use crate::app::App;
use crate::dialogs::Entry;
use crate::end::Flow;
use crate::protocol::{Outcome, RecoverableWork, Refusal, RefusalKind};
use crate::wording::recovery_offer;

impl RecoverableWork {
    fn name(&self) -> String {
        self.path.as_deref().map_or("an unnamed buffer".into(), shortened)
    }
}

impl App {
    /// Newest first.
    fn recoverable(&mut self) -> Flow<Vec<RecoverableWork>> {
        Ok(self.try_call("list_recoverable", json!({}))?.unwrap_or_default())
    }

    pub(crate) fn mention_recoverable(&mut self) -> Flow {
        let what = match &self.recoverable()?[..] {
            [] => return Ok(()),
            [only] => only.name(),
            [newest, rest @ ..] => format!("{} and {} more", newest.name(), rest.len()),
        };
        self.alert(recovery_offer(&what));
        Ok(())
    }

    /// Takes the offer for this file. Without one, it lists all that there are.
    pub(crate) fn recover(&mut self) -> Flow {
        let mut journal = None;
        if !self.document().is_recoverable {
            let Some(work) = self.pick_work()? else { return Ok(()) };
            if let Err(refusal) = self.show_place_of(&work)? {
                self.alert(format!("{}. `ropewalk recover {}` prints the text.", refusal.message, work.journal));
                return Ok(());
            }
            journal = Some(work.journal);
        }
        let call = |force| json!({"method": "recover", "params": {"journal": journal, "force": force}});
        let mut outcome: Outcome = self.try_on_view("edit", call(false))?;
        if let Err(Refusal { kind: RefusalKind::SavedSince, .. }) = outcome {
            if self.choose("The file has been saved since that work was left.", &[("R", "replace its text")])?.is_none()
            {
                return Ok(());
            }
            outcome = self.try_on_view("edit", call(true))?;
        }
        self.document().is_recoverable = false;
        match outcome {
            Ok(()) => self.say("Recovered. Ctrl-S saves it, and Ctrl-Z takes it back."),
            Err(refusal) => self.show_refusal(refusal),
        }
        Ok(())
    }

    fn pick_work(&mut self) -> Flow<Option<RecoverableWork>> {
        let mut all = self.recoverable()?;
        if all.is_empty() {
            self.say("There is no unsaved work to recover.");
            return Ok(None);
        }
        let entries: Vec<_> = all.iter().map(|work| Entry::new(work.name(), &work.journal)).collect();
        Ok(self.pick("Recover:", &entries)?.map(|index| all.swap_remove(index)))
    }

    fn show_place_of(&mut self, work: &RecoverableWork) -> Flow<Outcome> {
        let is_blank = self.document().file.path.is_none() && !self.document().is_dirty;
        match &work.path {
            Some(path) => self.show_file(path),
            None if is_blank => Ok(Ok(())),
            None => self.open(None, None),
        }
    }

    pub(crate) fn discard_recovery(&mut self) -> Flow {
        self.document().is_recoverable = false;
        self.edit_and_wait("discard_recovery", json!({})).map(drop)
    }
}
