//! The files of a project, and how they differ from when they were last looked at.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::Metadata;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use ignore::{DirEntry, WalkBuilder};

/// The root of a stray file may be the home folder.
const MOST_ENTRIES: usize = 200_000;

/// With the protocol's numbers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Created = 1,
    Changed = 2,
    Deleted = 3,
}

pub(crate) type Changes = Vec<(PathBuf, Kind)>;

#[derive(PartialEq, Eq)]
struct Stamp {
    inode: u64,
    len: u64,
    written: SystemTime,
}

/// When it was last written or moved. Unlike the time of modification, no program can set this back.
pub(crate) fn last_written(file: &Metadata) -> SystemTime {
    let since_epoch = Duration::new(file.ctime().try_into().unwrap_or_default(), file.ctime_nsec() as u32);
    SystemTime::UNIX_EPOCH.checked_add(since_epoch).unwrap_or_else(SystemTime::now)
}

/// It leaves out what version control ignores, where builds and packages put far more files than a project has.
pub(super) struct Inventory {
    root: PathBuf,
    files: BTreeMap<PathBuf, Stamp>,
    folders: BTreeSet<PathBuf>,
}

impl Inventory {
    /// Also returns the files that were written after `since`, and so perhaps before it got to them.
    pub(super) fn new(root: PathBuf, since: SystemTime) -> (Self, Changes) {
        let mut inventory = Self { root, files: BTreeMap::new(), folders: BTreeSet::new() };
        let mut changes = inventory.scan_all(&mut |_| {});
        changes.retain(|(path, _)| inventory.files[path].written >= since);
        (inventory, changes)
    }

    /// Each folder is given to `on_folder` before the files in it are looked at.
    pub(super) fn scan_all(&mut self, on_folder: &mut dyn FnMut(&Path)) -> Changes {
        let old = std::mem::take(&mut self.files);
        self.folders.clear();
        let found = self.walk(&self.root.clone(), |_| true, MOST_ENTRIES, on_folder);
        self.replace(old, found)
    }

    /// The same for some files and folders alone.
    pub(super) fn scan(&mut self, paths: BTreeSet<PathBuf>, on_folder: &mut dyn FnMut(&Path)) -> Changes {
        if paths.contains(&self.root) {
            return self.scan_all(on_folder);
        }
        let mut old = BTreeMap::new();
        let mut by_parent = BTreeMap::<PathBuf, BTreeSet<PathBuf>>::new();
        for path in paths.iter().filter(|path| path.parent().is_some_and(|parent| self.folders.contains(parent))) {
            let below =
                self.files.range(path.clone()..).map(|(file, _)| file).take_while(|file| file.starts_with(path));
            let below: Vec<_> = below.cloned().collect();
            old.extend(below.iter().filter_map(|file| self.files.remove_entry(file)));
            by_parent.entry(path.parent().unwrap_or(path).into()).or_default().insert(path.clone());
        }
        // The rules for ignoring are not applied to where a walk starts, so each starts a level up.
        let mut found = BTreeMap::new();
        for (parent, wanted) in by_parent {
            let room = MOST_ENTRIES.saturating_sub(self.files.len() + found.len());
            let is_wanted = move |entry: &DirEntry| entry.depth() != 1 || wanted.contains(entry.path());
            found.extend(self.walk(&parent, is_wanted, room, on_folder));
        }
        self.replace(old, found)
    }

    fn replace(&mut self, mut old: BTreeMap<PathBuf, Stamp>, found: BTreeMap<PathBuf, Stamp>) -> Changes {
        let mut changes = Changes::new();
        for (path, stamp) in found {
            match old.remove(&path) {
                None => changes.push((path.clone(), Kind::Created)),
                Some(known) if known != stamp => changes.push((path.clone(), Kind::Changed)),
                Some(_) => {}
            }
            self.files.insert(path, stamp);
        }
        // One that is still there has come to be ignored, or lies beyond the limit.
        changes.extend(old.into_keys().filter(|path| !path.is_file()).map(|path| (path, Kind::Deleted)));
        changes
    }

    fn walk(
        &mut self,
        top: &Path,
        is_wanted: impl Fn(&DirEntry) -> bool + Send + Sync + 'static,
        most: usize,
        on_folder: &mut dyn FnMut(&Path),
    ) -> BTreeMap<PathBuf, Stamp> {
        let is_kept =
            move |entry: &DirEntry| is_wanted(entry) && entry.file_name() != ".git" && entry.file_name() != ".hg";
        let entries = WalkBuilder::new(top).hidden(false).ignore(false).filter_entry(is_kept).build();
        let mut files = BTreeMap::new();
        for entry in entries.flatten().take(most) {
            if entry.file_type().is_some_and(|kind| kind.is_dir()) {
                on_folder(entry.path());
                self.folders.insert(entry.into_path());
            } else if let Some(file) = entry.path().metadata().ok().filter(Metadata::is_file) {
                files.insert(
                    entry.into_path(),
                    Stamp { inode: file.ino(), len: file.len(), written: last_written(&file) },
                );
            }
        }
        files
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn a_part_and_the_whole_are_compared_with_what_was_there() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name: &str| folder.path().join(name);
        let write = |name: &str, text: &str| {
            fs::create_dir_all(path(name).parent().unwrap()).unwrap();
            fs::write(path(name), text).unwrap();
        };
        ["a/one", "a/b/two", "ab", "same"].iter().for_each(|name| write(name, ""));
        write(".gitignore", "built\n");
        write(".git/HEAD", "");
        let (mut inventory, _) = Inventory::new(folder.path().into(), SystemTime::now());

        fs::rename(path("a"), path("c")).unwrap();
        ["ab", "built/x", ".git/index"].iter().for_each(|name| write(name, "new"));
        let changes = inventory.scan(["a", "built", "built/x", ".git", ".git/index"].map(path).into(), &mut |_| {});
        assert_eq!(changes, [(path("a/b/two"), Kind::Deleted), (path("a/one"), Kind::Deleted)]);
        let expected = [(path("ab"), Kind::Changed), (path("c/b/two"), Kind::Created), (path("c/one"), Kind::Created)];
        assert_eq!(inventory.scan_all(&mut |_| {}), expected);
        assert_eq!(inventory.scan_all(&mut |_| {}), []);
    }
}
