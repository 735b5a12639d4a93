//! News whose wording depends on the frontend, since it says what the user can do.

use std::fmt;
use std::path::{Path, PathBuf};

/// It displays in the words of the core's own commands.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Notice {
    /// The file has changed under unsaved work.
    Conflict(PathBuf),
    /// The file is gone from the disk.
    Removed(PathBuf),
    /// The file has changed, and this is why it cannot be read.
    Unreadable(PathBuf, String),
    /// A crash left unsaved work for the file.
    Recoverable(PathBuf),
}

impl Notice {
    /// The file that it is about.
    pub fn path(&self) -> &Path {
        let (Self::Conflict(path) | Self::Removed(path) | Self::Unreadable(path, _) | Self::Recoverable(path)) = self;
        path
    }
}

impl fmt::Display for Notice {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{} has ", self.path().display())?;
        match self {
            Self::Conflict(_) => write!(out, "changed on disk, and there is unsaved work here; saving needs `force`"),
            Self::Removed(_) => write!(out, "been removed from the disk; saving writes it again"),
            Self::Unreadable(_, cause) => write!(out, "changed on disk, and cannot be read: {cause}"),
            Self::Recoverable(_) => {
                write!(out, "unsaved work from before: `recover` brings it back, and `discard_recovery` drops it")
            }
        }
    }
}
