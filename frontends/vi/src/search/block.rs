//! A stretch of a text as one string, for a pattern to run over.

use std::borrow::Cow;
use std::ops::Range;

use ropewalk_core::Line;
use ropewalk_script::{Captures, Pattern};

use super::Locating;
use crate::{Lines, Result};

/// How many bytes around a stretch a pattern can see, in a long line or across lines.
const CONTEXT: usize = 4 << 10;

/// Whole lines, where lines are short.
pub(super) struct Block<'a> {
    haystack: Cow<'a, str>,
    start: usize,
    locator: Locating<'a>,
    /// Where in the haystack matches may start. What lies around that is context.
    within: Range<usize>,
}

/// The start of the line at an offset, if that is near.
pub(super) fn start_near(lines: &Lines, offset: usize) -> usize {
    let offset = lines.text.floor(offset);
    lines.text.line_start(lines.text.line_of(offset)).max(lines.text.floor(offset.saturating_sub(CONTEXT)))
}

impl<'a> Block<'a> {
    pub(super) fn read(lines: &'a Lines, within: Range<usize>, pattern: &Pattern) -> Self {
        let text = &lines.text;
        let around = if pattern.spans_lines() || pattern.needs_whole_text() { CONTEXT } else { 0 };
        let start = start_near(lines, within.start.saturating_sub(around));
        let last = text.floor(within.end.saturating_sub(1).max(within.start) + around);
        let end = text.line_start(Line(text.line_of(last).0 + 1)).min(text.floor(last + CONTEXT));
        let mut haystack = text.slice(start..end);
        if end == text.len() && !lines.is_terminated {
            haystack.to_mut().push('\n');
        }
        // In the middle of a line, `^` must not match at the start of the haystack.
        let is_cut = start != text.line_start(text.line_of(start));
        // A match that `\zs` starts here may begin on the line before.
        let origin = if pattern.moves_start_over_lines() {
            start_near(lines, within.start).saturating_sub(1)
        } else {
            within.start
        };
        let first = haystack.ceil_char_boundary(start_near(lines, origin).saturating_sub(start).max(is_cut.into()));
        Self {
            within: first..(within.end - start).min(haystack.len()),
            haystack,
            start,
            locator: Locating::new(lines, start),
        }
    }

    /// As offsets in the text.
    pub(super) fn matches(&self, pattern: &Pattern) -> impl Iterator<Item = Result<Range<usize>>> {
        let in_text = |[whole, ..]: Captures| whole.map(|found| self.start + found.start..self.start + found.end);
        self.captures(pattern, false).filter_map(move |captures| captures.map(in_text).transpose())
    }

    /// The number of the first group that took part in the match at an offset in the text.
    pub(super) fn first_group(&self, pattern: &Pattern, offset: usize) -> Result<Option<usize>> {
        for captures in self.captures(pattern, true) {
            let [whole, groups @ ..] = captures?;
            if whole.is_some_and(|whole| self.start + whole.start == offset) {
                return Ok(groups.iter().position(Option::is_some).map(|index| index + 1));
            }
        }
        Ok(None)
    }

    /// Each match is sought from the end of the one before, but no later than the next line.
    fn captures(&self, pattern: &Pattern, with_groups: bool) -> impl Iterator<Item = Result<Captures>> {
        let mut next = Some(self.within.start);
        std::iter::from_fn(move || {
            let from = next.take().filter(|from| *from < self.within.end)?;
            let captures = match pattern.search(&self.haystack, from, with_groups, Some(&self.locator)) {
                Ok(captures) => captures?,
                Err(error) => return Some(Err(error)),
            };
            let found = captures[0].clone().filter(|found| found.start < self.within.end)?;
            let line_end = self.haystack[found.clone()].find('\n').map(|at| found.start + at + 1);
            let after = self.haystack.ceil_char_boundary(line_end.unwrap_or(found.end).max(found.start.max(from) + 1));
            // Once a match has reached the end of its line, that line has no more.
            let is_in_line = !self.haystack[..after].ends_with('\n');
            let ending =
                ["\n", "\r\n"].into_iter().find(|ending| is_in_line && self.haystack[after..].starts_with(ending));
            next = Some(after + ending.map_or(0, str::len));
            Some(Ok(captures))
        })
    }
}
