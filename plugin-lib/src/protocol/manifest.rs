//! What a plugin's `manifest.toml` holds.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use serde_json::Value;

#[doc(hidden)]
#[derive(Debug, Clone, Default, PartialEq, Deserialize)]
pub struct Manifest {
    pub name: String,
    pub exec_path: PathBuf,
    #[serde(default)]
    pub args: Vec<String>,
    /// Without any, the plugin runs for every view, as it does under xi.
    #[serde(default)]
    pub activations: Vec<Activation>,
    #[serde(default)]
    pub commands: Vec<PluginCommand>,
    /// The kinds of [`Question`](super::Question) that it may be asked.
    #[serde(default)]
    pub answers: Vec<String>,
}

#[doc(hidden)]
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Activation {
    Autorun,
    OnSyntax(String),
    OnCommand,
}

/// Something that a frontend can offer in a menu.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PluginCommand {
    /// Its name in the menu.
    pub title: String,
    /// What it does.
    #[serde(default)]
    pub description: String,
    /// What to send to the plugin.
    pub rpc_cmd: CommandCall,
    /// What to ask the user first.
    #[serde(default)]
    pub args: Vec<Argument>,
}

/// The call behind a [`PluginCommand`].
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CommandCall {
    /// `notification` or `request`.
    #[serde(default = "notification")]
    pub rpc_type: String,
    /// The name that the plugin knows it by.
    pub method: String,
    /// The frontend fills in each argument under its key, and the view's id under `view`.
    #[serde(default = "empty_object")]
    pub params: Value,
}

fn notification() -> String {
    "notification".into()
}

fn empty_object() -> Value {
    Value::Object(Default::default())
}

/// A value that a [`PluginCommand`] needs from the user.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Argument {
    /// The prompt.
    pub title: String,
    /// What it means.
    #[serde(default)]
    pub description: String,
    /// Where it goes in the call's parameters.
    pub key: String,
    /// What it may be.
    pub arg_type: ArgumentType,
    /// For [`ArgumentType::Choice`].
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub options: Vec<Choice>,
}

/// What an [`Argument`] may be.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum ArgumentType {
    /// Any number.
    Number,
    /// A whole number.
    Int,
    /// A whole number that is not negative.
    PosInt,
    /// Yes or no.
    Bool,
    /// Any text.
    String,
    /// One of its options.
    Choice,
}

/// One option of an [`Argument`].
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Choice {
    /// What the user sees.
    pub title: String,
    /// What the plugin gets.
    pub value: Value,
}
