//! The line breaks that 'textwidth' makes while typing.

use std::ops::Range;

use super::layout::Layout;
use crate::motions::is_blank;
use crate::{Pos, Result, Vi};

/// Typing breaks no line longer than this many bytes, since finding the place takes a look at all of it.
const LONGEST_WRAPPED: usize = 64 << 10;

impl Layout {
    /// The blanks to break `line` at: the last that leave it within `width`, or else the first. None is before `from`.
    fn break_in(&self, line: &str, from: usize, width: usize) -> Option<Range<usize>> {
        let words: Vec<_> = self.words(line, self.leader(line).map_or(0, |leader| leader.len)).collect();
        let is_allowed = |pair: &&[(usize, usize)]| {
            pair[1].0 > from && self.may_break_after(&line[pair[0].0..pair[0].1], &line[pair[0].1..pair[1].0])
        };
        let gaps: Vec<_> = words.windows(2).filter(is_allowed).map(|pair| pair[0].1..pair[1].0).collect();
        let fitting = gaps.partition_point(|gap| self.width_of(&line[..gap.start]) <= width);
        gaps.get(fitting.saturating_sub(1)).cloned()
    }
}

impl Vi<'_> {
    /// The cursor's line up to the cursor and then `typed`, if that is wider than `width`.
    fn overlong_line(&self, typed: &str, width: usize) -> Option<String> {
        let cursor = Some(self.cursor()).filter(|cursor| cursor.col <= LONGEST_WRAPPED)?;
        let line = self.lines().slice(Pos::new(cursor.line, 0)..cursor) + typed;
        (self.text_metrics().advance(&line, 0) > width).then_some(line)
    }

    /// Breaks the cursor's line, for as long as `typed` would end beyond `width`. The first break is after byte `from`.
    pub(crate) fn wrap_before_typing(&self, typed: &str, width: usize, mut from: usize) -> Result<()> {
        let line = self.cursor().line;
        if self.overlong_line(typed, width).is_none() || self.format_by_expression(line..line + 1, typed)? {
            return Ok(());
        }
        let mut layout = self.layout(self.formats_with('c'))?;
        let mut is_first = true;
        while let Some(text) = self.overlong_line(typed, width) {
            self.yield_point()?;
            let is_comment = layout.leader(&text).is_some();
            if is_first && !is_comment {
                // A word that looks like a leader must not start a comment by coming first in a line.
                layout = self.layout(false)?;
            }
            let gap = layout.break_in(&text, from, width).filter(|_| is_comment || layout.has('t'));
            let cursor = self.cursor();
            let Some(gap) = gap.filter(|gap| gap.end <= cursor.col) else { break };
            let hanging = layout.hanging_column(&text, None).filter(|_| is_first);
            let head = layout.wrapped_head(&text[..gap.start], hanging)?;
            let start = if layout.has('w') { gap.end } else { gap.start };
            let blanks = self.lines().chars(Pos::new(cursor.line, gap.end)).take_while(|c| is_blank(*c)).count();
            self.replace(Pos::new(cursor.line, start)..Pos::new(cursor.line, gap.end + blanks), &format!("\n{head}"))?;
            self.set_cursor(Pos::new(cursor.line + 1, head.len() + cursor.col - gap.end));
            if !is_comment && hanging.is_none() {
                self.indent_opened_line(false)?;
            }
            // A hanging indent or a leader may be as wide as what was broken off, and then no break would be the last.
            from = self.cursor().col.saturating_sub(cursor.col - gap.end);
            is_first = false;
        }
        Ok(())
    }
}
