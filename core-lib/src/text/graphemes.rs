//! Steps over what a reader sees as one character.

use unicode_segmentation::{GraphemeCursor, UnicodeSegmentation};

use super::Text;

/// How far a boundary is looked for. A longer cluster counts as several, so that no text makes a step slow.
/// A multiple of the 8 bytes of a flag, so that a cut never splits one in a row of them.
const REACH: usize = 512;

/// Whether `offset` is plainly a boundary: between two ASCII bytes that are not a CRLF.
fn between_ascii(text: &Text, offset: usize) -> bool {
    let (chunk, start) = text.chunk_at(offset);
    let pair = (offset - start).checked_sub(1).and_then(|before| chunk.as_bytes().get(before..before + 2));
    pair.is_some_and(|pair| pair.is_ascii() && pair != b"\r\n")
}

/// The boundary after one, or the end of the text.
pub fn next_grapheme(text: &Text, offset: usize) -> usize {
    if offset < text.len() && between_ascii(text, offset + 1) {
        return offset + 1;
    }
    offset + text.slice_from(offset, REACH).graphemes(true).next().map_or(0, str::len)
}

/// The boundary before one, or 0.
pub fn previous_grapheme(text: &Text, offset: usize) -> usize {
    if offset > 0 && between_ascii(text, offset - 1) {
        return offset - 1;
    }
    let before = text.slice(text.floor(offset.saturating_sub(REACH))..offset);
    offset - before.graphemes(true).next_back().map_or(0, str::len)
}

/// The nearest boundary at or before any offset at all.
pub fn floor_grapheme(text: &Text, offset: usize) -> usize {
    if offset >= text.len() || between_ascii(text, offset) {
        return offset.min(text.len());
    }
    let offset = text.floor(offset);
    let start = text.floor(offset.saturating_sub(REACH));
    let around = text.slice_from(start, offset - start + 4);
    match GraphemeCursor::new(offset - start, around.len(), true).is_boundary(&around, 0) {
        Ok(false) => previous_grapheme(text, offset),
        _ => offset,
    }
}

/// Where a backspace stops. It takes one accent or jamo at a time, as they were typed, but an emoji or a CRLF whole.
pub(crate) fn backspace_start(text: &Text, offset: usize) -> usize {
    let start = previous_grapheme(text, offset);
    let cluster = text.slice(start..offset);
    let binds = |c| matches!(c, '\r' | '\u{200d}' | '\u{20e3}' | '\u{fe00}'..='\u{fe0f}' | '\u{1f000}'..);
    match cluster.chars().next_back() {
        Some(last) if !cluster.contains(binds) => offset - last.len_utf8(),
        _ => start,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steps_agree_with_the_segmenter_across_chunks() {
        let source = "ab\r\ne\u{301}👨‍👩‍👧🇩🇪🇫🇷日\u{600}x\r".repeat(90);
        let text = Text::from(&*source);
        for (start, cluster) in source.grapheme_indices(true) {
            let end = start + cluster.len();
            assert_eq!((next_grapheme(&text, start), previous_grapheme(&text, end)), (end, start));
            assert!((start..end).all(|inside| floor_grapheme(&text, inside) == start), "{cluster} at {start}");
        }
    }
}
