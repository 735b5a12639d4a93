//! One place in a list, and where it is now.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use ropewalk_rpc::strays::text_of;

use crate::change::{Bias, Change};
use crate::editor::Editor;
use crate::editor::buffer::Buffer;
use crate::ids::BufferId;
use crate::text::{Line, Text};

/// Of an entry's text, in bytes, and how much of that lies before the place in a line that is cut.
const LONGEST_TEXT: usize = 240;
const LEAD: usize = 60;

/// A file or a buffer. The entries in it share one.
#[derive(Debug)]
pub(super) struct Origin {
    /// Absolute.
    pub path: Option<PathBuf>,
    /// If the entry came from a buffer.
    pub buffer: Option<BufferId>,
    /// The path from the list's folder, or a name for a buffer that has none.
    pub name: Box<str>,
    /// Of the bytes that were searched.
    pub checksum: Option<u32>,
}

impl Origin {
    pub(super) fn of_file(path: PathBuf, folder: &Path) -> Self {
        let name = text_of(path.strip_prefix(folder).unwrap_or(&path)).into();
        Self { path: Some(path), buffer: None, name, checksum: None }
    }

    pub(super) fn of_buffer(buffer: &Buffer, folder: &Path) -> Self {
        match &buffer.place {
            Some(place) => Self { buffer: Some(buffer.id), ..Self::of_file(place.path.clone(), folder) },
            None => Self { path: None, buffer: Some(buffer.id), name: buffer.label().into(), checksum: None },
        }
    }
}

/// A range in a text, by where it starts. All count from 0, and in bytes.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs)]
pub struct Spot {
    pub line: usize,
    pub column: usize,
    pub len: usize,
}

impl Spot {
    pub(in crate::editor) fn of(text: &Text, range: Range<usize>) -> Self {
        let line = text.line_of(range.start);
        Self { line: line.0, column: range.start - text.line_start(line), len: range.len() }
    }

    /// The nearest range that the text has.
    pub(in crate::editor) fn range_in(self, text: &Text) -> Range<usize> {
        let line = text.line_span(Line(self.line).min(text.last_line()));
        let start = text.floor(line.start.saturating_add(self.column).min(line.end));
        start..text.floor(start.saturating_add(self.len))
    }
}

#[derive(Debug)]
pub(super) struct Entry {
    pub origin: Arc<Origin>,
    /// `None` for a whole file.
    pub spot: Option<Spot>,
    /// Its line, a message or a symbol.
    pub text: Box<str>,
}

/// What to show of a line for a place in it.
pub(super) fn excerpt(line: &str, column: usize) -> Box<str> {
    let is_cut = column > LONGEST_TEXT / 2;
    let rest = if is_cut { &line[line.floor_char_boundary(column - LEAD)..] } else { line.trim_start() };
    format!("{}{}", if is_cut { "…" } else { "" }, &rest[..rest.floor_char_boundary(LONGEST_TEXT)]).into()
}

/// An entry of a list, as it is now.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Item {
    /// Names it in its list, whatever the query.
    pub id: usize,
    /// Absolute. `None` for a buffer that has no file.
    pub path: Option<PathBuf>,
    /// If it is open.
    pub buffer: Option<BufferId>,
    /// The path from the list's folder, or a name for a buffer that has none.
    pub name: String,
    /// `None` for a whole file.
    pub spot: Option<Spot>,
    /// Its line as it was found, a message or a symbol.
    pub text: String,
}

/// The revision that each buffer had when a list's places were found. One that was opened since had its first.
/// A clone is another handle on the same.
#[derive(Clone, Default)]
pub(super) struct Revisions(Rc<RefCell<HashMap<BufferId, u64>>>);

impl Revisions {
    pub(super) fn now(editor: &Editor) -> Self {
        let revisions = Self::default();
        revisions.renew(editor);
        revisions
    }

    /// For places that have been found just now.
    pub(super) fn renew(&self, editor: &Editor) {
        self.0.replace(editor.buffers.values().map(|buffer| (buffer.id, buffer.revisions.current())).collect());
    }

    /// The buffer's text then, and the change since. `None` if that is too long ago.
    pub(super) fn past_of(&self, buffer: &Buffer) -> Option<(Text, Change)> {
        let revision = self.0.borrow().get(&buffer.id).copied().unwrap_or(0);
        Some((buffer.revisions.text_at(revision, &buffer.text).ok()?, buffer.revisions.since(revision).ok()?))
    }
}

/// Finds entries in the buffers as they are now.
pub(super) struct Locator<'a> {
    editor: &'a Editor,
    revisions: &'a Revisions,
    by_path: HashMap<&'a Path, &'a Buffer>,
    pasts: HashMap<BufferId, Option<(Text, Change)>>,
}

impl<'a> Locator<'a> {
    pub(super) fn new(editor: &'a Editor, revisions: &'a Revisions) -> Self {
        let named = editor.buffers.values().filter_map(|buffer| Some((buffer.place.as_ref()?, buffer)));
        let by_path = named.flat_map(|(place, buffer)| [(&*place.path, buffer), (&*place.target, buffer)]).collect();
        Self { editor, revisions, by_path, pasts: HashMap::new() }
    }

    pub(super) fn buffer_of(&self, origin: &Origin) -> Option<&'a Buffer> {
        let by_id = origin.buffer.and_then(|id| self.editor.buffers.get(&id));
        by_id.or_else(|| self.by_path.get(origin.path.as_deref()?).copied())
    }

    pub(super) fn item(&mut self, id: usize, Entry { origin, spot, text }: &Entry) -> Item {
        let buffer = self.buffer_of(origin);
        let mut follow = |spot: Spot| {
            let buffer = buffer.filter(|buffer| matches!(buffer.is_loaded(), Ok(true)))?;
            let (then, since) =
                self.pasts.entry(buffer.id).or_insert_with(|| self.revisions.past_of(buffer)).as_ref()?;
            if since.is_empty() {
                return None;
            }
            let range = spot.range_in(then);
            let start = since.map(range.start, Bias::After);
            // A place whose first character has been replaced is at the start of the new text.
            let is_replaced = range.start < then.len() && since.map(range.start + 1, Bias::Before) <= start;
            let start = if is_replaced { since.map(range.start, Bias::Before) } else { start };
            Some(Spot::of(&buffer.text, start..since.map(range.end, Bias::Before).max(start)))
        };
        Item {
            id,
            path: origin.path.clone(),
            buffer: buffer.map(|buffer| buffer.id),
            name: origin.name.to_string(),
            spot: spot.map(|spot| follow(spot).unwrap_or(spot)),
            text: text.to_string(),
        }
    }
}
