//! What a pattern with `\%V`, `\%#`, `\%23l` or their kin needs to know of the window and the text.

use std::cell::Cell;
use std::ops::RangeInclusive;
use std::rc::Rc;

use ropewalk_script::{Landmarks, Locator, Pattern, Place};

use crate::buffer::Metrics;
use crate::motions::LINE_END;
use crate::{Lines, Pos, Shape, Vi};

type Position = (usize, usize);

/// Of a haystack that starts at an offset in a text. It is quick when it is asked about rising offsets.
pub(crate) struct Locating<'a> {
    lines: &'a Lines,
    start: usize,
    /// The last line asked about: its number, and the offsets at which it and the next start.
    line: Cell<(usize, usize, usize)>,
    /// The last offset whose screen column was asked for, and that column.
    column: Cell<(usize, usize)>,
}

impl<'a> Locating<'a> {
    pub(crate) fn new(lines: &'a Lines, start: usize) -> Self {
        Self { lines, start, line: Cell::default(), column: Cell::default() }
    }
}

impl Locator for Locating<'_> {
    fn position(&self, offset: usize) -> Position {
        let offset = self.start + offset;
        let (_, start, end) = self.line.get();
        if !(start..end).contains(&offset) {
            let line = self.lines.pos(offset).line;
            let span = self.lines.span(line);
            self.line.set((line, span.start, span.end + 1));
        }
        let (line, start, _) = self.line.get();
        (line, offset.saturating_sub(start))
    }

    fn screen_column(&self, offset: usize, tabstop: usize) -> usize {
        let line_start = self.start + offset - self.position(offset).1;
        let offset = (self.start + offset).min(self.lines.text.len());
        let (from, column) =
            Some(self.column.get()).filter(|(at, _)| (line_start..=offset).contains(at)).unwrap_or((line_start, 0));
        let column = Metrics { tabstop, wrap: 0 }.advance(&self.lines.text.slice(from..offset), column);
        self.column.set((offset, column));
        column
    }
}

impl Vi<'_> {
    /// The pattern, with the cursor, the marks and the Visual area as they are now, if it refers to any.
    pub(crate) fn placed(&self, pattern: Rc<Pattern>) -> Rc<Pattern> {
        if pattern.places().is_empty() {
            return pattern;
        }
        let buffer = self.buffer();
        let lines = buffer.lines();
        let cursor = self.cursor();
        let metrics = self.text_metrics();
        let mut landmarks = Landmarks {
            cursor: (cursor.line, cursor.col),
            cursor_screen_column: buffer.glyph_at(cursor, metrics).column,
            tabstop: metrics.tabstop,
            ..Landmarks::default()
        };
        for place in pattern.places() {
            match *place {
                Place::Mark(_, name) => {
                    let pos =
                        self.find_mark(name).filter(|(of, _)| of.id == buffer.id).map(|(_, pos)| lines.clamp(pos));
                    landmarks.marks.extend(pos.map(|pos| (name, (pos.line, pos.col))));
                }
                Place::Selection => landmarks.selection = self.visual_area(&lines),
                _ => {}
            }
        }
        pattern.with_landmarks(landmarks)
    }

    /// The current or else the last one, with the screen columns that it has of each line.
    fn visual_area(&self, lines: &Lines) -> Option<(RangeInclusive<Position>, RangeInclusive<usize>)> {
        let window = self.window();
        let buffer = window.buffer();
        let (shape, wanted, ends) = match window.visual.get() {
            Some(shape) => (shape, self.wanted_column(), [window.anchor(), window.cursor()]),
            None => {
                let (shape, wanted, _) = buffer.keys.last_visual.get()?;
                (shape, wanted, [buffer.mark('<')?, buffer.mark('>')?])
            }
        };
        let [one, other] = ends.map(|pos| lines.clamp(pos));
        let (first, last) = (one.min(other), one.max(other));
        let whole_lines = (first.line, 0)..=(last.line, usize::MAX);
        let is_exclusive = &*self.string(crate::Opt::Selection) == "exclusive" && first != last;
        Some(match shape {
            Shape::Chars => {
                let last = if is_exclusive { Pos::new(last.line, last.col.saturating_sub(1)) } else { last };
                ((first.line, first.col)..=(last.line, last.col), 0..=usize::MAX)
            }
            Shape::Lines => (whole_lines, 0..=usize::MAX),
            Shape::Block => {
                let [one, other] = [first, last].map(|pos| buffer.glyph_at(pos, self.text_metrics()));
                let end = (one.column + one.width)
                    .max(other.column + other.width)
                    .saturating_sub(1 + usize::from(is_exclusive));
                (whole_lines, one.column.min(other.column)..=if wanted == LINE_END { usize::MAX } else { end })
            }
        })
    }
}
