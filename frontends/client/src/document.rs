//! A copy of a buffer's text.

use std::io;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use serde::Deserialize;
use serde_json::json;

use crate::error::invalid;
use crate::{Daemon, Result, ViewId};

/// A text must fit in one message, with room for JSON's escapes.
pub(crate) const LARGEST: usize = 64 << 20;

/// The text of a buffer at one revision. An edit that names the revision is moved over whatever was typed since.
#[derive(Debug)]
pub struct Document {
    /// The view that it was read through.
    pub view: ViewId,
    /// All of it.
    pub text: String,
    pub(crate) rev: u64,
    pub(crate) format: Format,
    /// Whether it matches its file.
    pub pristine: bool,
}

/// How a file spells its text.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
pub(crate) struct Format {
    pub encoding: String,
    pub bom: bool,
    pub line_ending: String,
}

#[derive(Deserialize)]
struct FileInfo {
    #[serde(flatten)]
    format: Format,
    pristine: bool,
}

#[derive(Deserialize)]
struct Passage {
    text: String,
    rev: u64,
    size: usize,
}

#[derive(Deserialize)]
struct Encoded {
    bytes: String,
}

impl Daemon {
    /// Reads the whole of a view's text. `name` is for an error.
    pub fn read(&mut self, view: ViewId, name: &str) -> Result<Document> {
        let passage: Passage = self.call("read_range", json!({"view_id": view, "end": LARGEST}))?;
        if passage.size > LARGEST {
            invalid!("{name} is over the limit of {} MiB for a program's reads and edits", LARGEST >> 20);
        }
        let FileInfo { format, pristine } = self.call("file_info", json!({"view_id": view}))?;
        Ok(Document { view, text: passage.text, rev: passage.rev, format, pristine })
    }

    pub(crate) fn revision(&mut self, view: &ViewId) -> Result<u64> {
        Ok(self.call::<Passage>("read_range", json!({"view_id": view, "end": 0}))?.rev)
    }

    /// The bytes that a save would write, if the buffer held `text` or else as it is.
    pub fn encode(&mut self, view: &ViewId, text: Option<&str>) -> Result<Vec<u8>> {
        let encoded: Encoded = self.call("encode_text", json!({"view_id": view, "text": text}))?;
        Ok(BASE64_STANDARD.decode(encoded.bytes).map_err(io::Error::other)?)
    }
}
