//! What is attached to ranges of the text: selections, other clients' cursors, diagnostics, signs and the like.

use std::ops::Range;

use ropewalk_rpc::json::or_default;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::Point;

/// Those of the last update, by type. Other types are dropped.
#[derive(Debug, Default, Deserialize)]
#[serde(from = "Vec<Group>")]
pub(crate) struct Annotations {
    pub selections: Vec<Range<Point>>,
    pub peers: Vec<Annotation<Peer>>,
    pub virtual_texts: Vec<Annotation<VirtualText>>,
    pub signs: Vec<Annotation<Sign>>,
    diagnostics: Vec<Annotation<Diagnostic>>,
    changes: Vec<Annotation<Change>>,
}

#[derive(Debug)]
pub(crate) struct Annotation<T> {
    pub range: Range<Point>,
    pub payload: T,
}

/// Another client, whose selection the range is.
#[derive(Debug, Default, Deserialize)]
pub(crate) struct Peer {
    pub client_id: u64,
    pub name: Option<String>,
    /// Its cursor is at the start of the range.
    #[serde(default)]
    pub reversed: bool,
}

#[derive(Debug, Default, Deserialize)]
pub(crate) struct VirtualText {
    pub text: String,
}

#[derive(Debug, Default, Deserialize)]
pub(crate) struct Sign {
    pub text: String,
    /// ARGB.
    pub fg_color: Option<u32>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub(crate) struct Diagnostic {
    #[serde(deserialize_with = "or_default")]
    pub severity: Severity,
    #[serde(deserialize_with = "or_default")]
    pub message: String,
}

/// The gravest is the greatest.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Severity {
    #[default]
    Other,
    Warning,
    Error,
}

#[derive(Debug, Default, Deserialize)]
struct Change {
    kind: ChangeKind,
}

/// What another author has done to some lines. Where several share a row, the greatest is shown.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum ChangeKind {
    /// Lines are gone from above this one.
    Removed,
    Added,
    #[default]
    Changed,
    Clash,
}

impl ChangeKind {
    /// They differ without colours too.
    pub(crate) fn sign(self) -> &'static str {
        match self {
            Self::Removed => "-",
            Self::Added => "+",
            Self::Changed => "~",
            Self::Clash => "!",
        }
    }
}

/// The annotations of one type, as they are sent.
#[derive(Deserialize)]
struct Group {
    r#type: String,
    ranges: Vec<[usize; 4]>,
    payloads: Option<Vec<Value>>,
}

impl Group {
    /// A plugin may attach any JSON, and to skip the update for that would leave the line cache wrong.
    fn decode<T: DeserializeOwned + Default>(self) -> impl Iterator<Item = Annotation<T>> {
        let mut payloads = self.payloads.into_iter().flatten();
        self.ranges.into_iter().map(move |[start_row, start, end_row, end]| Annotation {
            range: (start_row, start)..(end_row, end),
            payload: payloads.next().and_then(|payload| serde_json::from_value(payload).ok()).unwrap_or_default(),
        })
    }
}

impl From<Vec<Group>> for Annotations {
    fn from(groups: Vec<Group>) -> Self {
        let mut all = Self::default();
        for group in groups {
            match &*group.r#type {
                "selection" => all.selections.extend(group.decode::<()>().map(|selection| selection.range)),
                "cursor" => all.peers.extend(group.decode()),
                "virtual_text" => all.virtual_texts.extend(group.decode()),
                "sign" => all.signs.extend(group.decode()),
                "diagnostic" => all.diagnostics.extend(group.decode()),
                "change" => all.changes.extend(group.decode()),
                _ => {}
            }
        }
        all
    }
}

impl Annotations {
    pub(crate) fn change_in(&self, row: usize) -> Option<ChangeKind> {
        let here = self.changes.iter().filter(|it| (it.range.start.0..=it.range.end.0).contains(&row));
        here.map(|it| it.payload.kind).max()
    }

    /// Those that touch a row, the gravest last.
    pub(crate) fn diagnostics_in(&self, row: usize) -> Vec<&Annotation<Diagnostic>> {
        // One that ends with a line end has nothing in the next row.
        let touches = |range: &Range<Point>| range.start.0 == row || range.start.0 < row && (row, 0) < range.end;
        let mut found: Vec<_> = self.diagnostics.iter().filter(|it| touches(&it.range)).collect();
        found.sort_by_key(|it| it.payload.severity);
        found
    }

    /// The gravest under the cursor, or else in its row.
    pub(crate) fn diagnostic_at(&self, cursor: Point) -> Option<&Diagnostic> {
        let in_row = self.diagnostics_in(cursor.0).into_iter();
        in_row.max_by_key(|it| (it.range.start..=it.range.end).contains(&cursor)).map(|it| &it.payload)
    }
}
