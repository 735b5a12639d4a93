//! Reading a buffer's file again, and whose unsaved work that drops.

use std::path::Path;
use std::rc::Rc;

use super::buffer::{Buffer, owners};
use super::{Client, Owner, off_thread};
use crate::change::Change;
use crate::error::{Error, Result};
use crate::files::place::Place;
use crate::files::{Encoding, Hints, load};
use crate::ids::{ClientId, ViewId};
use crate::notice::Notice;

/// A client that has changed a buffer.
pub(super) struct Contributor {
    id: ClientId,
    name: Rc<str>,
    /// The revision that its last change made.
    revision: u64,
}

impl Buffer {
    pub(super) fn note_contributor(&mut self, id: ClientId, name: &Rc<str>) {
        let saved = self.saved.revision;
        self.contributors.retain(|other| (other.id != id || other.name != *name) && other.revision > saved);
        self.contributors.push(Contributor { id, name: name.clone(), revision: self.revisions.current() });
    }

    /// The names of the others who have changed it since it was read or saved. A client that has left, and had the
    /// asker's name, was the same person.
    pub(super) fn others_with_unsaved_work(&self, asker: &Owner) -> Vec<String> {
        let is_here = |id| self.views.iter().any(|view| view.owner.id == id);
        let is_other = |it: &&Contributor| it.id != asker.id && (is_here(it.id) || it.name != *asker.name.borrow());
        let unsaved = self.contributors.iter().filter(|it| it.revision > self.saved.revision && !self.is_unedited());
        let mut names: Vec<_> = unsaved.filter(is_other).map(|it| it.name.to_string()).collect();
        names.sort();
        names.dedup();
        names
    }

    /// If it has unsaved work, tells the other clients that `reloader` is about to drop that.
    pub(super) fn announce_reload(&self, reloader: &Owner) {
        let Some(place) = self.place.as_ref().filter(|_| !self.is_unedited()) else { return };
        let notice = Notice::Reloaded { path: place.path.clone(), by: reloader.name.borrow().to_string() };
        owners(&self.views).filter(|owner| owner.id != reloader.id).for_each(|owner| owner.notify(notice.clone()));
    }
}

impl Client {
    /// Reads the view's file again, in the named encoding or a detected one, as a change that can be undone.
    /// Refused while there are unsaved changes, unless `force` is set. Then the other clients are told.
    pub async fn reopen(&self, view: ViewId, encoding: Option<&str>, force: bool) -> Result<()> {
        let hints =
            Hints { named: encoding.map(Encoding::named).transpose()?, ..self.general_settings().encoding_hints() };
        self.saves_done().await;
        self.loaded(view).await?;
        let (place, old, state, limit, declared) = self.with(view, |mut context| {
            let (limit, buffer) = (context.view().settings.max_file_size, context.buffer);
            (buffer.place.clone(), buffer.text.clone(), buffer.history.state(), limit, buffer.project.charset)
        })?;
        let path = place.ok_or_else(|| Error::Invalid("the buffer has no file to reopen".into()))?.path;
        let all_hints = Hints { declared, ..hints.clone() };
        let read = move |path: &Path| {
            let (place, (text, format)) = (Place::of(path)?, load::read(path, all_hints, limit)?);
            Ok((place, Change::between(&old, &text), format))
        };
        let (place, change, format) = off_thread(move || read(&path).map_err(Error::file("reopen", &path))).await?;
        self.with(view, |context| {
            let buffer = context.buffer;
            if buffer.history.state() != state {
                return Err(Error::Invalid("the buffer was edited while its file was being read".into()));
            } else if !force && !buffer.is_unedited() {
                return Err(Error::Unsaved { others: buffer.others_with_unsaved_work(&self.owner) });
            }
            buffer.announce_reload(&self.owner);
            (buffer.place, buffer.hints) = (Some(place), hints);
            buffer.reread(change, format, Some(self.owner.id));
            self.core.reconfigure(buffer);
            Ok(())
        })?
    }
}
