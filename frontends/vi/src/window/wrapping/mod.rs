//! Where a line's characters go when 'linebreak', 'breakindent', 'showbreak' or inline virtual text shapes its rows.
//!
//! A screen column here counts the cells that are left empty too, so that the row is always `column / width`.

mod virtual_lines;

use std::rc::Rc;

use ropewalk_core::direct::{Bias, Blending, Extmark, Label};

use crate::buffer::{Glyph, Metrics};
use crate::{Lines, Opt, Pos, Window};

/// In bytes. A longer line wraps at the edge, since these rows can only be found from the start of the line.
const LONGEST_SHAPED: usize = 16 << 10;
/// The columns that 'breakindent' leaves for text, unless 'breakindentopt' has another number.
const LEAST_TEXT: isize = 20;

/// A line that takes more than a row or has inline text, laid out.
pub struct Shaped {
    /// The line's end is last.
    pub glyphs: Vec<Glyph>,
    /// In order.
    pub inline: Vec<InlineGlyph>,
    /// The cells before the text of each row but the first.
    pub prefix: usize,
    /// 'showbreak', and where in the prefix it starts.
    pub mark: (Rc<str>, usize),
}

/// One grapheme of inline virtual text.
pub struct InlineGlyph {
    /// Its `col` and its `len` are within the label's text.
    pub glyph: Glyph,
    pub label: Label,
    /// The column, in bytes, of the character that it comes before.
    pub before: usize,
    /// Its look lies over that character's.
    pub combines: bool,
    /// Text that is typed at its place goes before it.
    follows_typing: bool,
}

impl Shaped {
    /// The screen column at which typing at a column of the line shows, if inline text lies between it and the character.
    pub(super) fn typing_column(&self, col: usize) -> Option<usize> {
        self.inline.iter().find(|it| it.before == col && it.follows_typing).map(|it| it.glyph.column)
    }
}

/// The glyphs of a line that starts at the offset `start`, and those of its inline text, as if it did not wrap.
fn place_glyphs(text: &str, start: usize, marks: &[Extmark], flat: Metrics) -> (Vec<Glyph>, Vec<InlineGlyph>) {
    let mut glyphs = Vec::new();
    let mut inline = Vec::new();
    let mut marks = marks.iter().peekable();
    let mut column = 0;
    let mut place = |glyph: Glyph, text: &str| {
        let width = if glyph.len == 0 { 1 } else { flat.place(&text[glyph.col..][..glyph.len], column).1 };
        column += width;
        Glyph { column: column - width, width, ..glyph }
    };
    for glyph in flat.glyphs(text, 0).chain([Glyph { col: text.len(), ..Glyph::default() }]) {
        while let Some(mark) = marks.next_if(|mark| glyph.len == 0 || mark.start.0 < start + glyph.col + glyph.len) {
            let Some(shown) = mark.inline_text() else { continue };
            for label in &shown.labels {
                let room = LONGEST_SHAPED - inline.len();
                inline.extend(flat.glyphs(&label.text, 0).take(room).map(|piece| InlineGlyph {
                    glyph: place(piece, &label.text),
                    label: label.clone(),
                    before: glyph.col,
                    combines: shown.blending == Some(Blending::Combine),
                    follows_typing: mark.start.1 == Bias::After,
                }));
            }
        }
        glyphs.push(place(glyph, text));
    }
    (glyphs, inline)
}

impl Window {
    fn show_break(&self) -> Rc<str> {
        Some(self.string_option(Opt::ShowBreak)).filter(|mark| &**mark != "NONE").unwrap_or_default()
    }

    /// The blank cells before a continued row, and whether 'showbreak' comes before them.
    fn break_indent(&self, lines: &Lines, line: usize, metrics: Metrics, mark_width: usize) -> (usize, bool) {
        if !self.options.flag(Opt::BreakIndent) {
            return (0, false);
        }
        let option = self.options.string(Opt::BreakIndentOpt);
        let number = |name| option.split(',').find_map(|item| item.strip_prefix(name)?.parse::<i32>().ok());
        let is_mark_first = option.split(',').any(|item| item == "sbr");
        let own = metrics.advance(&lines.slice(Pos::new(line, 0)..lines.first_nonblank(line)), 0) as isize;
        let wanted = number("column:").map_or(own + number("shift:").unwrap_or(0) as isize, |column| column as isize);
        let most = metrics.wrap as isize - number("min:").map_or(LEAST_TEXT, |least| least as isize);
        let indent = (wanted - if is_mark_first { mark_width as isize } else { 0 }).min(most);
        (indent.max(0) as usize, is_mark_first)
    }

    fn has_shaping_options(&self) -> bool {
        self.options.flag(Opt::LineBreak) || self.options.flag(Opt::BreakIndent) || !self.show_break().is_empty()
    }

    /// Whether any of those options is set, or the buffer may have inline text.
    pub fn shapes_rows(&self) -> bool {
        self.has_shaping_options() || self.has_layout_marks()
    }

