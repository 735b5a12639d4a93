//! Notices changes on disk.
//!
//! An event only says that something may have changed. The watches are then put right, and every file and every
//! client's settings are compared with what is known, so no order of events can be missed.

use std::cell::Cell;
use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio::sync::Notify;
use tokio::time::{sleep, timeout};

use super::following::LOOK_AGAIN;
use super::{Core, off_thread};
use crate::config::{config_folder, read_user_files};
use crate::files::watches::Watches;

/// A writer is taken to have finished once it has been quiet this long, or after this many such waits.
const QUIET: Duration = Duration::from_millis(40);
const MOST_WAITS: usize = 12;
/// Notices wait until no file has changed for this long, but no longer than the other.
const SETTLED: Duration = Duration::from_millis(200);
const LONGEST_HOLD: Duration = Duration::from_secs(5);
/// Files are checked this often without an event. A watch that was granted may still report nothing: on a network's
/// file system, or when a folder further up is renamed.
const POLL: Duration = Duration::from_secs(2);

#[derive(Default)]
pub(super) struct Watch {
    changed: Arc<Notify>,
    is_impatient: Cell<bool>,
}

impl Watch {
    /// There are other files to watch, or one is worth another look.
    pub(super) fn refresh(&self) {
        self.changed.notify_one();
    }

    /// A file is worth another look in a moment, even if no event comes.
    pub(super) fn refresh_soon(&self) {
        self.is_impatient.set(true);
    }
}

impl Core {
    pub(super) async fn watch_files(self) {
        let (changed, mut watches) = (self.0.watch.changed.clone(), None);
        let mut held_since = None;
        loop {
            let has_buffers = !self.0.editor.borrow().buffers.is_empty();
            let pause = if self.0.watch.is_impatient.take() { LOOK_AGAIN } else { POLL };
            tokio::select! { () = changed.notified() => {}, () = sleep(pause), if has_buffers => {} }
            for _ in 0..MOST_WAITS {
                if timeout(QUIET, changed.notified()).await.is_err() {
                    break;
                }
            }
            let (files, changed) = (self.files_to_watch(), changed.clone());
            let cover = move || {
                let mut watches = watches.unwrap_or_else(|| Watches::new(move || changed.notify_one()));
                watches.cover(files);
                Ok(watches)
            };
            watches = off_thread(cover).await.ok();
            self.check_settings().await;
            for buffer in self.buffer_ids() {
                self.check_file(buffer).await;
            }
            // A checkout removes each file before it writes it, and may go on for longer than one round.
            let is_stirring = async || timeout(SETTLED, self.0.watch.changed.notified()).await.is_ok();
            if self.has_untold_changes()
                && held_since.get_or_insert_with(Instant::now).elapsed() < LONGEST_HOLD
                && is_stirring().await
            {
                self.0.watch.refresh();
            } else {
                held_since = None;
                self.tell_of_changes();
            }
        }
    }

    fn files_to_watch(&self) -> Vec<PathBuf> {
        let editor = self.0.editor.borrow();
        let places = editor.buffers.values().filter_map(|buffer| buffer.place.as_ref());
        let xi_folders = editor.clients.values().filter_map(|owner| owner.config.borrow().folders.clone()?.config);
        let settings = xi_folders
            .map(|folder| folder.join("preferences.xiconfig"))
            .chain(config_folder().map(|folder| folder.join("config.toml")));
        places.flat_map(|place| [place.path.clone(), place.target.clone()]).chain(settings).collect()
    }

    async fn check_settings(&self) {
        let owners: Vec<_> = self.0.editor.borrow().clients.values().cloned().collect();
        let mut read = HashMap::new();
        for owner in owners {
            let Some(folders) = owner.config.borrow().folders.clone() else { continue };
            if !read.contains_key(&folders.config) {
                let folder = folders.config.clone();
                let Ok((layer, faults)) = off_thread(move || Ok(read_user_files(folder.as_deref()))).await else {
                    continue;
                };
                read.insert(
                    folders.config.clone(),
                    (layer, faults.iter().map(ToString::to_string).collect::<Vec<_>>()),
                );
            }
            let (layer, faults) = &read[&folders.config];
            let is_same = (&owner.config.borrow().from_files, &owner.config.borrow().faults) == (layer, faults);
            if !is_same {
                let _ = self.read_settings(&owner, folders).await;
            }
        }
    }
}
