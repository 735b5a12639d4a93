//! One entry of a quickfix list, and how it is written.

use std::path::PathBuf;

use ropewalk_core::BufferId;
use ropewalk_core::direct::{Item, ListPlace, Spot};

use crate::{Value, Vi};

/// Lines and columns count from 1, and are 0 where they are not known.
#[derive(Clone, Default)]
pub(crate) struct Entry {
    /// Absolute.
    pub path: Option<PathBuf>,
    pub buffer: Option<BufferId>,
    /// Is shown in place of the file's name.
    pub module: String,
    pub line: usize,
    pub column: usize,
    pub end_line: usize,
    pub end_column: usize,
    /// The columns count cells, and not bytes.
    pub is_virtual: bool,
    /// Finds the line, if it is not empty.
    pub pattern: String,
    /// Such as `E` for an error.
    pub kind: Option<char>,
    pub number: i64,
    pub text: String,
    /// One that is not is a line of output that names no place. Moving through the list skips it.
    pub is_valid: bool,
    pub user_data: Option<Value>,
}

impl From<Item> for Entry {
    fn from(Item { path, buffer, spot, text, .. }: Item) -> Self {
        let (line, column) = spot.map_or((0, 0), |spot| (spot.line + 1, spot.column + 1));
        Self { path, buffer, line, column, text, is_valid: true, ..Self::default() }
    }
}

impl Entry {
    pub(crate) fn has_file(&self) -> bool {
        self.path.is_some() || self.buffer.is_some()
    }

    /// The bytes of its strings.
    pub(crate) fn size(&self) -> usize {
        let path = self.path.as_ref().map_or(0, |path| path.as_os_str().len());
        path + self.module.len() + self.pattern.len() + self.text.len()
    }

    pub(super) fn is_in_file_of(&self, other: &Self) -> bool {
        self.buffer.is_some() && self.buffer == other.buffer || self.path.is_some() && self.path == other.path
    }

    pub(super) fn place(&self) -> ListPlace {
        let column = if self.is_virtual { 0 } else { self.column.saturating_sub(1) };
        let spot = self.line.checked_sub(1).map(|line| Spot { line, column, len: 0 });
        ListPlace { path: self.path.clone(), buffer: self.buffer, spot }
    }

    /// The entry at the place that edits have moved it to. Its end moves as far as its start has.
    pub(super) fn moved_to(&self, place: ListPlace) -> Self {
        let mut moved = Self { buffer: place.buffer, ..self.clone() };
        let Some(spot) = place.spot else { return moved };
        moved.line = spot.line + 1;
        if self.end_line > 0 {
            moved.end_line = (self.end_line + moved.line).saturating_sub(self.line);
        }
        if self.column > 0 && !self.is_virtual {
            moved.column = spot.column + 1;
            if self.end_column > 0 && self.end_line <= self.line {
                moved.end_column = (self.end_column + moved.column).saturating_sub(self.column);
            }
        }
        moved
    }

    pub(super) fn name(&self, vi: &Vi) -> String {
        let name = match &self.path {
            _ if !self.module.is_empty() => self.module.clone(),
            Some(path) => vi.session.shortened(path),
            None => String::new(),
        };
        name.replace(['\n', '\r'], " ")
    }

    /// Such as `3 col 5-8 error`.
    pub(super) fn position(&self) -> String {
        let span = |start, end| if end == 0 || end == start { format!("{start}") } else { format!("{start}-{end}") };
        match (self.line, self.column) {
            (0, _) => one_line(&self.pattern),
            (line, 0) => span(line, self.end_line) + &self.severity(),
            (line, column) => {
                format!("{} col {}{}", span(line, self.end_line), span(column, self.end_column), self.severity())
            }
        }
    }

    /// The kind and the number, each after a blank.
    pub(super) fn severity(&self) -> String {
        let kind = match self.kind {
            Some('e' | 'E') => " error".into(),
            Some('w' | 'W') => " warning".into(),
            Some('i' | 'I') => " info".into(),
            Some('n' | 'N') => " note".into(),
            Some(other) if other.is_control() => String::new(),
            Some(other) => format!(" {other}"),
            _ if self.number > 0 => " error".into(),
            _ => String::new(),
        };
        if self.number > 0 { format!("{kind} {:3}", self.number) } else { kind }
    }

    /// The text as one line. Output that names no place keeps its indentation, which may line up with that above.
    pub(super) fn summary(&self) -> String {
        one_line(if self.has_file() || self.line > 0 { self.text.trim_start() } else { &self.text })
    }
}

fn one_line(text: &str) -> String {
    let parts = text.split(['\n', '\r']).enumerate();
    parts.map(|(index, part)| if index == 0 { part } else { part.trim_start() }).collect::<Vec<_>>().join(" ")
}
