//! What a client gets for a question or a command to a plugin, once the core has acted on it.

use ropewalk_plugin::protocol::{Completion, Signature, Splice};
use serde::Serialize;
use serde_json::{Value, json};

use crate::ids::ViewId;

/// It serialises to what [`PluginReply::wait`](super::PluginReply::wait) returns, so its field names are stable.
#[derive(Debug, Serialize)]
#[serde(untagged)]
pub enum Answer {
    /// For [`Question::Complete`](crate::Question::Complete).
    Menu(Menu),
    /// For [`Question::Definition`](crate::Question::Definition).
    Definitions {
        /// The best first.
        locations: Vec<Position>,
        /// There if the cursor was to go to the first: the view that shows it, or `None` if the user had moved on.
        #[serde(skip_serializing_if = "Option::is_none")]
        view_id: Option<Option<ViewId>>,
        /// Says that there are none.
        #[serde(skip_serializing_if = "Option::is_none")]
        message: Option<String>,
    },
    /// For [`Question::References`](crate::Question::References) and the others that ask for a list of places.
    Locations {
        /// In the plugin's order.
        locations: Vec<Position>,
        /// Says that there are none.
        #[serde(skip_serializing_if = "Option::is_none")]
        message: Option<String>,
    },
    /// For [`Question::CodeActions`](crate::Question::CodeActions).
    Actions {
        /// The best first.
        actions: Vec<ActionTitle>,
        /// Says that there are none.
        #[serde(skip_serializing_if = "Option::is_none")]
        message: Option<String>,
    },
    /// For [`Question::Signature`](crate::Question::Signature).
    Signature {
        /// `None` outside a call.
        signature: Option<Signature>,
    },
    /// For [`Question::ResolveCompletion`](crate::Question::ResolveCompletion).
    Resolved {
        /// The revision that the offsets are in.
        rev: u64,
        /// What must change besides the word.
        changes: Vec<Splice>,
    },
    /// For a rename, a format and a code action.
    Edited {
        /// The buffers that the edits were made to.
        changed: Vec<ChangedBuffer>,
        /// Sums that up.
        message: String,
    },
    /// From a command that has no result.
    Nothing,
    /// From a command whose result is text for the user.
    Message(String),
    /// From a command whose result has a shape of the plugin's own.
    Other(Value),
}

/// A code action, which is chosen by its place in the list.
#[derive(Debug, Serialize)]
pub struct ActionTitle {
    /// What the user sees.
    pub title: String,
}

/// The completions that a plugin offers.
#[derive(Debug, Serialize)]
pub struct Menu {
    /// The revision that the offsets are in.
    pub rev: u64,
    /// An item takes the place of the text from here to the cursor.
    pub start: usize,
    /// That text, as it is now.
    pub prefix: String,
    /// The best first.
    pub items: Vec<Completion>,
    /// Says that there are none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
}

/// A place in a file or a buffer, as that is now.
#[derive(Debug, Serialize)]
pub struct Position {
    /// `None` for a buffer that has no file.
    pub path: Option<String>,
    /// From 0.
    pub line: usize,
    /// In bytes, from 0.
    pub column: usize,
    /// A symbol's name and kind.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub label: Option<String>,
}

/// A buffer that a plugin's edits were made to.
#[derive(Debug, Serialize)]
pub struct ChangedBuffer {
    /// The client's view on it.
    pub view_id: ViewId,
    /// `None` if it has no file.
    pub path: Option<String>,
    /// In how many places it changed.
    pub count: usize,
    /// Whether the view was opened for this.
    pub opened: bool,
}

impl Answer {
    pub(super) fn of_command(result: Value) -> Self {
        match result {
            Value::Null => Self::Nothing,
            Value::String(text) => Self::Message(text),
            other => Self::Other(other),
        }
    }

    /// A plugin's own result may be large, so it is moved and not copied.
    pub(super) fn into_json(self) -> Value {
        match self {
            Self::Other(result) => result,
            answer => json!(answer),
        }
    }

    /// The result of a command that stands for a question, which is the message alone.
    pub(super) fn into_message(self) -> Self {
        match self {
            Self::Menu(Menu { message, .. })
            | Self::Definitions { message, .. }
            | Self::Locations { message, .. }
            | Self::Actions { message, .. } => message.map_or(Self::Nothing, Self::Message),
            Self::Edited { message, .. } => Self::Message(message),
            Self::Signature { signature } => signature.map_or(Self::Nothing, |it| Self::Message(it.label)),
            Self::Resolved { .. } => Self::Nothing,
            Self::Nothing | Self::Message(_) | Self::Other(_) => self,
        }
    }
}
