//! Starting and ending the editor.

use std::path::PathBuf;
use std::rc::Rc;

use ropewalk_plugin::protocol::Manifest;

use super::broker::Broker;
use super::history::HistoryStore;
use super::journaling::Journaling;
use super::{Core, Shared};
use crate::config::Condition;
use crate::error::{Error, Result};
use crate::history::Histories;
use crate::journal::Journals;

/// What an editor does besides editing. By default, nothing.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// Each is a plugin for every view, started as `PROGRAM plugin NAME`.
    pub bundled_plugins: Vec<String>,
    /// Those of them that exist only for some files, each with its commands and the test for such a file.
    #[doc(hidden)]
    pub narrow_plugins: Vec<(Manifest, Condition)>,
    /// The one of them that has nothing to do in plain text.
    #[doc(hidden)]
    pub highlighter: Option<String>,
    /// That program.
    pub program: PathBuf,
    /// Whether unsaved work is kept in the user's state folder.
    pub keeps_journals: bool,
    /// Whether history is stored there too, for the clients that [ask](crate::Client::keep_history).
    pub stores_history: bool,
    /// Whether changes to files and settings on disk are followed.
    pub watches_files: bool,
}

impl Core {
    /// Call it inside a [`tokio::task::LocalSet`], and end it with [`Core::finish`].
    pub fn new(options: &Options) -> Self {
        let broker = Broker::new(options);
        let journaling = Journaling::new(options.keeps_journals.then(Journals::of_user));
        let history = HistoryStore::new(options.stores_history.then(Histories::of_user).flatten());
        let core = Self(Rc::new(Shared { broker, journaling, history, ..Shared::default() }));
        if options.keeps_journals || options.stores_history {
            tokio::task::spawn_local(core.clone().keep_journals_synced());
        }
        if options.watches_files {
            tokio::task::spawn_local(core.clone().watch_files());
        }
        core
    }

    /// Makes [`Core::stopping`] return. Refused while any work is unsaved, unless `force` is set.
    pub fn stop(&self, force: bool) -> Result<()> {
        let editor = self.0.editor.borrow();
        let unsaved: Vec<_> =
            editor.buffers.values().filter(|buffer| !buffer.is_unedited()).map(|buffer| buffer.label()).collect();
        if !force && !unsaved.is_empty() {
            return Err(Error::UnsavedBuffers(unsaved));
        }
        self.0.is_stopping.set(true);
        self.announce_progress();
        Ok(())
    }

    /// Waits until a client has asked for the editor to end.
    pub async fn stopping(&self) {
        while !self.0.is_stopping.get() {
            self.progress().await;
        }
    }

    /// Ends the saves that are running, puts the journals and histories on the disk, and stops the plugins.
    pub async fn finish(&self) {
        while self.0.editor.borrow().buffers.values().any(|buffer| !buffer.saving.is_empty()) {
            self.progress().await;
        }
        tokio::join!(self.finish_journals(), self.finish_histories(), self.stop_plugins());
        self.0.journaling.store.iter().for_each(Journals::abandon_own);
    }
}
