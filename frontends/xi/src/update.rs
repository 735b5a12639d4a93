//! The `update` of xi 0.4: the operations that turn the frontend's cache into the new one.

use std::ops::Range;

use imara_diff::{Algorithm, Diff, InternedInput};
use ropewalk_core::{Frame, FrameRow, Point, Screen, ViewId};
use ropewalk_rpc::Outbox;
use ropewalk_rpc::json::notify;
use serde::Serialize;
use serde_json::{Value, json};

use crate::cache::Cache;
use crate::styles::Styles;

#[derive(Serialize)]
struct Params<'a> {
    view_id: ViewId,
    update: Update<'a>,
}

#[derive(Serialize)]
struct Update<'a> {
    ops: Vec<Op<'a>>,
    pristine: bool,
    annotations: Vec<Annotation<'a>>,
}

#[derive(Serialize)]
struct ScrollTo {
    view_id: ViewId,
    line: usize,
    col: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Copy,
    Skip,
    Invalidate,
    Ins,
    Update,
}

#[derive(Serialize)]
struct Op<'a> {
    op: Kind,
    n: usize,
    /// The line, from 1, that the first of the rows is now part of.
    #[serde(skip_serializing_if = "Option::is_none")]
    ln: Option<usize>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    lines: Vec<Line<'a>>,
}

#[derive(Serialize)]
struct Line<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    text: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    ln: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cursor: Option<&'a [usize]>,
    styles: Vec<isize>,
}

#[derive(Serialize)]
struct Annotation<'a> {
    r#type: &'a str,
    n: usize,
    ranges: Vec<[usize; 4]>,
    payloads: Option<Vec<Value>>,
}

pub(crate) fn send(outbox: &Outbox, view: ViewId, screen: &Screen, cache: &Cache, frames: &[Frame], styles: &Styles) {
    let count = frames.iter().map(|frame| frame.rows().len()).sum();
    let (mut old, mut new) = (Vec::with_capacity(count), Vec::with_capacity(count));
    cache.rows().for_each(|row| old.push(row));
    frames.iter().for_each(|frame| new.extend(frame.rows()));
    let mut ops = Ops { list: Vec::new(), styles, read: 0, written: 0 };
    for (row, source) in new.iter().zip(sources(&old, &new)) {
        ops.write(row, source.map(|index| &old[index]));
    }
    ops.push(Kind::Invalidate, screen.height - ops.written, None);
    let update = Update { ops: ops.list, pristine: screen.pristine, annotations: annotations(frames) };
    notify(outbox, "update", Params { view_id: view, update });
    if let Some(cursor) = screen.reveal {
        notify(outbox, "scroll_to", ScrollTo { view_id: view, line: cursor.row.0, col: cursor.byte });
    }
}

/// For each new row, an old one with the same text, if one can be used. They are in order.
fn sources(old: &[FrameRow], new: &[FrameRow]) -> Vec<Option<usize>> {
    fn key<'a>(row: &FrameRow<'a>) -> (&'a str, bool) {
        (row.text, row.starts_line)
    }
    let same = |(old, new): &(&FrameRow, &FrameRow)| key(old) == key(new);
    let head = old.iter().zip(new).take_while(same).count();
    let tail = old[head..].iter().rev().zip(new[head..].iter().rev()).take_while(same).count();
    let (old_middle, new_middle) = (&old[head..old.len() - tail], &new[head..new.len() - tail]);
    let mut sources: Vec<_> = (0..head).map(Some).collect();
    if old_middle.len().min(new_middle.len()) > 0 && old_middle.len().max(new_middle.len()) > 1 {
        let mut input = InternedInput::default();
        input.update_before(old_middle.iter().map(key));
        input.update_after(new_middle.iter().map(key));
        let diff = Diff::compute(Algorithm::Myers, &input);
        let mut kept = (0..old_middle.len()).filter(|&index| !diff.is_removed(index as u32)).map(|index| head + index);
        sources.extend((0..new_middle.len()).map(|index| if diff.is_added(index as u32) { None } else { kept.next() }));
    }
    sources.resize(new.len() - tail, None);
    sources.extend((old.len() - tail..old.len()).map(Some));
    sources
}

