//! A window's lines, cut into rows.

use std::ops::Range;

use ropewalk_core::{Line, Text};
use ropewalk_vi::buffer::{Glyph, is_plain, spelling};
use ropewalk_vi::{Lines, Opt, Window};

use super::Painter;
use crate::ui::grid::Cell;

/// 'list' marks no more blanks than this at the end of a line.
const LONGEST_TRAIL: usize = 512;

/// One row of text on the grid.
pub(super) struct Row {
    pub line: usize,
    pub row: usize,
    /// The screen column of the line that it starts with.
    pub first_column: usize,
    /// What it shows. The line's end counts as one byte, and takes a cell if there is one left.
    pub bytes: Range<usize>,
    /// The offset that each cell shows. Empty when each byte is a cell.
    offsets: Vec<usize>,
    /// The first cell after the line, if that is in this row.
    pub end: Option<usize>,
}

pub(super) struct Rows {
    pub rows: Vec<Row>,
    /// Those of the grid that the text takes.
    pub columns: Range<usize>,
}

impl Row {
    /// The first cell that shows `offset` or what comes after it.
    fn cell_of(&self, offset: usize) -> usize {
        if self.offsets.is_empty() {
            offset.clamp(self.bytes.start, self.bytes.end) - self.bytes.start
        } else {
            self.offsets.partition_point(|shown| *shown < offset)
        }
    }
}

impl Rows {
    /// The parts of the grid's rows that show a range of the text.
    pub(super) fn showing(&self, range: Range<usize>) -> impl Iterator<Item = (usize, Range<usize>)> {
        let rows = &self.rows[self.rows.partition_point(|row| row.bytes.end <= range.start)..];
        let column = |row: &Row, offset| (self.columns.start + row.cell_of(offset)).min(self.columns.end);
        rows.iter()
            .take_while(move |row| row.bytes.start < range.end)
            .map(move |row| (row.row, column(row, range.start)..column(row, range.end)))
    }

    pub(super) fn place_of(&self, offset: usize) -> Option<(usize, usize)> {
        self.showing(offset..offset + 1).next().map(|(row, columns)| (row, columns.start))
    }
}

/// What 'listchars' shows in place of blanks.
#[derive(Default)]
struct ListChars {
    tab: Option<(char, char)>,
    space: Option<char>,
    trail: Option<char>,
    no_break_space: Option<char>,
    end: Option<char>,
}

impl ListChars {
    fn parse(option: &str) -> Self {
        let is_narrow = |c: &char| super::width_of(c.encode_utf8(&mut [0; 4])) == 1;
        let item = |name| {
            option.split(',').find_map(|item| item.strip_prefix(name)).unwrap_or_default().chars().filter(is_narrow)
        };
        let (tab, first) = (item("tab:").next().zip(item("tab:").nth(1)), |name| item(name).next());
        Self { tab, space: first("space:"), trail: first("trail:"), no_break_space: first("nbsp:"), end: first("eol:") }
    }
}

