//! The folder of journals.

use std::cmp::Reverse;
use std::fs::{self, File};
use std::io::{self, BufReader};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use tempfile::NamedTempFile;

use super::format;
use crate::error::{Error, Result};
use crate::files::create_private_folder;
use crate::files::place::Place;
use crate::text::Text;

/// An abandoned journal is removed this long after its last change.
const KEPT_FOR: Duration = Duration::from_secs(30 * 24 * 60 * 60);
/// One that was never finished goes sooner.
const STAGED_KEPT_FOR: Duration = Duration::from_secs(60);

/// Ropewalk's folder under `$XDG_STATE_HOME`.
pub fn state_folder() -> Option<PathBuf> {
    crate::config::user_folder("XDG_STATE_HOME", ".local/state")
}

/// The user's journals. All of its methods block.
#[derive(Debug, Clone)]
pub struct Journals(Option<PathBuf>);

/// Unsaved work that no running process holds.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Abandoned {
    /// Names the journal.
    pub id: String,
    /// The file that it was for, with links followed. An unnamed buffer has none.
    pub file: Option<PathBuf>,
    /// When it was last written.
    pub changed: SystemTime,
    /// Why it cannot be read, if its start cannot.
    pub fault: Option<String>,
    path: PathBuf,
}

impl Abandoned {
    /// The text that was last acknowledged.
    pub fn text(&self) -> Result<Text> {
        File::open(&self.path)
            .and_then(|file| format::read_text(&mut BufReader::new(file)))
            .map_err(Error::file("read", &self.path))
    }

    pub(crate) fn remove(&self) {
        let _ = fs::remove_file(&self.path);
    }

    /// Takes it off offer, under a name that is swept up as an unfinished journal is if this process dies.
    pub(crate) fn set_aside(&self) -> io::Result<SetAside> {
        let (lock, path) = (File::open(&self.path)?, self.path.with_extension("new"));
        lock.try_lock()?;
        fs::rename(&self.path, &path)?;
        Ok(SetAside { _lock: lock, path })
    }
}

/// An abandoned journal that is not on offer while a buffer holds its text.
pub(crate) struct SetAside {
    _lock: File,
    path: PathBuf,
}

impl SetAside {
    pub(crate) fn put_back(self) {
        let _ = fs::rename(&self.path, self.path.with_extension("journal"));
    }

    pub(crate) fn remove(self) {
        let _ = fs::remove_file(&self.path);
    }
}

/// The names of the journals of one file start alike, so that opening a file reads no others.
fn prefix(target: Option<&Path>) -> String {
    format!("{:08x}-", crc32fast::hash(target.map_or(&[], |path| path.as_os_str().as_encoded_bytes())))
}

impl Journals {
    /// Those in the user's state folder.
    pub fn of_user() -> Self {
        Self(state_folder().map(|folder| folder.join("journals")))
    }

    pub(crate) fn folder(&self) -> &Path {
        self.0.as_deref().unwrap_or(Path::new("the state folder"))
    }

    /// A locked file that only the user can read, and the name to give it once it is whole.
    pub(super) fn stage(&self, target: Option<&Path>) -> io::Result<(NamedTempFile, PathBuf)> {
        let folder = self.0.as_ref().ok_or_else(|| io::Error::other("neither XDG_STATE_HOME nor HOME is set"))?;
        create_private_folder(folder)?;
        let staged =
            tempfile::Builder::new().prefix(&prefix(target)).rand_bytes(8).suffix(".new").tempfile_in(folder)?;
        staged.as_file().lock()?;
        let path = staged.path().with_extension("journal");
        Ok((staged, path))
    }

    /// Newest first. Those that have expired are removed on the way.
    pub fn abandoned(&self) -> Vec<Abandoned> {
        self.starting_with("")
    }

    /// The newest for a file, or the one with that id.
    pub fn find(&self, file_or_id: &Path) -> Option<Abandoned> {
        let target = Place::of(file_or_id).map(|place| place.target).or_else(|_| std::path::absolute(file_or_id)).ok();
        let with_id = || self.abandoned().into_iter().find(|journal| Path::new(&journal.id) == file_or_id);
        target.and_then(|target| self.of_file(Some(&target)).into_iter().next()).or_else(with_id)
    }

    pub(crate) fn of_file(&self, target: Option<&Path>) -> Vec<Abandoned> {
        let mut found = self.starting_with(&prefix(target));
        found.retain(|journal| journal.fault.is_some() || journal.file.as_deref() == target);
        found
    }

    fn starting_with(&self, prefix: &str) -> Vec<Abandoned> {
        let entries = self.0.iter().filter_map(|folder| fs::read_dir(folder).ok()).flatten().flatten();
        let named = entries.filter(|entry| entry.file_name().as_encoded_bytes().starts_with(prefix.as_bytes()));
        let files = named.filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_file()));
        let mut found: Vec<_> = files.filter_map(|entry| examine(entry.path())).collect();
        found.sort_by_key(|journal| Reverse(journal.changed));
        found
    }
}

fn examine(path: PathBuf) -> Option<Abandoned> {
    let is_staged = ["journal", "new"].iter().position(|known| path.extension().is_some_and(|end| end == *known))? == 1;
    let file = File::open(&path).ok()?;
    file.try_lock_shared().ok()?;
    let changed = file.metadata().and_then(|metadata| metadata.modified()).ok()?;
    let has_expired = changed.elapsed().is_ok_and(|age| age > if is_staged { STAGED_KEPT_FOR } else { KEPT_FOR });
    if has_expired {
        let _ = fs::remove_file(&path);
    }
    let (id, target) = (path.file_stem()?.to_string_lossy().into(), format::read_target(&mut BufReader::new(file)));
    let fault = target.as_ref().err().map(ToString::to_string);
    (!is_staged && !has_expired).then(|| Abandoned { id, file: target.unwrap_or_default(), changed, fault, path })
}
