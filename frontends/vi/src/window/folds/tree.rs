//! Nested folds. Each counts its first line from its parent's, so an edit moves only the siblings that come after it.

use std::ops::Range;

/// Whether a fold is open.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum State {
    /// As 'foldlevel' says.
    #[default]
    ByLevel,
    Open,
    Closed,
}

/// It has a line at least. Siblings are in order and share no line, and a nested fold lies within its parent.
#[derive(Debug, Clone)]
pub(super) struct Fold {
    /// From its parent's first line.
    pub start: usize,
    pub len: usize,
    pub state: State,
    pub nested: Vec<Fold>,
}

/// A fold taken out of the tree, with its lines counted from the start of the buffer.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Span {
    pub lines: Range<usize>,
    /// How many folds are around it.
    pub depth: usize,
    pub state: State,
}

impl Fold {
    pub(super) fn end(&self) -> usize {
        self.start + self.len
    }

    /// `base` is its parent's first line.
    pub(super) fn span(&self, base: usize, depth: usize) -> Span {
        Span { lines: base + self.start..base + self.end(), depth, state: self.state }
    }
}

/// The indices of the folds that share a line with a range.
pub(super) fn touching(folds: &[Fold], base: usize, lines: &Range<usize>) -> Range<usize> {
    let first = folds.partition_point(|fold| base + fold.end() <= lines.start);
    first..folds.partition_point(|fold| base + fold.start < lines.end).max(first)
}

/// The folds that hold a line, the outermost first.
pub(super) fn around(mut folds: &[Fold], line: usize) -> impl Iterator<Item = Span> {
    let mut base = 0;
    (0..).map_while(move |depth| {
        let fold = folds[touching(folds, base, &(line..line.saturating_add(1)))].first()?;
        let span = fold.span(base, depth);
        base = span.lines.start;
        folds = &fold.nested;
        Some(span)
    })
}

/// Lets `visit` change the state of each fold that shares a line with a range, parents first. It returns whether to go
/// on to the nested ones.
pub(super) fn visit(folds: &mut [Fold], lines: &Range<usize>, visit: &mut dyn FnMut(&mut Span) -> bool) {
    fn walk(
        folds: &mut [Fold],
        base: usize,
        depth: usize,
        lines: &Range<usize>,
        visit: &mut dyn FnMut(&mut Span) -> bool,
    ) {
        let touched = touching(folds, base, lines);
        for fold in &mut folds[touched] {
            let mut span = fold.span(base, depth);
            if visit(&mut span) {
                walk(&mut fold.nested, span.lines.start, depth + 1, lines, visit);
            }
            fold.state = span.state;
        }
    }
    walk(folds, 0, 0, lines, visit);
}

pub(super) fn deepest(folds: &[Fold]) -> usize {
    folds.iter().map(|fold| 1 + deepest(&fold.nested)).max().unwrap_or(0)
}

/// Lets `change` work on the folds that share a line with a range, and on all within them, as a list with parents
/// first. What it leaves must nest, and must keep clear of the other folds.
pub(super) fn rework(
    folds: &mut Vec<Fold>,
    (base, depth): (usize, usize),
    lines: &Range<usize>,
    change: impl FnOnce(&mut Vec<Span>),
) {
    let touched = touching(folds, base, lines);
    let mut spans = Vec::new();
    flatten(&folds[touched.clone()], base, depth, &mut spans);
    change(&mut spans);
    spans.retain(|span| !span.lines.is_empty());
    spans.sort_by_key(|span| (span.lines.start, std::cmp::Reverse(span.lines.end), span.depth));
    folds.splice(touched, nest(&mut spans.into_iter().peekable(), base..usize::MAX));
}

fn flatten(folds: &[Fold], base: usize, depth: usize, spans: &mut Vec<Span>) {
    for fold in folds {
        spans.push(fold.span(base, depth));
        flatten(&fold.nested, base + fold.start, depth + 1, spans);
    }
}

fn nest(spans: &mut std::iter::Peekable<impl Iterator<Item = Span>>, parent: Range<usize>) -> Vec<Fold> {
    let mut folds = Vec::new();
    while let Some(Span { lines, state, .. }) = spans.next_if(|span| span.lines.start < parent.end) {
        let lines = lines.start.max(parent.start)..lines.end.min(parent.end);
        folds.push(Fold { start: lines.start - parent.start, len: lines.len(), state, nested: nest(spans, lines) });
    }
    folds
}

/// Lines that come or go at one place.
#[derive(Debug, Clone, Copy)]
pub(super) struct Splice {
    pub at: usize,
    pub removed: usize,
    pub added: usize,
    /// Whether the new lines join a fold that ends just above them.
    pub joins_above: bool,
}

impl Splice {
    pub(super) fn map_start(&self, line: usize) -> usize {
        if line < self.at { line } else { line.saturating_sub(self.removed).max(self.at) + self.added }
    }

    pub(super) fn map_end(&self, end: usize) -> usize {
        if end == self.at && !self.joins_above { end } else { self.map_start(end) }
    }

    pub(super) fn apply(&self, folds: &mut Vec<Fold>) {
        self.apply_within(folds, 0, 0);
    }

    fn apply_within(&self, folds: &mut Vec<Fold>, old_base: usize, new_base: usize) {
        let first = folds.partition_point(|fold| old_base + fold.end() < self.at);
        let mut has_emptied = false;
        for fold in &mut folds[first..] {
            let old = old_base + fold.start;
            let start = self.map_start(old);
            if old < self.at.saturating_add(self.removed) {
                fold.len = self.map_end(old + fold.len).saturating_sub(start);
                has_emptied |= fold.len == 0;
                self.apply_within(&mut fold.nested, old, start);
            }
            fold.start = start - new_base;
        }
        if has_emptied {
            folds.retain(|fold| fold.len > 0);
        }
    }
}

/// Follows a move, in which the lines `upper` change places with those from there to `end`. A fold goes with its first
/// line, and loses the lines that no longer follow that.
pub(super) fn swap(folds: &mut Vec<Fold>, upper: Range<usize>, end: usize) {
    let lower = upper.end..end;
    rework(folds, (0, 0), &(upper.start..end), |spans| {
        for Span { lines, .. } in spans {
            *lines = match (lines.start, lines.end) {
                (first, last) if last <= upper.start || first >= end || first <= upper.start && last == end => continue,
                (first, last) if first < upper.start && last > end => continue,
                (first, last) if first < upper.start => first..last.saturating_sub(upper.len()).max(upper.start),
                (first, last) if first < lower.start && last > end => first + lower.len()..last,
                (first, last) if first < lower.start => first + lower.len()..last.min(upper.end) + lower.len(),
                (_, last) if last > end => end..last,
                (first, last) => first - upper.len()..last - upper.len(),
            };
        }
    });
}
