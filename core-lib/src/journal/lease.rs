//! Tells the journals of a running process from those that were abandoned, with one descriptor for any number of them.
//!
//! A process holds a lock on a file of its own, and ends the names of its journals with the name of that file. The system
//! lets go of the lock however the process ends.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::files::create_private_folder;

const NAME_LEN: usize = 8;
/// A file that is younger may be about to be locked.
const UNLOCKED_KEPT_FOR: Duration = Duration::from_secs(60);

#[derive(Debug)]
pub(super) struct Lease {
    _lock: File,
    path: PathBuf,
    pub name: String,
}

impl Lease {
    pub(super) fn take(folder: &Path) -> io::Result<Self> {
        create_private_folder(folder)?;
        let (file, path) = tempfile::Builder::new().prefix("").rand_bytes(NAME_LEN).tempfile_in(folder)?.keep()?;
        file.lock()?;
        let name = path.file_name().unwrap_or_default().to_string_lossy().into();
        Ok(Self { _lock: file, path, name })
    }

    /// False if its file has been removed, so that nobody else can see it.
    pub(super) fn is_intact(&self) -> bool {
        self.path.exists()
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
    }
}

/// Whether a running process holds the lease with this name.
pub(super) fn is_held(folder: &Path, name: &str) -> bool {
    File::open(folder.join(name)).is_ok_and(|file| matches!(file.try_lock_shared(), Err(fs::TryLockError::WouldBlock)))
}

/// Removes those that crashes have left.
pub(super) fn sweep(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let age = entry.metadata().and_then(|file| file.modified()).ok().and_then(|made| made.elapsed().ok());
        let is_file = entry.file_type().is_ok_and(|kind| kind.is_file());
        if is_file && age > Some(UNLOCKED_KEPT_FOR) && !is_held(folder, &entry.file_name().to_string_lossy()) {
            let _ = fs::remove_file(entry.path());
        }
    }
}
