//! The results of requests, and their errors.

use ropewalk_plugin::ViewId;
use ropewalk_plugin::protocol::{Completion, Signature};
use ropewalk_rpc::json::or_default;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

pub(crate) type Outcome<T = ()> = Result<T, Refusal>;

/// Only whoever made a request knows the type of its result. One of another type counts as a refusal.
pub(crate) fn decode<T: DeserializeOwned>(response: Result<Value, Value>) -> Outcome<T> {
    let malformed =
        |cause| Refusal { message: format!("The daemon's answer cannot be read: {cause}"), kind: RefusalKind::Other };
    match response {
        Ok(result) => serde_json::from_value(result).map_err(malformed),
        Err(error) => Err(serde_json::from_value(error).unwrap_or_else(malformed)),
    }
}

#[derive(Deserialize)]
pub(crate) struct Refusal {
    pub message: String,
    #[serde(rename = "data", default, deserialize_with = "or_default")]
    pub kind: RefusalKind,
}

/// The refusals that the editor acts on, or has words of its own for.
#[derive(Default, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub(crate) enum RefusalKind {
    Conflict,
    ReadOnly,
    MissingFolder {
        path: String,
    },
    Unsaved {
        #[serde(default)]
        others: Vec<String>,
    },
    SavedSince,
    #[default]
    Other,
}

#[derive(Debug, Default, Deserialize)]
pub(crate) struct FileInfo {
    pub path: Option<String>,
    pub encoding: String,
    #[serde(default)]
    pub guessed: bool,
    pub bom: bool,
    pub line_ending: String,
}

/// An entry of `list_buffers`.
#[derive(Deserialize)]
pub(crate) struct BufferInfo {
    pub buffer_id: u64,
    pub path: Option<String>,
    pub views: Vec<ViewInfo>,
    #[serde(default)]
    pub clients: Vec<u64>,
}

#[derive(Deserialize)]
pub(crate) struct ViewInfo {
    pub view_id: ViewId,
}

/// An entry of `list_recoverable`.
#[derive(Deserialize)]
pub(crate) struct RecoverableWork {
    pub journal: String,
    pub path: Option<String>,
}

/// The result of `apply_changes`.
#[derive(Deserialize)]
pub(crate) struct Applied {
    pub rev: u64,
}

/// The result of `complete`.
#[derive(Default, Deserialize)]
pub(crate) struct Completions {
    pub rev: u64,
    pub start: usize,
    /// What has been typed of the word.
    pub prefix: String,
    pub items: Vec<Completion>,
    pub message: Option<String>,
}

/// The result of `code_actions`.
#[derive(Deserialize)]
pub(crate) struct CodeActions {
    pub actions: Vec<CodeAction>,
    pub message: Option<String>,
}

#[derive(Deserialize)]
pub(crate) struct CodeAction {
    pub title: String,
}

/// The result of `signature_help`.
#[derive(Deserialize)]
pub(crate) struct SignatureHelp {
    pub signature: Option<Signature>,
}

/// The result of `go_to_definition`, `rename`, `format` and `apply_code_action`.
#[derive(Deserialize)]
pub(crate) struct Answer {
    /// The view to bring to the front.
    pub view_id: Option<ViewId>,
    pub message: Option<String>,
}

/// The result of `read_list`.
#[derive(Default, Deserialize)]
pub(crate) struct Page {
    pub items: Vec<Item>,
    pub matched: usize,
    pub finished: bool,
    pub cut: bool,
    pub message: Option<String>,
}

#[derive(Clone, Deserialize)]
pub(crate) struct Item {
    pub id: usize,
    pub name: String,
    pub text: String,
    pub line: Option<usize>,
    #[serde(default)]
    column: usize,
    buffer_id: Option<u64>,
    path: Option<String>,
}

impl Item {
    pub(crate) fn place(self) -> Place {
        Place { buffer_id: self.buffer_id, path: self.path, line: self.line, column: self.column }
    }
}

/// The result of `jump_back` and `jump_forward`.
#[derive(Deserialize)]
pub(crate) struct Place {
    pub buffer_id: Option<u64>,
    pub path: Option<String>,
    pub line: Option<usize>,
    pub column: usize,
}

/// The result of `preview_item`.
#[derive(Clone, Deserialize)]
pub(crate) struct Preview {
    pub item: Item,
    pub first_line: usize,
    pub lines: Vec<String>,
}

/// The result of `replace_in_list` and `undo_replace`.
#[derive(Deserialize)]
pub(crate) struct ReplaceReport {
    pub places: usize,
    pub files: usize,
    pub unsaved: Vec<u64>,
    pub skipped: Vec<Skipped>,
}

#[derive(Deserialize)]
pub(crate) struct Skipped {
    pub name: String,
    pub cause: String,
}
