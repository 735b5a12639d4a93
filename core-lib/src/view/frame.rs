//! A run of rows, ready to draw.

use std::ops::Range;
use std::rc::Rc;

use serde_json::{Value, json};

use super::layout::Layout;
use super::wrap::LONGEST_ROW;
use crate::decorations::{ChangeMark, DIAGNOSTIC, Decorations, Extmark, Found, Peer, SIGN, Selected, VIRTUAL_TEXT};
use crate::ids::QueryId;
use crate::text::{Line, Point, Row, Text};
use crate::theme::Style;

/// A frame stops short of the rows asked for once it holds this many, or this many bytes.
const MOST_ROWS: usize = 100_000;
const MOST_BYTES: usize = 32 << 20;

/// Why a piece of a row is drawn differently.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Mark {
    /// It is selected.
    Selection,
    /// It matches the query at this place among the view's queries, and matches are being highlighted.
    Match(usize),
    /// A plugin gave it scopes, which the client's theme draws like this. A later one lies over an earlier one.
    Style(Style),
}

/// A range that there is something to say about.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Annotation {
    /// Its type. `cursor` is another client's selection, with its `client_id`, its `name`, and whether it is
    /// `reversed` so that the cursor is at its start. `virtual_text` has a `text` to show after its line, and `sign` one
    /// for its margin. Plugins choose the others.
    pub kind: Rc<str>,
    /// Whole, though it may reach out of the frame.
    pub range: Range<Point>,
    /// What its type calls for.
    pub payload: Rc<Value>,
}

/// One row of a [`Frame`]. Offsets count from the start of its text.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct FrameRow<'a> {
    /// Which row of the view it is.
    pub row: Row,
    /// The line that it is part of.
    pub line: Line,
    /// False if it continues the row before it.
    pub starts_line: bool,
    /// With its line end, if it has one.
    pub text: &'a str,
    /// In order.
    pub cursors: &'a [usize],
    /// None is empty. Those of one kind are in order; those of different kinds may overlap.
    pub marks: &'a [(Range<usize>, Mark)],
}

/// A copy of what some consecutive rows of a view show.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Frame {
    first: Row,
    /// The rows share these three, so that a frame takes a few allocations and not a few for each row.
    text: String,
    cursors: Vec<usize>,
    marks: Vec<(Range<usize>, Mark)>,
    rows: Vec<Extent>,
    selections: Vec<Range<Point>>,
    matches: Vec<(Range<Point>, QueryId)>,
    annotations: Vec<Annotation>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
struct Extent {
    /// Where it starts in the buffer.
    offset: usize,
    line: Line,
    starts_line: bool,
    text: Range<usize>,
    cursors: Range<usize>,
    marks: Range<usize>,
}

impl Frame {
    /// The row that it starts at.
    pub fn first(&self) -> Row {
        self.first
    }

