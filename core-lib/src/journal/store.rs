//! The folder of journals.

use std::cmp::Reverse;
use std::fs::{self, File};
use std::io::{self, BufReader};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, SystemTime};

use tempfile::NamedTempFile;

use super::format;
use super::lease::{self, Lease};
use crate::error::{Error, Result};
use crate::files::place::{Place, name_and_store};
use crate::files::{Format, create_private_folder, encode_all};
use crate::text::Text;

/// Folders in the state folder.
const JOURNALS: &str = "journals";
const LEASES: &str = "leases";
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
pub struct Journals {
    state_folder: Option<PathBuf>,
    /// Taken when the first journal is written.
    lease: Arc<Mutex<Option<Lease>>>,
}

/// Unsaved work that no running process holds.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Abandoned {
    /// Names the journal.
    pub id: String,
    /// The file that it was for, with links followed. An unnamed buffer has none.
    pub file: Option<PathBuf>,
    /// Where a frontend keeps that file, if one has said.
    #[doc(hidden)]
    pub store: String,
    /// When it was last written.
    pub changed: SystemTime,
    /// Why it cannot be read, if its start cannot.
    pub fault: Option<String>,
    target: Option<PathBuf>,
    path: PathBuf,
}

impl Abandoned {
    /// The text that was last acknowledged.
    pub fn text(&self) -> Result<Text> {
        self.read().map(|(text, _)| text)
    }

    /// The same, as a save would have written it. For a journal of version 1 that is UTF-8.
    #[doc(hidden)]
    pub fn bytes(&self) -> Result<Vec<u8>> {
        let (text, format) = self.read()?;
        encode_all(&text, &format.unwrap_or_default()).map_err(Error::file("encode", &self.path))
    }

    pub(crate) fn read(&self) -> Result<(Text, Option<Format>)> {
        File::open(&self.path)
            .and_then(|file| format::read_text(&mut BufReader::new(file)))
            .map_err(Error::file("read", &self.path))
    }

    pub(crate) fn remove(&self) {
        let _ = fs::remove_file(&self.path);
    }

    /// Takes it off offer, under a name that is swept up as an unfinished journal is if this process dies.
    pub(crate) fn set_aside(&self, store: &Journals) -> io::Result<SetAside> {
        let path = self.path.with_file_name(format!("{}-{}.new", self.id, store.lease_name()?));
        fs::rename(&self.path, &path)?;
        Ok(SetAside { path, home: self.path.clone() })
    }
}

/// An abandoned journal that is not on offer while a buffer holds its text.
pub(crate) struct SetAside {
    path: PathBuf,
    home: PathBuf,
}

impl SetAside {
    pub(crate) fn put_back(self) {
        let _ = fs::rename(&self.path, self.home);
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
        Self { state_folder: state_folder(), lease: Arc::default() }
    }

    fn subfolder(&self, name: &str) -> io::Result<PathBuf> {
        let state =
            self.state_folder.as_ref().ok_or_else(|| io::Error::other("neither XDG_STATE_HOME nor HOME is set"));
        state.map(|folder| folder.join(name))
    }

    /// For messages.
    pub(crate) fn folder(&self) -> PathBuf {
        self.subfolder(JOURNALS).unwrap_or("the state folder".into())
    }

    fn lease_name(&self) -> io::Result<String> {
        let mut lease = self.lease.lock().unwrap_or_else(PoisonError::into_inner);
        let held = lease.take().filter(Lease::is_intact).map_or_else(|| Lease::take(&self.subfolder(LEASES)?), Ok)?;
        Ok(lease.insert(held).name.clone())
    }

    /// Puts all that it has written on offer. For the end of the process.
    pub(crate) fn abandon_own(&self) {
        self.lease.lock().unwrap_or_else(PoisonError::into_inner).take();
    }

    /// A file that only the user can read, and the name to give it once it is whole.
    pub(super) fn stage(&self, target: Option<&Path>) -> io::Result<(NamedTempFile, PathBuf)> {
        let (folder, suffix) = (self.subfolder(JOURNALS)?, format!("-{}.new", self.lease_name()?));
        create_private_folder(&folder)?;
        let staged =
            tempfile::Builder::new().prefix(&prefix(target)).rand_bytes(4).suffix(&suffix).tempfile_in(folder)?;
        let path = staged.path().with_extension("journal");
        Ok((staged, path))
    }

    /// Newest first. Those that have expired are removed on the way.
    pub fn abandoned(&self) -> Vec<Abandoned> {
        self.subfolder(LEASES).iter().for_each(|folder| lease::sweep(folder));
        self.starting_with("")
    }

    /// The newest for a file, or the one with that id.
    pub fn find(&self, file_or_id: &Path) -> Option<Abandoned> {
        let target = Place::of(file_or_id).map(|place| place.target).or_else(|_| std::path::absolute(file_or_id)).ok();
        let with_id = || {
            self.abandoned()
                .into_iter()
                .find(|journal| Path::new(&journal.id) == file_or_id || journal.file.as_deref() == Some(file_or_id))
        };
        target.and_then(|target| self.of_file(Some(&target)).into_iter().next()).or_else(with_id)
    }

    pub(crate) fn of_file(&self, target: Option<&Path>) -> Vec<Abandoned> {
        let mut found = self.starting_with(&prefix(target));
        found.retain(|journal| journal.fault.is_some() || journal.target.as_deref() == target);
        found
    }

    fn starting_with(&self, prefix: &str) -> Vec<Abandoned> {
        let leases = self.subfolder(LEASES).unwrap_or_default();
        let entries = self.subfolder(JOURNALS).and_then(fs::read_dir).into_iter().flatten().flatten();
        let named = entries.filter(|entry| entry.file_name().as_encoded_bytes().starts_with(prefix.as_bytes()));
        let files = named.filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_file()));
        let mut found: Vec<_> = files.filter_map(|entry| examine(entry.path(), &leases)).collect();
        found.sort_by_key(|journal| Reverse(journal.changed));
        found
    }
}

fn examine(path: PathBuf, leases: &Path) -> Option<Abandoned> {
    let is_staged = ["journal", "new"].iter().position(|known| path.extension().is_some_and(|end| end == *known))? == 1;
    if lease::is_held(leases, path.file_stem()?.to_str()?.rsplit('-').next()?) {
        return None;
    }
    let file = File::open(&path).ok()?;
    // A process that writes version 1 locks each of its journals.
    file.try_lock_shared().ok()?;
    let changed = file.metadata().and_then(|metadata| metadata.modified()).ok()?;
    let has_expired = changed.elapsed().is_ok_and(|age| age > if is_staged { STAGED_KEPT_FOR } else { KEPT_FOR });
    if has_expired {
        let _ = fs::remove_file(&path);
    }
    let (id, target) = (path.file_stem()?.to_string_lossy().into(), format::read_target(&mut BufReader::new(file)));
    let fault = target.as_ref().err().map(ToString::to_string);
    let target = target.unwrap_or_default();
    let (file, store) = target.as_deref().map(name_and_store).unzip();
    (!is_staged && !has_expired).then(|| Abandoned {
        id,
        file,
        store: store.unwrap_or_default(),
        changed,
        fault,
        target,
        path,
    })
}
