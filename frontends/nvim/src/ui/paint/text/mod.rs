//! A window's lines, cut into rows.

mod conceal;
mod shaped;
mod virtual_lines;

use std::ops::Range;

use ropewalk_core::Line;
use ropewalk_vi::buffer::{Glyph, spelling};
use ropewalk_vi::{Lines, Opt, Pos, Window};

use super::Painter;
use super::characters::{Blanks, ListChars, filler};
use super::reader::PlainReader;
use super::rows::{Row, Rows};
use crate::ui::grid::Cell;

impl Painter<'_> {
    pub(super) fn text(&mut self, window: &Window, lines: &Lines) -> Rows {
        let mut drawn = self.unconcealed_text(window, lines);
        self.conceal(window, lines, &mut drawn);
        drawn
    }

    pub(super) fn unconcealed_text(&mut self, window: &Window, lines: &Lines) -> Rows {
        let (area, gutter, wraps) = (window.area.get(), window.gutter(), window.options.flag(Opt::Wrap));
        let list = ListChars::of(window);
        let mut drawn =
            Rows { rows: Vec::with_capacity(area.height), columns: area.column + gutter..area.column + area.width };
        let (top, width, bottom) = (window.top(), drawn.columns.len(), area.row + area.height);
        let (mut line, mut row, mut start) = (top, area.row, lines.text.line_start(Line(top)));
        let (has_folds, is_shaped) = (window.has_folds(), window.shapes_rows());
        let has_marks = window.has_layout_marks();
        let mut reader = PlainReader::new(&lines.text);
        while row < bottom && line < lines.count() && width > 0 {
            if let Some(fold) = has_folds.then(|| window.closed_fold(line)).flatten() {
                self.fold(window, lines, line, row, drawn.columns.clone());
                drawn.rows.push(Row { line, row, bytes: start..start, is_fold: true, ..Row::default() });
                (line, row, start) = (fold.end, row + 1, lines.text.line_start(Line(fold.end)));
                continue;
            }
            let spacing = if has_marks { window.spacing(lines, line) } else { Default::default() };
            self.virtual_lines(window, &spacing.marks, true, row..bottom.min(row + spacing.above));
            row = bottom.min(row + spacing.above);
            if row == bottom {
                break;
            } else if spacing.is_concealed {
                line += 1;
                start = lines.text.line_start(Line(line));
                continue;
            }
            let shaped = is_shaped.then(|| window.shaped(lines, line)).flatten();
            let skipped = if line == top { window.skipped_rows.get() * width } else { 0 };
            let (from, room) = if wraps { (skipped, bottom - row) } else { (window.left.get(), 1) };
            let first = if from == 0 || shaped.is_some() {
                Glyph::default()
            } else {
                window.buffer().glyph_at_column(line, from, window.metrics())
            };
            let (first_row, offset) = (drawn.rows.len(), start + first.col);
            let plain = (list.is_none() && shaped.is_none() && first.column == from)
                .then(|| reader.read(offset, room * width))
                .flatten();
            let next_start = plain.and_then(|(_, next_start)| next_start);
            let is_whole = match (plain, shaped) {
                (_, Some(shaped)) => {
                    self.shaped_line(&mut drawn, (line, row), lines, &shaped, list.as_ref(), from..from + room * width)
                }
                (Some((text, _)), _) => {
                    self.plain_line(&mut drawn, (line, row), (offset, from), text, next_start.is_some())
                }
                _ => self.any_line(&mut drawn, (line, row), window, lines, list.as_ref(), from..from + room * width),
            };
            if let Some(list) = list.as_ref().filter(|_| !wraps) {
                self.edge_marks(list, row, &drawn.columns, [from > 0 && lines.len(line) > 0, !is_whole]);
            }
            if skipped > 0 && window.options.flag(Opt::SmoothScroll) {
                let pen = self.pen("NonText");
                self.write(row, drawn.columns.clone(), "<<<", pen);
            }
            row += drawn.rows.len() - first_row;
            if wraps && !is_whole && line != top {
                let pen = self.pen("NonText");
                self.fill(
                    bottom - 1,
                    drawn.columns.end.saturating_sub(3).max(area.column)..drawn.columns.end,
                    filler(window, "lastline", '@'),
                    pen,
                );
            }
            self.virtual_lines(window, &spacing.marks, false, row..bottom.min(row + spacing.below));
            row += spacing.below;
            line += 1;
            start = next_start.unwrap_or_else(|| lines.text.line_start(Line(line)));
        }
        if row < bottom {
            let (pen, mark) = (self.pen("EndOfBuffer"), filler(window, "eob", '~'));
            for row in row..bottom {
                self.fill(row, area.column..area.column + area.width, ' ', pen);
                self.fill(row, area.column..area.column + area.width.min(1), mark, pen);
            }
        }
        self.vi.session.client.drawn(window.view(), Line(top)..Line(line));
        drawn
    }

    /// An empty 'foldtext' shows the first line as it is.
    fn fold(&mut self, window: &Window, lines: &Lines, line: usize, row: usize, columns: Range<usize>) {
        let own = || vec![(lines.chars(Pos::new(line, 0)).take(4 * columns.len()).collect::<String>().into(), None)];
        let is_plain = window.options.string(Opt::FoldText).is_empty();
        let chunks = if is_plain { own() } else { self.prepared.fold_text(window, line).to_vec() };
        let (folded, mut column) = (self.look("Folded"), columns.start);
        for (text, group) in chunks {
            let pen = self.palette.number(group.map_or(folded, |group| self.look_of_name(&group).over(folded)));
            column = self.write(row, column..columns.end, &text, pen);
        }
        let pen = self.palette.number(folded);
        self.fill(row, column..columns.end, filler(window, "fold", '·'), pen);
    }

    /// `is_cut` says whether the line goes on beyond the left edge, and beyond the right one.
    fn edge_marks(&mut self, list: &ListChars, row: usize, columns: &Range<usize>, is_cut: [bool; 2]) {
        let pen = self.pen("NonText");
        for (is_cut, mark, column) in
            [(is_cut[0], list.precedes, columns.start), (is_cut[1], list.extends, columns.end - 1)]
        {
            mark.filter(|_| is_cut).into_iter().for_each(|mark| self.fill(row, column..column + 1, mark, pen));
        }
    }

    fn blank_pens(&mut self) -> [u32; 3] {
        ["NonText", "SpecialKey", "Whitespace"].map(|group| self.pen(group))
    }

    /// Draws a part of a line in which each byte is a cell, given its offset and its screen column.
    fn plain_line(
        &mut self,
        drawn: &mut Rows,
        (line, row): (usize, usize),
        (offset, column): (usize, usize),
        text: &[u8],
        is_whole: bool,
    ) -> bool {
        let width = drawn.columns.len();
        let count = text.len().div_ceil(width).max(1);
        for index in 0..count {
            let first = index * width;
            let shown = &text[first..text.len().min(first + width)];
            self.grid
                .part(row + index, drawn.columns.clone())
                .iter_mut()
                .zip(shown)
                .for_each(|(cell, byte)| *cell = Cell::new((*byte).into(), 0));
            let end = (is_whole && index + 1 == count).then_some(shown.len());
            let bytes = offset + first..offset + first + shown.len() + usize::from(end.is_some());
            drawn.rows.push(Row { line, row: row + index, first_column: column + first, bytes, end, ..Row::default() });
        }
        is_whole
    }

    /// Draws the screen columns `sight` of a line. Returns whether its end is among them.
    fn any_line(
        &mut self,
        drawn: &mut Rows,
        (line, row): (usize, usize),
        window: &Window,
        lines: &Lines,
        list: Option<&ListChars>,
        sight: Range<usize>,
    ) -> bool {
        let (span, metrics, width) = (lines.span(line), window.metrics(), drawn.columns.len());
        let first = if sight.start == 0 {
            Glyph::default()
        } else {
            window.buffer().glyph_at_column(line, sight.start, metrics)
        };
        let (pens, blanks) = (self.blank_pens(), Blanks::of(lines, line, list));
        let (mut cells, mut offsets, mut end) = (Vec::new(), Vec::new(), span.end);
        for (glyph, grapheme) in lines.glyphs(line, first, metrics) {
            if sight.start + cells.len() >= sight.end {
                end = span.start + glyph.col;
                break;
            }
            for column in sight.start + cells.len()..(glyph.column + glyph.width).min(sight.end) {
                let is_cut = |edge| glyph.column < edge && edge < glyph.column + glyph.width;
                cells.push(match column.checked_sub(glyph.column) {
                    None => Cell::new('>'.into(), pens[0]),
                    Some(part) => {
                        let cut = [(sight.start, '<'), (sight.end, '>')]
                            .into_iter()
                            .find(|(edge, _)| is_cut(*edge) || width == 1 && glyph.width > 1);
                        self.cell_of(
                            &grapheme,
                            part,
                            cut.map(|(_, mark)| mark),
                            blanks.mark(&grapheme, glyph, part),
                            pens,
                        )
                    }
                });
                offsets.push(span.start + glyph.col);
            }
        }
        let (len, is_whole) = (cells.len(), end == span.end);
        if is_whole && (len == 0 || !len.is_multiple_of(width)) {
            cells.push(
                list.and_then(|list| list.end)
                    .filter(|_| first.column + first.width > sight.start || sight.start == 0)
                    .map_or(Cell::BLANK, |mark| Cell::new(mark.into(), pens[0])),
            );
            offsets.push(span.end);
        }
        let count = cells.len().div_ceil(width);
        for (index, (cells, offsets)) in cells.chunks(width).zip(offsets.chunks(width)).enumerate() {
            self.grid
                .part(row + index, drawn.columns.clone())
                .iter_mut()
                .zip(cells)
                .for_each(|(place, cell)| *place = *cell);
            let (bytes, end) = (
                offsets[0]..offsets[offsets.len() - 1] + 1,
                (is_whole && index + 1 == count).then(|| len - index * width),
            );
            drawn.rows.push(Row {
                line,
                row: row + index,
                first_column: sight.start + index * width,
                bytes,
                offsets: offsets.to_vec(),
                end,
                ..Row::default()
            });
        }
        is_whole
    }

    /// One of the cells of a grapheme. `cut` is the mark for a wide character of which only half is in sight.
    fn cell_of(
        &mut self,
        grapheme: &str,
        part: usize,
        cut: Option<char>,
        listed: Option<char>,
        [non_text, special, blank]: [u32; 3],
    ) -> Cell {
        match (listed, spelling(grapheme), cut) {
            (Some(mark), ..) => Cell::new(mark.into(), blank),
            _ if grapheme == "\t" => Cell::BLANK,
            (_, Some(spelled), _) => Cell::new(spelled.as_bytes()[part].into(), special),
            (_, _, Some(mark)) => Cell::new(mark.into(), non_text),
            _ if part == 1 => Cell::new(Cell::CONTINUED, 0),
            // The protocol knows no character wider than two cells.
            _ if part > 1 => Cell::BLANK,
            _ => Cell::new(self.palette.text_number(grapheme), 0),
        }
    }
}
