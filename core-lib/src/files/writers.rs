//! Whether another program has a file open for writing. Only Linux says so, and only of the user's own processes.

use std::collections::HashSet;
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, SystemTime};

use super::place::Place;

/// More than a step of the clock that files go by.
const CLOCK_MARGIN: Duration = Duration::from_millis(20);

/// When the last search began, and what it found. A checkout changes many files, and one search serves them all.
static LAST_SEARCH: Mutex<Option<(SystemTime, HashSet<PathBuf>)>> = Mutex::new(None);

/// `target` has no links in it. `None` where the system does not say.
pub(crate) fn has_writer(target: &Path) -> Option<bool> {
    let began = SystemTime::now();
    let open = files_open_for_writing()?;
    let is_open = open.contains(target);
    *LAST_SEARCH.lock().unwrap_or_else(PoisonError::into_inner) = Some((began, open));
    Some(is_open)
}

/// Whether the program that last changed a file may have more to write.
pub(crate) fn is_being_written(file: &Place) -> Option<bool> {
    let has_finished = |(began, open): &(SystemTime, HashSet<PathBuf>)| {
        !file.is_newer_than(*began - CLOCK_MARGIN) && !open.contains(&file.target)
    };
    let is_known = LAST_SEARCH.lock().unwrap_or_else(PoisonError::into_inner).as_ref().is_some_and(has_finished);
    if is_known { Some(false) } else { has_writer(&file.target) }
}

fn files_open_for_writing() -> Option<HashSet<PathBuf>> {
    let is_other_process = |entry: &fs::DirEntry| {
        entry.file_name().to_str().and_then(|name| name.parse::<u32>().ok()).is_some_and(|id| id != std::process::id())
    };
    let processes = fs::read_dir("/proc").ok()?.flatten().filter(is_other_process);
    let descriptors = processes.flat_map(|process| fs::read_dir(process.path().join("fd"))).flatten().flatten();
    // The link for a descriptor has the write bit if the descriptor can write.
    let writing = descriptors.filter(|link| link.metadata().is_ok_and(|it| it.permissions().mode() & 0o200 != 0));
    Some(writing.flat_map(|link| fs::read_link(link.path())).collect())
}
