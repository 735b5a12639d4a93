//! Writing a file so that a failure at any point leaves the old one whole.

use std::fs::{self, File, Metadata, Permissions};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::{Path, PathBuf};

use rustix::fs::{CWD, RenameFlags, renameat_with};
use tempfile::{NamedTempFile, PersistError};
use xattr::FileExt;

use super::Format;
use super::encode::encode;
use super::place::{is_read_only, regular_file};
use super::write_behind::WriteBehind;
use super::writers::has_writer;
use crate::text::Text;

/// The extended attribute in which Linux keeps who else may use a file.
const ACCESS_LIST: &str = "system.posix_acl_access";

/// How a file is saved.
#[derive(Debug, Clone, Copy, Default)]
pub struct SaveOptions {
    /// Overwrites what something else has written, and a read-only file of one's own.
    pub force: bool,
    /// Makes the file's folder, and those above it, if they are missing.
    pub make_folders: bool,
    /// Refuses to replace another file than the buffer's own.
    pub keep_existing: bool,
    /// Refuses if someone else has unsaved work in the buffer.
    pub only_own: bool,
}

/// Why a file was not saved, where a [`SaveOptions`] gets past that. It is the cause of an [`Error::File`](crate::Error).
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)]
pub enum Obstacle {
    #[error("the file is read-only")]
    ReadOnly,
    #[error("the folder {} does not exist", .0.display())]
    MissingFolder(PathBuf),
    #[error("a file of that name exists")]
    Exists,
}

impl From<Obstacle> for io::Error {
    fn from(obstacle: Obstacle) -> Self {
        let kind = match obstacle {
            Obstacle::ReadOnly => ErrorKind::PermissionDenied,
            Obstacle::MissingFolder(_) => ErrorKind::NotFound,
            Obstacle::Exists => ErrorKind::AlreadyExists,
        };
        Self::new(kind, obstacle)
    }
}

/// Says whether the file may still be replaced, that is, whether nothing else has changed it.
pub(crate) type Guard<'a> = Option<&'a dyn Fn() -> bool>;

/// Writes and syncs a new file beside `target`, which must not be a link, and renames it into place.
///
/// A rename would split hard links, and cannot keep an owner that we may not give files to. In those cases, in a folder
/// that we may not write to, and with `in_place`, the finished copy is written over the old file instead.
///
/// Returns the file as it was written, or `None`, with nothing done, if another program's write came first.
pub(crate) fn save(
    target: &Path,
    text: &Text,
    format: &Format,
    options: SaveOptions,
    in_place: bool,
    guard: Guard,
) -> io::Result<Option<Metadata>> {
    let (old, folder) = (regular_file(target)?, target.parent().unwrap_or(target));
    let protected = old.as_ref().filter(|old| is_read_only(target, old));
    let user = rustix::process::geteuid();
    if protected.is_some_and(|old| !user.is_root() && old.uid() != user.as_raw()) {
        return Err(io::Error::new(ErrorKind::PermissionDenied, "the file is read-only, and belongs to another user"));
    } else if protected.is_some() && !options.force {
        return Err(Obstacle::ReadOnly.into());
    } else if options.make_folders {
        fs::create_dir_all(folder)?;
    }
    let (staged, is_beside) = match stage(folder, if old.is_some() { 0o600 } else { 0o666 }) {
        Err(error) if error.kind() == ErrorKind::PermissionDenied && old.is_some() => {
            (stage(&std::env::temp_dir(), 0o600)?, false)
        }
        Err(error) if error.kind() == ErrorKind::NotFound => return Err(Obstacle::MissingFolder(folder.into()).into()),
        other => (other?, true),
    };
    encode(text, format, &mut WriteBehind::new(staged.as_file()))?;
    let can_rename = old
        .as_ref()
        .is_none_or(|old| !in_place && is_beside && old.nlink() == 1 && take_over(staged.as_file(), target, old));
    staged.as_file().sync_all()?;
    let written = staged.as_file().metadata()?;
    let last_seen = regular_file(target)?;
    if guard.is_some_and(|is_unchanged| !is_unchanged()) {
        return Ok(None);
    }
    let replaced = match last_seen {
        _ if !can_rename => Replaced::InPlace(staged),
        Some(old) if guard.is_some() => exchange(staged, target, &old)?,
        None if guard.is_some() => renamed(staged.persist_noclobber(target))?,
        _ => renamed(staged.persist(target))?,
    };
    match replaced {
        Replaced::Not => Ok(None),
        Replaced::InPlace(staged) => overwrite(open(target, protected)?, staged).map(Some),
        Replaced::Done => {
            // The save has happened, and some file systems cannot sync a folder.
            let _ = File::open(folder).and_then(|folder| folder.sync_all());
            Ok(Some(written))
        }
    }
}

