//! Reading live text.

use std::fmt::Write;
use std::num::NonZeroUsize;

use ropewalk_client::{Error, Result};
use schemars::JsonSchema;
use serde::Deserialize;

use super::Tool;
use crate::reply;
use crate::workspace::Workspace;

/// How many bytes the lines may take. The rest of a reply is for its heading and its last remark.
const ROOM: usize = reply::LONGEST - (8 << 10);

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Read {
    /// The file, which need not be open.
    path: String,
    /// The first line to read, from 1.
    start_line: Option<NonZeroUsize>,
    /// The last line to read. Without it, as many as fit in a reply.
    end_line: Option<NonZeroUsize>,
    /// Where to start in the first line, in bytes from 1. It is for a line that is too long for one reply.
    start_column: Option<NonZeroUsize>,
}

impl Tool for Read {
    const NAME: &str = "read";
    const DESCRIPTION: &str = "Reads lines of a file as it is in the editor, with what people have typed and not saved. \
        Each line follows its number and a tab, which are no part of the text.";
    const IS_READ_ONLY: bool = true;

    fn run(self, workspace: &mut Workspace) -> Result<String> {
        let (view, name) = workspace.open(&self.path)?;
        let document = workspace.daemon.read(view, &name)?;
        let count = document.text.lines().count();
        let first = self.start_line.map_or(1, NonZeroUsize::get);
        let last = self.end_line.map_or(usize::MAX, NonZeroUsize::get);
        if first > count.max(1) {
            return Err(Error::Invalid(format!("`start_line` is past the end of {name}, whose last line is {count}")));
        } else if last < first {
            return Err(Error::Invalid("`end_line` lies before `start_line`".into()));
        }
        let state = if document.pristine { "saved" } else { "unsaved" };
        let ending = if count == 0 || document.text.ends_with('\n') { "" } else { ", no line end after the last" };
        let lines = (1..).zip(document.text.lines()).take(last).skip(first - 1);
        let skipped = self.start_column.map_or(0, |column| column.get() - 1);
        Ok(format!("{name} ({state}, lines: {count}{ending})\n{}", numbered(lines, skipped)))
    }
}

/// As many of the lines as fit, less `skipped` bytes of the first, and then where to go on.
fn numbered<'a>(lines: impl Iterator<Item = (usize, &'a str)>, mut skipped: usize) -> String {
    let mut out = String::new();
    for (number, line) in lines {
        let start = line.floor_char_boundary(std::mem::take(&mut skipped));
        if out.len() + line.len() - start <= ROOM {
            let _ = writeln!(out, "{number}\t{}", &line[start..]);
        } else if out.is_empty() {
            let end = line.floor_char_boundary(start + ROOM);
            let part = &line[start..end];
            return format!("{number}\t{part}\n[Go on with start_line {number} and start_column {}.]", end + 1);
        } else {
            return format!("{out}[Go on with start_line {number}.]");
        }
    }
    out
}
