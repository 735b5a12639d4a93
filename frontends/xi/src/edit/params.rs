//! The parameters of the edit methods. A struct can also be given as an array of its fields, in order.

use std::ops::Range;

use ropewalk_core::{Command, Gesture, Granularity, Pick, Point, Query, QueryId, Row, Step};
use serde::Deserialize;

use crate::request::Index;

/// The bit of a click's flags that stands for the shift key.
const SHIFT: u64 = 2;

#[derive(Deserialize)]
pub(super) struct Chars {
    pub chars: String,
}

#[derive(Deserialize)]
pub(super) struct Lines {
    #[serde(alias = "first")]
    first_line: Index,
    #[serde(alias = "last")]
    last_line: Index,
}

impl Lines {
    pub(super) fn rows(self) -> Range<Row> {
        self.first_line.row()..self.last_line.row()
    }
}

#[derive(Deserialize)]
pub(super) struct Click {
    line: Index,
    column: Index,
    #[serde(default)]
    flags: u64,
    #[serde(default)]
    click_count: Option<u64>,
}

impl Click {
    pub(super) fn point(&self) -> Point {
        Point { row: self.line.row(), byte: self.column.0 }
    }

    pub(super) fn gesture(&self) -> Gesture {
        let granularity = match self.click_count {
            Some(2) => Granularity::Word,
            Some(3..) => Granularity::Line,
            _ => Granularity::Point,
        };
        if self.flags & SHIFT == 0 { Gesture::Select(granularity) } else { Gesture::Extend(granularity) }
    }
}

#[derive(Deserialize)]
pub(super) struct Position {
    line: Index,
    #[serde(alias = "col")]
    column: Index,
}

impl From<Position> for Point {
    fn from(position: Position) -> Self {
        Self { row: position.line.row(), byte: position.column.0 }
    }
}

#[derive(Deserialize)]
pub(super) struct GestureParams {
    pub line: Index,
    pub col: Index,
    pub ty: GestureType,
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum GestureType {
    Select {
        granularity: Unit,
        #[serde(default)]
        multi: bool,
    },
    SelectExtend {
        granularity: Unit,
    },
    Drag,
    PointSelect,
    ToggleSel,
    RangeSelect,
    WordSelect,
    LineSelect,
    MultiWordSelect,
    MultiLineSelect,
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Unit {
    Point,
    Word,
    Line,
}

impl From<Unit> for Granularity {
    fn from(unit: Unit) -> Self {
        match unit {
            Unit::Point => Self::Point,
            Unit::Word => Self::Word,
            Unit::Line => Self::Line,
        }
    }
}

impl From<GestureParams> for Command {
    fn from(params: GestureParams) -> Self {
        let gesture = match params.ty {
            GestureType::Select { granularity, multi: false } => Gesture::Select(granularity.into()),
            GestureType::Select { granularity, multi: true } => Gesture::Add(granularity.into()),
            GestureType::SelectExtend { granularity } => Gesture::Extend(granularity.into()),
            GestureType::Drag => Gesture::Drag,
            GestureType::PointSelect => Gesture::Select(Granularity::Point),
            GestureType::ToggleSel => Gesture::Add(Granularity::Point),
            GestureType::RangeSelect => Gesture::Extend(Granularity::Point),
            GestureType::WordSelect => Gesture::Select(Granularity::Word),
            GestureType::LineSelect => Gesture::Select(Granularity::Line),
            GestureType::MultiWordSelect => Gesture::Add(Granularity::Word),
            GestureType::MultiLineSelect => Gesture::Add(Granularity::Line),
        };
        Self::Gesture(Point { row: params.line.row(), byte: params.col.0 }, gesture)
    }
}

#[derive(Deserialize)]
pub(super) struct FindQuery {
    /// `null` clears the search.
    #[serde(deserialize_with = "Option::deserialize")]
    chars: Option<String>,
    #[serde(default)]
    case_sensitive: bool,
    #[serde(default)]
    regex: bool,
    #[serde(default)]
    whole_words: bool,
    #[serde(default)]
    id: Option<u64>,
}

impl From<FindQuery> for Query {
    fn from(params: FindQuery) -> Self {
        let mut query = Self::new(params.chars.unwrap_or_default());
        (query.case_sensitive, query.regex, query.whole_words) =
            (params.case_sensitive, params.regex, params.whole_words);
        query.id = params.id.map(QueryId);
        query
    }
}

/// xi's documents give a bare list; xi-core takes it under `queries`.
#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a list of queries, each with `chars`")]
pub(super) enum MultiFind {
    Bare(Vec<FindQuery>),
    Named { queries: Vec<FindQuery> },
}

impl From<MultiFind> for Vec<Query> {
    fn from((MultiFind::Bare(queries) | MultiFind::Named { queries }): MultiFind) -> Self {
        queries.into_iter().map(Query::from).collect()
    }
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct FindStep {
    wrap_around: bool,
    allow_same: bool,
    modify_selection: ModifySelection,
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "snake_case")]
enum ModifySelection {
    None,
    #[default]
    Set,
    Add,
    AddRemovingCurrent,
}

impl From<FindStep> for Step {
    fn from(params: FindStep) -> Self {
        let pick = match params.modify_selection {
            ModifySelection::None => Pick::Nothing,
            ModifySelection::Set => Pick::Only,
            ModifySelection::Add => Pick::Add,
            ModifySelection::AddRemovingCurrent => Pick::Swap,
        };
        Self { wrap_around: params.wrap_around, allow_same: params.allow_same, pick }
    }
}