enum Replaced {
    Done,
    /// Another program has written the file.
    Not,
    /// The old file must stay, and take the bytes of this one.
    InPlace(NamedTempFile),
}

fn renamed(outcome: Result<File, PersistError>) -> io::Result<Replaced> {
    match outcome {
        Ok(_) => Ok(Replaced::Done),
        Err(refused) if refused.error.kind() == ErrorKind::AlreadyExists => Ok(Replaced::Not),
        // The file is a mount point of its own, as one that is shared with a container is.
        Err(refused) if refused.error.kind() == ErrorKind::ResourceBusy => Ok(Replaced::InPlace(refused.file)),
        Err(refused) => Err(refused.error),
    }
}

/// A plain rename would drop a write that came a moment before it, or that is still to come through an open descriptor.
/// So the two files change places, and change back if the one that has come out is no longer `old`, or has a writer.
fn exchange(staged: NamedTempFile, target: &Path, old: &Metadata) -> io::Result<Replaced> {
    let swap = |path: &Path| renameat_with(CWD, path, CWD, target, RenameFlags::EXCHANGE);
    if swap(staged.path()).is_err() {
        return renamed(staged.persist(target));
    }
    let is_as_it_was = || fs::metadata(staged.path()).is_ok_and(|now| has_same_contents(&now, old));
    if is_as_it_was() && has_writer(staged.path()) != Some(true) && is_as_it_was() {
        return Ok(Replaced::Done);
    }
    let is_unchanged = is_as_it_was();
    swap(staged.path())?;
    Ok(if is_unchanged { Replaced::InPlace(staged) } else { Replaced::Not })
}

/// As far as can be told without reading. The time of the last change of any kind is of no use, since a rename sets it.
pub(crate) fn has_same_contents(one: &Metadata, other: &Metadata) -> bool {
    let stamp = |file: &Metadata| (file.ino(), file.len(), file.mtime(), file.mtime_nsec());
    stamp(one) == stamp(other)
}

/// A new file under a name that nothing else has.
fn stage(folder: &Path, mode: u32) -> io::Result<NamedTempFile> {
    let staged =
        tempfile::Builder::new().prefix(".ropewalk-").permissions(Permissions::from_mode(mode)).tempfile_in(folder);
    staged.map_err(|error| error.kind().into())
}

/// Gives `new` the owner, the mode and the extended attributes of the old file. Returns whether it gives
/// exactly the same rights.
fn take_over(new: &File, target: &Path, old: &Metadata) -> bool {
    let same_owner = new.metadata().is_ok_and(|new| (new.uid(), new.gid()) == (old.uid(), old.gid()));
    if !same_owner && fchown(new, Some(old.uid()), Some(old.gid())).is_err() {
        return false;
    }
    for name in xattr::list(target).into_iter().flatten() {
        if let Ok(Some(value)) = xattr::get(target, &name) {
            let _ = new.set_xattr(&name, &value);
        }
    }
    let list = xattr::get(target, ACCESS_LIST).ok().flatten();
    if list.is_none() {
        // A new file starts with its folder's default list.
        let _ = new.remove_xattr(ACCESS_LIST);
    }
    new.set_permissions(old.permissions()).is_ok() && new.get_xattr(ACCESS_LIST).ok().flatten() == list
}

/// Opens a file for writing. One that is `protected` gets a write bit for as long as that takes.
fn open(target: &Path, protected: Option<&Metadata>) -> io::Result<File> {
    let open = || File::options().write(true).open(target);
    let Some(mode) = protected.map(Metadata::mode) else { return open() };
    fs::set_permissions(target, Permissions::from_mode(mode | 0o200))?;
    let file = open();
    fs::set_permissions(target, Permissions::from_mode(mode)).and(file)
}

/// Copies `staged` into `file`. What lies past the old end goes first, so a full disk is met while the old bytes
/// are still untouched. If the rest then fails, `staged` is kept.
fn overwrite(mut file: File, mut staged: NamedTempFile) -> io::Result<Metadata> {
    let (old_len, new_len) = (file.metadata()?.len(), staged.as_file().metadata()?.len());
    let shared = old_len.min(new_len);
    let mut copy = |file: &mut File, start: u64, end: u64| {
        staged.seek(SeekFrom::Start(start))?;
        file.seek(SeekFrom::Start(start))?;
        io::copy(&mut staged.as_file().take(end - start), file)?;
        file.sync_all()
    };
    if let Err(error) = copy(&mut file, shared, new_len) {
        file.set_len(old_len)?;
        return Err(error);
    }
    let written = copy(&mut file, 0, shared).and_then(|()| file.set_len(new_len)).and_then(|()| file.metadata());
    written.and_then(|written| file.sync_all().map(|()| written)).map_err(|error| match staged.keep() {
        Ok((_, kept)) => io::Error::new(error.kind(), format!("{error}; the new text is in {}", kept.display())),
        Err(_) => error,
    })
}
