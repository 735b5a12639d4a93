//! Lines that 'linebreak' and its kin, or inline virtual text, have laid out.

use std::ops::Range;

use ropewalk_vi::Lines;
use ropewalk_vi::buffer::Glyph;
use ropewalk_vi::window::Shaped;

use crate::ui::grid::Cell;
use crate::ui::paint::Painter;
use crate::ui::paint::characters::{Blanks, ListChars};
use crate::ui::paint::rows::{InlineCell, Row, Rows};

impl Painter<'_> {
    /// Draws the screen columns `sight` of a line. Returns whether its end is among them.
    pub(super) fn shaped_line(
        &mut self,
        drawn: &mut Rows,
        (line, top): (usize, usize),
        lines: &Lines,
        shaped: &Shaped,
        list: Option<&ListChars>,
        sight: Range<usize>,
    ) -> bool {
        let text = lines.line(line);
        let span = lines.span(line);
        let width = drawn.columns.len();
        let pens = self.blank_pens();
        let blanks = Blanks::of(lines, line, list);
        let end = shaped.glyphs.last().map_or(0, |end| end.column);
        // A line that fills its last row has no cell for its end.
        let firsts = (sight.start..sight.end.min(end).max(sight.start + 1)).step_by(width);
        for (row, first) in (top..).zip(firsts) {
            let columns = first..first + width;
            let parts = |glyph: Glyph| {
                let is_cut = glyph.column < first || glyph.column + glyph.width > columns.end;
                let cut = is_cut.then_some(if glyph.column < first { '<' } else { '>' });
                let shown = glyph.column.max(first)..(glyph.column + glyph.width).min(columns.end);
                shown.map(move |column| (column - first, column - glyph.column, cut))
            };
            // Each with its place in the row, and the offset that it stands for.
            let mut cells = Vec::new();
            for &glyph in &shaped.glyphs {
                for (at, part, cut) in parts(glyph) {
                    let cell = match &text[glyph.col..][..glyph.len] {
                        "" => list.and_then(|it| it.end).map_or(Cell::BLANK, |mark| Cell::new(mark.into(), pens[0])),
                        grapheme => self.cell_of(grapheme, part, cut, blanks.mark(grapheme, glyph, part), pens),
                    };
                    cells.push((at, span.start + glyph.col, cell));
                }
            }
            let mut inline = Vec::new();
            for piece in &shaped.inline {
                for (at, part, cut) in parts(piece.glyph) {
                    let grapheme = &piece.label.text[piece.glyph.col..][..piece.glyph.len];
                    cells.push((at, span.start + piece.before, self.cell_of(grapheme, part, cut, None, pens)));
                    inline.push(InlineCell {
                        at,
                        look: self.look_of_all(&piece.label.groups),
                        combines: piece.combines,
                    });
                }
            }
            cells.sort_by_key(|(at, ..)| *at);
            if cells.is_empty() {
                cells.push((0, span.end, Cell::BLANK));
            }
            let prefix = cells[0].0;
            let (mark, mark_at) = &shaped.mark;
            self.write(row, drawn.columns.start + mark_at..drawn.columns.start + prefix, mark, pens[0]);
            let place = self.grid.part(row, drawn.columns.start + prefix..drawn.columns.end);
            place.iter_mut().zip(&cells).for_each(|(place, (.., cell))| *place = *cell);
            drawn.rows.push(Row {
                line,
                row,
                first_column: first,
                bytes: cells[0].1..cells[cells.len() - 1].1 + 1,
                offsets: cells.iter().map(|(_, offset, _)| *offset).collect(),
                end: (end <= columns.end).then(|| end.saturating_sub(first)),
                prefix,
                inline,
                ..Row::default()
            });
        }
        end <= sight.end
    }
}
