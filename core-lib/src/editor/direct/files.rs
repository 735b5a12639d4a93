//! What vi does with files besides opening and saving them.

use std::path::Path;
use std::sync::Arc;

use super::missing;
use crate::config::EditorConfig;
use crate::editor::{Client, Core, off_thread};
use crate::error::{Error, Result};
use crate::files::place::Place;
use crate::files::{SaveOptions, load, save};
use crate::history::State;
use crate::ids::BufferId;
use crate::text::Text;

#[doc(hidden)]
impl Core {
    /// Says whether the buffer has unsaved work, whatever its history says.
    pub fn set_edited(&self, buffer: BufferId, is_edited: bool) {
        self.with_buffer(buffer, |buffer| {
            buffer.history.close_all_steps();
            buffer.saved.state = if is_edited { State::NONE } else { buffer.history.state() };
            buffer.saved.format = buffer.format.clone();
            buffer.touch_views();
        });
    }

    /// A scratch buffer has no journal or stored history, and keeps nobody from stopping.
    pub fn set_scratch(&self, buffer: BufferId, is_scratch: bool) {
        self.with_buffer(buffer, |buffer| {
            buffer.is_scratch = is_scratch;
            self.choose_history_file(buffer);
        });
    }

    /// Makes the ends of its new lines these, for every client.
    pub fn set_line_ending(&self, buffer: BufferId, ending: &str) {
        self.with_buffer(buffer, |buffer| {
            buffer.detected.set_line_ending(ending);
            self.reconfigure(buffer);
        });
    }
}

#[doc(hidden)]
impl Client {
    /// Gives a buffer another file, which is neither read nor written.
    pub async fn rename(&self, id: BufferId, path: &Path) -> Result<()> {
        let path = self.resolve(path);
        let look = move || Ok((Place::of(&path).map_err(Error::file("use", &path))?, EditorConfig::of(&path)));
        let (place, project) = off_thread(look).await?;
        self.core.check_free(&place, id, "use")?;
        self.core.0.watch.refresh();
        let renamed = self.core.with_buffer(id, |buffer| {
            buffer.settle();
            (buffer.place, buffer.project) = (Some(place.settled()), project);
            buffer.detect_language(&self.owner);
            self.core.reconfigure(buffer);
            buffer.touch_views();
        });
        renamed.ok_or_else(|| missing(id))
    }

    /// Decoded as a buffer would be.
    pub async fn read_file(&self, path: &Path) -> Result<Text> {
        let (path, settings) = (self.resolve(path), self.general_settings());
        let read = move || {
            load::read(&path, settings.encoding_hints(), settings.max_file_size).map_err(Error::file("read", path))
        };
        off_thread(read).await.map(|(text, _)| text)
    }

    /// The other people who have unsaved changes in a buffer.
    pub fn others_with_unsaved_work(&self, buffer: BufferId) -> Vec<String> {
        let editor = self.core.0.editor.borrow();
        editor.buffers.get(&buffer).map_or_else(Vec::new, |buffer| buffer.others_with_unsaved_work(&self.owner))
    }

    /// Tells the other clients that it is about to drop a buffer's unsaved work by a change of its own.
    pub fn announce_reload(&self, buffer: BufferId) {
        self.core.with_buffer(buffer, |buffer| buffer.announce_reload(&self.owner));
    }

    /// Saves any text as a buffer would be, in the format of `like`.
    pub async fn write_file(&self, path: &Path, text: Text, like: BufferId, options: SaveOptions) -> Result<()> {
        let (path, format): (_, Arc<_>) =
            (self.resolve(path), self.core.with_buffer(like, |buffer| buffer.format.clone()).unwrap_or_default());
        let in_place = self.core.with_settings(like, |settings, _| settings.save_in_place).unwrap_or(false);
        off_thread(move || {
            Place::of(&path)
                .and_then(|place| save::save(&place.target, &text, &format, options, in_place, None).map(drop))
                .map_err(Error::file("save", path))
        })
        .await
    }
}
