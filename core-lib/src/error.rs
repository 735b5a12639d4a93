//! Why something that a client asked for was not done.

use std::path::PathBuf;

use crate::files::Obstacle;
use crate::ids::ViewId;

/// A refusal or a failure. The buffer is as it was before.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The view does not exist, or belongs to another client.
    #[error("there is no view `{0}`")]
    NoSuchView(ViewId),
    /// An argument names nothing, or is out of its range.
    #[error("{0}")]
    Invalid(String),
    /// The work would pass a limit, which the message names.
    #[error("{0}")]
    Limit(String),
    /// The work is about a revision that is too far back.
    #[error("{0}")]
    Outdated(String),
    /// A save would overwrite what something else has written to the file.
    #[error("{} has changed on disk; save with `force` to overwrite that, or reopen it", .0.display())]
    Conflict(PathBuf),
    /// Reading the file again would replace unsaved changes.
    #[error("the buffer has unsaved changes{}; save them, or reopen with `force`", by(others))]
    #[non_exhaustive]
    Unsaved {
        /// The names of the other people who made some of them.
        others: Vec<String>,
    },
    /// The file has been written since a crash left unsaved work for it, so recovering that would undo the later changes.
    #[error("{} has been saved since this work was left; recover with `force` to replace its text", .0.display())]
    SavedSince(PathBuf),
    /// Stopping would leave unsaved work in the buffers with these names.
    #[error("there is unsaved work in {}; save it, or stop with `force`", .0.join(", "))]
    UnsavedBuffers(Vec<String>),
    /// The client gave up on a question, or asked a newer one.
    #[error("the request was cancelled")]
    Cancelled,
    /// A bug stopped the work. Unlike the others, this may leave a part of it done.
    #[error("an internal fault stopped the work: {0}")]
    Fault(String),
    /// A file could not be read or written.
    #[error("cannot {action} {}: {cause}", path.display())]
    #[non_exhaustive]
    File {
        /// What was being done, as a verb.
        action: &'static str,
        /// The file.
        path: PathBuf,
        /// What stood in the way.
        cause: std::io::Error,
    },
}

fn by(names: &[String]) -> String {
    if names.is_empty() { String::new() } else { format!(" by {}", names.join(", ")) }
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// What kept a file from being saved, if another save could get past that.
    #[doc(hidden)]
    pub fn obstacle(&self) -> Option<&Obstacle> {
        let Self::File { cause, .. } = self else { return None };
        cause.get_ref()?.downcast_ref()
    }

    pub(crate) fn file(action: &'static str, path: impl Into<PathBuf>) -> impl FnOnce(std::io::Error) -> Self {
        move |cause| Self::File { action, path: path.into(), cause }
    }

    pub(crate) fn from_panic(panic: &(dyn std::any::Any + Send)) -> Self {
        let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Self::Fault(format!("{:.200}", message.unwrap_or("a panic")))
    }

    /// `name` may be anything that a peer sent, so only its start is quoted.
    pub(crate) fn unknown(kind: &str, name: &str) -> Self {
        Self::Invalid(format!("there is no {kind} named `{name:.100}`"))
    }
}
