//! Cuts a range of lines into pieces of plain text for a pattern, so that no match costs a look-up in the rope.

use std::ops::Range;

use ropewalk_script::Pattern;

use crate::{Lines, Pos};

/// In bytes, before a block is filled up to the end of a line.
const BLOCK: usize = 128 << 10;
/// How far past its range a command that runs on many single lines sees with a pattern that spans lines.
const SHORT_SIGHT: usize = 16 << 10;

/// Whole lines, each with an end.
pub(super) struct Block {
    /// Where `text` starts in the buffer.
    pub offset: usize,
    pub text: String,
    /// Where in `text` a match may start. The rest is there for a pattern to look at.
    pub searched: Range<usize>,
}

impl Block {
    /// Where the line that holds `at` ends, before its `\r\n` or `\n`, and where the next starts.
    pub(super) fn line_end(&self, at: usize) -> (usize, usize) {
        let bytes = self.text.as_bytes();
        let feed = memchr::memchr(b'\n', &bytes[at..]).map_or(bytes.len(), |length| at + length);
        (feed - usize::from(bytes[..feed].ends_with(b"\r")), feed + 1)
    }
}

pub(super) fn blocks(
    lines: &Lines,
    range: Range<usize>,
    pattern: &Pattern,
    is_short_sighted: bool,
) -> impl Iterator<Item = Block> {
    let start_of = |line| lines.offset(Pos::new(line, 0));
    let line_after = |offset: usize| lines.pos(offset).line + 1;
    let (mut first, is_whole, spans_lines) = (range.start, pattern.needs_whole_text(), pattern.spans_lines());
    std::iter::from_fn(move || {
        let start = (first < range.end.min(lines.count())).then(|| start_of(first))?;
        let last = if is_whole || spans_lines { range.end } else { line_after(start + BLOCK).min(range.end) };
        let seen = match (is_whole, spans_lines) {
            (true, _) => 0..lines.count(),
            (_, true) if is_short_sighted => first.saturating_sub(1)..line_after(start_of(last) + SHORT_SIGHT),
            (_, true) => first.saturating_sub(1)..lines.count(),
            _ => first..last,
        };
        let offset = start_of(seen.start);
        let mut text = lines.text.slice(offset..start_of(seen.end)).into_owned();
        text.extend((!text.ends_with('\n')).then_some('\n'));
        let end = if last >= lines.count() { text.len() } else { start_of(last) - offset };
        first = last;
        Some(Block { offset, text, searched: start - offset..end })
    })
}
