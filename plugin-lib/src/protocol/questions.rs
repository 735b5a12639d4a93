//! What a user can ask a plugin about a place in the text, and the answers that the core can act on.

use std::ops::Range;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::ViewId;

/// A plugin is asked only the kinds that its manifest lists under `answers`.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Question {
    /// What could be typed here?
    Complete,
    /// Where is this defined?
    Definition,
    /// Which edits give this another name?
    Rename {
        /// That name.
        new_name: String,
    },
    /// Which edits lay the buffer out well?
    Format,
}

impl Question {
    /// Its name in a manifest, and as a command.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Complete => "complete",
            Self::Definition => "definition",
            Self::Rename { .. } => "rename",
            Self::Format => "format",
        }
    }
}

/// Each part names the text that it is about, so the core can move it over what has changed since, or drop it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Answer {
    /// For [`Question::Complete`].
    Completions {
        /// The revision that the offsets are in.
        rev: u64,
        /// An item takes the place of the text from here to the cursor.
        start: usize,
        /// The best first.
        items: Vec<Completion>,
    },
    /// For [`Question::Definition`]. The best is first.
    Locations(Vec<Location>),
    /// For [`Question::Rename`] and [`Question::Format`]. All are made, or none.
    Edits(Vec<Edits>),
}

/// One entry of a menu of completions. Any field but `text` may be empty.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Completion {
    /// What goes in.
    pub text: String,
    /// What the menu shows, if not `text`.
    pub label: String,
    /// A word such as `function`.
    pub kind: String,
    /// A type, say.
    pub detail: String,
    /// What else changes if it is chosen, in order: an import, say.
    pub changes: Vec<Splice>,
}

/// A range of bytes, and what takes its place.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Splice {
    /// Where it starts.
    pub start: usize,
    /// Where it ends.
    pub end: usize,
    /// The new text.
    #[serde(default)]
    pub text: String,
}

impl Splice {
    /// Puts `text` in the place of `range`.
    pub fn new(range: Range<usize>, text: impl Into<String>) -> Self {
        Self { start: range.start, end: range.end, text: text.into() }
    }
}

/// The text that offsets count in.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged, expecting = "expected `view_id` and `rev`, or `path` and `crc32`")]
#[non_exhaustive]
pub enum Source {
    /// One of the plugin's buffers.
    Buffer {
        /// Its [id](crate::Buffer::id).
        view_id: ViewId,
        /// A [revision](crate::Buffer::revision) of it.
        rev: u64,
    },
    /// Any other file, as the plugin read it.
    File {
        /// Absolute.
        path: PathBuf,
        /// The CRC-32 of its text in UTF-8, without a byte order mark. Edits to any other text are refused.
        crc32: u32,
    },
}

/// A place in a buffer or a file.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Location {
    /// Which.
    #[serde(flatten)]
    pub source: Source,
    /// From 0.
    pub line: usize,
    /// In bytes, from 0.
    pub column: usize,
}

impl Location {
    /// A line and a column of `source`.
    pub fn new(source: Source, line: usize, column: usize) -> Self {
        Self { source, line, column }
    }
}

/// The changes to one buffer or file.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Edits {
    /// Which.
    #[serde(flatten)]
    pub source: Source,
    /// In order and apart, each in the text before any is made.
    pub changes: Vec<Splice>,
}

impl Edits {
    /// These changes to `source`.
    pub fn new(source: Source, changes: Vec<Splice>) -> Self {
        Self { source, changes }
    }
}
