//! What language servers and other plugins have found wrong.

use ropewalk_client::Result;
use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::json;

use super::{Location, Tool};
use crate::reply;
use crate::workspace::Workspace;

/// How long plugins get to take in a file's latest text.
const PATIENCE_MS: u64 = 3000;
/// In characters.
const LONGEST_MESSAGE: usize = 1000;

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct ListDiagnostics {
    /// One file, which is opened if need be. Without it, every open file.
    path: Option<String>,
}

#[derive(Deserialize)]
struct Diagnostic {
    buffer_id: u64,
    start: Location,
    severity: String,
    message: String,
}

impl Tool for ListDiagnostics {
    const NAME: &str = "list_diagnostics";
    const DESCRIPTION: &str = "Lists the errors and warnings that the editor's language servers have reported so far, \
        as path:line:column. A server may take some seconds after a file is opened or edited.";
    const IS_READ_ONLY: bool = true;

    fn run(self, workspace: &mut Workspace) -> Result<String> {
        let mut view = None;
        if let Some(path) = &self.path {
            let path = workspace.existing(path)?;
            view = Some(workspace.keep_open(&path)?);
            workspace.daemon.run("await_plugins", json!({"view_id": view, "timeout_ms": PATIENCE_MS}))?;
        }
        let all: Vec<Diagnostic> = workspace.daemon.call("list_diagnostics", json!({"view_id": view}))?;
        let mut lines = Vec::new();
        for (name, buffer) in workspace.buffers()? {
            for Diagnostic { start, severity, message, .. } in all.iter().filter(|it| it.buffer_id == buffer.id) {
                lines.push(format!("{name}:{start}: {severity}: {:.LONGEST_MESSAGE$}", message.replace('\n', "\n  ")));
            }
        }
        Ok(reply::list(lines, "None have been reported so far. A file that has no language server gets none."))
    }
}
