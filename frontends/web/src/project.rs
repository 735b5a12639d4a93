//! The PATH that pages start on, and who edits it.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use ropewalk_rpc::strays::text_of;

use crate::VisitFiles;

/// `web_files` gives no more.
const MOST_FILES: usize = 50_000;

#[derive(Clone)]
pub(crate) struct Project {
    /// Absolute.
    pub folder: PathBuf,
    pub file: Option<PathBuf>,
    /// The name that others see, and that its steps are kept under.
    pub author: String,
    visit_files: VisitFiles,
}

impl Project {
    pub(crate) fn at(path: &Path, author: String, visit_files: VisitFiles) -> io::Result<Self> {
        let failed = |cause: io::Error| io::Error::other(format!("cannot open {}: {cause}", path.display()));
        let whole = std::path::absolute(path).map_err(failed)?;
        match whole.parent().zip(whole.file_name()).filter(|_| !whole.is_dir()) {
            Some((folder, name)) => {
                let folder = folder.canonicalize().map_err(failed)?;
                Ok(Self { file: Some(folder.join(name)), folder, author, visit_files })
            }
            None => Ok(Self { folder: whole.canonicalize().map_err(failed)?, file: None, author, visit_files }),
        }
    }

    /// The files under its folder, by their paths from there, and whether that is all of them.
    pub(crate) fn files(&self) -> (Vec<String>, bool) {
        let found = Mutex::new(Vec::new());
        (self.visit_files)(&self.folder, &|file| {
            let mut found = found.lock().unwrap_or_else(PoisonError::into_inner);
            found.extend(file.strip_prefix(&self.folder).map(text_of));
            found.len() <= MOST_FILES
        });
        let mut found = found.into_inner().unwrap_or_else(PoisonError::into_inner);
        let is_all = found.len() <= MOST_FILES;
        found.sort();
        found.truncate(MOST_FILES);
        (found, is_all)
    }
}
