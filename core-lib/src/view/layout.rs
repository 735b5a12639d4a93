//! How lines are cut into rows.

use std::ops::Range;

use super::spans::{Span, Spans};
use super::stale::Stale;
use super::widths::Widths;
use super::wrap::{LONGEST_ROW, Next, Wrap, after_piece, after_wrapped};
use crate::change::{Change, Replacement};
use crate::text::graphemes::{floor_grapheme, previous_grapheme};
use crate::text::{Line, Point, Row, Text};

/// How much one call lays out, in bytes of wrapped text: about half a millisecond.
const BUDGET: usize = if cfg!(test) { 200 } else { 32 << 10 };

/// What a step through the rope costs, in the same unit.
const STEP: usize = 64;

/// An edit can move the ends of this many rows before it: a word that shrinks may fit one row up.
const ROWS_AFFECTED: usize = 3;

/// The soft breaks of one view. A row starts at each, and at each line.
///
/// Where the text is stale the breaks are old ones, or missing. Rows and offsets agree with each other even so.
#[derive(Debug, Clone, Default)]
pub(crate) struct Layout {
    wrap: Wrap,
    tab_size: usize,
    breaks: Spans<()>,
    stale: Stale,
    widths: Widths,
    /// The line that was last pointed at, if it is plain. The next key and the next place are mostly on it too.
    pointed: Option<PlainLine>,
}

/// A line of ASCII in a text without breaks, so that each of its offsets is a place for a cursor.
#[derive(Debug, Clone)]
struct PlainLine {
    row: Row,
    /// Without its line end.
    span: Range<usize>,
}

impl PlainLine {
    /// Short enough to be checked in no time, and to be far from needing a break.
    const LONGEST: usize = LONGEST_ROW / 16;

    fn allows(text: &str) -> bool {
        text.bytes().fold(true, |all, byte| all & byte.is_ascii() & (byte != b'\r') & (byte != b'\n'))
    }

    /// Returns whether it is still plain, and nothing else has changed.
    fn follow(&mut self, change: &Change) -> bool {
        let is_within = |key: &Replacement| self.span.start <= key.range.start && key.range.end <= self.span.end;
        change.as_single().filter(is_within).is_some_and(|key| {
            self.span.end = self.span.end - key.range.len() + key.text.len();
            self.span.len() <= Self::LONGEST && Self::allows(key.text)
        })
    }
}

impl Layout {
    pub(crate) fn configure(&mut self, text: &Text, wrap: Wrap, tab_size: usize) {
        if (wrap, tab_size) != (self.wrap, self.tab_size) {
            (self.wrap, self.tab_size) = (wrap, tab_size);
            self.reset(text);
        }
    }

    /// Starts again, on any text.
    pub(crate) fn reset(&mut self, text: &Text) {
        (self.breaks, self.stale, self.pointed) = Default::default();
        self.stale.add(0..text.len());
    }

    pub(crate) fn follow(&mut self, change: &Change) {
        self.pointed.take_if(|line| !line.follow(change));
        if self.pointed.is_none() {
            self.breaks.follow(change);
            self.stale.follow(change);
        }
    }

    pub(crate) fn take_unmeasured(&mut self) -> Vec<String> {
        self.widths.take_wanted()
    }

    pub(crate) fn learn_widths(&mut self, text: &Text, measured: impl IntoIterator<Item = (String, f64)>) {
        self.widths.learn(measured);
        self.pointed = None;
        self.stale.add(0..text.len());
    }

    /// Measures the text afresh if an answer about widths is still owed.
    pub(crate) fn ask_again(&mut self, text: &Text) {
        if self.widths.is_waiting() {
            self.forget_widths();
            self.reset(text);
        }
    }

    pub(crate) fn forget_widths(&mut self) {
        self.widths = Widths::default();
    }

    /// Without any, its rows are the lines.
    pub(crate) fn has_breaks(&self) -> bool {
        self.breaks.len() > 0
    }

