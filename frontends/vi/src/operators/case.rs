//! Operators that put one character in place of each other: changes of case, and `r`.

use super::block::{Cut, spaces};
use super::{Region, check_size};
use crate::{Error, Pos, Result, Shape, Vi};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Case {
    Swap,
    Lower,
    Upper,
    Rot13,
}

impl Case {
    fn push(self, c: char, text: &mut String) {
        /// A character whose other case is several stays as it is.
        fn single(c: char, mut other: impl ExactSizeIterator<Item = char>) -> char {
            if other.len() == 1 { other.next().unwrap_or(c) } else { c }
        }
        text.push(match (self, c) {
            (Self::Upper, 'ß') => 'ẞ',
            (Self::Rot13, 'a'..='m' | 'A'..='M') => char::from(c as u8 + 13),
            (Self::Rot13, 'n'..='z' | 'N'..='Z') => char::from(c as u8 - 13),
            (Self::Upper | Self::Swap, _) if c.is_lowercase() => single(c, c.to_uppercase()),
            (Self::Lower | Self::Swap, _) => single(c, c.to_lowercase()),
            _ => c,
        });
    }
}

impl Vi<'_> {
    /// Makes one change of what `rewrite` makes of each line's part of a region.
    fn rewrite(&self, region: &Region, rewrite: impl Fn(&str, &mut String) -> Result<()>) -> Result<()> {
        let ((lines, mut draft), metrics, mut new) =
            (self.draft(region.start.line), self.text_metrics(), String::new());
        let mut replace = |at: usize, old: &str| {
            new.clear();
            rewrite(old, &mut new)?;
            draft.push_difference(at, old, &new);
            draft.yield_point()
        };
        if region.shape == Shape::Chars && region.lines().len() == 1 {
            replace(lines.offset(region.start), &lines.slice(region.start..region.end))?;
        } else {
            for row in lines.rows(region.lines()) {
                let part = region.part(&row, metrics);
                replace(row.start + part.start, &row.text[part])?;
            }
        }
        let (first, last) = match region.shape {
            Shape::Lines => (Pos::new(region.start.line, 0), lines.clamp_to_char(lines.end_of(region.end.line))),
            _ => (region.start, region.last(&lines)),
        };
        let drift = draft.commit(lines)?;
        self.mark_span(drift.pos(first), drift.pos(last));
        self.set_cursor(drift.pos(region.start));
        Ok(())
    }

    pub(crate) fn change_case(&self, region: &Region, case: Case) -> Result<()> {
        self.rewrite(region, |old, new| self.for_each(old.chars(), |c| case.push(c, new)))?;
        self.report_count(region.lines().len(), "lines changed");
        Ok(())
    }

    /// `r` on a selection. In a block, a line break splits the lines unless it `is_quoted`.
    pub(super) fn overwrite(&self, region: &Region, with: char, is_quoted: bool) -> Result<()> {
        let metrics = self.text_metrics();
        if with == '\x1b' && !is_quoted {
            return Err(Error::Beep);
        } else if region.shape != Shape::Block {
            let with = if with == '\n' { '\0' } else { with };
            self.rewrite(region, |old, new| self.for_each(metrics.glyphs(old, 0), |_| new.push(with)))?;
            self.set_cursor(Pos::new(
                self.cursor().line,
                if region.shape == Shape::Lines { 0 } else { region.start.col },
            ));
            return Ok(());
        }
        check_size(with.len_utf8(), region.columns.end)?;
        let ((lines, mut draft), text) = (self.draft(region.start.line), with.to_string());
        let width = if with.is_control() { 1 } else { metrics.advance(&text, 0) };
        for row in lines.rows(region.lines()) {
            draft.yield_point()?;
            let cut = Cut::of(&row.text, &region.columns, metrics);
            let (before, after) = cut.outside();
            let before = if region.is_virtual { cut.left.before } else { before };
            let lacking = if cut.right.is_past_end() && !region.is_virtual { cut.right.before } else { 0 };
            let columns = region.columns.len().saturating_sub(lacking);
            let new = match with {
                _ if cut.outer.is_empty() && !region.is_virtual => continue,
                '\r' | '\n' if !is_quoted => spaces(before) + lines.ending,
                _ if cut.right.is_past_end() => spaces(before) + &text.repeat(columns / width),
                _ => spaces(before) + &text.repeat(columns / width) + &spaces(after + columns % width),
            };
            draft.push(row.start + cut.outer.start..row.start + cut.outer.end, &new);
        }
        let region = region.moved(draft.commit(lines)?);
        self.mark_span(region.start, region.end);
        self.set_cursor(region.start);
        Ok(())
    }
}
