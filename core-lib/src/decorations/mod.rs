//! All that is drawn over a text: selections, matches, colours, diagnostics, other people's cursors and signs.
//!
//! Every frontend draws from one [`Decorations`]. A [`Frame`](crate::Frame) cuts it into rows, and Neovim's grid lays it
//! over rows of its own.

mod extmark;
mod extmarks;
mod kinds;
pub(crate) mod layer;

use std::cell::LazyCell;
use std::ops::Range;
use std::rc::Rc;

pub use extmark::{Blending, Decoration, Extmark, HighlightGroup, Label, Placement, VirtualLines, VirtualText};
pub use extmarks::{ExtmarkId, Extmarks};
use layer::Layer;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::ids::{ClientId, QueryId};
use crate::selection::Selection;
use crate::theme::{Style, Styler};
use crate::view::View;

/// The types of annotation that every bundled screen draws, whoever made them.
pub(crate) const DIAGNOSTIC: &str = "diagnostic";
pub(crate) const SIGN: &str = "sign";
pub(crate) const VIRTUAL_TEXT: &str = "virtual_text";

/// What one view shows over a range of its text. Each range is in offsets, and whole: it may reach out of that one.
#[derive(Debug, Default)]
pub struct Decorations {
    /// The view's own, in order.
    pub selections: Vec<Selected>,
    /// Other clients' selections.
    pub peers: Vec<Peer>,
    /// Of the view's search.
    pub matches: Vec<Found>,
    /// Whether the matches are to be marked.
    pub highlights_matches: bool,
    /// Plugins' scopes, in the client's theme. A later one lies over an earlier one.
    pub styles: Vec<(Range<usize>, Style)>,
    /// Plugins' annotations, each with its type and its payload.
    pub annotations: Vec<(Range<usize>, Rc<str>, Rc<Value>)>,
    /// The topmost is last.
    pub extmarks: Vec<Extmark>,
    /// Unreviewed changes, and after them clashes.
    pub changes: Vec<ChangeMark>,
}

/// Marks every line that its range touches.
#[derive(Debug)]
pub struct ChangeMark {
    /// It ends before its last line end.
    pub range: Range<usize>,
    /// Who made the change.
    pub author: Rc<str>,
    /// What became of the lines.
    pub kind: ChangeKind,
}

/// What became of some lines.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum ChangeKind {
    /// They are new.
    Added,
    /// They have taken the place of others.
    Changed,
    /// They are gone from above the marked line.
    Removed,
    /// The file has other lines there, and neither side is the older.
    Clash,
}

impl ChangeKind {
    pub(crate) fn of(old: &str, new: &Range<usize>) -> Self {
        match (old.is_empty(), new.is_empty()) {
            (true, _) => Self::Added,
            (false, true) => Self::Removed,
            (false, false) => Self::Changed,
        }
    }
}

/// A selection, or with an empty range, a bare cursor.
#[derive(Debug)]
pub struct Selected {
    /// What it covers.
    pub range: Range<usize>,
    /// Its cursor, which is at one end.
    pub head: usize,
}

/// One selection of another client.
#[derive(Debug)]
pub struct Peer {
    /// Whose it is.
    pub client: ClientId,
    /// That client's.
    pub name: Rc<str>,
    /// Where it is.
    pub selection: Selected,
}

/// A match of a search.
#[derive(Debug)]
pub struct Found {
    /// What it covers.
    pub range: Range<usize>,
    /// Its query.
    pub query: QueryId,
    /// That query's place among the view's.
    pub place: usize,
}

/// The payload of an annotation of the type `diagnostic`.
#[derive(Debug, Clone, Default, Deserialize, Serialize)]
#[serde(default)]
pub struct Diagnostic {
    /// How grave it is.
    pub severity: Severity,
    /// It may have several lines.
    pub message: String,
}

/// How grave a diagnostic is.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
#[allow(missing_docs)]
pub enum Severity {
    Error,
    Warning,
    Hint,
    #[default]
    #[serde(other)]
    Information,
}

/// The payload of a sign, or of virtual text.
#[derive(Deserialize)]
struct Shown {
    text: String,
}

impl From<&Selection> for Selected {
    fn from(selection: &Selection) -> Self {
        Self { range: selection.range(), head: selection.head }
    }
}

impl Decorations {
    /// Gathers all that touches `range`. `views` are those of the buffer, and may include `view`.
    pub(crate) fn gather<'a>(
        view: &View,
        views: &[View],
        layers: impl Iterator<Item = &'a Layer>,
        extmarks: &Extmarks,
        range: Range<usize>,
    ) -> Self {
        let matches = view.search.matches_touching(range.clone());
        let mut all = Self {
            selections: view.selections.touching(range.clone()).iter().map(Selected::from).collect(),
            matches: matches.map(|(place, query, range)| Found { range, query, place }).collect(),
            highlights_matches: view.search.highlighted,
            extmarks: extmarks.touching(&range, false),
            ..Self::default()
        };
        for other in views.iter().filter(|other| other.owner.id != view.owner.id && !other.is_hidden) {
            all.peers.extend(other.selections.touching(range.clone()).iter().map(|selection| Peer {
                client: other.owner.id,
                name: other.owner.name.borrow().clone(),
                selection: selection.into(),
            }));
        }
        let theme = LazyCell::new(|| view.owner.theme());
        let styler = LazyCell::new(|| Styler::new(&theme));
        for layer in layers {
            if layer.has_spans() {
                all.styles.extend(layer.styles_in(range.clone(), &styler));
            }
            for (kind, (range, payload)) in layer.annotations_touching(range.clone()) {
                all.annotations.push((range.clone(), kind.clone(), payload.clone()));
            }
        }
        all
    }

    /// The annotations of one type. One whose payload does not fit is left out.
    fn typed<'a, T: Deserialize<'a>>(&'a self, kind: &'a str) -> impl Iterator<Item = (Range<usize>, T)> {
        let of_kind = self.annotations.iter().filter(move |(_, other, _)| **other == *kind);
        of_kind.filter_map(|(range, _, payload)| Some((range.clone(), T::deserialize(&**payload).ok()?)))
    }

    fn labels(&self, kind: &'static str) -> impl Iterator<Item = (usize, Label)> {
        self.typed(kind).map(|(range, Shown { text })| (range.start, Label { text: text.into(), groups: Vec::new() }))
    }

    /// What plugins and clients have found wrong.
    pub fn diagnostics(&self) -> impl Iterator<Item = (Range<usize>, Diagnostic)> {
        let marked = self.extmarks.iter().filter_map(|mark| Some((mark.range(), mark.decoration.diagnostic.clone()?)));
        self.plugin_diagnostics().chain(marked)
    }

    /// What plugins have.
    pub fn plugin_diagnostics(&self) -> impl Iterator<Item = (Range<usize>, Diagnostic)> {
        self.typed(DIAGNOSTIC)
    }

    /// What plugins put after the line that holds each offset.
    pub fn plugin_virtual_text(&self) -> impl Iterator<Item = (usize, Label)> {
        self.labels(VIRTUAL_TEXT)
    }

    /// What plugins put in the margin of the line that holds each offset. The signs of extmarks lie over these.
    pub fn plugin_signs(&self) -> impl Iterator<Item = (usize, Label)> {
        self.labels(SIGN)
    }
}
