//! The PATH that pages start on, and who edits it.

use std::io;
use std::path::{Path, PathBuf};

use ignore::{DirEntry, WalkBuilder};
use ropewalk_rpc::strays::text_of;

/// The picker is told of no more.
const MOST_FILES: usize = 50_000;

pub(crate) struct Project {
    /// Absolute.
    pub folder: PathBuf,
    pub file: Option<PathBuf>,
    /// The name that others see, and that its steps are kept under.
    pub author: String,
}

impl Project {
    pub(crate) fn at(path: &Path, author: String) -> io::Result<Self> {
        let failed = |cause: io::Error| io::Error::other(format!("cannot open {}: {cause}", path.display()));
        let whole = std::path::absolute(path).map_err(failed)?;
        match whole.parent().zip(whole.file_name()).filter(|_| !whole.is_dir()) {
            Some((folder, name)) => {
                let folder = folder.canonicalize().map_err(failed)?;
                Ok(Self { file: Some(folder.join(name)), folder, author })
            }
            None => Ok(Self { folder: whole.canonicalize().map_err(failed)?, file: None, author }),
        }
    }
}

/// Whether it is a folder that tools fill, and that would crowd out the user's own files.
fn is_clutter(entry: &DirEntry) -> bool {
    let name = entry.file_name().as_encoded_bytes();
    let is_known = name.starts_with(b".") || matches!(name, b"node_modules" | b"__pycache__");
    entry.file_type().is_some_and(|kind| kind.is_dir()) && (is_known || entry.path().join("CACHEDIR.TAG").exists())
}

/// The files under a folder, by their paths from there, and whether that is all of them. What git ignores is left out.
pub(crate) fn files_under(folder: &Path) -> (Vec<String>, bool) {
    let entries =
        WalkBuilder::new(folder).hidden(false).require_git(false).filter_entry(|entry| !is_clutter(entry)).build();
    let files = entries.flatten().filter(|entry| entry.path().is_file());
    let mut names = files.filter_map(|file| file.path().strip_prefix(folder).ok().map(text_of));
    let mut found: Vec<_> = names.by_ref().take(MOST_FILES).collect();
    found.sort();
    (found, names.next().is_none())
}
