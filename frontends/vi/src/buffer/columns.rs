//! Screen columns. In a long line they are counted from a checkpoint, so a key costs the same anywhere in it.

use std::borrow::Cow;
use std::ops::Range;

use ropewalk_core::Text;
use ropewalk_core::direct::{Change, next_grapheme, stray_byte};
use ropewalk_plugin::width::allotted;
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use crate::cell::RefCell;
use crate::{Buffer, Lines, Pos};

/// In bytes.
const CHECKPOINT_GAP: usize = 1024;
const LINES_REMEMBERED: usize = 64;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Metrics {
    pub tabstop: usize,
    /// The width that lines wrap at, or 0. A wide character that would straddle it moves to the next row.
    pub wrap: usize,
}

/// One grapheme of a line, or with a `len` of 0, the line's end.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Glyph {
    pub col: usize,
    pub len: usize,
    /// Its first screen column, from 0.
    pub column: usize,
    pub width: usize,
}

/// How a grapheme is shown if it cannot be shown as itself: `^A`, `<ff>`, `<200b>`.
pub fn spelling(grapheme: &str) -> Option<String> {
    match grapheme.chars().next()? {
        c @ ('\0'..' ' | '\x7f') => Some(format!("^{}", char::from(c as u8 ^ 0x40))),
        ' '..='~' => None,
        c => match stray_byte(c) {
            Some(byte) => Some(format!("<{byte:02x}>")),
            None if c.is_control() => Some(format!("<{:02x}>", u32::from(c))),
            None => (grapheme.width() == 0).then(|| format!("<{:04x}>", u32::from(c))),
        },
    }
}

impl Metrics {
    /// The first column and the width of a grapheme that comes after `column` others.
    pub fn place(self, grapheme: &str, column: usize) -> (usize, usize) {
        match grapheme.as_bytes() {
            [b' '..=b'~'] => (column, 1),
            [b'\t'] => (column, self.tabstop.max(1) - column % self.tabstop.max(1)),
            _ => match spelling(grapheme) {
                Some(spelled) => (column, spelled.len()),
                None => {
                    let width = allotted(grapheme);
                    let room = if width <= self.wrap { self.wrap - column % self.wrap } else { width };
                    (if room < width { column + room } else { column }, width)
                }
            },
        }
    }

    /// The graphemes of `text`, if it starts at `column`.
    pub(crate) fn glyphs(self, text: &str, mut column: usize) -> impl Iterator<Item = Glyph> {
        let mut col = 0;
        std::iter::from_fn(move || {
            let grapheme = match &text.as_bytes()[col..] {
                [0..0x80] | [0..0x80, 0..0x80, ..] => &text[col..=col],
                _ => text[col..].graphemes(true).next()?,
            };
            let (first, width) = self.place(grapheme, column);
            let glyph = Glyph { col, len: grapheme.len(), column: first, width };
            (col, column) = (col + glyph.len, first + width);
            Some(glyph)
        })
    }

    /// The column that `text` ends at, if it starts at `column`.
    pub fn advance(self, text: &str, column: usize) -> usize {
        let tabs = text.bytes().take_while(|byte| *byte == b'\t').count();
        let (rest, tabstop) = (&text[tabs..], self.tabstop.max(1));
        let column = if tabs == 0 { column } else { (column / tabstop + tabs) * tabstop };
        if is_plain(rest.as_bytes()) {
            return column + rest.len();
        }
        self.glyphs(rest, column).last().map_or(column, |glyph| glyph.column + glyph.width)
    }
}

impl Lines {
    /// The graphemes of a line from one that has been found already, or from `Glyph::default()`.
    pub fn glyphs(&self, line: usize, from: Glyph, metrics: Metrics) -> impl Iterator<Item = (Glyph, Cow<'_, str>)> {
        let span = self.span(line);
        let (mut at, mut column, mut rest) = (self.text.floor(span.start + from.col), from.column, "");
        std::iter::from_fn(move || {
            if at >= span.end {
                return None;
            }
            let grapheme = first_grapheme(&self.text, at, span.end, &mut rest);
            let (first, width) = metrics.place(&grapheme, column);
            let glyph = Glyph { col: at - span.start, len: grapheme.len(), column: first, width };
            (at, column) = (at + glyph.len, first + width);
            Some((glyph, grapheme))
        })
    }
}

/// `rest` is what is left of the rope's piece at `at`, or is empty.
fn first_grapheme<'a>(text: &'a Text, at: usize, end: usize, rest: &mut &'a str) -> Cow<'a, str> {
    if rest.is_empty() {
        let (chunk, start) = text.chunk_at(at);
        *rest = &chunk[at - start..];
    }
    let grapheme = match rest.as_bytes() {
        [0..0x80, 0..0x80, ..] => rest[..1].into(),
        _ => text.slice(at..next_grapheme(text, at).min(end)),
    };
    *rest = rest.get(grapheme.len()..).unwrap_or_default();
    grapheme
}

/// For each of some long lines: its offset, how it was measured, and some of its glyphs in order.
#[derive(Default)]
pub(super) struct Checkpoints(RefCell<Vec<(usize, Metrics, Vec<Glyph>)>>);

