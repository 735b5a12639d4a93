//! Turns what a server says into the plugin protocol's terms.

mod actions;
mod completions;
mod diagnostics;
mod diff;
mod edits;
mod hover;
mod locations;
mod signature;
mod snippet;
mod symbols;
mod workspace_edit;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

pub(crate) use actions::{actions, command_of};
pub(crate) use completions::{is_same_item, listed_items};
pub(crate) use diagnostics::{DIAGNOSTIC, diagnostics, problems};
pub(crate) use hover::hover;
pub(crate) use locations::Place;
use ropewalk_plugin::FileReader;
use ropewalk_plugin::protocol::Source;
use ropey::Rope;
use serde::Deserialize;
use serde_json::Value;
pub(crate) use signature::signature;
pub(crate) use workspace_edit::Plan;

use crate::document::Snapshot;
use crate::plugin::LARGEST_FILE;
use crate::project::real_path;
use crate::text::Encoding;
use crate::uri;

/// The error is what is wrong with an answer.
type Result<T> = std::result::Result<T, String>;

/// What a server knew when it was asked something. Its answer is about these texts, whatever has been typed since.
#[derive(Clone)]
pub(crate) struct Scene {
    pub encoding: Encoding,
    pub known: BTreeMap<PathBuf, Snapshot>,
    /// The files that it was sent although they are in no buffer.
    pub opened: BTreeMap<PathBuf, Rope>,
    /// The file and the place that were asked about.
    pub path: PathBuf,
    pub offset: usize,
    /// No file is created, moved or deleted outside this.
    pub root: PathBuf,
    pub time: SystemTime,
    pub reader: FileReader,
}

/// A text that an answer is about.
struct Subject {
    source: Source,
    text: Rope,
    /// Where the server's own count starts, in a file that has a byte order mark, is anyone's guess.
    has_mark: bool,
}

fn decode<'a, T: Deserialize<'a>>(value: &'a Value) -> Result<T> {
    T::deserialize(value).map_err(|cause| cause.to_string())
}

fn path_of(address: &str) -> Result<PathBuf> {
    uri::path(address).map(|path| real_path(&path)).ok_or_else(|| format!("{address:.200} is no file"))
}

impl Scene {
    fn asked(&self) -> Result<&Snapshot> {
        self.known.get(&self.path).ok_or_else(|| "the buffer is closed".into())
    }

    /// A file that the server was not sent is read from the disk, as the server did.
    fn subject(&self, path: &Path) -> Result<Subject> {
        if let Some(Snapshot { view, revision, text, .. }) = self.known.get(path) {
            let source = Source::Buffer { view_id: *view, rev: *revision };
            return Ok(Subject { source, text: text.clone(), has_mark: false });
        }
        let (text, has_mark) = match self.opened.get(path) {
            Some(text) => (text.to_string(), false),
            None => read_file(path, &self.reader)?,
        };
        Ok(Subject { source: file_source(path, &text), text: text.into(), has_mark })
    }
}

/// JSON cannot hold a path that is not UTF-8.
fn sendable(path: &Path) -> PathBuf {
    path.to_string_lossy().into_owned().into()
}

fn file_source(path: &Path, text: &str) -> Source {
    Source::File { path: sendable(path), crc32: crc32fast::hash(text.as_bytes()) }
}

fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let unread = |cause: std::io::Error| format!("cannot read {}: {cause}", path.display());
    if !path.metadata().map(|file| file.is_file() && file.len() <= LARGEST_FILE as u64).map_err(unread)? {
        return Err(format!("{} is no file within the limit of {} MiB", path.display(), LARGEST_FILE >> 20));
    }
    std::fs::read(path).map_err(unread)
}

/// Whether the file is not in UTF-8, so that there is no telling how a server that read it counts its characters.
pub(crate) fn has_other_encoding(path: &Path) -> bool {
    read_bytes(path).is_ok_and(|bytes| str::from_utf8(&bytes).is_err())
}

/// Its text without any byte order mark, and whether it is UTF-8 with one. The core decodes other encodings.
pub(crate) fn read_file(path: &Path, reader: &FileReader) -> Result<(String, bool)> {
    let Ok(whole) = String::from_utf8(read_bytes(path)?) else {
        return reader.read(path).map(|text| (text, false)).map_err(|cause| cause.to_string());
    };
    let text = whole.strip_prefix('\u{feff}').unwrap_or(&whole);
    Ok((text.into(), text.len() < whole.len()))
}
