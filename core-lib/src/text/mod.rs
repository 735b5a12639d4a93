//! The text of a buffer, and the rules for finding places in it.

pub(crate) mod columns;
pub(crate) mod graphemes;
pub(crate) mod line_ending;
mod position;
pub(crate) mod words;

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

pub(crate) use position::Column;
pub use position::{Line, Point, Row};
use ropey::{LineType, Rope, RopeBuilder};

use crate::change::{Change, Replacement};

/// One replacement made in place costs about as much as copying this many bytes into a new rope.
const BYTES_PER_REPLACEMENT: usize = 200;

/// A rope, indexed by bytes. A clone is a cheap snapshot that any thread may read.
///
/// Offsets passed in must lie on character boundaries within the text; [`Text::floor`] makes any offset so.
#[derive(Clone, Default, Debug, PartialEq, Eq)]
pub struct Text(Rope);

impl Text {
    /// Its size in bytes.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether it has no bytes.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// A part of it, which must start and end between characters.
    pub fn part(&self, range: Range<usize>) -> impl fmt::Display + use<> {
        let text = self.clone();
        fmt::from_fn(move |f| text.chunks(range.clone()).try_for_each(|chunk| f.write_str(chunk)))
    }

    /// The nearest offset at or before any that lies within the text and between characters.
    pub fn floor(&self, offset: usize) -> usize {
        self.0.floor_char_boundary(offset.min(self.len()))
    }

    /// The line that holds the end of the text. It is empty if the text ends with a line end.
    pub fn last_line(&self) -> Line {
        Line(self.0.len_lines(LineType::LF) - 1)
    }

    /// The line that holds an offset.
    pub fn line_of(&self, offset: usize) -> Line {
        Line(self.0.byte_to_line_idx(offset, LineType::LF))
    }

    /// The end of the text, for a line past the last.
    pub fn line_start(&self, line: Line) -> usize {
        if line > self.last_line() { self.len() } else { self.0.line_to_byte_idx(line.0, LineType::LF) }
    }

    /// Where the line's content ends, before any LF or CRLF.
    pub fn line_end(&self, line: Line) -> usize {
        if line >= self.last_line() { self.len() } else { self.before_line_ending(self.line_start(line.next())) }
    }

    /// From [`Self::line_start`] to [`Self::line_end`], which for a short line takes one search and not two.
    #[doc(hidden)]
    pub fn line_span(&self, line: Line) -> Range<usize> {
        let start = self.line_start(line);
        let (chunk, chunk_start) = self.chunk_at(start);
        let rest = &chunk.as_bytes()[start - chunk_start..];
        match memchr::memchr(b'\n', rest) {
            Some(len) => start..start + len - usize::from(rest[..len].ends_with(b"\r")),
            None => start..self.line_end(line),
        }
    }

    /// Steps back over the line end that ends at `line_start`.
    fn before_line_ending(&self, line_start: usize) -> usize {
        line_start - 1 - usize::from(line_start > 1 && self.0.byte(line_start - 2) == b'\r')
    }

    pub(crate) fn start_of_line_at(&self, offset: usize) -> usize {
        self.line_start(self.line_of(offset))
    }

    /// The lines that a range lies on. One that ends at the start of a line does not count that line.
    pub(crate) fn lines_of(&self, range: Range<usize>) -> Range<usize> {
        let last = if range.is_empty() { range.end } else { self.floor(range.end - 1) };
        self.line_of(range.start).0..self.line_of(last).0 + 1
    }

    pub(crate) fn byte(&self, offset: usize) -> Option<u8> {
        self.0.get_byte(offset)
    }

    pub(crate) fn chars_after(&self, offset: usize) -> impl Iterator<Item = char> {
        self.0.chars_at(offset)
    }

    /// The characters before `offset`, nearest first.
    pub(crate) fn chars_before(&self, offset: usize) -> impl Iterator<Item = char> {
        self.0.chars_at(offset).reversed()
    }

    /// The piece of the rope that holds `offset`, and where that piece starts.
    pub fn chunk_at(&self, offset: usize) -> (&str, usize) {
        self.0.chunk(offset)
    }

    /// The pieces of a range, in order.
    pub fn chunks(&self, range: Range<usize>) -> impl Iterator<Item = &str> {
        let (chunks, mut at) = self.0.chunks_at(range.start);
        chunks.map_while(move |chunk| {
            let start = at;
            at += chunk.len();
            (start < range.end).then(|| &chunk[range.start.saturating_sub(start)..range.end.min(at) - start])
        })
    }

