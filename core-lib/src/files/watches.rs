//! Asks the system to tell of changes to some files.

use std::collections::HashSet;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::SystemTime;

use notify::{Config, Event, EventKindMask, PathOp, RecommendedWatcher, Watcher};

/// Folders are watched and not files, since a file that is replaced by a rename takes its watch with it.
pub(crate) struct Watches {
    watcher: Option<RecommendedWatcher>,
    folders: HashSet<Folder>,
    /// The files and all that lies above them.
    wanted: Arc<Mutex<HashSet<PathBuf>>>,
}

/// A watch stays with the folder that it was set on, so another one at the same path needs its own.
#[derive(PartialEq, Eq, Hash)]
struct Folder {
    path: PathBuf,
    inode: (u64, u64),
    /// A folder that is removed and made again often gets the same inode.
    created: Option<SystemTime>,
}

impl Folder {
    fn at(path: PathBuf) -> Option<Self> {
        let found = path.metadata().ok()?;
        Some(Self { path, inode: (found.dev(), found.ino()), created: found.created().ok() })
    }
}

impl Watches {
    /// `changed` is called on another thread.
    pub(crate) fn new(changed: impl Fn() + Send + 'static) -> Self {
        let wanted = Arc::new(Mutex::new(HashSet::new()));
        let known = wanted.clone();
        let handle = move |event: notify::Result<Event>| {
            let is_wanted = |path: &PathBuf| {
                path.extension().is_some_and(|end| end == "xiconfig")
                    || path.ends_with(".editorconfig")
                    || known.lock().is_ok_and(|known| known.contains(path))
            };
            if event.map_or(true, |event| event.need_rescan() || event.paths.iter().any(is_wanted)) {
                changed();
            }
        };
        let watcher = RecommendedWatcher::new(handle, Config::default().with_event_kinds(EventKindMask::CORE));
        Self { watcher: watcher.ok(), folders: HashSet::new(), wanted }
    }

    /// Watches these files and the `.editorconfig` files above them, as far as the system lets it.
    pub(crate) fn cover(&mut self, mut files: Vec<PathBuf>) {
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
        self.move_to(folders.into_iter().filter_map(Folder::at).collect());
    }

    /// Only what differs is touched, and in one batch, since macOS starts its stream again for each.
    fn move_to(&mut self, mut folders: HashSet<Folder>) {
        let Some(watcher) = &mut self.watcher else { return };
        let gone = self.folders.difference(&folders).map(|folder| PathOp::unwatch(&folder.path));
        let fresh = folders.difference(&self.folders).map(|folder| PathOp::watch_non_recursive(&folder.path));
        let mut steps: Vec<_> = gone.chain(fresh).collect();
        while !steps.is_empty()
            && let Err(failure) = watcher.update_paths(steps)
        {
            if let Some(PathOp::Watch(path, _)) = failure.origin {
                folders.retain(|folder| folder.path != path);
            }
            steps = failure.remaining;
        }
        self.folders = folders;
    }
}
