//! LF and CRLF.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum LineEnding {
    #[default]
    #[serde(rename = "\n")]
    Lf,
    #[serde(rename = "\r\n")]
    CrLf,
}

impl LineEnding {
    pub(crate) fn as_str(self) -> &'static str {
        match self {
            Self::Lf => "\n",
            Self::CrLf => "\r\n",
        }
    }

    /// The commoner one in `sample`, or the first on a tie. `None` if it is all one line.
    pub(crate) fn of(sample: &str) -> Option<Self> {
        let bytes = sample.as_bytes();
        let mut votes = memchr::memchr_iter(b'\n', bytes).map(|at| if bytes[..at].ends_with(b"\r") { 2 } else { -2 });
        let first: isize = votes.next()?;
        Some(if first + first / 2 + votes.sum::<isize>() > 0 { Self::CrLf } else { Self::Lf })
    }

    /// Gives each bare LF in `text` this ending. A CRLF stays as it is.
    pub(crate) fn complete(self, text: &str) -> Cow<'_, str> {
        if self == Self::CrLf { self.convert(text) } else { text.into() }
    }

    /// Gives every line of `text` this ending.
    pub(crate) fn convert(self, text: &str) -> Cow<'_, str> {
        match self {
            Self::Lf if text.contains("\r\n") => text.replace("\r\n", "\n").into(),
            Self::CrLf if text.contains('\n') => text.replace("\r\n", "\n").replace('\n', "\r\n").into(),
            _ => text.into(),
        }
    }
}