    /// A range as one string, copied only if it lies in several pieces.
    pub fn slice(&self, range: Range<usize>) -> Cow<'_, str> {
        let (chunk, start) = self.chunk_at(range.start);
        match chunk.get(range.start - start..range.end - start) {
            Some(within) => within.into(),
            None => {
                let mut whole = String::with_capacity(range.len());
                whole.extend(self.chunks(range));
                whole.into()
            }
        }
    }

    /// Up to `len` bytes from `start`.
    pub(crate) fn slice_from(&self, start: usize, len: usize) -> Cow<'_, str> {
        self.slice(start..self.floor(start.saturating_add(len)))
    }

    /// A cursor for the regex engine, on the chunk that holds `offset`.
    pub(crate) fn regex_cursor(&self, offset: usize) -> impl regex_cursor::Cursor {
        RegexCursor { chunks: self.0.chunk_cursor_at(offset), len: self.len() }
    }

    /// Makes a change that [fits](Change::fits).
    pub fn apply(&mut self, change: &Change) {
        match change.as_single() {
            Some(only) => self.replace(only),
            None if change.count() * BYTES_PER_REPLACEMENT > self.len() => self.rebuild(change),
            None => change.iter().rev().for_each(|replacement| self.replace(replacement)),
        }
    }

    #[inline]
    fn replace(&mut self, Replacement { range, text }: Replacement) {
        if !range.is_empty() {
            self.0.remove(range.clone());
        }
        if !text.is_empty() {
            self.0.insert(range.start, text);
        }
    }

    fn rebuild(&mut self, change: &Change) {
        let (mut builder, mut reader, mut at) = (TextBuilder::default(), Reader::new(self), 0);
        for replacement in change.iter() {
            reader.read(at..replacement.range.start, |kept| builder.push(kept));
            builder.push(replacement.text);
            at = replacement.range.end;
        }
        reader.read(at..self.len(), |kept| builder.push(kept));
        *self = builder.finish();
    }
}

impl From<&str> for Text {
    fn from(text: &str) -> Self {
        Self(Rope::from_str(text))
    }
}

impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.chunks().try_for_each(|chunk| f.write_str(chunk))
    }
}

/// Builds a text from its pieces, in order.
#[derive(Default)]
pub(crate) struct TextBuilder {
    rope: RopeBuilder,
    /// How much more may be added before the heap is stretched again.
    room: usize,
}

/// Just under the size from which glibc maps a block apart from its heap.
const HEAP_STRETCH: usize = 120 << 10;

impl TextBuilder {
    pub(crate) fn push(&mut self, piece: &str) {
        let mut rest = piece;
        while rest.len() > self.room {
            let (fitting, more) = rest.split_at(rest.floor_char_boundary(self.room));
            self.rope.append(fitting);
            // Off the main thread, glibc grows its heap by a system call for each page that the leaves need, and that
            // is a third of a load. Asking for a large block and giving it back grows the heap in one call.
            drop(std::hint::black_box(Vec::<u8>::with_capacity(HEAP_STRETCH)));
            (rest, self.room) = (more, HEAP_STRETCH * 7 / 8);
        }
        self.room -= rest.len();
        self.rope.append(rest);
    }

    pub(crate) fn finish(self) -> Text {
        Text(self.rope.finish())
    }
}

/// Reads many ranges, walking the tree only when one leaves the current chunk.
pub(crate) struct Reader<'a> {
    text: &'a Text,
    chunk: &'a str,
    start: usize,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(text: &'a Text) -> Self {
        Self { text, chunk: "", start: 0 }
    }

    /// Whether an offset lies within the text and between characters.
    pub(crate) fn is_boundary(&mut self, offset: usize) -> bool {
        if !(self.start..self.start + self.chunk.len()).contains(&offset) {
            (self.chunk, self.start) = self.text.chunk_at(offset.min(self.text.len()));
        }
        self.chunk.is_char_boundary(offset - self.start)
    }

    pub(crate) fn read(&mut self, mut range: Range<usize>, mut piece: impl FnMut(&'a str)) {
        while !range.is_empty() {
            if !(self.start..self.start + self.chunk.len()).contains(&range.start) {
                (self.chunk, self.start) = self.text.chunk_at(range.start);
            }
            let end = range.end.min(self.start + self.chunk.len());
            piece(&self.chunk[range.start - self.start..end - self.start]);
            range.start = end;
        }
    }
}

struct RegexCursor<'a> {
    chunks: ropey::ChunkCursor<'a>,
    len: usize,
}

impl regex_cursor::Cursor for RegexCursor<'_> {
    fn chunk(&self) -> &[u8] {
        self.chunks.chunk().as_bytes()
    }

    fn advance(&mut self) -> bool {
        self.chunks.next()
    }

    fn backtrack(&mut self) -> bool {
        self.chunks.prev()
    }

    fn total_bytes(&self) -> Option<usize> {
        Some(self.len)
    }

    fn offset(&self) -> usize {
        self.chunks.byte_offset()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_lf_ends_a_line() {
        let text = Text::from("a\u{c}b\u{2028}c\rd\r\n\nlast");
        assert_eq!(text.last_line(), Line(2));
        assert_eq!([0, 1, 2, 9].map(|line| text.line_start(Line(line))), [0, 11, 12, 16]);
        assert_eq!([0, 1, 2, 9].map(|line| text.line_end(Line(line))), [9, 11, 16, 16]);
    }

    #[test]
    fn slices_cross_chunks() {
        let source = "añb€\r\n".repeat(2000);
        let text = Text::from(&*source);
        for range in [0..0, 1..3, 9..9009, 0..source.len(), source.len()..source.len()] {
            assert_eq!(text.slice(range.clone()), &source[range]);
        }
    }
}
