//! What can go wrong.

use std::io;

use ropewalk_rpc::json::or_default;
use serde::Deserialize;

/// The result of anything in this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Its text is a sentence for the user, and may hold anything that a file or a peer supplied.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The connection failed, or the daemon's answer made no sense.
    #[error(transparent)]
    Connection(#[from] io::Error),
    /// The daemon refused a request.
    #[error("{}", .0.message)]
    Refused(Refusal),
    /// What was asked for cannot be done.
    #[error("{0}")]
    Invalid(String),
    /// An edit does not fit the text.
    #[error("{message}")]
    Misfit {
        /// Names the file and the edit.
        message: String,
        /// The numbered lines that are now where the edit seems to belong.
        excerpt: String,
    },
}

/// The error of a request.
#[derive(Debug, Deserialize)]
pub struct Refusal {
    /// In the daemon's words.
    pub message: String,
    /// `None` for a kind that is not listed, and for a client that has not asked for kinds.
    #[serde(rename = "data", default, deserialize_with = "or_default")]
    pub kind: Option<RefusalKind>,
}

/// The kinds of refusal that a caller acts on, or has words of its own for.
#[derive(Debug, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum RefusalKind {
    /// The file has changed in a way that could not be merged.
    Conflict,
    /// The buffer holds unsaved work.
    Unsaved {
        /// Whose it is.
        others: Vec<String>,
    },
    /// Stopping the daemon would leave unsaved work.
    UnsavedBuffers {
        /// Of the buffers.
        names: Vec<String>,
    },
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        match error {
            Error::Connection(cause) => cause,
            other => Self::other(other),
        }
    }
}

/// Returns an [`Error::Invalid`] with a formatted message.
macro_rules! invalid {
    ($($message:tt)*) => {
        return Err($crate::Error::Invalid(format!($($message)*)))
    };
}

pub(crate) use invalid;
