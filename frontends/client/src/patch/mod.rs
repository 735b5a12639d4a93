//! Unified diffs, as `git diff` and `diff -u` write them.

mod decode;
mod fit;
mod names;
mod parse;
mod plan;

use std::path::PathBuf;

use crate::{Daemon, Folders, Outcome, Result, transaction};

/// Changes to some files, in the order in which they are to be made.
#[derive(Debug)]
pub struct Patch(Vec<FilePatch>);

#[derive(Debug, PartialEq, Eq)]
struct FilePatch {
    operation: Operation,
    /// In bytes, since the file's encoding is not known yet.
    hunks: Vec<Hunk<Vec<u8>>>,
    /// What a mode line says.
    executable: Option<bool>,
}

/// A diff's names can often be read in several ways. A list has the likeliest first, and is never empty.
#[derive(Debug, PartialEq, Eq)]
enum Operation {
    Change(Vec<PathBuf>),
    Create(Vec<PathBuf>),
    Delete(Vec<PathBuf>),
    Rename { from: PathBuf, to: PathBuf },
    Copy { from: PathBuf, to: PathBuf },
}

#[derive(Debug, PartialEq, Eq)]
struct Hunk<T> {
    /// Such as `@@ -3,7 +3,8 @@`.
    header: String,
    /// How many lines came before it in the old file.
    line: usize,
    /// Each has its line end, unless it is the last of a file that has none.
    lines: Vec<(Side, T)>,
}

/// Which of the two files has a line.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Side {
    Both,
    Old,
    New,
}

impl<T> Hunk<T> {
    fn old_lines(&self) -> impl Iterator<Item = &T> {
        self.lines.iter().filter(|(side, _)| *side != Side::New).map(|(_, line)| line)
    }

    fn new_lines(&self) -> impl Iterator<Item = &T> {
        self.lines.iter().filter(|(side, _)| *side != Side::Old).map(|(_, line)| line)
    }
}

impl Patch {
    /// Text before, between and after the files is passed over, as a mail or `git log -p` has it.
    pub fn parse(input: &[u8]) -> Result<Self> {
        parse::files(input).map(Self)
    }

    /// Applies it to the live text of all its files or of none, and saves each that holds nobody else's unsaved work.
    pub fn apply(&self, daemon: &mut Daemon, folders: &Folders) -> Result<Vec<Outcome>> {
        let targets = plan::targets(daemon, folders, &self.0)?;
        transaction::commit(daemon, folders, targets)
    }
}
