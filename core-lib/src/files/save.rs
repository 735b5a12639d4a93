//! Writing a file so that a failure at any point leaves the old one whole.

use std::fs::{self, File, Metadata, Permissions};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;
use xattr::FileExt;

use super::Format;
use super::encode::encode;
use super::place::{is_read_only, regular_file};
use super::write_behind::WriteBehind;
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

/// Writes and syncs a new file beside `target`, which must not be a link, and renames it into place.
///
/// A rename would split hard links, and cannot keep an owner that we may not give files to. In those cases, in a folder
/// that we may not write to, and with `in_place`, the finished copy is written over the old file instead.
pub(crate) fn save(
    target: &Path,
    text: &Text,
    format: &Format,
    options: SaveOptions,
    in_place: bool,
) -> io::Result<()> {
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
    if !can_rename {
        return overwrite(open(target, protected)?, staged);
    }
    match staged.persist(target) {
        // The file is a mount point of its own, as one that is shared with a container is.
        Err(refused) if refused.error.kind() == ErrorKind::ResourceBusy => {
            return overwrite(open(target, protected)?, refused.file);
        }
        other => other?,
    };
    // The save has happened, and some file systems cannot sync a folder.
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
    Ok(())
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
fn overwrite(mut file: File, mut staged: NamedTempFile) -> io::Result<()> {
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
    copy(&mut file, 0, shared).and_then(|()| file.set_len(new_len)).and_then(|()| file.sync_all()).map_err(|error| {
        match staged.keep() {
            Ok((_, kept)) => io::Error::new(error.kind(), format!("{error}; the new text is in {}", kept.display())),
            Err(_) => error,
        }
    })
}
