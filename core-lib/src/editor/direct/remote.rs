//! Buffers whose file is on no disk of ours. A frontend fetches and stores its bytes.

use std::path::Path;

use super::missing;
use crate::change::Change;
use crate::editor::buffer::Buffer;
use crate::editor::{Client, off_thread};
use crate::error::{Error, Result};
use crate::files::place::Place;
use crate::files::{Encoding, Hints, decode_all, encode_all};
use crate::ids::{BufferId, ViewId};
use crate::text::Text;

#[doc(hidden)]
impl Client {
    /// Says where it keeps remote files. Clients that name different stores share none.
    pub fn set_store(&self, store: &str) {
        self.owner.store.replace(store.chars().filter(|c| c.is_ascii_alphanumeric() || *c == '-').take(64).collect());
    }

    fn remote_place(&self, name: &Path, exists: bool) -> Place {
        Place::remote(name, &self.owner.store.borrow(), exists)
    }

    /// Fails if the buffer is a file of this name in another store, whose text this client must not take for its own.
    fn check_store(&self, buffer: &Buffer, name: &Path) -> Result<()> {
        match buffer.place.as_ref().filter(|place| place.path == name && !place.is(&self.remote_place(name, false))) {
            Some(_) => Err(Error::Invalid(format!("this {} is kept in another browser", name.display()))),
            None => Ok(()),
        }
    }

    /// The buffer that has this remote file open.
    pub fn remote_buffer(&self, name: &Path) -> Option<BufferId> {
        self.core.0.editor.borrow().buffer_at(&self.remote_place(name, false))
    }

    /// Without `bytes`, the file is new.
    pub async fn open_remote(&self, name: &Path, bytes: Option<Vec<u8>>) -> Result<ViewId> {
        let place = self.remote_place(name, bytes.is_some());
        let hints = self.general_settings().encoding_hints();
        let (text, format) = off_thread(move || Ok(decode_all(&bytes.unwrap_or_default(), &hints))).await?;
        let id = self.remote_buffer(name).unwrap_or_else(|| {
            let make = |id| Buffer::new(id, Some(place), Default::default(), text, format);
            self.core.0.editor.borrow_mut().add_buffer(make, &self.owner).id
        });
        self.core.expect_changes();
        self.open_buffer(id)
    }

    /// Makes these the buffer's text, as a change that can be undone. `revision` is its last before they were asked for.
    pub async fn reopen_remote(
        &self,
        id: BufferId,
        revision: u64,
        bytes: Vec<u8>,
        encoding: Option<&str>,
    ) -> Result<()> {
        let hints =
            Hints { named: encoding.map(Encoding::named).transpose()?, ..self.general_settings().encoding_hints() };
        let old = self.core.with_buffer(id, |buffer| buffer.text.clone()).ok_or_else(|| missing(id))?;
        let compare = move || {
            let (text, format) = decode_all(&bytes, &hints);
            Ok((Change::between(&old, &text), format))
        };
        let (change, format) = off_thread(compare).await?;
        let reopened = self.core.with_buffer(id, |buffer| {
            if buffer.revisions.current() != revision {
                return Err(Error::Invalid("the buffer was edited while its file was being read".into()));
            }
            buffer.place.iter().try_for_each(|place| self.check_store(buffer, &place.path))?;
            buffer.announce_reload(&self.owner);
            buffer.reread(change, format, Some(self.owner.id));
            self.core.reconfigure(buffer);
            Ok(())
        });
        reopened.ok_or_else(|| missing(id))?
    }

    /// The text of a file with these bytes.
    pub async fn decode(&self, bytes: Vec<u8>) -> Result<Text> {
        let hints = self.general_settings().encoding_hints();
        off_thread(move || Ok(decode_all(&bytes, &hints).0)).await
    }

    /// The bytes that any text would be saved as, in the format of `like`.
    pub async fn encode(&self, name: &Path, text: Text, like: BufferId) -> Result<Vec<u8>> {
        let (name, format) = (name.to_owned(), self.core.with_buffer(like, |it| it.format.clone()).unwrap_or_default());
        off_thread(move || encode_all(&text, &format).map_err(Error::file("save", name))).await
    }

    /// The bytes to store, and what to call once they are. Until then the buffer has unsaved work.
    pub async fn save_remote(&self, id: BufferId, name: &Path) -> Result<(Vec<u8>, impl FnOnce() + use<>)> {
        self.core.check_free(&self.remote_place(name, false), id, "save")?;
        self.core.loaded(id).await;
        let saved = self.core.with_buffer(id, |buffer| {
            self.check_store(buffer, name)?;
            buffer.history.close_all_steps();
            buffer.is_loaded().map(|_| buffer.as_saved())
        });
        let saved = saved.ok_or_else(|| missing(id))??;
        let bytes = self.encode(name, saved.text.clone(), id).await?;
        let (core, owner, place) = (self.core.clone(), self.owner.clone(), self.remote_place(name, true));
        Ok((bytes, move || _ = core.with_buffer(id, |buffer| core.note_saved(buffer, saved, place, &owner))))
    }
}
