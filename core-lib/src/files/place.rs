//! Which file a path means, however it is spelled.

use std::fs::{self, Metadata};
use std::io::{self, ErrorKind};
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::{Path, PathBuf};

/// As many symbolic links in a row as Linux follows.
const MOST_LINKS: usize = 40;

#[derive(Debug, Clone)]
pub(crate) struct Place {
    /// As the client named it, made absolute. Its name chooses the language, and a save follows its links afresh.
    pub path: PathBuf,
    /// With every link followed.
    pub target: PathBuf,
    /// The device and the inode, if the file exists.
    inode: Option<(u64, u64)>,
}

impl Place {
    pub(crate) fn of(path: &Path) -> io::Result<Self> {
        let path = std::path::absolute(path)?;
        let inode = regular_file(&path)?.as_ref().map(inode);
        Ok(Self { target: follow_links(&path)?, path, inode })
    }

    /// Whether `self`, which was looked up earlier, is the same file as `fresh`.
    pub(crate) fn is(&self, fresh: &Self) -> bool {
        // An inode is used again once its file is deleted, so a match is checked against the disk.
        let still_there = || fs::metadata(&self.target).ok().as_ref().map(inode) == fresh.inode;
        self.target == fresh.target || self.inode.is_some() && self.inode == fresh.inode && still_there()
    }
}

fn inode(metadata: &Metadata) -> (u64, u64) {
    (metadata.dev(), metadata.ino())
}

/// `None` if nothing is there. Anything but a regular file is refused by name.
pub(super) fn regular_file(path: &Path) -> io::Result<Option<Metadata>> {
    match fs::metadata(path) {
        Ok(metadata) => check_regular(metadata).map(Some),
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        Err(error) => Err(error),
    }
}

pub(super) fn check_regular(metadata: Metadata) -> io::Result<Metadata> {
    let kind = match metadata.file_type() {
        kind if kind.is_file() => return Ok(metadata),
        kind if kind.is_dir() => "folder",
        kind if kind.is_fifo() => "pipe",
        kind if kind.is_socket() => "socket",
        _ => "device",
    };
    Err(io::Error::new(ErrorKind::InvalidInput, format!("it is a {kind}, not a file")))
}

/// Like `canonicalize`, for a path whose file, or whose link's target, may not exist yet.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    if path.as_os_str().as_encoded_bytes().ends_with(b"/") {
        return Err(io::Error::new(ErrorKind::InvalidInput, "it names a folder, not a file"));
    }
    let mut path = path.to_path_buf();
    for _ in 0..MOST_LINKS {
        match fs::read_link(&path) {
            Ok(target) => path = path.parent().unwrap_or(&path).join(target),
            Err(_) => break,
        }
    }
    let existing =
        path.ancestors().find_map(|known| Some((known.canonicalize().ok()?, path.strip_prefix(known).ok()?)));
    Ok(existing.map_or(path.clone(), |(real, rest)| real.components().chain(rest.components()).collect()))
}
