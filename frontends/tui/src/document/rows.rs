//! The line cache: the rows of one view that the core has sent.

use std::collections::BTreeMap;
use std::ops::Range;

use serde::Deserialize;

#[derive(Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Kind {
    Copy,
    Skip,
    Invalidate,
    Ins,
    Update,
}

#[derive(Debug, Deserialize)]
pub(crate) struct Op {
    op: Kind,
    n: usize,
    ln: Option<usize>,
    #[serde(default)]
    lines: Vec<Row>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub(crate) struct Row {
    text: String,
    /// Its line, from 1. A row that continues a line has none.
    pub ln: Option<usize>,
    pub cursor: Vec<usize>,
    styles: Vec<isize>,
}

impl Row {
    /// Without its line end.
    pub(crate) fn text(&self) -> &str {
        self.text.strip_suffix('\n').map_or(&self.text, |rest| rest.strip_suffix('\r').unwrap_or(rest))
    }

    pub(crate) fn ends_line(&self) -> bool {
        self.text.ends_with('\n')
    }

    /// Each range with the id of its style.
    pub(crate) fn styles(&self) -> impl Iterator<Item = (Range<usize>, usize)> {
        self.styles.chunks_exact(3).scan(0, |end: &mut isize, triple| {
            let start = end.saturating_add(triple[0]);
            *end = start.saturating_add(triple[1]);
            Some((start.max(0) as usize..(*end).max(0) as usize, triple[2] as usize))
        })
    }
}

/// Only the rows that are held take room, so an update costs the same in a text of any length.
#[derive(Debug, Default)]
pub(crate) struct Rows {
    held: BTreeMap<usize, Row>,
    pub height: usize,
}

impl Rows {
    pub(crate) fn apply(&mut self, ops: Vec<Op>) {
        let (mut old, mut read) = (std::mem::take(&mut self.held), 0usize);
        self.height = 0;
        for Op { op, n, ln, lines } in ops {
            let (from, to) = (read, self.height);
            let kept = if matches!(op, Kind::Copy | Kind::Update) { n } else { 0 };
            let moved = old.extract_if(from..from.saturating_add(kept), |_, _| true);
            let moved = moved.map(|(index, row)| (index - from, row));
            match op {
                Kind::Skip | Kind::Invalidate => {}
                Kind::Ins => self.held.extend((to..).zip(lines)),
                Kind::Update => self
                    .held
                    .extend(moved.zip(lines).map(|((index, old), new)| (to + index, Row { text: old.text, ..new }))),
                Kind::Copy => {
                    let mut line = ln;
                    self.held.extend(moved.map(|(index, row)| {
                        line = line.map(|line| line + usize::from(index > 0 && row.ln.is_some()));
                        (to + index, Row { ln: row.ln.and(line.or(row.ln)), ..row })
                    }));
                }
            }
            read = read.saturating_add(if matches!(op, Kind::Ins | Kind::Invalidate) { 0 } else { n });
            self.height = self.height.saturating_add(if op == Kind::Skip { 0 } else { n });
        }
    }

    pub(crate) fn get(&self, row: usize) -> Option<&Row> {
        self.held.get(&row)
    }

    /// Each as its row and its byte.
    pub(crate) fn cursors(&self) -> impl Iterator<Item = (usize, usize)> {
        self.held.iter().flat_map(|(&index, row)| row.cursor.iter().map(move |&byte| (index, byte)))
    }
}
