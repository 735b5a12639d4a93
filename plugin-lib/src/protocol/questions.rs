//! What a user can ask a plugin about a place in the text, and the answers that the core can act on.

use std::ops::Range;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::ViewId;

/// A plugin is asked only the kinds that its manifest lists under `answers`, and about the ids that it gave out.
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
    /// Where is this used?
    References,
    /// Where is the type of this defined?
    TypeDefinition,
    /// Where is this implemented?
    Implementation,
    /// What does the buffer define?
    Symbols,
    /// What does the project define?
    WorkspaceSymbols {
        /// A part of the name.
        query: String,
    },
    /// Where are the errors and warnings in the project's files that are not open?
    UnopenedDiagnostics,
    /// A character that is no part of a word was just typed. If it is one that calls for a menu, what could follow?
    TriggerCompletion,
    /// What else must change if this completion is chosen?
    ResolveCompletion {
        /// Its [`Completion::id`].
        id: u64,
    },
    /// What does the call that this is in take?
    Signature {
        /// The user did not ask, so there is an answer only just after a character such as `(`.
        #[serde(default)]
        automatic: bool,
    },
    /// What could be fixed or rearranged here?
    CodeActions {
        /// How many bytes are selected from here on.
        len: usize,
    },
    /// Which edits carry out this action?
    ApplyCodeAction {
        /// Its [`CodeAction::id`].
        id: u64,
    },
    /// Which edits follow the last ones?
    Proceed {
        /// Their [`WorkspaceEdit::next`].
        id: u64,
        /// Whether they were made. If not, the answer is ignored.
        applied: bool,
    },
}

impl Question {
    /// Its name in a manifest, and as a command.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Complete => "complete",
            Self::Definition => "definition",
            Self::Rename { .. } => "rename",
            Self::Format => "format",
            Self::References => "references",
            Self::TypeDefinition => "type_definition",
            Self::Implementation => "implementation",
            Self::Symbols => "symbols",
            Self::WorkspaceSymbols { .. } => "workspace_symbols",
            Self::UnopenedDiagnostics => "unopened_diagnostics",
            Self::TriggerCompletion => "trigger_completion",
            Self::ResolveCompletion { .. } => "resolve_completion",
            Self::Signature { .. } => "signature",
            Self::CodeActions { .. } => "code_actions",
            Self::ApplyCodeAction { .. } => "apply_code_action",
            Self::Proceed { .. } => "proceed",
        }
    }
}

/// Each part names the text that it is about, so the core can move it over what has changed since, or drop it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Answer {
    /// For [`Question::Complete`] and [`Question::TriggerCompletion`].
    Completions {
        /// The revision that the offsets are in.
        rev: u64,
        /// An item takes the place of the text from here to the cursor.
        start: usize,
        /// The best first.
        items: Vec<Completion>,
    },
    /// For [`Question::Definition`] and the others that ask where. The best is first.
    Locations(Vec<Location>),
    /// For the questions that ask for edits, and for [`Question::ResolveCompletion`]. All are made, or none.
    Edits(Vec<Edits>),
    /// For the questions that ask for edits, where there is more to do than to change text.
    WorkspaceEdit(WorkspaceEdit),
    /// For [`Question::CodeActions`]. The best is first.
    CodeActions(Vec<CodeAction>),
    /// For [`Question::Signature`].
    Signature(Option<Signature>),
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
    /// What the core puts in instead of `text`, which is then for clients that insert it themselves.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub snippet: Option<Snippet>,
    /// There if the plugin wants [`Question::ResolveCompletion`] once it is chosen.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id: Option<u64>,
}

/// A text with places to fill in.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Snippet {
    /// The core indents its later lines as the first is. A tab stands for one level of indentation.
    pub text: String,
    /// In the order that Tab visits them; the cursor ends at the last. Each has the start and the end, in bytes of
    /// `text`, of all the ranges that are typed over together.
    pub stops: Vec<Vec<[usize; 2]>>,
}

/// How a function is called.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Signature {
    /// Its name and parameters.
    pub label: String,
    /// The start and the end, in bytes of `label`, of the parameter that the cursor is at.
    pub active: Option<[usize; 2]>,
    /// Plain text, which may be empty.
    pub documentation: String,
}

/// A fix or a refactoring that is on offer.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CodeAction {
    /// What the plugin knows it by.
    pub id: u64,
    /// What the user sees.
    pub title: String,
}

impl CodeAction {
    /// The action with this id and title.
    pub fn new(id: u64, title: impl Into<String>) -> Self {
        Self { id, title: title.into() }
    }
}

/// Changes to text and to files. All are made, or none.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct WorkspaceEdit {
    /// They name each file as it is called before any is moved. One that is to be created is empty.
    pub edits: Vec<Edits>,
    /// In order.
    pub files: Vec<FileOperation>,
    /// There if the plugin wants [`Question::Proceed`] afterwards.
    pub next: Option<u64>,
}

/// Something to do on the disk. Paths are absolute, and nothing is ever overwritten.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
#[non_exhaustive]
pub enum FileOperation {
    /// Makes an empty file.
    Create {
        /// Where.
        path: PathBuf,
    },
    /// Moves a file or a folder. Its buffers go with it.
    Rename {
        /// From where.
        path: PathBuf,
        /// To where.
        to: PathBuf,
    },
    /// Deletes a file or a folder, unless there is unsaved work for it.
    Delete {
        /// Which.
        path: PathBuf,
        /// A folder need not be empty.
        #[serde(default)]
        recursive: bool,
    },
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
    /// What is there: a symbol's name and kind, say.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub label: Option<String>,
}

impl Location {
    /// A line and a column of `source`.
    pub fn new(source: Source, line: usize, column: usize) -> Self {
        Self { source, line, column, label: None }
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
