//! Changing text, and saving it.

use ropewalk_client::{Action, Error, Outcome, Patch, Result, Saved};
use ropewalk_rpc::strays::{path_of, to_bytes};
use schemars::JsonSchema;
use serde::Deserialize;

use super::Tool;
use crate::workspace::Workspace;

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Replace {
    /// The file, which need not be open.
    path: String,
    /// The exact text to replace, with enough around it to be in one place only. Leave it empty to make a new file.
    old: String,
    /// What takes its place.
    new: String,
    /// Whether to replace it in every place.
    #[serde(default)]
    all: bool,
}

impl Tool for Replace {
    const NAME: &str = "replace";
    const DESCRIPTION: &str = "Replaces an exact string in a file as it is in the editor, or makes a new file. The file \
        is then saved, unless it holds someone else's unsaved work; the reply says which. If the string is not there, \
        the error shows the text that is.";
    const IS_READ_ONLY: bool = false;

    fn run(self, workspace: &mut Workspace) -> Result<String> {
        if self.old == self.new && !self.old.is_empty() {
            return Err(Error::Invalid("`old` and `new` are the same".into()));
        }
        let Workspace { daemon, folders, .. } = workspace;
        let path = path_of(&self.path);
        let (count, outcomes) = ropewalk_client::replace(daemon, folders, &path, (&self.old, &self.new), self.all)?;
        let report = report(workspace, &outcomes)?;
        Ok(if self.all { format!("Places replaced: {count}\n{report}") } else { report })
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct ApplyPatch {
    /// A unified diff, as `git diff` or `diff -u` writes it. The counts in each `@@` line must be right.
    patch: String,
}

impl Tool for ApplyPatch {
    const NAME: &str = "apply_patch";
    const DESCRIPTION: &str = "Applies a unified diff to the text in the editor: to all its files, or to none. It can \
        make, delete and rename files. A hunk is found by its context, even if its lines have moved. Each file is then \
        saved, unless it holds someone else's unsaved work; the reply says which.";
    const IS_READ_ONLY: bool = false;

    fn run(self, workspace: &mut Workspace) -> Result<String> {
        let outcomes = Patch::parse(&to_bytes(&self.patch))?.apply(&mut workspace.daemon, &workspace.folders)?;
        report(workspace, &outcomes)
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Save {
    /// The file.
    path: String,
}

impl Tool for Save {
    const NAME: &str = "save";
    const DESCRIPTION: &str = "Saves a file that an edit of yours left unsaved. It fails while the file holds someone \
        else's unsaved work, which is theirs to save.";
    const IS_READ_ONLY: bool = false;

    fn run(self, workspace: &mut Workspace) -> Result<String> {
        let path = workspace.existing(&self.path)?;
        let name = workspace.folders.name(&path);
        let Some(buffer) = workspace.daemon.buffers()?.of_file(&path).filter(|it| !it.pristine).map(|it| it.id) else {
            return Ok(format!("{name} has nothing to save."));
        };
        let view = workspace.daemon.open_buffer(buffer)?;
        match workspace.daemon.save(&view)?.obstacle() {
            Some(obstacle) => Err(Error::Invalid(format!("{name} was not saved: {obstacle}"))),
            None => Ok(format!("Saved {name}.")),
        }
    }
}

/// Says what became of each file, and keeps those that remain open, so that the edits can be reviewed.
fn report(workspace: &mut Workspace, outcomes: &[Outcome]) -> Result<String> {
    let mut lines = Vec::new();
    for Outcome { path, action, saved } in outcomes {
        let name = workspace.folders.name(path);
        lines.push(match (action, saved.obstacle()) {
            (Action::Deleted, None) => format!("Deleted {name}."),
            (Action::Deleted, Some(obstacle)) => format!("{name} was not deleted: {obstacle}."),
            (Action::Changed, _) => format!("Changed {name}. {}", say_saved(saved)),
            (Action::Created, _) => format!("Created {name}. {}", say_saved(saved)),
            (Action::RenamedFrom(old), _) => {
                workspace.let_go(old);
                format!("Renamed {} to {name}. {}", workspace.folders.name(old), say_saved(saved))
            }
        });
        match action {
            Action::Deleted => workspace.let_go(path),
            _ => _ = workspace.keep_open(path)?,
        }
    }
    Ok(lines.join("\n"))
}

pub(super) fn say_saved(saved: &Saved) -> String {
    match saved.obstacle() {
        Some(obstacle) => format!("Not saved: {obstacle}. The editor has the change, but a build will not see it yet."),
        None => "Saved.".into(),
    }
}