impl Painter<'_> {
    pub(super) fn text(&mut self, window: &Window, lines: &Lines) -> Rows {
        let (area, gutter, wraps) = (window.area.get(), window.gutter(), window.options.flag(Opt::Wrap));
        let list = window.options.flag(Opt::List).then(|| self.option_of(window, Opt::ListChars));
        let list = list.map(|option| ListChars::parse(&option));
        let mut drawn =
            Rows { rows: Vec::with_capacity(area.height), columns: area.column + gutter..area.column + area.width };
        let (top, width, bottom) = (window.top(), drawn.columns.len(), area.row + area.height);
        let (mut line, mut row, mut start) = (top, area.row, lines.text.line_start(Line(top)));
        let numbers = area.column + window.sign_width()..drawn.columns.start;
        let mut reader = PlainReader { text: &lines.text, chunk: ("", 0), joined: Vec::new() };
        while row < bottom && line < lines.count() && width > 0 {
            let skipped = if line == top { window.skipped_rows.get() * width } else { 0 };
            let (from, room) = if wraps { (skipped, bottom - row) } else { (window.left.get(), 1) };
            let first = if from == 0 {
                Glyph::default()
            } else {
                window.buffer().glyph_at_column(line, from, window.metrics())
            };
            let (first_row, offset) = (drawn.rows.len(), start + first.col);
            let plain = (list.is_none() && first.column == from).then(|| reader.read(offset, room * width)).flatten();
            let next_start = plain.and_then(|(_, next_start)| next_start);
            let is_whole = match plain {
                Some((text, _)) => self.plain_line(&mut drawn, (line, row), (offset, from), text, next_start.is_some()),
                None => self.any_line(&mut drawn, (line, row), window, lines, list.as_ref(), from..from + room * width),
            };
            if !numbers.is_empty() && skipped == 0 {
                self.line_number(window, line, row, numbers.clone());
            }
            row += drawn.rows.len() - first_row;
            if wraps && !is_whole && line != top {
                let pen = self.pen("NonText");
                self.fill(
                    bottom - 1,
                    drawn.columns.end.saturating_sub(3).max(area.column)..drawn.columns.end,
                    '@',
                    pen,
                );
            }
            line += 1;
            start = next_start.unwrap_or_else(|| lines.text.line_start(Line(line)));
        }
        if row < bottom {
            let pen = self.pen("EndOfBuffer");
            (row..bottom).for_each(|row| self.fill(row, area.column..area.column + area.width.min(1), '~', pen));
        }
        self.vi.session.client.drawn(window.view(), Line(top)..Line(line));
        drawn
    }

    pub(super) fn option_of(&self, window: &Window, option: Opt) -> std::rc::Rc<str> {
        Some(window.options.string(option))
            .filter(|own| !own.is_empty())
            .unwrap_or_else(|| self.vi.editor.options.string(option))
    }

    fn line_number(&mut self, window: &Window, line: usize, row: usize, columns: Range<usize>) {
        let (cursor, width, options) = (window.cursor().line, columns.len() - 1, &window.options);
        let text = match (options.flag(Opt::RelativeNumber), options.flag(Opt::Number) && line == cursor) {
            (true, true) => format!("{:<width$} ", line + 1),
            (true, false) => format!("{:width$} ", line.abs_diff(cursor)),
            (false, _) => format!("{:width$} ", line + 1),
        };
        let pen = self.pen(if line == cursor && options.flag(Opt::CursorLine) { "CursorLineNr" } else { "LineNr" });
        self.write(row, columns, &text, pen);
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
            drawn.rows.push(Row {
                line,
                row: row + index,
                first_column: column + first,
                bytes,
                offsets: Vec::new(),
                end,
            });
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
        let pens = ["NonText", "SpecialKey", "Whitespace"].map(|group| self.pen(group));
        let trail = list.map_or(span.len(), |_| trailing_blanks(lines, span.clone()));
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
                        self.cell_of(&grapheme, part, cut.map(|(_, mark)| mark), list, glyph.col >= trail, pens)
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
        list: Option<&ListChars>,
        is_trailing: bool,
        [non_text, special, blank]: [u32; 3],
    ) -> Cell {
        let listed = list.and_then(|list| match grapheme {
            "\t" => list.tab.map(|(head, tail)| if part == 0 { head } else { tail }),
            " " => list.trail.filter(|_| is_trailing).or(list.space),
            "\u{a0}" => list.no_break_space,
            _ => None,
        });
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

/// Reads down the text, so that most lines cost no walk down the rope's tree.
struct PlainReader<'a> {
    text: &'a Text,
    /// The piece that was last looked at, and its offset.
    chunk: (&'a str, usize),
    /// For a line that lies in several pieces.
    joined: Vec<u8>,
}

impl PlainReader<'_> {
    /// Up to `most` bytes of a line from `offset`, if each is a cell. If the line ends there, also where the next starts.
    fn read(&mut self, offset: usize, most: usize) -> Option<(&[u8], Option<usize>)> {
        if offset >= self.chunk.1 + self.chunk.0.len() {
            self.chunk = self.text.chunk_at(offset);
        }
        // Two more show whether a line end or a combining mark comes next.
        let mut bytes = self.chunk.0.as_bytes().get(offset - self.chunk.1..)?;
        let mut feed = memchr::memchr(b'\n', bytes);
        if feed.is_none() && bytes.len() < most + 2 {
            self.joined.clear();
            self.joined.extend(bytes);
            while feed.is_none() && self.joined.len() < (most + 2).min(self.text.len() - offset) {
                let more = self.text.chunk_at(offset + self.joined.len()).0.as_bytes();
                let within = memchr::memchr(b'\n', more);
                feed = within.map(|at| self.joined.len() + at);
                self.joined.extend(&more[..within.map_or(more.len(), |at| at + 1)]);
            }
            bytes = &self.joined;
        }
        let line = feed.map_or(bytes, |feed| bytes[..feed].strip_suffix(b"\r").unwrap_or(&bytes[..feed]));
        let next_start = (line.len() <= most).then(|| offset + feed.map_or(line.len(), |feed| feed + 1));
        is_plain(&line[..line.len().min(most + 1)]).then(|| (&line[..line.len().min(most)], next_start))
    }
}

/// The column at which the blanks at the end of a line start.
fn trailing_blanks(lines: &Lines, span: Range<usize>) -> usize {
    let from = lines.text.floor(span.end.saturating_sub(LONGEST_TRAIL).max(span.start));
    from - span.start + lines.text.slice(from..span.end).trim_end_matches([' ', '\t']).len()
}
