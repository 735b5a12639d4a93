//! Searching the agent's folders.

use ropewalk_client::Result;
use ropewalk_rpc::strays::{path_of, text_of};
use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::json;

use super::{Location, Tool};
use crate::reply;
use crate::workspace::Workspace;

const MOST_MATCHES: usize = 200;

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Search {
    /// Plain text, or with `regex` a regular expression in the syntax of Rust's regex crate.
    pattern: String,
    #[serde(default)]
    regex: bool,
    #[serde(default)]
    ignore_case: bool,
    #[serde(default)]
    whole_words: bool,
    /// A file or a folder. Without it, all of your folders.
    path: Option<String>,
    /// Such as `*.go`, or `!*_test.go` to leave those out.
    #[serde(default)]
    globs: Vec<String>,
}

#[derive(Deserialize)]
struct Page {
    items: Vec<Item>,
    total: usize,
}

#[derive(Deserialize)]
struct Item {
    path: String,
    #[serde(flatten)]
    start: Location,
    text: String,
}

impl Tool for Search {
    const NAME: &str = "search";
    const DESCRIPTION: &str = "Searches the live text of open files and the disk for the rest, and lists the matches as \
        path:line:column. It leaves out binary and hidden files, and what .gitignore does.";
    const IS_READ_ONLY: bool = true;

    fn run(self, workspace: &mut Workspace) -> Result<String> {
        let roots: Vec<_> = workspace.folders.roots().map(text_of).collect();
        let paths = match &self.path {
            Some(path) => vec![text_of(&workspace.folders.resolve(&path_of(path))?)],
            None => roots.clone(),
        };
        let search = json!({
            "source": "search",
            "chars": self.pattern,
            "regex": self.regex,
            "case_sensitive": !self.ignore_case,
            "whole_words": self.whole_words,
            "folder": roots[0],
            "paths": paths,
            "globs": self.globs,
        });
        let list: u64 = workspace.daemon.call("open_list", search)?;
        let page: Page =
            workspace.daemon.call("read_list", json!({"list_id": list, "count": MOST_MATCHES, "wait": true}))?;
        workspace.daemon.run("close_list", json!({"list_id": list}))?;
        let describe = |Item { path, start, text }: Item| {
            let path = workspace.folders.resolve(&path_of(&path)).ok()?;
            Some(format!("{}:{start}: {text}", workspace.folders.name(&path)))
        };
        let mut lines: Vec<_> = page.items.into_iter().filter_map(describe).collect();
        if page.total > MOST_MATCHES {
            lines.push(format!("[Only the first {MOST_MATCHES} matches are listed. Narrow the pattern or the path.]"));
        }
        Ok(reply::list(lines, "Nothing matches."))
    }
}
