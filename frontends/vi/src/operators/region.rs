//! The text that an operator is given.

use std::ops::Range;

use super::Operator;
use super::block::Cut;
use crate::buffer::{Metrics, Row};
use crate::draft::Drift;
use crate::motions::{LINE_END, Motion, Reach};
use crate::{Lines, Pos, Shape, Vi};

#[derive(Debug, Clone, Default)]
pub(crate) struct Region {
    /// Where the cursor goes, even where whole lines are taken.
    pub(crate) start: Pos,
    /// Just past the last character, or for lines and blocks, in the last line.
    pub(crate) end: Pos,
    pub(crate) shape: Shape,
    /// A block's screen columns.
    pub(crate) columns: Range<usize>,
    pub(crate) is_visual: bool,
    /// The cursor before the command, and its wanted column, which for a block may be the ends of the lines.
    pub(crate) origin: Pos,
    pub(crate) wanted_column: usize,
    /// Whether it gave up the line that its motion ended at the start of.
    pub(crate) was_shortened: bool,
    /// Made by a jump, so that a delete goes to register `1` however small it is.
    pub(crate) is_far: bool,
    /// Made by an exclusive motion that did not move, or by selecting only the end of the text.
    pub(crate) is_void: bool,
}

impl Region {
    pub(crate) fn of_lines(lines: Range<usize>) -> Self {
        let (start, end) = (Pos::new(lines.start, 0), Pos::new(lines.end.saturating_sub(1), 0));
        Self { start, end, shape: Shape::Lines, ..Self::default() }
    }

    pub(crate) fn lines(&self) -> Range<usize> {
        self.start.line..self.end.line + 1
    }

    pub(super) fn moved(&self, drift: Drift) -> Self {
        Self { start: drift.pos(self.start), end: drift.pos(self.end), ..self.clone() }
    }

    pub(crate) fn reaches_line_ends(&self) -> bool {
        self.wanted_column == LINE_END
    }

    /// Its last character, for mark `]`.
    pub(crate) fn last(&self, lines: &Lines) -> Pos {
        match self.shape {
            Shape::Chars if self.end.col == 0 && self.end > self.start => lines.end_of(self.end.line - 1),
            Shape::Chars if self.end > self.start => lines.left(self.end).unwrap_or(self.end),
            _ => self.end,
        }
    }

    /// The bytes that it has of one of its lines. Of a block, these are the characters wholly within it.
    pub(super) fn part(&self, row: &Row, metrics: Metrics) -> Range<usize> {
        let within = |col: usize| row.text.floor_char_boundary(col);
        match self.shape {
            Shape::Block => Cut::of(&row.text, &self.columns, metrics).inner,
            Shape::Lines => 0..row.text.len(),
            Shape::Chars => {
                let start = if row.line == self.start.line { within(self.start.col) } else { 0 };
                start..if row.line == self.end.line { within(self.end.col).max(start) } else { row.text.len() }
            }
        }
    }
}

impl Vi<'_> {
    /// `forced` is the `v`, `V` or `CTRL-V` typed before the motion.
    pub(crate) fn region_of(&self, origin: Pos, motion: Motion, operator: Operator, forced: Option<Shape>) -> Region {
        let (lines, from) = (self.lines(), motion.from.unwrap_or(origin));
        let reach = match (forced, motion.reach) {
            (Some(Shape::Lines), _) => Reach::Lines,
            (Some(Shape::Chars), Reach::Exclusive) => Reach::Inclusive,
            (Some(Shape::Chars), _) => Reach::Exclusive,
            (_, reach) => reach,
        };
        let (start, end) = (from.min(motion.to), from.max(motion.to));
        let wanted_column =
            motion.wanted_column.filter(|_| reach != Reach::Lines).unwrap_or_else(|| self.wanted_column());
        let mut region = Region { start, end, origin, wanted_column, is_far: motion.is_jump, ..Region::default() };
        match reach {
            _ if forced == Some(Shape::Block) => return self.as_block(&lines, region, None),
            Reach::Lines => region.shape = Shape::Lines,
            Reach::Inclusive => region.end = lines.right(end).unwrap_or(end),
            Reach::Exclusive if end.col == 0 && end.line > start.line && !motion.takes_break => {
                region.was_shortened = true;
                region.end = lines.end_of(end.line - 1);
                region.shape = if lines.is_in_indent(start) { Shape::Lines } else { Shape::Chars };
            }
            Reach::Exclusive => region.is_void = start == end,
        }
        // A delete that would leave only blanks of its lines takes the lines.
        let spans_lines = region.shape == Shape::Chars && region.end.line > start.line && forced.is_none();
        if operator == Operator::Delete && spans_lines && lines.is_in_indent(start) && lines.is_blank_from(region.end) {
            (region.shape, region.wanted_column) = (Shape::Lines, self.wanted_column());
        }
        region
    }

    /// The selection. `width` is that of a block that `.` repeats.
    pub(crate) fn selected_region(&self, shape: Shape, operator: Operator, width: Option<usize>) -> Region {
        let (lines, origin, mut anchor) = (self.lines(), self.cursor(), self.window().anchor());
        if shape == Shape::Lines {
            anchor.col = 0;
        }
        let (start, end, wanted_column) = (anchor.min(origin), anchor.max(origin), self.wanted_column());
        let region = Region { start, end, shape, origin, wanted_column, is_visual: true, ..Region::default() };
        let takes_break = end.line < lines.last() && !operator.is_on_lines();
        match shape {
            Shape::Lines => region,
            Shape::Block => self.as_block(&lines, region, width),
            Shape::Chars => {
                let past_line = if takes_break { Pos::new(end.line + 1, 0) } else { end };
                let end = lines.right(end).unwrap_or(past_line);
                Region { end, is_void: start == end, ..region }
            }
        }
    }

    fn as_block(&self, lines: &Lines, corners: Region, width: Option<usize>) -> Region {
        let (buffer, metrics) = (self.buffer(), self.text_metrics());
        let [first, last] = [corners.start, corners.end].map(|corner| buffer.glyph_at(corner, metrics));
        let left = if width.is_some() { first.column } else { first.column.min(last.column) };
        let right = match width {
            _ if corners.reaches_line_ends() => {
                lines.rows(corners.lines()).map(|row| metrics.advance(&row.text, 0)).max().unwrap_or(0) + 1
            }
            Some(width) => left + width,
            None => (first.column + first.width).max(last.column + last.width),
        };
        let at = |line, column| Pos::new(line, buffer.glyph_at_column(line, column, metrics).col);
        let (start, end) = (at(corners.start.line, left), at(corners.end.line, right - 1));
        Region { start, end, shape: Shape::Block, columns: left..right, ..corners }
    }
}
