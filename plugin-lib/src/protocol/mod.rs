//! The messages between the core and a plugin: xi 0.4's, with a few additions that xi's plugins never see or ignore.
//!
//! These types follow the wire, so they gain fields and variants as it does. A plugin that uses the SDK only reads them.

mod delta;
mod manifest;
mod questions;
mod view_id;

use std::ops::Range;
use std::path::PathBuf;

pub use delta::Delta;
pub use manifest::{Activation, Argument, ArgumentType, Choice, CommandCall, Manifest, PluginCommand};
pub use questions::{
    Answer, CodeAction, Completion, Edits, FileOperation, Location, Question, Signature, Snippet, Source, Splice,
    WorkspaceEdit,
};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
pub use view_id::ViewId;

/// A call from the core. `docs/plugin-protocol.md` describes each.
#[doc(hidden)]
#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ToPlugin {
    Ping([(); 0]),
    Initialize { plugin_id: u64, buffer_info: Vec<BufferInfo> },
    NewBuffer { buffer_info: Vec<BufferInfo> },
    Update(Update),
    DidSave { view_id: ViewId, path: PathBuf },
    DidClose { view_id: ViewId },
    ConfigChanged { view_id: ViewId, changes: Map<String, Value> },
    LanguageChanged { view_id: ViewId, new_lang: String, syntax_file: Option<PathBuf> },
    Visible { view_id: ViewId, ranges: Vec<Range<usize>> },
    GetHover { view_id: ViewId, request_id: u64, position: usize },
    CustomCommand { view_id: ViewId, method: String, params: Value },
    Ask { view_id: ViewId, position: usize, question: Question },
    Cancel { id: u64 },
    Shutdown {},
}

/// A call from a plugin. `docs/plugin-protocol.md` describes each.
#[doc(hidden)]
#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ToCore {
    GetData {
        view_id: ViewId,
        start: usize,
        unit: Unit,
        max_size: usize,
        rev: u64,
    },
    ReadFile {
        view_id: ViewId,
        path: PathBuf,
    },
    LineCount {
        view_id: ViewId,
    },
    GetSelections {
        view_id: ViewId,
        #[serde(default)]
        rev: Option<u64>,
    },
    Subscribe {
        view_id: ViewId,
        updates: bool,
        visible: bool,
    },
    AddScopes {
        view_id: ViewId,
        scopes: Vec<Vec<String>>,
    },
    UpdateSpans {
        view_id: ViewId,
        start: usize,
        len: usize,
        rev: u64,
        spans: Vec<ScopeSpan>,
    },
    UpdateAnnotations {
        view_id: ViewId,
        start: usize,
        len: usize,
        rev: u64,
        annotation_type: AnnotationType,
        spans: Vec<Annotation>,
    },
    Edit {
        view_id: ViewId,
        edit: Edit,
    },
    Alert {
        view_id: Option<ViewId>,
        msg: String,
    },
    AddStatusItem {
        view_id: ViewId,
        key: String,
        value: String,
        #[serde(default)]
        alignment: Option<String>,
    },
    UpdateStatusItem {
        view_id: ViewId,
        key: String,
        value: String,
    },
    RemoveStatusItem {
        view_id: ViewId,
        key: String,
    },
    ShowHover {
        view_id: ViewId,
        request_id: u64,
        result: Result<Hover, Value>,
    },
}

#[doc(hidden)]
#[derive(Debug, Serialize, Deserialize)]
pub struct BufferInfo {
    pub buffer_id: u64,
    /// Always one, since xi's plugins accept no more. It names the buffer for as long as the plugin has it.
    pub views: [ViewId; 1],
    pub rev: u64,
    pub buf_size: usize,
    pub nb_lines: usize,
    pub path: Option<PathBuf>,
    pub syntax: String,
    pub syntax_file: Option<PathBuf>,
    pub config: Map<String, Value>,
}

/// A change to a buffer.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Update {
    /// Names the buffer.
    pub view_id: ViewId,
    /// `None` if the change is too large or too old to send, so that anything may have changed.
    pub delta: Option<Delta>,
    /// The size of the text after it.
    pub new_len: usize,
    /// One more than the number of line feeds after it.
    pub new_line_count: usize,
    /// The revision that it leads to.
    pub rev: u64,
    /// The group that it will be undone with.
    pub undo_group: Option<u64>,
    /// `insert`, `newline`, `delete`, `indent`, `undo`, `redo` or `other`.
    pub edit_type: String,
    /// `core` for a user's change, else `plugin-` and the plugin's number.
    pub author: String,
    /// Nothing changed: the core wants an answer once the plugin has no work left.
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub sync: bool,
}

#[doc(hidden)]
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Unit {
    Utf8,
    Line,
}

/// A piece of a buffer's text.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Chunk {
    /// The text. It may be shorter than was asked for, and is empty only at the end of the buffer or if no
    /// bytes were asked for.
    pub chunk: String,
    /// Where it starts.
    pub offset: usize,
    /// The line that it starts in, from 0.
    pub first_line: usize,
    /// How far into that line it starts.
    pub first_line_offset: usize,
}

#[doc(hidden)]
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct ScopeSpan {
    pub start: usize,
    pub end: usize,
    pub scope_id: u32,
}

/// A range with something for frontends to show about it.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Annotation {
    /// Where it starts.
    pub start: usize,
    /// Where it ends.
    pub end: usize,
    /// Its payload.
    #[serde(default)]
    pub data: Value,
}

/// xi's documents give a name; its library wraps most names in an object.
#[doc(hidden)]
#[derive(Debug, Serialize, Deserialize)]
#[serde(untagged, expecting = "expected the name of a type of annotation")]
pub enum AnnotationType {
    Name(String),
    Wrapped {
        #[serde(rename = "Other")]
        name: String,
    },
}

#[doc(hidden)]
#[derive(Debug, Serialize, Deserialize)]
pub struct Edit {
    pub rev: u64,
    pub delta: Delta,
    #[serde(default)]
    pub priority: u64,
    #[serde(default)]
    pub after_cursor: bool,
    #[serde(default)]
    pub undo_group: Option<u64>,
}

#[doc(hidden)]
#[derive(Debug, Serialize, Deserialize)]
pub struct Hover {
    pub content: String,
}
