//! The text that an operator is given.

use std::ops::Range;

use super::Operator;
use super::block::Cut;
use crate::buffer::{Metrics, Row};
use crate::draft::Drift;
use crate::motions::{LINE_END, Motion, Reach};
use crate::normal::VirtualPos;
use crate::{Buffer, Lines, Opt, Pos, Result, Shape, Vi, Window};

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
    /// Made under 'virtualedit', so that empty space counts as text.
    pub(crate) is_virtual: bool,
    /// How many cells of empty space `start` and `end` are further on.
    pub(crate) offsets: [usize; 2],
    /// The cursor before the command, and its wanted column, which for a block may be the ends of the lines.
    pub(crate) origin: Pos,
    pub(crate) wanted_column: usize,
    /// Made by a motion that takes the character at its end.
    pub(crate) is_inclusive: bool,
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

    /// Of the characters from the first place up to the second.
    pub(crate) fn between([start, end]: [VirtualPos; 2], is_virtual: bool) -> Self {
        Self { start: start.pos, end: end.pos, offsets: [start.offset, end.offset], is_virtual, ..Self::default() }
    }

    pub(crate) fn ends(&self) -> [VirtualPos; 2] {
        [VirtualPos { pos: self.start, offset: self.offsets[0] }, VirtualPos { pos: self.end, offset: self.offsets[1] }]
    }

    /// The same, with the character or the cell at its end.
    pub(crate) fn including_end(self, buffer: &Buffer) -> Self {
        let end = match self.is_virtual {
            true => buffer.step_cells(self.ends()[1], 1, true),
            false => buffer.lines().right(self.end).unwrap_or(self.end).into(),
        };
        Self { end: end.pos, offsets: [self.offsets[0], end.offset], is_inclusive: true, ..self }
    }

    /// The block of some columns in the same lines.
    pub(crate) fn into_block(self, buffer: &Buffer, columns: Range<usize>) -> Self {
        let start = buffer.virtual_pos_at(self.start.line, columns.start);
        let end = buffer.virtual_pos_at(self.end.line, columns.end - 1);
        let offsets = if self.is_virtual { [start.offset, end.offset] } else { [0; 2] };
        Self { start: start.pos, end: end.pos, offsets, shape: Shape::Block, columns, is_inclusive: true, ..self }
    }

    /// The columns of the block that has its ends for corners. With `excludes_end`, the later one is outside.
    pub(crate) fn corner_columns(&self, buffer: &Buffer, excludes_end: bool) -> Range<usize> {
        let [first, last] = self.ends().map(|corner| buffer.cells_at(corner, self.is_virtual));
        let right = if excludes_end && last.start >= first.end { last.start } else { first.end.max(last.end) };
        first.start.min(last.start)..right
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
            Shape::Chars if self.offsets[1] > 0 => self.end,
            Shape::Chars if self.end.col == 0 && self.end > self.start => {
                lines.clamp_to_char(lines.end_of(self.end.line - 1))
            }
            Shape::Chars if self.end > self.start => lines.left(self.end).unwrap_or(self.end),
            _ => self.end,
        }
    }

    /// The bytes that it has of one of its lines. Of a block, these are the characters wholly within it.
    pub(crate) fn part(&self, row: &Row, metrics: Metrics) -> Range<usize> {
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

impl Window {
    /// The earlier one first.
    pub(crate) fn selection_ends(&self) -> [VirtualPos; 2] {
        let mut ends = [self.virtual_anchor(), self.virtual_cursor()];
        ends.sort_unstable();
        ends
    }

    /// The unwrapped columns between the corners of the selection.
    pub fn block_columns(&self) -> Range<usize> {
        let corners = Region::between(self.selection_ends(), self.is_virtual());
        corners.corner_columns(&self.buffer(), self.selection_excludes_end())
    }
}

impl Vi<'_> {
    /// `forced` is the `v`, `V` or `CTRL-V` typed before the motion.
    pub(crate) fn region_of(
        &self,
        origin: VirtualPos,
        motion: Motion,
        operator: Operator,
        forced: Option<Shape>,
    ) -> Region {
        let lines = self.lines();
        let window = self.window();
        let reach = match (forced, motion.reach) {
            (Some(Shape::Lines), _) => Reach::Lines,
            (Some(Shape::Chars), Reach::Exclusive) => Reach::Inclusive,
            (Some(Shape::Chars), _) => Reach::Exclusive,
            (_, reach) => reach,
        };
        let offset = motion.wanted_column.map_or(0, |column| window.offset_towards(motion.to, column));
        let mut ends = [motion.from.map_or(origin, VirtualPos::from), VirtualPos { pos: motion.to, offset }];
        ends.sort_unstable();
        if ends[1].pos == motion.to && ends[0] != ends[1] || reach == Reach::Lines {
            ends = self.ends_over_folds(ends, ends[1].pos.col > 0 || reach != Reach::Exclusive);
        }
        let [start, end] = ends.map(|end| end.pos);
        let wanted_column =
            motion.wanted_column.filter(|_| reach != Reach::Lines).unwrap_or_else(|| self.wanted_column());
        // An inclusive motion that has no cell of its own takes all of a tab.
        let is_virtual = window.is_virtual() && (ends.iter().any(|end| end.offset > 0) || forced == Some(Shape::Block));
        let mut region =
            Region { origin: origin.pos, wanted_column, is_far: motion.is_jump, ..Region::between(ends, is_virtual) };
        match reach {
            _ if forced == Some(Shape::Block) => return self.as_block(&lines, region, None),
            Reach::Lines => region.shape = Shape::Lines,
            Reach::Inclusive => region = region.including_end(&window.buffer()),
            Reach::Exclusive if end.col == 0 && end.line > start.line && !motion.takes_break => {
                region.was_shortened = true;
                region.end = lines.end_of(end.line - 1);
                region.shape = if lines.is_in_indent(start) { Shape::Lines } else { Shape::Chars };
                region.is_inclusive = region.shape == Shape::Chars && region.end.col > 0;
            }
            Reach::Exclusive => region.is_void = ends[0] == ends[1],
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
        let lines = self.lines();
        let window = self.window();
        let mut ends = window.selection_ends();
        if shape == Shape::Lines {
            ends = [Pos::new(window.anchor().line, 0).into(), window.cursor().into()];
            ends.sort_unstable();
        }
        ends = self.ends_over_folds(ends, true);
        let region = Region {
            shape,
            origin: window.cursor(),
            wanted_column: self.wanted_column(),
            is_visual: true,
            ..Region::between(ends, window.is_virtual())
        };
        let end = region.end;
        let is_on_break = lines.char_at(end).is_none() && (!region.is_virtual || region.reaches_line_ends());
        match shape {
            Shape::Lines => Region { is_inclusive: true, ..region },
            Shape::Block => self.as_block(&lines, region, width),
            Shape::Chars if ends[0] != ends[1] && window.has_exclusive_selection() => {
                let drops_line = operator.is_on_lines() && ends[1] == Pos::new(end.line, 0).into();
                Region { end: if drops_line { lines.end_of(end.line - 1) } else { end }, ..region }
            }
            Shape::Chars if is_on_break => {
                let takes_break =
                    end.line < lines.last() && !operator.is_on_lines() && &*self.string(Opt::Selection) != "old";
                let end = if takes_break { Pos::new(end.line + 1, 0) } else { end };
                Region { end, is_void: region.start == end, ..region }
            }
            Shape::Chars => region.including_end(&window.buffer()),
        }
    }

    fn ends_over_folds(&self, [start, end]: [VirtualPos; 2], takes_end: bool) -> [VirtualPos; 2] {
        let (first, last) = self.over_folds(start.pos, end.pos, takes_end);
        [(start, first), (end, last)].map(|(old, new)| if old.pos == new { old } else { new.into() })
    }

    fn as_block(&self, lines: &Lines, corners: Region, width: Option<usize>) -> Region {
        let buffer = self.buffer();
        let metrics = buffer.text_metrics();
        let mut columns = corners.corner_columns(&buffer, self.window().has_exclusive_selection());
        if let Some(width) = width {
            let left = buffer.cells_at(corners.ends()[0], corners.is_virtual).start;
            columns = left..left.saturating_add(width);
        }
        if corners.reaches_line_ends() {
            let widest = lines.rows(corners.lines()).map(|row| metrics.advance(&row.text, 0)).max();
            columns.end = widest.unwrap_or(0).max(columns.start) + 1;
        }
        corners.into_block(&buffer, columns)
    }

    /// Gives a region of characters real ends: a tab that it starts or ends in becomes spaces. With `pads`, so does
    /// what it has past the end of a line.
    pub(super) fn make_real(&self, region: &Region, pads: bool) -> Result<Region> {
        if region.shape != Shape::Chars || region.offsets == [0; 2] {
            return Ok(region.clone());
        }
        let buffer = self.buffer();
        let [left, right] = region.ends().map(|end| buffer.cells_at(end, true).start);
        let start = self.fill_to_column(region.start.line, left, pads)?;
        let end = self.fill_to_column(region.end.line, right, pads)?;
        Ok(Region { start, end, offsets: [0; 2], is_void: start == end, ..region.clone() })
    }
}
