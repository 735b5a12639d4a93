//! The table of tools. To add one, implement [`Tool`] for the type of its arguments, and list it in [`TOOLS`].

mod diagnostics;
mod editing;
mod people;
mod reading;
mod review;

use rmcp::handler::server::common::{schema_for_empty_input, schema_for_input};
use rmcp::model::{self, JsonObject, ToolAnnotations};
use ropewalk_client::{Error, Result};
use schemars::JsonSchema;
use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::workspace::Workspace;

pub(crate) static TOOLS: &[Entry] = &[
    Entry::of::<people::ListOpenFiles>(),
    Entry::of::<reading::Read>(),
    Entry::of::<editing::Replace>(),
    Entry::of::<editing::ApplyPatch>(),
    Entry::of::<diagnostics::ListDiagnostics>(),
    Entry::of::<people::ShowPlace>(),
    Entry::of::<editing::Save>(),
    Entry::of::<review::ListChanges>(),
    Entry::of::<review::RevertChanges>(),
];

/// The arguments of a tool. The doc comment of each field is what the agent is told of it.
trait Tool: DeserializeOwned + JsonSchema + 'static {
    const NAME: &str;
    const DESCRIPTION: &str;
    /// Whether it changes no text and no file.
    const IS_READ_ONLY: bool;

    /// Returns the reply, which is cut if it is too long. Each path must go through the workspace's `folders`.
    fn run(self, workspace: &mut Workspace) -> Result<String>;
}

/// A tool, whatever the type of its arguments.
pub(crate) struct Entry {
    pub name: &'static str,
    pub describe: fn() -> model::Tool,
    pub call: fn(&mut Workspace, JsonObject) -> Result<String>,
}

impl Entry {
    const fn of<T: Tool>() -> Self {
        Self { name: T::NAME, describe: describe::<T>, call: call::<T> }
    }
}

fn describe<T: Tool>() -> model::Tool {
    let schema = schema_for_input::<T>().unwrap_or_else(|_| schema_for_empty_input());
    let hints = ToolAnnotations::new().read_only(T::IS_READ_ONLY).open_world(false);
    model::Tool::new(T::NAME, T::DESCRIPTION, schema).with_annotations(hints)
}

fn call<T: Tool>(workspace: &mut Workspace, arguments: JsonObject) -> Result<String> {
    let tool: T = serde_json::from_value(arguments.into())
        .map_err(|cause| Error::Invalid(format!("wrong arguments for `{}`: {cause}", T::NAME)))?;
    tool.run(workspace)
}

/// A place as the daemon gives it: from 0, with the column in bytes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
struct Location {
    line: usize,
    column: usize,
}

/// As an agent is told it: from 1.
impl std::fmt::Display for Location {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{}:{}", self.line.saturating_add(1), self.column.saturating_add(1))
    }
}
