//! News whose wording depends on the frontend, since it says what the user can do.

use std::fmt;
use std::path::{Path, PathBuf};

use crate::text::Line;

/// So many files are named in a notice about several.
const MOST_NAMED: usize = 3;

/// It displays in the words of the core's own commands.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Notice {
    /// The file has changed under unsaved work, and clashes with it in so many places: none if it has not been merged.
    Conflict(PathBuf, usize),
    /// The file is gone from the disk.
    Removed(PathBuf),
    /// The file has changed, and this is why it cannot be read.
    Unreadable(PathBuf, String),
    /// Two or more of those three, which came about together.
    Several(Vec<Notice>),
    /// What one of those three said of the file no longer holds.
    Settled(PathBuf),
    /// A crash left unsaved work for the file.
    Recoverable(PathBuf),
    /// Another client has read the file again, and so dropped the unsaved work.
    Reloaded {
        /// The file.
        path: PathBuf,
        /// That client's name.
        by: String,
    },
    /// Nothing says which encoding the file is in, and it has been read in the one with this name.
    Guessed(PathBuf, &'static str),
    /// A program, or the disk, has changed open files.
    Changed {
        /// Its name.
        by: String,
        /// The files.
        paths: Vec<PathBuf>,
        /// How many lines its unreviewed hunks in them have.
        added: usize,
        /// And how many they had.
        removed: usize,
    },
    /// Another client would like a place to be looked at.
    Pointed {
        /// The file.
        path: PathBuf,
        /// The place.
        line: Line,
        /// That client's name.
        by: String,
        /// What it says of it, if anything.
        message: String,
    },
}

impl Notice {
    /// The file that it is about, or the first of them.
    pub fn path(&self) -> &Path {
        match self {
            Self::Several(all) => all.first().map_or(Path::new(""), Self::path),
            Self::Changed { paths, .. } => paths.first().map_or(Path::new(""), PathBuf::as_path),
            Self::Conflict(path, _)
            | Self::Pointed { path, .. }
            | Self::Removed(path)
            | Self::Unreadable(path, _)
            | Self::Settled(path)
            | Self::Recoverable(path)
            | Self::Reloaded { path, .. }
            | Self::Guessed(path, _) => path,
        }
    }

    /// The files whose [`Notice::Settled`] would together end it. There are none for most kinds.
    pub fn unsettled_paths(&self) -> Vec<&Path> {
        match self {
            Self::Several(all) => all.iter().map(Self::path).collect(),
            Self::Conflict(path, _) | Self::Removed(path) | Self::Unreadable(path, _) => vec![path],
            _ => Vec::new(),
        }
    }

    /// Whether it is worth an alert to a client that takes no notices. Some frontends stop the user for each alert.
    pub(crate) fn is_urgent(&self) -> bool {
        !matches!(self, Self::Settled(_) | Self::Guessed(..) | Self::Changed { .. })
    }
}

/// Such as `2 removed (a, b)`, for each kind that there is.
fn summary(all: &[Notice]) -> String {
    let part = |what: &str, is_meant: fn(&&Notice) -> bool| {
        let count = all.iter().filter(is_meant).count();
        let names = all.iter().filter(is_meant).take(MOST_NAMED).filter_map(|notice| notice.path().file_name());
        let names: Vec<_> = names.map(|name| name.to_string_lossy()).collect();
        (count > 0)
            .then(|| format!("{count} {what} ({}{})", names.join(", "), if count > MOST_NAMED { ", …" } else { "" }))
    };
    let parts = [
        part("changed under unsaved work", |notice| matches!(notice, Notice::Conflict(..))),
        part("removed", |notice| matches!(notice, Notice::Removed(_))),
        part("unreadable", |notice| matches!(notice, Notice::Unreadable(..))),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join("; ")
}

impl fmt::Display for Notice {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let file = self.path().display();
        match self {
            Self::Conflict(..) => {
                write!(out, "{file} has changed on disk, and there is unsaved work here; saving needs `force`")
            }
            Self::Removed(_) => write!(out, "{file} has been removed from the disk; saving writes it again"),
            Self::Unreadable(_, cause) => write!(out, "{file} has changed on disk, and cannot be read: {cause}"),
            Self::Several(all) => write!(out, "{} open files have changed on disk: {}", all.len(), summary(all)),
            Self::Settled(_) => write!(out, "{file} is as it was last read or saved"),
            Self::Recoverable(_) => write!(
                out,
                "{file} has unsaved work from before: `recover` brings it back, and `discard_recovery` drops it"
            ),
            Self::Reloaded { by, .. } => {
                write!(
                    out,
                    "{by} has reloaded {file}, which dropped its unsaved text; an undo by {by} brings that back"
                )
            }
            Self::Changed { by, paths, added, removed } => {
                let name = self.path().file_name().unwrap_or_default().display().to_string();
                let what = if paths.len() == 1 { name } else { format!("{} files", paths.len()) };
                write!(out, "{by} changed {what}: +{added} -{removed} lines")
            }
            Self::Pointed { line, by, message, .. } => {
                write!(
                    out,
                    "{by} points at {file}:{}{}{message}",
                    line.0 + 1,
                    if message.is_empty() { "" } else { ": " }
                )
            }
            Self::Guessed(_, encoding) => {
                write!(out, "the encoding of {file} is a guess, {encoding}; `reopen` takes another")
            }
        }
    }
}
