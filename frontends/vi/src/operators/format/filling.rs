//! Fills paragraphs. Only what lies between words changes, so marks and authorship stay with the text.

use std::ops::Range;

use super::layout::Layout;
use crate::buffer::Row;
use crate::draft::Draft;
use crate::operators::indent::indent_of;
use crate::{Lines, Result};

/// A word, with what is to come before it if it stays on its line.
struct Word {
    /// The offsets of what comes before it now.
    old_gap: Range<usize>,
    gap: String,
    text: String,
}

/// One paragraph, as far as it has been filled.
struct Filling<'a> {
    layout: &'a Layout,
    lines: &'a Lines,
    width: usize,
    /// The line being filled, and the column that it ends at.
    line: String,
    column: usize,
    /// The column for the text of the second line, until there is one.
    hanging: Option<usize>,
    /// Words that must share a line, and have not been placed yet.
    group: Vec<Word>,
    /// The offset that the last word ends at.
    end: usize,
}

impl Layout {
    pub(super) fn fill(&self, lines: &Lines, range: Range<usize>, width: usize, draft: &mut Draft) -> Result<()> {
        let mut rows = lines.rows(range).peekable();
        while let Some(mut row) = rows.next() {
            draft.yield_point()?;
            if !self.is_prose(&row.text) {
                continue;
            }
            let start = self.leader(&row.text).map_or(indent_of(&row.text).len(), |leader| leader.len);
            let Some((_, end)) = self.words(&row.text, start).next() else { continue };
            let second = rows.peek().map(|next| &*next.text).filter(|next| self.is_one_paragraph(&row.text, next));
            self.indents.set(draft, &row, self.width_of(indent_of(&row.text)))?;
            let mut filling = Filling {
                layout: self,
                lines,
                width,
                line: row.text[..end].into(),
                column: self.width_of(&row.text[..end]),
                hanging: self.hanging_column(&row.text, second),
                group: Vec::new(),
                end: row.start + end,
            };
            let mut last_word = filling.add_row(&row, end, row.text[start..end].into(), None, draft)?;
            while let Some(next) = rows.next_if(|next| self.is_one_paragraph(&row.text, &next.text)) {
                let start = self.text_start(&next.text);
                let gap = [&row.text[filling.end - row.start..], self.joint(&row.text, &next.text[start..])].concat();
                last_word = filling.add_row(&next, start, last_word, Some(gap), draft)?;
                row = next;
            }
            filling.place_group(draft)?;
        }
        Ok(())
    }
}

impl Filling<'_> {
    /// Adds the words of a row from `from` on, and returns the last. `joint` goes before the first, if that is the row's first.
    fn add_row(
        &mut self,
        row: &Row,
        from: usize,
        mut previous: String,
        mut joint: Option<String>,
        draft: &mut Draft,
    ) -> Result<String> {
        let layout = self.layout;
        for (start, end) in layout.words(&row.text, from) {
            draft.yield_point()?;
            let text = &row.text[start..end];
            let gap = joint.take().unwrap_or_else(|| row.text[self.end - row.start..start].into());
            let touching = previous.chars().next_back().zip(text.chars().next()).filter(|_| gap.is_empty());
            let may_break = match touching {
                Some((before, after)) => layout.has('m') && layout.may_break_between(before, after),
                None => layout.may_break_after(&previous, &gap),
            };
            let word = Word { old_gap: self.end..row.start + start, gap, text: text.into() };
            if may_break {
                self.place_group(draft)?;
            }
            if may_break || !self.group.is_empty() {
                self.group.push(word);
            } else {
                self.append(&word, draft);
            }
            self.end = row.start + end;
            text.clone_into(&mut previous);
        }
        Ok(previous)
    }

    fn append(&mut self, word: &Word, draft: &mut Draft) {
        draft.push_difference(word.old_gap.start, &self.lines.text.slice(word.old_gap.clone()), &word.gap);
        for text in [&word.gap, &word.text] {
            self.column = self.layout.indents.metrics.advance(text, self.column);
            self.line.push_str(text);
        }
    }

    /// Puts the waiting words on this line, or on a new one if they would end beyond the width.
    fn place_group(&mut self, draft: &mut Draft) -> Result<()> {
        let metrics = self.layout.indents.metrics;
        let group = std::mem::take(&mut self.group);
        let end =
            group.iter().fold(self.column, |at, word| metrics.advance(&word.text, metrics.advance(&word.gap, at)));
        let mut words = group.iter();
        if end > self.width
            && let Some(first) = words.next()
        {
            let head = self.layout.wrapped_head(&self.line, self.hanging.take())?;
            let kept = if self.layout.has('w') { &first.gap[..] } else { "" };
            let old = self.lines.text.slice(first.old_gap.clone());
            draft.push_difference(first.old_gap.start, &old, &[kept, self.lines.ending, &head].concat());
            self.line = head + &first.text;
            self.column = metrics.advance(&self.line, 0);
        }
        words.for_each(|word| self.append(word, draft));
        Ok(())
    }
}