struct Ops<'a> {
    list: Vec<Op<'a>>,
    styles: &'a Styles,
    /// How many rows of the old cache, and of the new, the operations so far account for.
    read: usize,
    written: usize,
}

impl<'a> Ops<'a> {
    fn write(&mut self, row: &FrameRow<'a>, source: Option<&FrameRow>) {
        let is_copy = source.is_some_and(|old| (old.cursors, old.marks) == (row.cursors, row.marks));
        // Most rows only lengthen a copy.
        if let (true, Some(old), Some(Op { op: Kind::Copy, n, .. })) = (is_copy, source, self.list.last_mut())
            && (old.row.0, row.row.0) == (self.read, self.written)
        {
            (*n, self.read, self.written) = (*n + 1, self.read + 1, self.written + 1);
            return;
        }
        self.push(Kind::Invalidate, row.row.0 - self.written, None);
        self.written = row.row.0 + 1;
        let ln = row.line.0 + 1;
        let line =
            |text, cursor| Line { text, ln: row.starts_line.then_some(ln), cursor, styles: triples(row, self.styles) };
        let (kind, line) = match source {
            None => (Kind::Ins, Some(line(Some(row.text), Some(row.cursors).filter(|cursors| !cursors.is_empty())))),
            Some(_) if is_copy => (Kind::Copy, None),
            Some(_) => (Kind::Update, Some(line(None, Some(row.cursors)))),
        };
        if let Some(old) = source {
            self.push(Kind::Skip, old.row.0 - self.read, None);
            self.read = old.row.0 + 1;
        }
        self.push(kind, 1, source.map(|_| ln));
        if let (Some(line), Some(op)) = (line, self.list.last_mut()) {
            op.lines.push(line);
        }
    }

    fn push(&mut self, op: Kind, n: usize, ln: Option<usize>) {
        match self.list.last_mut() {
            _ if n == 0 => {}
            Some(last) if last.op == op => last.n += n,
            _ => self.list.push(Op { op, n, ln, lines: Vec::new() }),
        }
    }
}

/// Three numbers for each mark: its start from the end of the one before, its length and its style.
fn triples(row: &FrameRow, styles: &Styles) -> Vec<isize> {
    let mut end = 0;
    let triple = |(range, mark): &(Range<usize>, _)| {
        let start = range.start as isize - std::mem::replace(&mut end, range.end as isize);
        [start, range.len() as isize, styles.id(*mark) as isize]
    };
    row.marks.iter().flat_map(triple).collect()
}

fn annotations(frames: &[Frame]) -> Vec<Annotation<'_>> {
    let numbers = |range: &Range<Point>| [range.start.row.0, range.start.byte, range.end.row.0, range.end.byte];
    // One that reaches from one frame into the next is in both.
    let mut ranges: Vec<_> = frames.iter().flat_map(Frame::selections).map(numbers).collect();
    ranges.dedup();
    let mut matches: Vec<_> =
        frames.iter().flat_map(Frame::matches).map(|(range, id)| (id.0, numbers(range))).collect();
    matches.sort_unstable();
    matches.dedup();
    let mut annotations = vec![Annotation { r#type: "selection", n: ranges.len(), ranges, payloads: None }];
    annotations.extend(matches.chunk_by(|a, b| a.0 == b.0).map(|of_query| Annotation {
        r#type: "find",
        n: of_query.len(),
        ranges: of_query.iter().map(|(_, range)| *range).collect(),
        payloads: Some(of_query.iter().map(|(id, _)| json!({"id": id})).collect()),
    }));
    let mut others: Vec<_> = frames.iter().flat_map(Frame::annotations).collect();
    others.sort_by_key(|annotation| (&annotation.kind, numbers(&annotation.range)));
    others.dedup();
    annotations.extend(others.chunk_by(|a, b| a.kind == b.kind).map(|of_kind| Annotation {
        r#type: &of_kind[0].kind,
        n: of_kind.len(),
        ranges: of_kind.iter().map(|annotation| numbers(&annotation.range)).collect(),
        payloads: Some(of_kind.iter().map(|annotation| Value::clone(&annotation.payload)).collect()),
    }));
    annotations
}
