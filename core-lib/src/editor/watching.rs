//! Notices changes on disk.
//!
//! An event only says that something may have changed. The watches are then put right, and every file and every
//! client's settings are compared with what is known, so no order of events can be missed.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use notify::{EventKind, RecommendedWatcher, RecursiveMode, Watcher};
use tokio::sync::Notify;
use tokio::time::{sleep, timeout};

use super::{Core, off_thread};
use crate::config::{config_folder, read_user_files};

/// A writer is taken to have finished once it has been quiet this long, or after this many such waits.
const QUIET: Duration = Duration::from_millis(40);
const MOST_WAITS: usize = 12;
/// Where the system gives no watch, files are checked this often.
const POLL: Duration = Duration::from_secs(2);

#[derive(Default)]
pub(super) struct Watch(Arc<Notify>);

impl Watch {
    /// There are other files to watch, or one is worth another look.
    pub(super) fn refresh(&self) {
        self.0.notify_one();
    }
}

/// Folders are watched and not files, since a file that is replaced by a rename takes its watch with it.
struct Watches {
    watcher: Option<RecommendedWatcher>,
    folders: HashSet<PathBuf>,
    /// The files and all that lies above them.
    wanted: Arc<Mutex<HashSet<PathBuf>>>,
}

impl Watches {
    fn new(changed: Arc<Notify>) -> Self {
        let wanted = Arc::new(Mutex::new(HashSet::new()));
        let known = wanted.clone();
        let watcher = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
            let is_wanted = |path: &PathBuf| {
                path.extension().is_some_and(|end| end == "xiconfig")
                    || path.ends_with(".editorconfig")
                    || known.lock().is_ok_and(|known| known.contains(path))
            };
            let matters = |event: notify::Event| {
                event.need_rescan() || !matches!(event.kind, EventKind::Access(_)) && event.paths.iter().any(is_wanted)
            };
            if event.map_or(true, matters) {
                changed.notify_one();
            }
        });
        Self { watcher: watcher.ok(), folders: HashSet::new(), wanted }
    }

    /// Returns whether all are watched.
    fn cover(&mut self, mut files: Vec<PathBuf>) -> bool {
        let above: HashSet<_> =
            files.iter().flat_map(|file| file.ancestors()).map(|folder| folder.join(".editorconfig")).collect();
        files.extend(above.into_iter().filter(|file| file.exists()));
        // A link's target is watched too, and events name a folder as the system does.
        files.extend(files.iter().filter_map(|file| file.canonicalize().ok()).collect::<Vec<_>>());
        let nearest = |file: &Path| {
            let (folder, rest) =
                file.ancestors().skip(1).find_map(|up| Some((up.canonicalize().ok()?, file.strip_prefix(up).ok()?)))?;
            Some((folder.join(rest), folder))
        };
        let (files, folders): (Vec<_>, HashSet<_>) = files.iter().filter_map(|file| nearest(file)).unzip();
        if let Ok(mut wanted) = self.wanted.lock() {
            *wanted = files.iter().flat_map(|file| file.ancestors()).map(PathBuf::from).collect();
        }
        let Some(watcher) = &mut self.watcher else { return false };
        self.folders.difference(&folders).for_each(|folder| drop(watcher.unwatch(folder)));
        // One that was watched may have been removed and made again since.
        self.folders = folders
            .iter()
            .filter(|folder| watcher.watch(folder, RecursiveMode::NonRecursive).is_ok())
            .cloned()
            .collect();
        self.folders.len() == folders.len()
    }
}

impl Core {
    pub(super) async fn watch_files(self) {
        let (changed, mut watches, mut is_covered) = (self.0.watch.0.clone(), None, true);
        loop {
            tokio::select! { () = changed.notified() => {}, () = sleep(POLL), if !is_covered => {} }
            for _ in 0..MOST_WAITS {
                if timeout(QUIET, changed.notified()).await.is_err() {
                    break;
                }
            }
            let (files, changed) = (self.files_to_watch(), changed.clone());
            let cover = move || {
                let mut watches = watches.unwrap_or_else(|| Watches::new(changed));
                Ok((watches.cover(files), Some(watches)))
            };
            (is_covered, watches) = off_thread(cover).await.unwrap_or_default();
            self.check_settings().await;
            for buffer in self.buffer_ids() {
                self.check_file(buffer).await;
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