    /// Its rows, from the top.
    pub fn rows(&self) -> impl DoubleEndedIterator<Item = FrameRow<'_>> + ExactSizeIterator {
        self.rows.iter().enumerate().map(|(index, extent)| FrameRow {
            row: self.first.plus(index),
            line: extent.line,
            starts_line: extent.starts_line,
            text: &self.text[extent.text.clone()],
            cursors: &self.cursors[extent.cursors.clone()],
            marks: &self.marks[extent.marks.clone()],
        })
    }

    /// Those of all its rows.
    #[doc(hidden)]
    pub fn marks(&self) -> &[(Range<usize>, Mark)] {
        &self.marks
    }

    /// The selections that touch these rows, whole. A bare cursor is an empty one.
    pub fn selections(&self) -> &[Range<Point>] {
        &self.selections
    }

    /// The matches that touch these rows, whether or not they are being highlighted.
    pub fn matches(&self) -> &[(Range<Point>, QueryId)] {
        &self.matches
    }

    /// The annotations that touch these rows.
    pub fn annotations(&self) -> &[Annotation] {
        &self.annotations
    }

    /// `decorations` finds those of a range of the text.
    pub(crate) fn new(
        text: &Text,
        layout: &Layout,
        rows: Range<Row>,
        decorations: impl FnOnce(Range<usize>) -> Decorations,
    ) -> Self {
        let height = layout.height(text);
        let mut frame = Self { first: rows.start.min(Row(height)), ..Self::default() };
        let count = rows.end.0.min(height).saturating_sub(rows.start.0).min(MOST_ROWS);
        if count > 0 {
            frame.read_rows(text, layout, count);
            frame.decorate(text, layout, decorations);
        }
        frame
    }

    fn read_rows(&mut self, text: &Text, layout: &Layout, count: usize) {
        let passed = layout.breaks_to(text, self.first);
        let mut breaks = layout.breaks_from(passed).peekable();
        let mut line = Line(self.first.0 - passed);
        let mut offset = layout.row_range(text, self.first).start;
        let mut starts_line = offset == text.line_start(line);
        let mut rest = "";
        self.rows.reserve(count);
        self.text.reserve(count * 64);
        while self.rows.len() < count && self.text.len() < MOST_BYTES {
            let (start, text_start) = (offset, self.text.len());
            let end = breaks.peek().copied().unwrap_or(text.len());
            let mut ends_line = false;
            while !ends_line && offset < end && offset - start <= LONGEST_ROW {
                if rest.is_empty() {
                    let (chunk, chunk_start) = text.chunk_at(offset);
                    rest = &chunk[offset - chunk_start..];
                }
                let within = &rest[..rest.len().min(end - offset)];
                let len = memchr::memchr(b'\n', within.as_bytes()).map_or(within.len(), |at| at + 1);
                ends_line = within[..len].ends_with('\n');
                self.text.push_str(&within[..len]);
                (offset, rest) = (offset + len, &rest[len..]);
            }
            let text_range = text_start..self.text.len();
            self.rows.push(Extent { offset: start, line, starts_line, text: text_range, cursors: 0..0, marks: 0..0 });
            if !ends_line && offset < end {
                // A very long line that has yet to be laid out is shown cut short.
                let next_line = text.line_start(line.next());
                ends_line = next_line <= end && line < text.last_line();
                (offset, rest) = (next_line.min(end), "");
            }
            if ends_line {
                line = line.next();
            } else {
                breaks.next();
            }
            starts_line = ends_line;
        }
    }

    fn decorate(&mut self, text: &Text, layout: &Layout, find: impl FnOnce(Range<usize>) -> Decorations) {
        let Some(last) = self.rows.last() else { return };
        let whole = self.rows[0].offset..last.offset + last.text.len();
        let holds_end = self.first.0 + self.rows.len() == layout.height(text);
        // The end of the last row is the start of the next, unless the text ends there.
        let holds = |offset: usize| whole.contains(&offset) || holds_end && offset == whole.end;
        let shows = |range: &Range<usize>| holds(range.start) || range.start < whole.start;
        let point = |offset| match holds(offset) {
            true => self.point_within(offset),
            false => layout.point_of(text, offset),
        };
        let points = |range: &Range<usize>| point(range.start)..point(range.end);
        let decorations = find(whole.clone());
        let (mut marks, mut cursors, mut selections, mut matches) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for Selected { range, head } in decorations.selections.into_iter().filter(|it| shows(&it.range)) {
            selections.push(points(&range));
            self.cut(range, Mark::Selection, &mut marks);
            cursors.extend(holds(head).then(|| point(head)));
        }
        for Found { range, query, place } in decorations.matches.into_iter().filter(|it| shows(&it.range)) {
            matches.push((points(&range), query));
            if decorations.highlights_matches {
                self.cut(range, Mark::Match(place), &mut marks);
            }
        }
        let mut annotations = Vec::new();
        for Peer { client, name, selection } in decorations.peers.into_iter().filter(|it| shows(&it.selection.range)) {
            let payload =
                json!({"client_id": client.0, "name": *name, "reversed": selection.head < selection.range.end});
            annotations.push(Annotation {
                kind: "cursor".into(),
                range: points(&selection.range),
                payload: payload.into(),
            });
        }
        for ChangeMark { range, author, kind } in decorations.changes.into_iter().filter(|it| shows(&it.range)) {
            let payload = json!({"author": *author, "kind": kind}).into();
            annotations.push(Annotation { kind: "change".into(), range: points(&range), payload });
        }
        self.cut_styles(decorations.styles.into_iter(), &mut marks);
        for (range, kind, payload) in decorations.annotations.into_iter().filter(|(range, ..)| shows(range)) {
            annotations.push(Annotation {
                kind,
                range: points(&(text.floor(range.start)..text.floor(range.end))),
                payload,
            });
        }
        for mark in &decorations.extmarks {
            if holds(mark.start.0) {
                annotations.extend(annotations_of(mark, point(text.floor(mark.start.0))));
            }
            if let Some(diagnostic) = mark.decoration.diagnostic.as_ref().filter(|_| shows(&mark.range())) {
                let range = points(&(text.floor(mark.start.0)..text.floor(mark.range().end.max(mark.start.0))));
                annotations.push(Annotation { kind: DIAGNOSTIC.into(), range, payload: json!(diagnostic).into() });
            }
            let styles = mark.decoration.groups.iter().map(|group| group.style.get());
            let styles = styles.filter(|style| *style != Style::default()).map(|style| (mark.range(), style));
            self.cut_styles(styles, &mut marks);
        }
        (self.selections, self.matches, self.annotations) = (selections, matches, annotations);
        marks.sort_by_key(|(index, ..)| *index);
        for (index, range, mark) in marks {
            append(&mut self.marks, &mut self.rows[index].marks, (range, mark));
        }
        for cursor in cursors {
            let row = &mut self.rows[cursor.row.0 - self.first.0];
            append(&mut self.cursors, &mut row.cursors, cursor.byte.min(row.text.len()));
        }
    }

    fn point_within(&self, offset: usize) -> Point {
        let index = self.rows.partition_point(|row| row.offset <= offset) - 1;
        Point { row: self.first.plus(index), byte: offset - self.rows[index].offset }
    }

    /// Joins neighbours that look alike, and cuts them up between characters, wherever a plugin put their ends.
    fn cut_styles(
        &self,
        styles: impl Iterator<Item = (Range<usize>, Style)>,
        pieces: &mut Vec<(usize, Range<usize>, Mark)>,
    ) {
        let (mut styles, mut fresh) = (styles.peekable(), Vec::new());
        while let Some((mut range, style)) = styles.next() {
            while let Some((next, _)) = styles.next_if(|(next, other)| next.start == range.end && *other == style) {
                range.end = next.end;
            }
            self.cut(range, Mark::Style(style), &mut fresh);
        }
        pieces.extend(fresh.into_iter().filter_map(|(index, piece, mark)| {
            let row = &self.text[self.rows[index].text.clone()];
            let piece = row.floor_char_boundary(piece.start)..row.floor_char_boundary(piece.end);
            (!piece.is_empty()).then_some((index, piece, mark))
        }));
    }

    /// Cuts a range of the buffer into a piece for each row that it covers.
    fn cut(&self, range: Range<usize>, mark: Mark, pieces: &mut Vec<(usize, Range<usize>, Mark)>) {
        let first = self.rows.partition_point(|row| row.offset <= range.start).saturating_sub(1);
        for (index, row) in self.rows.iter().enumerate().skip(first).take_while(|(_, row)| row.offset < range.end) {
            let piece = range.start.saturating_sub(row.offset)..(range.end - row.offset).min(row.text.len());
            if !piece.is_empty() {
                pieces.push((index, piece, mark));
            }
        }
    }
}

/// The virtual text and the sign of an extmark that starts `at` a point.
fn annotations_of(mark: &Extmark, at: Point) -> impl Iterator<Item = Annotation> {
    let pieces = mark.decoration.virtual_text.iter().flat_map(|text| &text.labels);
    let text: String = pieces.map(|piece| &*piece.text).collect();
    let virtual_text = (!text.is_empty()).then(|| (VIRTUAL_TEXT, json!({"text": text})));
    let sign = mark.decoration.sign.as_ref().map(|sign| {
        let colour = sign.groups.last().and_then(|group| group.style.get().foreground);
        (SIGN, json!({"text": *sign.text, "fg_color": colour}))
    });
    let both = virtual_text.into_iter().chain(sign);
    both.map(move |(kind, payload)| Annotation { kind: kind.into(), range: at..at, payload: payload.into() })
}

/// Adds an item to a row's share of a list, which must be empty or the last share.
fn append<T>(list: &mut Vec<T>, share: &mut Range<usize>, item: T) {
    list.push(item);
    *share = list.len() - 1 - share.len()..list.len();
}
