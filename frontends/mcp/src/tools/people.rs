//! Where people are, and showing them a place.

use std::num::NonZeroUsize;

use ropewalk_client::{Error, Result};
use ropewalk_rpc::strays::text_of;
use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::json;

use super::{Location, Tool};
use crate::reply;
use crate::workspace::Workspace;

/// Of each view, the newest are listed.
const MOST_SELECTIONS: usize = 10;
/// In characters.
const LONGEST_MESSAGE: usize = 500;

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
// Some clients refuse a schema without this key.
#[schemars(extend("properties" = {}))]
pub(super) struct ListOpenFiles {}

#[derive(Deserialize)]
struct Cursors {
    buffer_id: u64,
    name: String,
    selections: Vec<Selection>,
}

#[derive(Deserialize)]
struct Selection {
    anchor: Location,
    cursor: Location,
}

impl Tool for ListOpenFiles {
    const NAME: &str = "list_open_files";
    const DESCRIPTION: &str = "Lists the files that are open in the editor, whether each has unsaved text, and where \
        people have their cursors and selections, as line:column. Use it to learn what the user is looking at.";
    const IS_READ_ONLY: bool = true;

    fn run(self, workspace: &mut Workspace) -> Result<String> {
        let all_cursors: Vec<Cursors> = workspace.daemon.call("list_cursors", json!({}))?;
        let mut lines = Vec::new();
        for (name, buffer) in workspace.buffers()? {
            lines.push(format!("{name} ({}, {})", buffer.language, if buffer.pristine { "saved" } else { "unsaved" }));
            for Cursors { name, selections, .. } in all_cursors.iter().filter(|it| it.buffer_id == buffer.id) {
                let newest = selections.iter().rev().take(MOST_SELECTIONS);
                lines.extend(newest.map(|Selection { anchor, cursor }| match anchor == cursor {
                    true => format!("  {name}: cursor at {cursor}"),
                    false => {
                        format!("  {name}: cursor at {cursor}, selection {}-{}", anchor.min(cursor), anchor.max(cursor))
                    }
                }));
                if selections.len() > MOST_SELECTIONS {
                    lines.push(format!("  {name}: further cursors are left out"));
                }
            }
        }
        Ok(reply::list(lines, "No file is open."))
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct ShowPlace {
    /// The file.
    path: String,
    /// The line, from 1.
    line: NonZeroUsize,
    /// One short sentence on why it matters.
    message: Option<String>,
}

#[derive(Deserialize)]
struct Shown {
    told: usize,
}

impl Tool for ShowPlace {
    const NAME: &str = "show_place";
    const DESCRIPTION: &str = "Points out a line of a file to the people in the editor. Their cursors do not move.";
    const IS_READ_ONLY: bool = true;

    fn run(self, workspace: &mut Workspace) -> Result<String> {
        let path = workspace.existing(&self.path)?;
        if self.message.as_ref().is_some_and(|message| message.chars().count() > LONGEST_MESSAGE) {
            return Err(Error::Invalid(format!("the message is over the limit of {LONGEST_MESSAGE} characters")));
        }
        let place = json!({"file_path": text_of(&path), "line": self.line.get() - 1, "message": self.message});
        Ok(match workspace.daemon.call::<Shown>("show_place", place)?.told {
            0 => "Nobody is in the editor, so nobody was told.".into(),
            1 => "Told 1 person.".into(),
            told => format!("Told {told} people."),
        })
    }
}
