//! Finding Vim patterns in a buffer.

mod block;
mod count;
mod last;
mod places;

use std::ops::Range;
use std::rc::Rc;

use block::Block;
pub use last::LastSearch;
pub(crate) use places::Locating;
use ropewalk_script::{Host, Pattern, Subject, Syntax};

use crate::{Error, Lines, Pos, Result, Vi, fail};

/// A search reads this many bytes first, and twice as many each time after, since most matches are near.
const FIRST_BLOCK: usize = 1 << 10;
const LARGEST_BLOCK: usize = 128 << 10;

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Seek {
    pub backward: bool,
    pub wrap: bool,
    /// A match that starts at the position counts.
    pub accept_here: bool,
    /// Goes by the last character of a match in place of its first.
    pub by_end: bool,
    pub stop_line: Option<usize>,
}

impl Seek {
    /// The error for a search that finds no match of `source`.
    pub(crate) fn failure(self, source: &str) -> Error {
        match self {
            Self { wrap: true, .. } => not_found(source),
            Self { backward: true, .. } => Error::new(format!("E384: search hit TOP without match for: {source}")),
            _ => Error::new(format!("E385: search hit BOTTOM without match for: {source}")),
        }
    }
}

pub(crate) fn not_found(source: &str) -> Error {
    Error::new(format!("E486: Pattern not found: {source}"))
}

/// A pattern that was written between delimiters. Between question marks, `\?` is a question mark.
pub(crate) fn undelimited(source: &str, delimiter: char) -> String {
    if delimiter == '?' { source.replace("\\?", "?") } else { source.into() }
}

pub(crate) struct Found {
    pub range: Range<Pos>,
    pub wrapped: bool,
}

impl Vi<'_> {
    /// Compiles a pattern for buffers, by the options. An empty one is the last, or E35. `remember` makes it the last.
    pub fn pattern(&self, source: &str, remember: bool) -> Result<Rc<Pattern>> {
        let search = &self.session.search;
        let (source, ignores_smart_case) = match (source, search.pattern()) {
            ("", Some(last)) => (last, search.ignores_smart_case.get()),
            ("", None) => fail!("E35: No previous regular expression"),
            _ => (source.into(), false),
        };
        if remember {
            self.remember_pattern(source.clone(), ignores_smart_case);
        }
        let syntax = self.syntax();
        self.compile_pattern(&source, &Syntax { smart_case: syntax.smart_case && !ignores_smart_case, ..syntax })
    }

    /// As `:match` takes it: always magic, and whatever 'ignorecase' says.
    pub fn exact_pattern(&self, source: &str) -> Result<Rc<Pattern>> {
        self.compile_pattern(source, &Syntax { ignore_case: false, no_magic: false, ..self.syntax() })
    }

    /// The result knows where the cursor and the marks are now, so it should not be kept.
    pub(crate) fn compile_pattern(&self, source: &str, syntax: &Syntax) -> Result<Rc<Pattern>> {
        Pattern::compile(source, syntax, Subject::Lines).map(|pattern| self.placed(pattern))
    }

    pub(crate) fn remember_pattern(&self, source: Rc<str>, ignores_smart_case: bool) {
        self.session.search.use_pattern(source, ignores_smart_case, self.stack().function_depth() > 0);
    }

    pub(crate) fn seek(&self, lines: &Lines, pattern: &Pattern, from: Pos, how: Seek) -> Result<Option<Found>> {
        let (here, end) = (lines.offset(from), lines.text.len() + usize::from(!lines.is_terminated));
        let place = |found: &Range<usize>| match how.by_end && !found.is_empty() {
            true => lines.text.floor(found.end - 1),
            false => found.start,
        };
        // The cursor cannot rest on a line's end, so a match there would be found again and again.
        let span = lines.span(from.line);
        let is_stuck =
            |at: usize| at == span.end && at > here && lines.right(from).is_some_and(|it| it.col == span.len());
        let is_beyond = |found: &Range<usize>| match (place(found), how.backward) {
            (at, _) if at == here => how.accept_here,
            (at, true) => at < here,
            (at, false) => at > here && (how.accept_here || !is_stuck(at)),
        };
        let stop =
            how.stop_line.map(|line| if how.backward { lines.span(line).start } else { lines.span(line).end + 1 });
        let first_part = match how.backward {
            true => stop.unwrap_or(0)..(here + 1).min(end),
            false if how.by_end => block::start_near(lines, here)..stop.unwrap_or(end),
            false => here..stop.unwrap_or(end),
        };
        let mut found = (self.scan(lines, pattern, first_part, how.backward, is_beyond)?, false);
        if found.0.is_none() && how.wrap && stop.is_none() {
            let rest =
                if how.backward { block::start_near(lines, here)..end } else { 0..(here + 2).min(end).max(span.end) };
            found = (self.scan(lines, pattern, rest, how.backward, |_| true)?, true);
        }
        Ok(found.0.map(|range| Found { range: lines.pos(range.start)..lines.pos(range.end), wrapped: found.1 }))
    }

    /// Gives `visit` the offsets of each match in a text, until it returns false.
    pub(crate) fn visit_matches(
        &self,
        lines: &Lines,
        pattern: &Pattern,
        mut visit: impl FnMut(Range<usize>) -> bool,
    ) -> Result<()> {
        let end = lines.text.len() + usize::from(!lines.is_terminated);
        for start in (0..end).step_by(LARGEST_BLOCK) {
            let block = Block::read(lines, start..(start + LARGEST_BLOCK).min(end), pattern);
            for found in block.matches(pattern) {
                let found = found?;
                if found.start >= start && !visit(found) {
                    return Ok(());
                }
                self.yield_point()?;
            }
            self.give_way();
            self.yield_point()?;
        }
        Ok(())
    }

    /// The first or the last acceptable match that starts within a range of offsets.
    fn scan(
        &self,
        lines: &Lines,
        pattern: &Pattern,
        mut within: Range<usize>,
        backward: bool,
        is_acceptable: impl Fn(&Range<usize>) -> bool,
    ) -> Result<Option<Range<usize>>> {
        let mut size = FIRST_BLOCK;
        while !within.is_empty() {
            let part = match backward {
                true => within.end.saturating_sub(size).max(within.start)..within.end,
                false => within.start..(within.start + size).min(within.end),
            };
            let block = Block::read(lines, part.clone(), pattern);
            let is_wanted = |found: &Range<usize>| found.start >= part.start && is_acceptable(found);
            let mut matches = block.matches(pattern).filter(|found| found.as_ref().map_or(true, is_wanted));
            if let Some(found) = if backward { matches.last() } else { matches.next() } {
                return found.map(Some);
            }
            within = if backward { within.start..part.start } else { part.end..within.end };
            size = (size * 2).min(LARGEST_BLOCK);
            self.yield_point()?;
        }
        Ok(None)
    }
}

impl Lines {
    /// The number of the first group that took part in the match that a search has found at a position.
    pub(crate) fn first_group_at(&self, pattern: &Pattern, pos: Pos) -> Result<Option<usize>> {
        let offset = self.offset(pos);
        Block::read(self, offset..offset + 1, pattern).first_group(pattern, offset)
    }

    /// The matches that touch a range of offsets, for drawing. It looks at little more than that range.
    pub fn matches_near(&self, pattern: &Pattern, range: Range<usize>) -> Vec<Range<usize>> {
        let block = Block::read(self, range.start..range.end + 1, pattern);
        block.matches(pattern).flatten().filter(|found| found.end > range.start || found.start >= range.start).collect()
    }
}