    /// `None` if the line has no inline text, and wraps at the window's edge and no more, or not at all.
    pub fn shaped(&self, lines: &Lines, line: usize) -> Option<Shaped> {
        if !self.shapes_rows() || lines.len(line) > LONGEST_SHAPED {
            return None;
        }
        let mut marks = self.layout_marks(lines, line);
        let start = lines.span(line).start;
        marks.retain(|mark| mark.inline_text().is_some() && mark.start.0 >= start);
        // Typing goes between those that stay before it and those that it moves along.
        marks.sort_by_key(|mark| (mark.start.0, mark.start.1 == Bias::After));
        let metrics = self.metrics();
        let flat = Metrics { wrap: 0, ..metrics };
        let text = lines.line(line);
        let is_broken = self.has_shaping_options() && metrics.wrap > 1 && flat.advance(&text, 0) > metrics.wrap;
        if marks.is_empty() && !is_broken || metrics.wrap == 1 {
            return None;
        }
        let (glyphs, inline) = place_glyphs(&text, start, &marks, flat);
        let mut shaped = Shaped { glyphs, inline, prefix: 0, mark: (self.show_break(), 0) };
        if metrics.wrap > 0 {
            let mark_width = flat.advance(&shaped.mark.0, 0);
            let (indent, is_mark_first) = self.break_indent(lines, line, metrics, mark_width);
            shaped.prefix = (indent + mark_width).min(metrics.wrap - 2);
            shaped.mark.1 = if is_mark_first { 0 } else { indent };
            self.break_rows(&mut shaped, text.as_bytes(), metrics.wrap);
        }
        Some(shaped)
    }

    /// Moves glyphs that have been placed in one row to rows of `width` cells.
    fn break_rows(&self, shaped: &mut Shaped, text: &[u8], width: usize) {
        let break_at = if self.options.flag(Opt::LineBreak) { self.string_option(Opt::BreakAt) } else { Rc::default() };
        let Some((end, glyphs)) = shaped.glyphs.split_last_mut() else { return };
        // Each with its first byte, or with 0 if it is virtual.
        let mut all: Vec<_> = glyphs.iter_mut().map(|glyph| (text[glyph.col], glyph)).collect();
        all.extend(shaped.inline.iter_mut().map(|it| (0, &mut it.glyph)));
        all.sort_by_key(|(_, glyph)| glyph.column);
        let is_break = |(byte, glyph): &(u8, &mut Glyph)| glyph.len == 1 && break_at.as_bytes().contains(byte);
        let mut column = 0;
        let mut has_word = false;
        // A word is kept together with the blanks and signs after it.
        for word in all.chunk_by_mut(|glyph, next| !is_break(glyph) || is_break(next)) {
            let needed: usize = word.iter().map(|(_, glyph)| glyph.width).sum();
            if has_word && column % width + needed > width {
                column = column.next_multiple_of(width);
            }
            has_word |= !is_break(&word[0]);
            for (byte, glyph) in word {
                if *byte != b'\t' && column % width + glyph.width > width {
                    column = column.next_multiple_of(width);
                }
                column += if column > 0 && column % width == 0 { shaped.prefix } else { 0 };
                glyph.column = column;
                glyph.width = glyph.width.min(width - column % width);
                column += glyph.width;
            }
        }
        end.column = column;
    }

    /// The glyph that holds a position, or the line's end.
    pub fn glyph(&self, pos: Pos) -> Glyph {
        let buffer = self.buffer();
        match self.shaped(&buffer.lines(), pos.line) {
            Some(Shaped { glyphs, .. }) => glyphs[glyphs.partition_point(|glyph| glyph.col <= pos.col) - 1],
            None => buffer.glyph_at(pos, self.metrics()),
        }
    }

    /// The glyph that covers a screen column, or the nearest in that row, or the line's end.
    pub fn glyph_at_column(&self, line: usize, column: usize) -> Glyph {
        let (buffer, metrics) = (self.buffer(), self.metrics());
        let Some(Shaped { glyphs, inline, .. }) = self.shaped(&buffer.lines(), line) else {
            return buffer.glyph_at_column(line, column, metrics);
        };
        let next = glyphs.partition_point(|glyph| glyph.column <= column);
        let Some(last) = next.checked_sub(1).map(|index| glyphs[index]) else { return glyphs[0] };
        let is_in_prefix = last.column.checked_div(metrics.wrap) < column.checked_div(metrics.wrap);
        let is_in_inline = inline.iter().any(|it| (last.column..=column).contains(&it.glyph.column));
        glyphs.get(next).copied().filter(|_| is_in_prefix || is_in_inline).unwrap_or(last)
    }

    /// How many rows a line's text takes, counted no further than `most`. A closed fold takes one.
    pub fn rows_of(&self, line: usize, most: usize) -> usize {
        if self.closed_fold(line).is_some() { 1 } else { self.unfolded_rows_of(line, most) }
    }

    pub(super) fn unfolded_rows_of(&self, line: usize, most: usize) -> usize {
        let width = self.metrics().wrap;
        if width == 0 {
            return 1;
        }
        let end = self.glyph_at_column(line, most.saturating_mul(width));
        if end.len > 0 { most } else { end.column.div_ceil(width).min(most) }.max(1)
    }
}