    pub(crate) fn is_finished(&self) -> bool {
        self.stale.is_empty()
    }

    /// Whether all that is left is to pass the effect of edits down the rest of their very long lines.
    pub(crate) fn is_nearly_finished(&self) -> bool {
        self.stale.iter().all(Range::is_empty)
    }

    pub(crate) fn is_finished_to(&self, text: &Text, row: Row) -> bool {
        self.stale.first().is_none_or(|stale| self.row_of(text, stale.start) > row.plus(ROWS_AFFECTED))
    }

    /// Lays out some of what is stale, from the front.
    pub(crate) fn advance(&mut self, text: &Text) {
        let mut spent = 0;
        while spent < BUDGET
            && let Some(stale) = self.stale.take_first_by(usize::MAX)
        {
            if self.wrap == Wrap::Off && self.breaks.len() == 0 && lies_in_short_lines(text, &stale) {
                spent += STEP;
            } else {
                self.lay_out(text, stale, &mut spent);
            }
        }
    }

    /// Replaces breaks from a little before `stale` until, past it, a line ends or an old break comes up again.
    fn lay_out(&mut self, text: &Text, mut stale: Range<usize>, spent: &mut usize) {
        let line_start = text.start_of_line_at(stale.start);
        let safe = self.breaks.count_while(|soft| soft.start < stale.start).checked_sub(ROWS_AFFECTED);
        let safe = safe.and_then(|index| self.breaks.get(index)).map(|soft| soft.start);
        let resumed = safe.filter(|&soft| soft > line_start && (self.wrap != Wrap::Off || is_long(text, line_start)));
        let mut next = resumed.map_or(Next::Line(line_start), Next::Break);
        let first = self.breaks.count_while(|soft| soft.start < resumed.map_or(line_start, |soft| soft + 1));
        let mut fresh = Vec::new();
        let replaced_to = loop {
            next = self.row_after(text, next, spent);
            let (at, replaced_to) = match next {
                Next::EndOfText => (text.len(), usize::MAX),
                Next::Line(at) => (at, at + 1),
                Next::Break(at) => {
                    fresh.push(Span { start: at, end: at, value: () });
                    (at, at + 1)
                }
            };
            while let Some(reached) = self.stale.take_first_by(at) {
                stale.end = stale.end.max(reached.end);
            }
            let met_old = || matches!(next, Next::Line(_)) || self.breaks.touching(at..at).next().is_some();
            if next == Next::EndOfText || at > stale.end && met_old() {
                break replaced_to;
            } else if *spent >= BUDGET && at > stale.start {
                self.stale.add(at..stale.end.max(at));
                break replaced_to;
            }
        };
        self.breaks.splice(first..self.breaks.count_while(|soft| soft.start < replaced_to), &fresh);
    }

    /// With wrapping off, this passes over many short lines at once.
    fn row_after(&mut self, text: &Text, row: Next, spent: &mut usize) -> Next {
        let (Next::Break(start) | Next::Line(start)) = row else { return row };
        *spent += STEP;
        if self.wrap != Wrap::Off {
            let next = after_wrapped(text, start, self.wrap, self.tab_size, &mut self.widths);
            *spent += if let Next::Break(end) | Next::Line(end) = next { end - start } else { 0 };
            return next;
        }
        match row {
            Next::Line(_) if text.len() - start <= LONGEST_ROW => Next::EndOfText,
            Next::Line(_) if !is_long(text, start) => {
                Next::Line(text.start_of_line_at(text.floor(start + LONGEST_ROW)))
            }
            _ => after_piece(text, start),
        }
    }

    pub(crate) fn height(&self, text: &Text) -> usize {
        text.last_line().0 + 1 + self.breaks.len()
    }

