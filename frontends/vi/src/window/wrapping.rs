//! Where a line's characters go when 'linebreak', 'breakindent' or 'showbreak' shapes its rows.
//!
//! A screen column here counts the cells that are left empty too, so that the row is always `column / width`.

use std::rc::Rc;

use crate::buffer::{Glyph, Metrics};
use crate::{Lines, Opt, Pos, Window};

/// In bytes. A longer line wraps at the edge, since these rows can only be found from the start of the line.
const LONGEST_SHAPED: usize = 16 << 10;
/// The columns that 'breakindent' leaves for text, unless 'breakindentopt' has another number.
const LEAST_TEXT: isize = 20;

/// A line that takes more than a row, laid out.
pub struct Shaped {
    /// The line's end is last.
    pub glyphs: Vec<Glyph>,
    /// The cells before the text of each row but the first.
    pub prefix: usize,
    /// 'showbreak', and where in the prefix it starts.
    pub mark: (Rc<str>, usize),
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

    /// Whether any of those options is set.
    pub fn shapes_rows(&self) -> bool {
        self.options.flag(Opt::LineBreak) || self.options.flag(Opt::BreakIndent) || !self.show_break().is_empty()
    }

    /// `None` if the line wraps at the window's edge and no more, or not at all.
    pub fn shaped(&self, lines: &Lines, line: usize) -> Option<Shaped> {
        if !self.shapes_rows() {
            return None;
        }
        let (breaks_words, mark) = (self.options.flag(Opt::LineBreak), self.show_break());
        let metrics = Some(self.metrics()).filter(|metrics| metrics.wrap > 1 && lines.len(line) <= LONGEST_SHAPED)?;
        let (text, width, flat) = (lines.line(line), metrics.wrap, Metrics { wrap: 0, ..metrics });
        if flat.advance(&text, 0) <= width {
            return None;
        }
        let mark_width = flat.advance(&mark, 0);
        let (indent, is_mark_first) = self.break_indent(lines, line, metrics, mark_width);
        let prefix = (indent + mark_width).min(width - 2);
        let break_at = if breaks_words { self.string_option(Opt::BreakAt) } else { Rc::default() };
        let mut glyphs: Vec<_> = flat.glyphs(&text, 0).collect();
        let is_break = |glyph: &Glyph| glyph.len == 1 && break_at.as_bytes().contains(&text.as_bytes()[glyph.col]);
        let (mut column, mut has_word) = (0, false);
        // A word is kept together with the blanks and signs after it.
        for word in glyphs.chunk_by_mut(|glyph, next| !is_break(glyph) || is_break(next)) {
            let needed: usize = word.iter().map(|glyph| glyph.width).sum();
            if has_word && column % width + needed > width {
                column = column.next_multiple_of(width);
            }
            has_word |= !is_break(&word[0]);
            for glyph in word {
                let is_tab = text.as_bytes()[glyph.col] == b'\t';
                if !is_tab && column % width + glyph.width > width {
                    column = column.next_multiple_of(width);
                }
                column += if column > 0 && column % width == 0 { prefix } else { 0 };
                glyph.column = column;
                glyph.width = glyph.width.min(width - column % width);
                column += glyph.width;
            }
        }
        glyphs.push(Glyph { col: text.len(), len: 0, column, width: 1 });
        Some(Shaped { glyphs, prefix, mark: (mark, if is_mark_first { 0 } else { indent }) })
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
        let Some(Shaped { glyphs, .. }) = self.shaped(&buffer.lines(), line) else {
            return buffer.glyph_at_column(line, column, metrics);
        };
        let index = glyphs.partition_point(|glyph| glyph.column <= column) - 1;
        let is_in_prefix = glyphs[index].column / metrics.wrap < column / metrics.wrap;
        glyphs[(index + usize::from(is_in_prefix)).min(glyphs.len() - 1)]
    }

    /// How many rows a line takes, counted no further than `most`. A closed fold takes one.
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
