//! The folder of history files: what may go into it, and for how long.

use std::fs::{self, Metadata};
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use sha1::{Digest, Sha1};

use super::HistoryFile;
use crate::config::Settings;
use crate::files::place::{Place, is_remote};
use crate::journal::state_folder;

/// A file that was never finished is removed after this long.
const STAGED_KEPT_FOR: Duration = Duration::from_secs(60 * 60);
/// Where `sudoedit`, `crontab` and their like put what they have edited. `$TMPDIR` counts too.
const TEMPORARY_FOLDERS: [&str; 5] = ["/tmp", "/var/tmp", "/usr/tmp", "/var/folders", "/run/user"];
/// Where `pass` puts a password, so that it never reaches a disk.
const SHARED_MEMORY: &str = "/dev/shm";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Limits {
    /// In bytes, for one history file and for all.
    pub file_size: u64,
    total_size: u64,
    age: Duration,
}

impl Limits {
    pub(crate) fn of(settings: &Settings) -> Self {
        Self {
            file_size: settings.history_file_size.min(settings.history_total_size),
            total_size: settings.history_total_size,
            age: Duration::from_secs(settings.history_days.saturating_mul(24 * 60 * 60)),
        }
    }

    pub(super) fn has_expired(&self, file: &Metadata) -> bool {
        is_older(file, self.age)
    }
}

fn is_older(file: &Metadata, age: Duration) -> bool {
    file.modified().is_ok_and(|changed| changed.elapsed().is_ok_and(|elapsed| elapsed > age))
}

/// The folders that decide whether a file is a temporary one, each as spelled and with its links followed.
#[derive(Debug, Clone)]
struct Folders {
    home: Vec<PathBuf>,
    temporary: Vec<PathBuf>,
}

impl Folders {
    fn of_user() -> Self {
        let spellings = |folder: PathBuf| [folder.canonicalize().ok(), Some(folder)].into_iter().flatten();
        let temporary = TEMPORARY_FOLDERS.iter().map(PathBuf::from).chain([std::env::temp_dir()]);
        let is_below_root = |folder: &PathBuf| folder.is_absolute() && folder.parent().is_some();
        Self {
            home: std::env::home_dir().into_iter().flat_map(spellings).filter(is_below_root).collect(),
            temporary: temporary.flat_map(spellings).filter(is_below_root).collect(),
        }
    }

    fn is_temporary(&self, path: &Path) -> bool {
        let is_in = |folders: &[PathBuf]| folders.iter().any(|folder| path.starts_with(folder));
        path.starts_with(SHARED_MEMORY) || is_in(&self.temporary) && !is_in(&self.home)
    }
}

/// A pattern without a slash is for a name, of the file or of a folder above it. Any other is for a whole path.
fn matches(pattern: &str, path: &Path) -> bool {
    let home = std::env::home_dir().unwrap_or_default();
    let pattern = match pattern.trim_end_matches('/') {
        pattern if let Some(rest) = pattern.strip_prefix("~/") => {
            format!("{}/{rest}", glob::Pattern::escape(home.to_string_lossy().trim_end_matches('/')))
        }
        pattern if pattern.starts_with('/') => pattern.into(),
        pattern => format!("**/{pattern}"),
    };
    let options = glob::MatchOptions { require_literal_separator: true, ..glob::MatchOptions::new() };
    // What cannot be read errs on the side of storing nothing.
    let Ok(pattern) = glob::Pattern::new(&pattern) else { return true };
    path.ancestors().any(|path| pattern.matches_with(&path.to_string_lossy(), options))
}

/// The user's stored histories.
#[derive(Debug, Clone)]
pub struct Histories {
    folder: PathBuf,
    folders: Folders,
}

impl Histories {
    /// Those in the user's state folder, if there is one.
    pub fn of_user() -> Option<Self> {
        Some(Self { folder: state_folder()?.join("history"), folders: Folders::of_user() })
    }

    /// Whether the history of a file may be stored, under these settings.
    pub(crate) fn allow(&self, place: &Place, settings: &Settings) -> bool {
        let is_excluded = |path: &PathBuf| {
            is_remote(path)
                || self.folders.is_temporary(path)
                || settings.history_exclude.iter().any(|pattern| matches(pattern, path))
        };
        settings.history && ![&place.path, &place.target].into_iter().any(is_excluded)
    }

    /// `target` has every link followed.
    pub(crate) fn file(&self, target: &Path) -> HistoryFile {
        let hash = Sha1::digest(target.as_os_str().as_encoded_bytes());
        HistoryFile::new(self.folder.join(format!("{hash:x}.history")), target)
    }

    /// Erases the stored history of a file, which need not exist. Returns whether there was any. It blocks.
    pub fn forget(&self, file: &Path) -> io::Result<bool> {
        self.file(&Place::of(file)?.target).remove()
    }

    /// Removes those that have expired, and then the oldest for as long as they are too large together. It blocks.
    pub(crate) fn sweep(&self, limits: &Limits) {
        let entries = fs::read_dir(&self.folder).into_iter().flatten().flatten();
        let mut files: Vec<_> = entries.filter_map(|entry| Some((entry.path(), entry.metadata().ok()?))).collect();
        files.sort_by_key(|(_, file)| std::cmp::Reverse(file.modified().ok()));
        let mut total = 0;
        for (path, file) in files {
            let is_spent = match path.extension().and_then(|end| end.to_str()) {
                Some("history") => {
                    total += file.len();
                    total > limits.total_size || limits.has_expired(&file)
                }
                Some("new") => is_older(&file, STAGED_KEPT_FOR),
                _ => false,
            };
            if is_spent {
                let _ = fs::remove_file(path);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_temporary_folder_counts_unless_the_home_is_there_too() {
        let folders =
            Folders { home: vec!["/tmp/home".into(), "/dev/shm/home".into()], temporary: vec!["/tmp".into()] };
        let rows = [("/tmp/a", true), ("/tmp/home/a", false), ("/tmp2/a", false), ("/dev/shm/home/a", true)];
        for (path, is_temporary) in rows {
            assert_eq!(folders.is_temporary(path.as_ref()), is_temporary, "{path}");
        }
    }

    #[test]
    fn a_pattern_names_a_file_or_a_folder_above_it() {
        let rows = [
            ("*.key", "/a/b.key", true),
            ("*.key", "/a/b.keys", false),
            (".env*", "/a/.env.local", true),
            ("secrets/", "/a/secrets/b/c", true),
            ("a/*.txt", "/z/a/b.txt", true),
            ("/a/*.txt", "/z/a/b.txt", false),
            ("/a/*.txt", "/a/b/c.txt", false),
            ("/a/**/*.txt", "/a/b/c.txt", true),
        ];
        for (pattern, path, expected) in rows {
            assert_eq!(matches(pattern, path.as_ref()), expected, "{pattern} on {path}");
        }
    }
}