    /// An offset at a break lies on the later row.
    pub(crate) fn row_of(&self, text: &Text, offset: usize) -> Row {
        Row(text.line_of(offset).0 + self.breaks.count_while(|soft| soft.start <= offset))
    }

    /// How many breaks start a row at or before `row`.
    pub(super) fn breaks_to(&self, text: &Text, row: Row) -> usize {
        let (mut low, mut high) = (0, self.breaks.len().min(row.0));
        while low < high {
            let middle = (low + high) / 2;
            match self.breaks.get(middle) {
                Some(soft) if text.line_of(soft.start).0 + middle < row.0 => low = middle + 1,
                _ => high = middle,
            }
        }
        low
    }

    pub(super) fn breaks_from(&self, index: usize) -> impl Iterator<Item = usize> {
        self.breaks.iter_from(index).map(|soft| soft.start)
    }

    /// The offsets that a cursor can have on a row: from its start to before its line end, or before its last
    /// grapheme if it ends in a break. The end of the text, for a row past the last.
    pub(crate) fn row_range(&self, text: &Text, row: Row) -> Range<usize> {
        let passed = self.breaks_to(text, row);
        let line = Line(row.0 - passed);
        let soft = |index| self.breaks.get(index).map(|soft| soft.start);
        let Range { start: line_start, end: line_end } = text.line_span(line);
        let start = line_start.max(passed.checked_sub(1).and_then(soft).unwrap_or(0));
        let end = soft(passed).filter(|&soft| soft <= line_end).map_or(line_end, |soft| previous_grapheme(text, soft));
        start..end.max(start)
    }

    pub(crate) fn point_of(&self, text: &Text, offset: usize) -> Point {
        let (line, passed) = (text.line_of(offset), self.breaks.count_while(|soft| soft.start <= offset));
        let soft = passed.checked_sub(1).and_then(|index| self.breaks.get(index)).map_or(0, |soft| soft.start);
        Point { row: Row(line.0 + passed), byte: offset - text.line_start(line).max(soft) }
    }

    /// The nearest place for a cursor, for any point at all.
    pub(crate) fn offset_of(&mut self, text: &Text, point: Point) -> usize {
        if let Some(PlainLine { span, .. }) = self.pointed.as_ref().filter(|line| line.row == point.row) {
            return span.start + point.byte.min(span.len());
        }
        let row = self.row_range(text, point.row);
        let is_plain = self.wrap == Wrap::Off
            && self.is_finished()
            && self.breaks.len() == 0
            && point.row.0 <= text.last_line().0
            && row.len() <= PlainLine::LONGEST
            && PlainLine::allows(&text.slice(row.clone()));
        self.pointed = is_plain.then(|| PlainLine { row: point.row, span: row.clone() });
        if point.byte >= row.len() { row.end } else { floor_grapheme(text, row.start + point.byte).max(row.start) }
    }
}

/// Whether the range lies in lines that are too short to break, as far as one piece of the rope shows.
fn lies_in_short_lines(text: &Text, range: &Range<usize>) -> bool {
    let (chunk, start) = text.chunk_at(range.start);
    let (before, after) = (&chunk.as_bytes()[..range.start - start], chunk.as_bytes().get(range.end - start..));
    let first = memchr::memrchr(b'\n', before).or((start == 0).then_some(0));
    let last = after.and_then(|after| memchr::memchr(b'\n', after));
    first.zip(last).is_some_and(|(first, last)| range.end - start + last - first < LONGEST_ROW)
}

