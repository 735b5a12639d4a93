//! The agent's own changes.

use ropewalk_client::{Result, Verdict, ViewId, unified_diff};
use schemars::JsonSchema;
use serde::Deserialize;

use super::Tool;
use super::editing::say_saved;
use crate::reply;
use crate::workspace::Workspace;

const NONE: &str = "You have no unreviewed changes in the open files.";

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct ListChanges {
    /// One file. Without it, every open file.
    path: Option<String>,
}

impl Tool for ListChanges {
    const NAME: &str = "list_changes";
    const DESCRIPTION: &str = "Shows your own changes that nobody has kept or reverted yet, as a unified diff.";
    const IS_READ_ONLY: bool = true;

    fn run(self, workspace: &mut Workspace) -> Result<String> {
        let mut diff = Vec::new();
        for (view, name) in changed_files(workspace, self.path.as_deref())? {
            diff.extend(unified_diff(&mut workspace.daemon, &view, &name, Some(&workspace.author), false)?);
        }
        Ok(if diff.is_empty() { NONE.into() } else { String::from_utf8_lossy(&diff).into() })
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct RevertChanges {
    /// One file. Without it, every open file.
    path: Option<String>,
}

impl Tool for RevertChanges {
    const NAME: &str = "revert_changes";
    const DESCRIPTION: &str = "Takes back the changes that list_changes shows, and leaves what others have typed. Each \
        file is then saved, unless it holds someone else's unsaved work. It does not undo a deletion or a renaming \
        of a file, and a file that you made is left empty.";
    const IS_READ_ONLY: bool = false;

    fn run(self, workspace: &mut Workspace) -> Result<String> {
        let mut lines = Vec::new();
        for (view, name) in changed_files(workspace, self.path.as_deref())? {
            let reviewed = workspace.daemon.review(&view, &workspace.author, Verdict::Revert)?;
            let saved = reviewed.saved.as_ref().map_or("It matches the disk.".into(), say_saved);
            lines.push(format!("Changes reverted in {name}: {}. {saved}", reviewed.count));
        }
        Ok(reply::list(lines, NONE))
    }
}

/// Opens each file within the folders in which the agent has changes, or only `path` if it has.
fn changed_files(workspace: &mut Workspace, path: Option<&str>) -> Result<Vec<(ViewId, String)>> {
    let view = path.map(|path| workspace.open(path)).transpose()?.map(|(view, _)| view);
    let changes = workspace.daemon.changes(view.as_ref(), Some(&workspace.author))?;
    let mut buffers = workspace.buffers()?;
    buffers.retain(|(_, buffer)| changes.iter().any(|change| change.buffer_id == buffer.id));
    buffers.into_iter().map(|(name, buffer)| Ok((workspace.daemon.open_buffer(buffer.id)?, name))).collect()
}
