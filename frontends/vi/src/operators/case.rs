//! Operators that put one character in place of each other: changes of case, and `r`.

use ropewalk_core::direct::Change;
use unicode_segmentation::UnicodeSegmentation;

use super::Region;
use super::block::{Cut, spaces};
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
            (Self::Upper, 'ß') => return text.push_str("SS"),
            (Self::Rot13, 'a'..='m' | 'A'..='M') => char::from(c as u8 + 13),
            (Self::Rot13, 'n'..='z' | 'N'..='Z') => char::from(c as u8 - 13),
            (Self::Upper | Self::Swap, _) if c.is_lowercase() => single(c, c.to_uppercase()),
            (Self::Lower | Self::Swap, _) => single(c, c.to_lowercase()),
            _ => c,
        });
    }
}

/// Replaces `old`, which is at an offset, by `new`, but for what the two start and end with alike.
pub(super) fn push_difference(change: &mut Change, at: usize, old: &str, new: &str) {
    let alike = |(old, new): (char, char)| (old == new).then(|| old.len_utf8());
    let prefix: usize = old.chars().zip(new.chars()).map_while(alike).sum();
    let suffix: usize = old[prefix..].chars().rev().zip(new[prefix..].chars().rev()).map_while(alike).sum();
    change.push(at + prefix..at + old.len() - suffix, &new[prefix..new.len() - suffix]);
}

impl Vi<'_> {
    /// Makes one change of what `rewrite` makes of each line's part of a region.
    fn rewrite(&self, region: &Region, rewrite: impl Fn(&str, &mut String)) -> Result<()> {
        let (lines, metrics, mut change, mut new) =
            (self.lines(), self.text_metrics(), Change::default(), String::new());
        let mut replace = |at: usize, old: &str| {
            new.clear();
            rewrite(old, &mut new);
            push_difference(&mut change, at, old, &new);
        };
        if region.shape == Shape::Chars && region.lines().len() == 1 {
            replace(lines.offset(region.start), &lines.slice(region.start..region.end));
        } else {
            for row in lines.rows(region.lines()) {
                self.breathe()?;
                let part = region.part(&row, metrics);
                replace(row.start + part.start, &row.text[part]);
            }
        }
        self.mark_span(region.start, region.last(&lines));
        self.commit(lines, change)?;
        self.set_cursor(region.start);
        Ok(())
    }

    pub(crate) fn change_case(&self, region: &Region, case: Case) -> Result<()> {
        self.rewrite(region, |old, new| old.chars().for_each(|c| case.push(c, new)))?;
        self.report_count(region.lines().len(), "lines changed");
        Ok(())
    }

    /// `r` on a selection.
    pub(super) fn overwrite(&self, region: &Region, with: char) -> Result<()> {
        if with == '\x1b' {
            return Err(Error::Beep);
        } else if region.shape != Shape::Block {
            let with = if with == '\n' { '\0' } else { with };
            self.rewrite(region, |old, new| new.extend(old.graphemes(true).map(|_| with)))?;
            self.set_cursor(if region.shape == Shape::Lines { Pos::new(region.start.line, 0) } else { region.start });
            return Ok(());
        }
        let (lines, metrics, mut change, text) =
            (self.lines(), self.text_metrics(), Change::default(), with.to_string());
        let width = if with.is_control() { 1 } else { metrics.advance(&text, 0) };
        for row in lines.rows(region.lines()) {
            self.breathe()?;
            let cut = Cut::of(&row.text, &region.columns, metrics);
            let (before, after) = cut.outside();
            let columns =
                region.columns.len().saturating_sub(if cut.right.is_past_end() { cut.right.before } else { 0 });
            let new = match with {
                _ if cut.outer.is_empty() => continue,
                '\r' | '\n' => spaces(before) + lines.ending,
                _ if cut.right.is_past_end() => spaces(before) + &text.repeat(columns / width),
                _ => spaces(before) + &text.repeat(columns / width) + &spaces(after + columns % width),
            };
            change.push(row.start + cut.outer.start..row.start + cut.outer.end, &new);
        }
        self.commit(lines, change)?;
        self.mark_span(region.start, region.end);
        self.set_cursor(region.start);
        Ok(())
    }
}
