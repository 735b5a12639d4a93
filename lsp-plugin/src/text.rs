//! Between byte offsets and a server's lines and characters.

use std::ops::Range;

use lsp_types::Position;
use ropey::{LineType, Rope};

/// What a server counts the characters of a line in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Encoding {
    Utf8,
    Utf16,
    Utf32,
}

impl Encoding {
    fn units(self, c: char) -> usize {
        match self {
            Self::Utf8 => c.len_utf8(),
            Self::Utf16 => c.len_utf16(),
            Self::Utf32 => 1,
        }
    }

    pub(crate) fn position(self, text: &Rope, offset: usize) -> Position {
        let offset = text.floor_char_boundary(offset.min(text.len()));
        let line = text.byte_to_line_idx(offset, LineType::LF);
        let before = text.slice(text.line_to_byte_idx(line, LineType::LF)..offset);
        Position::new(line as u32, before.chars().map(|c| self.units(c)).sum::<usize>() as u32)
    }

    /// A position past the end of its line or of the text is at that end. One inside a character is before it.
    pub(crate) fn offset(self, text: &Rope, position: Position) -> usize {
        let (line, mut left) = (line_span(text, position.line as usize), position.character as usize);
        let fits = |c: &char| left.checked_sub(self.units(*c)).map(|rest| left = rest).is_some();
        line.start + text.slice(line).chars().take_while(fits).map(char::len_utf8).sum::<usize>()
    }

    pub(crate) fn range(self, text: &Rope, range: lsp_types::Range) -> Range<usize> {
        let start = self.offset(text, range.start);
        start..self.offset(text, range.end).max(start)
    }
}

/// Without its LF or CRLF.
pub(crate) fn line_span(text: &Rope, line: usize) -> Range<usize> {
    let count = text.len_lines(LineType::LF);
    let start = if line < count { text.line_to_byte_idx(line, LineType::LF) } else { text.len() };
    if line >= count - 1 {
        return start..text.len();
    }
    let feed = text.line_to_byte_idx(line + 1, LineType::LF) - 1;
    start..feed - usize::from(feed > start && text.byte(feed - 1) == b'\r')
}

/// The end of its first line.
pub(crate) fn line_ending(text: &Rope) -> &'static str {
    if text.get_byte(line_span(text, 0).end) == Some(b'\r') { "\r\n" } else { "\n" }
}

/// A lone CR ends a line for some servers, and not for others or for the core. As a space it moves no position.
pub(crate) fn without_lone_returns(text: &str) -> String {
    text.split("\r\n").map(|piece| piece.replace('\r', " ")).collect::<Vec<_>>().join("\r\n")
}

pub(crate) fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// The range, with the rest of any word that it touches.
pub(crate) fn with_words(text: &Rope, range: Range<usize>) -> Range<usize> {
    let len =
        |chars: &mut dyn Iterator<Item = char>| chars.take_while(|&c| is_word(c)).map(char::len_utf8).sum::<usize>();
    range.start - len(&mut text.chars_at(range.start).reversed())..range.end + len(&mut text.chars_at(range.end))
}

/// Empty if there is none.
pub(crate) fn word_at(text: &Rope, offset: usize) -> String {
    let offset = text.floor_char_boundary(offset.min(text.len()));
    text.slice(with_words(text, offset..offset)).to_string()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_count_in_the_units_of_the_server() {
        let text = Rope::from("a\r\n日😀x\r\n");
        for (encoding, character) in [(Encoding::Utf8, 7), (Encoding::Utf16, 3), (Encoding::Utf32, 2)] {
            assert_eq!(encoding.position(&text, 10), Position::new(1, character));
            assert_eq!(encoding.offset(&text, Position::new(1, character)), 10);
        }
        let offset = |(line, character)| Encoding::Utf16.offset(&text, Position::new(line, character));
        assert_eq!([(0, 9), (1, 2), (2, 0), (u32::MAX, u32::MAX)].map(offset), [1, 6, 13, 13]);
    }
}
