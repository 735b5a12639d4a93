//! What a client gets for a question or a command to a plugin, once the core has acted on it.

use ropewalk_plugin::protocol::Completion;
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
    /// For [`Question::Rename`](crate::Question::Rename) and [`Question::Format`](crate::Question::Format).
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
            Self::Menu(Menu { message, .. }) | Self::Definitions { message, .. } => {
                message.map_or(Self::Nothing, Self::Message)
            }
            Self::Edited { message, .. } => Self::Message(message),
            Self::Nothing | Self::Message(_) | Self::Other(_) => self,
        }
    }
}
