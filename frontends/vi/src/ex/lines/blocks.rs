//! Cuts a range of lines into pieces of plain text for a pattern, so that no match costs a look-up in the rope.

use std::ops::Range;

use ropewalk_script::{Captures, Pattern};
use unicode_segmentation::UnicodeSegmentation;

use crate::search::Locating;
use crate::{Lines, Pos, Result};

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

    /// The matches that `:substitute` takes: `all` of each line, or its first. Each comes with where its line ends.
    pub(super) fn matches<'a>(
        &'a self,
        lines: &'a Lines,
        pattern: &'a Pattern,
        all: bool,
        with_groups: bool,
    ) -> impl Iterator<Item = Result<(Captures, usize)>> {
        let locator = Locating::new(lines, self.offset);
        let mut from = self.searched.start;
        // The end of the line of the last match, and the start of the next line.
        let (mut line_end, mut next_line) = (0, 0);
        let mut last_end = None;
        std::iter::from_fn(move || {
            while from < self.searched.end {
                let captures = match pattern.search(&self.text, from, with_groups, Some(&locator)) {
                    Ok(captures) => captures?,
                    Err(error) => return Some(Err(error)),
                };
                let found = captures[0].clone().filter(|found| found.start < self.searched.end)?;
                if found.start >= next_line {
                    (line_end, next_line) = self.line_end(found.start);
                }
                // An empty match right after another is no match.
                let counts = !found.is_empty() || last_end != Some(found.end);
                if counts {
                    from = found.end;
                    last_end = Some(found.end).filter(|end| *end < next_line);
                } else {
                    from = found.end + self.text[found.end..].graphemes(true).next().map_or(1, str::len);
                }
                if from < next_line && (!all || from >= line_end && !pattern.spans_lines()) {
                    from = next_line;
                }
                if counts {
                    return Some(Ok((captures, line_end)));
                }
            }
            None
        })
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
