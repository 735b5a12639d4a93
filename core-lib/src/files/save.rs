//! Writing a file so that a failure at any point leaves the old one whole.

use std::fs::{File, Metadata, Permissions};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::Path;

use rustix::fs::Access;
use tempfile::NamedTempFile;
use xattr::FileExt;

use super::Format;
use super::encode::encode;
use super::place::regular_file;
use super::write_behind::WriteBehind;
use crate::text::Text;

/// Writes and syncs a new file beside `target`, which must not be a link, and renames it into place.
///
/// A rename would split hard links, and cannot keep an owner that we may not give files to. In those cases, and in a
/// folder that we may not write to, the finished copy is written over the old file instead.
pub(crate) fn save(target: &Path, text: &Text, format: &Format) -> io::Result<()> {
    let (old, folder) = (regular_file(target)?, target.parent().unwrap_or(target));
    let writable = || rustix::fs::access(target, Access::WRITE_OK).is_ok();
    if old.as_ref().is_some_and(|old| old.permissions().readonly() || !writable()) {
        return Err(io::Error::new(ErrorKind::PermissionDenied, "the file is read-only"));
    }
    let (staged, is_beside) = match stage(folder, if old.is_some() { 0o600 } else { 0o666 }) {
        Err(error) if error.kind() == ErrorKind::PermissionDenied && old.is_some() => {
            (stage(&std::env::temp_dir(), 0o600)?, false)
        }
        Err(error) if error.kind() == ErrorKind::NotFound => {
            return Err(io::Error::new(error.kind(), format!("the folder {} does not exist", folder.display())));
        }
        other => (other?, true),
    };
    encode(text, format, &mut WriteBehind::new(staged.as_file()))?;
    let can_rename =
        old.as_ref().is_none_or(|old| is_beside && old.nlink() == 1 && take_over(staged.as_file(), target, old));
    staged.as_file().sync_all()?;
    if !can_rename {
        return overwrite(target, staged);
    }
    match staged.persist(target) {
        // The file is a mount point of its own, as one that is shared with a container is.
        Err(refused) if refused.error.kind() == ErrorKind::ResourceBusy => return overwrite(target, refused.file),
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

/// Gives `new` the owner, the mode and the extended attributes of the old file. Returns whether it has the first two.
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
    new.set_permissions(old.permissions()).is_ok()
}

/// Copies `staged` into `target`. What lies past the old end goes first, so a full disk is met while the old bytes
/// are still untouched. If the rest then fails, `staged` is kept.
fn overwrite(target: &Path, mut staged: NamedTempFile) -> io::Result<()> {
    let mut file = File::options().write(true).open(target)?;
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