impl Checkpoints {
    pub(super) fn follow(&self, change: &Change) {
        let Some(first) = change.iter().next().map(|replacement| replacement.range.start) else { return };
        self.0.borrow_mut().retain_mut(|(start, _, glyphs)| {
            // New text may join the grapheme before it.
            glyphs.truncate(glyphs.partition_point(|glyph| *start + glyph.col + glyph.len < first));
            !glyphs.is_empty()
        });
    }
}

impl Buffer {
    /// The glyph that holds a position, or the line's end.
    pub fn glyph_at(&self, pos: Pos, metrics: Metrics) -> Glyph {
        self.first_glyph(pos.line, metrics, |glyph| glyph.col + glyph.len > pos.col)
    }

    /// The glyph that covers a screen column, or the line's end.
    pub fn glyph_at_column(&self, line: usize, column: usize, metrics: Metrics) -> Glyph {
        self.first_glyph(line, metrics, |glyph| glyph.column + glyph.width > column)
    }

    /// `is_far_enough` is false up to some glyph, and true from there on.
    fn first_glyph(&self, line: usize, metrics: Metrics, is_far_enough: impl Fn(&Glyph) -> bool) -> Glyph {
        let lines = self.lines();
        let (span, mut known, mut short) = (lines.span(line), self.checkpoints.0.borrow_mut(), Vec::new());
        let points = if span.len() < CHECKPOINT_GAP || lines.is_loading {
            &mut short
        } else {
            let index = known.iter().position(|(start, how, _)| (*start, *how) == (span.start, metrics));
            let index = index.unwrap_or_else(|| {
                let surplus = (known.len() + 1).saturating_sub(LINES_REMEMBERED);
                known.drain(..surplus);
                known.push((span.start, metrics, Vec::new()));
                known.len() - 1
            });
            &mut known[index].2
        };
        let mut last =
            points[..points.partition_point(|glyph| !is_far_enough(glyph))].last().copied().unwrap_or_default();
        'stretches: loop {
            last = skip_plain(&lines, span.clone(), last, &is_far_enough, points);
            let next_skip = last.col + CHECKPOINT_GAP;
            for (glyph, _) in lines.glyphs(line, last, metrics) {
                if is_far_enough(&glyph) {
                    return glyph;
                } else if glyph.col >= points.last().map_or(0, |point| point.col) + CHECKPOINT_GAP {
                    points.push(glyph);
                }
                last = glyph;
                if glyph.col >= next_skip {
                    continue 'stretches;
                }
            }
            return Glyph { col: span.len(), len: 0, column: last.column + last.width, width: 1 };
        }
    }
}

/// Goes on from a glyph for as long as each byte is a column, a piece of the rope at a time. It stops short of the
/// glyph that is far enough, and of the last plain byte, which may begin a cluster.
fn skip_plain(
    lines: &Lines,
    span: Range<usize>,
    mut at: Glyph,
    is_far_enough: impl Fn(&Glyph) -> bool,
    points: &mut Vec<Glyph>,
) -> Glyph {
    let (first, mut plain) = (at, 0);
    let nth = |index: usize| Glyph { col: first.col + index, len: 1, column: first.column + index, width: 1 };
    for chunk in lines.text.chunks(span.start + first.col..span.end) {
        let is_whole = is_plain(chunk.as_bytes());
        plain += if is_whole { chunk.len() } else { chunk.bytes().take_while(|byte| is_plain(&[*byte])).count() };
        let (mut low, mut high) = (at.col - first.col, plain.saturating_sub(1));
        while low + 1 < high {
            let middle = low.midpoint(high);
            *if is_far_enough(&nth(middle)) { &mut high } else { &mut low } = middle;
        }
        at = if low > 0 { nth(low) } else { at };
        if at.col >= points.last().map_or(0, |point| point.col) + CHECKPOINT_GAP {
            points.push(at);
        }
        if !is_whole || low + 2 < plain {
            break;
        }
    }
    at
}

/// Whether each byte is a character that takes one cell. It has no branch, so it goes a vector at a time.
pub fn is_plain(bytes: &[u8]) -> bool {
    let all = |bytes: &[u8]| bytes.iter().fold(true, |all, byte| all & matches!(byte, b' '..=b'~'));
    // The last block overlaps the one before it, so that no byte is left to be looked at by itself.
    match bytes.last_chunk::<16>() {
        Some(last) => bytes.as_chunks::<16>().0.iter().fold(all(last), |is_plain, block| is_plain & all(block)),
        None => all(bytes),
    }
}

#[test]
fn every_way_of_counting_columns_agrees() {
    let line = ["\t\t", "é\t", "e\u{301}", "漢\x01"].map(|odd| odd.to_owned() + &"plain ".repeat(700)).concat();
    crate::testing::with_vi(&line.clone(), move |vi| {
        let (metrics, mut column) = (Metrics { tabstop: 8, wrap: 80 }, 0);
        let slowly = line.grapheme_indices(true).map(|(col, grapheme)| {
            let (first, width) = metrics.place(grapheme, column);
            column = first + width;
            Glyph { col, len: grapheme.len(), column: first, width }
        });
        let expected: Vec<_> = slowly.collect();
        assert!(metrics.glyphs(&line, 0).eq(expected.iter().copied()));
        for glyph in expected.iter().rev().step_by(97) {
            assert_eq!(vi.buffer().glyph_at(Pos::new(0, glyph.col), metrics), *glyph);
            assert_eq!(metrics.advance(&line[..glyph.col + glyph.len], 0), glyph.column + glyph.width);
        }
    });
}
