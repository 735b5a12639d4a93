//! Which file a path means, however it is spelled.

use std::fs::{self, Metadata};
use std::io::{self, ErrorKind};
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use ropewalk_rpc::strays::{path_of, text_of};

const REMOTE: &str = "vfs://";
/// As many symbolic links in a row as Linux follows.
const MOST_LINKS: usize = 40;
/// The times of files go up in steps of up to this many nanoseconds.
const CLOCK_STEP: i128 = 20_000_000;
/// A larger file takes longer than a step to write, and too long to read again on the off chance.
const LARGEST_RECHECKED: u64 = 4 << 20;

#[derive(Debug, Clone)]
pub(crate) struct Place {
    /// As the client named it, made absolute. Its name chooses the language, and a save follows its links afresh.
    pub path: PathBuf,
    /// With every link followed.
    pub target: PathBuf,
    /// It has no write bits, which counts even for root, or none for us.
    pub is_read_only: bool,
    /// The device and the inode, if the file exists.
    inode: Option<(u64, u64)>,
    /// Its size and when it last changed, in nanoseconds.
    stamp: Option<(u64, i128)>,
    /// It was looked up so soon after a change that another could have the same time.
    is_fresh: bool,
}

/// Whether it names a file that a frontend keeps, on no disk of ours.
#[doc(hidden)]
pub fn is_remote(path: &Path) -> bool {
    path.as_os_str().as_encoded_bytes().starts_with(REMOTE.as_bytes())
}

/// The name of the file with this [`Place::target`], and the store that keeps it. That is empty for one on a disk.
pub(crate) fn name_and_store(target: &Path) -> (PathBuf, String) {
    let text = text_of(target);
    match text.strip_prefix(REMOTE).and_then(|rest| rest.split_once('@')).filter(|(store, _)| !store.contains('/')) {
        Some((store, rest)) => (path_of(&format!("{REMOTE}{rest}")), store.into()),
        None => (target.into(), String::new()),
    }
}

impl Place {
    /// `store` tells it from a file of that name which another frontend keeps. No file of ours has inode 0.
    pub(crate) fn remote(name: &Path, store: &str, exists: bool) -> Self {
        let target = match text_of(name).strip_prefix(REMOTE).filter(|_| !store.is_empty()) {
            Some(rest) => path_of(&format!("{REMOTE}{store}@{rest}")),
            None => name.into(),
        };
        let inode = exists.then_some((0, 0));
        Self { path: name.into(), target, is_read_only: false, inode, stamp: None, is_fresh: false }
    }

    pub(crate) fn of(path: &Path) -> io::Result<Self> {
        if is_remote(path) {
            return Err(io::Error::new(ErrorKind::Unsupported, "only a page of `ropewalk web` keeps such files"));
        }
        let path = std::path::absolute(path)?;
        let found = regular_file(&path)?;
        let stamp = found
            .as_ref()
            .map(|file| (file.len(), i128::from(file.ctime()) * 1_000_000_000 + i128::from(file.ctime_nsec())));
        let now = nanoseconds(SystemTime::now());
        let is_fresh =
            stamp.is_some_and(|(size, changed)| size <= LARGEST_RECHECKED && (now - changed).abs() < CLOCK_STEP);
        let is_read_only = found.as_ref().is_some_and(|file| is_read_only(&path, file));
        Ok(Self { target: follow_links(&path)?, path, is_read_only, inode: found.as_ref().map(inode), stamp, is_fresh })
    }

    /// A folder or the like in the file's place means that it is gone. `None` if there is no telling.
    pub(crate) fn look_again(&self) -> Option<Self> {
        match Self::of(&self.path) {
            Err(error) if matches!(error.kind(), ErrorKind::InvalidInput | ErrorKind::NotADirectory) => {
                Some(Self { is_read_only: false, inode: None, stamp: None, is_fresh: false, ..self.clone() })
            }
            found => found.ok(),
        }
    }

    /// For a file that has not been read, so that there is nothing to compare it with again.
    pub(crate) fn settled(self) -> Self {
        Self { is_fresh: false, ..self }
    }

    /// For a file that may not hold what we take it to, so that the next check reads it.
    pub(crate) fn in_doubt(self) -> Self {
        Self { is_fresh: true, ..self }
    }

    /// Whether it is another file than `replaced`, and was made before that last changed.
    pub(crate) fn was_begun_before(&self, replaced: &Self) -> bool {
        let born = fs::metadata(&self.target).and_then(|file| file.created());
        self.inode != replaced.inode && born.is_ok_and(|born| replaced.is_newer_than(born))
    }

    /// Where a frontend keeps it. That is empty for a file on a disk.
    pub(crate) fn store(&self) -> String {
        name_and_store(&self.target).1
    }

    pub(crate) fn exists(&self) -> bool {
        self.inode.is_some()
    }

    pub(crate) fn is_newer_than(&self, time: SystemTime) -> bool {
        self.stamp.is_some_and(|(_, changed)| changed > nanoseconds(time))
    }

    /// Whether the file has the same size and time in both.
    pub(crate) fn looks_like(&self, other: &Self) -> bool {
        (self.inode, self.stamp) == (other.inode, other.stamp)
    }

    /// Whether it is sure, without reading the file, that nothing has written to it between `self` and `fresh`.
    pub(crate) fn is_untouched(&self, fresh: &Self) -> bool {
        self.looks_like(fresh) && !self.is_fresh
    }

    /// Whether `self`, which was looked up earlier, is the same file as `fresh`.
    pub(crate) fn is(&self, fresh: &Self) -> bool {
        // An inode is used again once its file is deleted, so a match is checked against the disk.
        let still_there = || fs::metadata(&self.target).ok().as_ref().map(inode) == fresh.inode;
        self.target == fresh.target || self.inode.is_some() && self.inode == fresh.inode && still_there()
    }
}

fn nanoseconds(time: SystemTime) -> i128 {
    time.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default().as_nanos() as i128
}

pub(super) fn is_read_only(path: &Path, file: &Metadata) -> bool {
    file.permissions().readonly() || rustix::fs::access(path, rustix::fs::Access::WRITE_OK).is_err()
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
