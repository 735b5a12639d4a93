//! Steps through a text a grapheme at a time, mostly without a look at the rope's tree.

use std::ops::Range;

use ropewalk_core::direct::{next_grapheme, previous_grapheme};

use crate::{Lines, Pos, Result, Vi};

const STEPS_PER_BREATH: u32 = 256;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Step {
    Within,
    /// Forward from a line's last character.
    OntoEnd,
    /// Into another line.
    Crossed,
    /// At the start or the end of the text.
    Stuck,
}

/// A line's end is a place of its own. A step fails only when it is interrupted.
#[derive(Clone)]
pub(crate) struct Walker<'a> {
    pub(super) vi: &'a Vi<'a>,
    pub(crate) lines: &'a Lines,
    line: usize,
    span: Range<usize>,
    at: usize,
    /// The piece of the rope that holds `at`, and its offset.
    chunk: (&'a str, usize),
    steps: u32,
}

impl<'a> Walker<'a> {
    pub(crate) fn new(vi: &'a Vi<'a>, lines: &'a Lines, pos: Pos) -> Self {
        let mut walker = Self { vi, lines, line: usize::MAX, span: 0..0, at: 0, chunk: ("", 0), steps: 0 };
        walker.jump(pos);
        walker
    }

    pub(crate) fn jump(&mut self, pos: Pos) {
        if pos.line != self.line {
            (self.line, self.span) = (pos.line.min(self.lines.last()), self.lines.span(pos.line));
        }
        self.land(self.lines.text.floor(self.span.start + pos.col.min(self.span.len())));
    }

    fn land(&mut self, at: usize) {
        self.at = at;
        if !(self.chunk.1..self.chunk.1 + self.chunk.0.len()).contains(&at) {
            self.chunk = self.lines.text.chunk_at(at);
        }
    }

    pub(crate) fn pos(&self) -> Pos {
        Pos::new(self.line, self.at - self.span.start)
    }

    /// `None` at the end of a line.
    pub(crate) fn char(&self) -> Option<char> {
        self.chunk.0.get(self.at - self.chunk.1..)?.chars().next().filter(|_| self.at < self.span.end)
    }

    pub(crate) fn is_on(&self, any_of: &str) -> bool {
        self.char().is_some_and(|c| any_of.contains(c))
    }

    pub(crate) fn is_on_blank(&self) -> bool {
        matches!(self.char(), Some(' ' | '\t'))
    }

    pub(crate) fn is_on_empty_line(&self) -> bool {
        self.span.is_empty()
    }

    /// Whether the two bytes from an offset are ASCII, so that a grapheme ends between them.
    fn is_plain_at(&self, at: usize) -> bool {
        let pair = at.checked_sub(self.chunk.1).and_then(|at| self.chunk.0.as_bytes().get(at..at + 2));
        pair.is_some_and(<[u8]>::is_ascii)
    }

    fn count_step(&mut self) -> Result<()> {
        self.steps = self.steps.wrapping_add(1);
        if self.steps.is_multiple_of(STEPS_PER_BREATH) { self.vi.yield_point() } else { Ok(()) }
    }

    pub(crate) fn forward(&mut self) -> Result<Step> {
        self.count_step()?;
        if self.at < self.span.end {
            let next = if self.is_plain_at(self.at) { self.at + 1 } else { next_grapheme(&self.lines.text, self.at) };
            self.land(next.min(self.span.end));
            return Ok(if self.at < self.span.end { Step::Within } else { Step::OntoEnd });
        } else if self.line == self.lines.last() {
            return Ok(Step::Stuck);
        }
        self.jump(Pos::new(self.line + 1, 0));
        Ok(Step::Crossed)
    }

    pub(crate) fn backward(&mut self) -> Result<Step> {
        self.count_step()?;
        if self.at > self.span.start {
            let is_plain = self.at >= 2 && self.is_plain_at(self.at - 2);
            let previous = if is_plain { self.at - 1 } else { previous_grapheme(&self.lines.text, self.at) };
            self.land(previous.max(self.span.start));
            return Ok(Step::Within);
        } else if self.line == 0 {
            return Ok(Step::Stuck);
        }
        self.jump(Pos::new(self.line - 1, usize::MAX));
        Ok(Step::Crossed)
    }

    pub(crate) fn step(&mut self, forward: bool) -> Result<Step> {
        if forward { self.forward() } else { self.backward() }
    }

    /// A step that passes over the end of a line, unless the line is empty.
    pub(crate) fn hop(&mut self, forward: bool) -> Result<Step> {
        let step = self.step(forward)?;
        if step != Step::Stuck && self.at == self.span.end && !self.span.is_empty() {
            self.step(forward)
        } else {
            Ok(step)
        }
    }

    /// A copy that has hopped once.
    pub(crate) fn hopped(&self, forward: bool) -> Result<Self> {
        let mut other = self.clone();
        other.hop(forward)?;
        Ok(other)
    }

    /// One back, within the line.
    pub(crate) fn left(&mut self) -> Result<bool> {
        Ok(self.at > self.span.start && self.backward()? == Step::Within)
    }
}
