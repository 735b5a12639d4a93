//! What a program can learn of the buffers without drawing them: cursors, diagnostics and a file's bytes.

use std::ops::Range;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::buffer::Buffer;
use super::{Client, Core, off_thread};
use crate::decorations::layer::Layer;
use crate::decorations::{DIAGNOSTIC, Diagnostic};
use crate::error::{Error, Result};
use crate::files::encode_all;
use crate::ids::{BufferId, ClientId, ViewId};
use crate::text::Text;

/// Of one view's selections, only this many are listed.
const MOST_SELECTIONS: usize = 1000;

/// A place in a text. All count from 0, and a wrapped line is one line.
#[doc(hidden)]
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
pub struct Location {
    pub offset: usize,
    pub line: usize,
    /// In bytes.
    pub column: usize,
}

/// The selections of one view that is in sight.
#[doc(hidden)]
#[derive(Debug)]
pub struct ViewCursors {
    pub buffer: BufferId,
    pub path: Option<PathBuf>,
    pub client: ClientId,
    pub name: String,
    /// Each as its anchor and its cursor, with the newest last.
    pub selections: Vec<(Location, Location)>,
}

/// A diagnostic, and where it is.
#[doc(hidden)]
#[derive(Debug)]
pub struct PlacedDiagnostic {
    pub buffer: BufferId,
    pub path: Option<PathBuf>,
    pub start: Location,
    pub end: Location,
    pub diagnostic: Diagnostic,
}

impl Location {
    fn of(text: &Text, offset: usize) -> Self {
        let offset = text.floor(offset);
        let line = text.line_of(offset);
        Self { offset, line: line.0, column: offset - text.line_start(line) }
    }
}

fn path_of(buffer: &Buffer) -> Option<PathBuf> {
    buffer.place.as_ref().map(|place| place.path.clone())
}

fn layers_of(buffer: &Buffer) -> impl Iterator<Item = &Layer> {
    buffer.plugins.iter().filter_map(|it| buffer.views.iter().find_map(|view| it.layer_for(view.id)))
}

fn plugin_diagnostics(buffer: &Buffer) -> impl Iterator<Item = (Range<usize>, Diagnostic)> {
    let annotations = layers_of(buffer).flat_map(|layer| layer.annotations_touching(0..buffer.text.len()));
    let found = annotations.filter(|(kind, _)| ***kind == *DIAGNOSTIC);
    found.filter_map(|(_, (range, payload))| Some((range.clone(), Diagnostic::deserialize(&**payload).ok()?)))
}

fn diagnostics_of(buffer: &Buffer) -> Vec<PlacedDiagnostic> {
    let marks = buffer.extmarks.iter(None).map(|(_, mark)| mark).filter(|mark| !mark.is_invalid);
    let marked = marks.filter_map(|mark| Some((mark.range(), mark.decoration.diagnostic.clone()?)));
    let placed = plugin_diagnostics(buffer).chain(marked).map(|(range, diagnostic)| PlacedDiagnostic {
        buffer: buffer.id,
        path: path_of(buffer),
        start: Location::of(&buffer.text, range.start),
        end: Location::of(&buffer.text, range.end),
        diagnostic,
    });
    let mut all: Vec<_> = placed.collect();
    all.sort_by_key(|each| each.start.offset);
    all
}

#[doc(hidden)]
impl Core {
    /// What plugins have found wrong in a buffer.
    pub fn plugin_diagnostics(&self, buffer: BufferId) -> Vec<(Range<usize>, Diagnostic)> {
        self.with_buffer(buffer, |buffer| plugin_diagnostics(buffer).collect()).unwrap_or_default()
    }

    /// It changes whenever a plugin sets those.
    pub fn diagnostics_version(&self, buffer: BufferId) -> u64 {
        self.with_buffer(buffer, |buffer| layers_of(buffer).map(|layer| layer.diagnostics_version).sum()).unwrap_or(0)
    }

    /// Where people are, by buffer.
    pub fn cursors(&self) -> Vec<ViewCursors> {
        let mut all = Vec::new();
        for buffer in self.0.editor.borrow().buffers.values() {
            for view in buffer.views.iter().filter(|view| !view.is_hidden && !view.owner.is_program()) {
                let selections = view.selections.others().take(MOST_SELECTIONS - 1).chain([view.selections.primary()]);
                let locate = |offset| Location::of(&buffer.text, offset);
                all.push(ViewCursors {
                    buffer: buffer.id,
                    path: path_of(buffer),
                    client: view.owner.id,
                    name: view.owner.name.borrow().to_string(),
                    selections: selections.map(|one| (locate(one.anchor), locate(one.head))).collect(),
                });
            }
        }
        all
    }
}

#[doc(hidden)]
impl Client {
    /// What plugins and clients have found wrong in a view's buffer, or in every buffer, by buffer and position.
    pub fn diagnostics(&self, view: Option<ViewId>) -> Result<Vec<PlacedDiagnostic>> {
        match view {
            Some(view) => self.with(view, |context| diagnostics_of(context.buffer)),
            None => Ok(self.core.0.editor.borrow().buffers.values().flat_map(diagnostics_of).collect()),
        }
    }

    /// The bytes that a save would write, if the buffer held `text` or else as it is.
    pub async fn encode_text(&self, view: ViewId, text: Option<&str>) -> Result<Vec<u8>> {
        self.loaded(view).await?;
        let (own, format) = self.with(view, |context| (context.buffer.text.clone(), context.buffer.format.clone()))?;
        let text = text.map_or(own, Text::from);
        off_thread(move || encode_all(&text, &format).map_err(|cause| Error::Invalid(cause.to_string()))).await
    }
}