fn is_long(text: &Text, line_start: usize) -> bool {
    let limit = line_start + LONGEST_ROW;
    limit < text.len() && text.start_of_line_at(text.floor(limit)) == line_start
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{laid_out, recipe, sample_text, seeded};

    fn rows(source: &str, wrap: Wrap) -> String {
        let mut marked = source.to_string();
        let breaks: Vec<_> = laid_out(&Text::from(source), wrap).breaks_from(0).collect();
        breaks.into_iter().rev().for_each(|soft| marked.insert(soft, '/'));
        marked
    }

    #[test]
    fn wraps_between_words_and_inside_long_ones() {
        assert_eq!(rows("hello world\nab\n", Wrap::Columns(5)), "hello /world\nab\n");
        assert_eq!(rows("a well-known word ", Wrap::Columns(7)), "a well-/known /word ");
        assert_eq!(rows("abcdefgh\r\nabc \nabc", Wrap::Columns(3)), "abc/def/gh\r\nabc \nabc");
        assert_eq!(rows("日本語。e\u{301}", Wrap::Columns(1)), "日/本/語/。/e\u{301}");
        assert_eq!(rows("one two語\nx", Wrap::Cells(4)), "one /two/語\nx");
        assert_eq!(rows("\tab cd", Wrap::Columns(7)), "\tab /cd");
    }

    #[test]
    fn only_a_very_long_line_is_broken_without_wrapping() {
        let (fits, long) = ("x".repeat(LONGEST_ROW - 1), "one two three ".repeat(5));
        assert_eq!(rows(&format!("{fits}\n{long}"), Wrap::Off), format!("{fits}\n{}", ["one two three "; 5].join("/")));
    }

    #[test]
    fn measured_widths_are_asked_for_once_and_then_used() {
        let text = Text::from("ii ii WW é");
        let mut layout = laid_out(&text, Wrap::Width(10.0));
        let asked = layout.take_unmeasured();
        assert!(asked.contains(&"é".into()) && layout.height(&text) == 1);
        layout.learn_widths(
            &text,
            asked.into_iter().map(|cluster| (cluster.clone(), if cluster == "W" { 5.0 } else { 1.0 })),
        );
        layout.advance(&text);
        assert_eq!((layout.breaks_from(0).collect(), layout.take_unmeasured()), (vec![6, 9], vec![]));
    }

    proptest! {
        #![proptest_config(seeded(1500))]

        #[test]
        fn pointing_and_typing_agree_with_a_fresh_layout(
            keys in prop::collection::vec((0..4usize, 0..5usize, 0..2usize, "[ab\r\n\u{301}]{0,2}|a|x{40}"), 1..30),
        ) {
            let mut text = Text::from("ab\r\n\nc");
            let mut layout = laid_out(&text, Wrap::Off);
            for (row, byte, deleted, typed) in keys {
                let point = Point { row: Row(row), byte };
                let offset = layout.offset_of(&text, point);
                prop_assert_eq!(offset, laid_out(&text, Wrap::Off).offset_of(&text, point));
                let change = Change::single(offset..text.floor(offset + deleted), &typed);
                text.apply(&change);
                layout.follow(&change);
                while !layout.is_finished() {
                    layout.advance(&text);
                }
            }
        }

        #[test]
        fn edits_lay_out_as_a_fresh_text_would(
            source in sample_text(),
            one_line in any::<bool>(),
            wrap in prop_oneof![Just(Wrap::Off), (1..90usize).prop_map(Wrap::Columns)],
            edits in prop::collection::vec((recipe(), 0..3usize), 1..6),
        ) {
            let mut text = Text::from(&*if one_line { source.replace('\n', "").repeat(3) } else { source });
            let mut layout = laid_out(&text, wrap);
            for (recipe, slices) in edits {
                let change = recipe.on(&text);
                text.apply(&change);
                layout.follow(&change);
                (0..slices).for_each(|_| layout.advance(&text));
            }
            while !layout.is_finished() {
                layout.advance(&text);
            }
            prop_assert_eq!(layout.breaks_from(0).collect::<Vec<_>>(), laid_out(&text, wrap).breaks_from(0).collect::<Vec<_>>());
            for row in (0..layout.height(&text)).map(Row) {
                let start = layout.row_range(&text, row).start;
                prop_assert_eq!(layout.point_of(&text, start), Point { row, byte: 0 });
            }
        }
    }
}
