//! Lists, keeps and reverts the changes that have not been reviewed.

mod diff;

pub use diff::unified_diff;
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::{Daemon, Result, Saved, ViewId};

/// One hunk by one author, as `list_changes` gives it.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Change {
    /// Its buffer.
    pub buffer_id: u64,
    /// The name of that.
    pub path: Option<String>,
    /// The first byte of `new` in the buffer.
    pub start: usize,
    /// The byte after its last.
    pub end: usize,
    /// The line of `start`, from 0.
    pub line: usize,
    /// Who made it.
    pub author: String,
    /// In seconds since 1970.
    pub time: u64,
    /// The whole lines that a revert would bring back.
    pub old: String,
    /// The whole lines that are there.
    pub new: String,
    /// Whether the disk has `old`, and that could not be merged.
    pub clash: bool,
}

/// What to do with changes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    /// They stay, and count as reviewed.
    Keep,
    /// They are taken back.
    Revert,
}

/// What a verdict did to one buffer.
#[derive(Debug, Deserialize)]
pub struct Reviewed {
    /// How many changes it covered.
    pub count: usize,
    /// `None` if there was nothing to save.
    #[serde(skip)]
    pub saved: Option<Saved>,
}

#[derive(Deserialize)]
struct FileInfo {
    path: Option<String>,
    pristine: bool,
}

impl Daemon {
    /// Those in one view's buffer or in all, by one author or by all programs and the disk.
    pub fn changes(&mut self, view: Option<&ViewId>, author: Option<&str>) -> Result<Vec<Change>> {
        self.call("list_changes", json!({"view_id": view, "author": author}))
    }

    /// Keeps or reverts an author's changes in one buffer. A revert is saved as [`Daemon::save`] does.
    pub fn review(&mut self, view: &ViewId, author: &str, verdict: Verdict) -> Result<Reviewed> {
        let method = if verdict == Verdict::Keep { "keep_changes" } else { "revert_changes" };
        let mut reviewed: Reviewed = self.call(method, json!({"view_id": view, "author": author}))?;
        if verdict == Verdict::Revert && reviewed.count > 0 {
            let file: FileInfo = self.call("file_info", json!({"view_id": view}))?;
            let is_on_disk = file.path.is_some_and(|path| path.starts_with('/'));
            reviewed.saved = if is_on_disk && !file.pristine { Some(self.save(view)?) } else { None };
        }
        Ok(reviewed)
    }
}
