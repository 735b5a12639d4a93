//! Indents: making them and shifting them.

use std::iter::repeat_n;
use std::ops::Range;

use super::block::{Edge, spaces};
use super::{Region, check_size};
use crate::buffer::{Metrics, Row};
use crate::draft::Draft;
use crate::motions::is_blank;
use crate::{Lines, Opt, Pos, Result, Shape, Vi};

/// The options that indents go by.
#[derive(Clone, Copy)]
pub(crate) struct Indents {
    pub(crate) metrics: Metrics,
    /// 'shiftwidth', and at least 1.
    pub(crate) step: usize,
    pub(crate) uses_spaces: bool,
    /// 'preserveindent'.
    preserves: bool,
}

pub(super) fn indent_of(text: &str) -> &str {
    &text[..text.len() - text.trim_start_matches(is_blank).len()]
}

impl Indents {
    /// The blanks that reach from one screen column to another.
    pub(crate) fn blanks(self, columns: Range<usize>) -> Result<String> {
        let tabstop = self.metrics.tabstop;
        let (tabs, spaces) = match (columns.end / tabstop).saturating_sub(columns.start / tabstop) {
            tabs if tabs == 0 || self.uses_spaces => (0, columns.len()),
            tabs => (tabs, columns.end % tabstop),
        };
        check_size(tabs + spaces, 1)?;
        Ok(repeat_n('\t', tabs).chain(repeat_n(' ', spaces)).collect())
    }

    /// An indent of `width` columns that starts with as much of `old` as fits.
    pub(crate) fn extended(self, old: &str, width: usize) -> Result<String> {
        let kept = self.metrics.glyphs(old, 0).take_while(|glyph| glyph.column + glyph.width <= width).count();
        Ok(old[..kept].to_owned() + &self.blanks(self.metrics.advance(&old[..kept], 0)..width)?)
    }

    /// What an indent becomes when it is given a width.
    pub(crate) fn changed(self, old: &str, width: usize) -> Result<String> {
        if self.preserves { self.extended(old, width) } else { self.blanks(0..width) }
    }

    pub(crate) fn width(self, lines: &Lines, line: usize) -> usize {
        self.metrics.advance(&lines.slice(Pos::new(line, 0)..lines.first_nonblank(line)), 0)
    }

    pub(crate) fn shifted(self, width: usize, steps: isize, rounds: bool) -> usize {
        let width = match (rounds, steps < 0) {
            (false, _) => width,
            (true, true) => width.next_multiple_of(self.step),
            (true, false) => width - width % self.step,
        };
        width.saturating_add_signed(steps.saturating_mul(self.step as isize))
    }

    pub(crate) fn set(self, draft: &mut Draft, row: &Row, width: usize) -> Result<()> {
        let old = indent_of(&row.text);
        self.changed(old, width).map(|new| draft.push_difference(row.start, old, &new))
    }

    /// Widens or narrows the blanks at a block's left edge.
    fn shift_block(self, draft: &mut Draft, row: &Row, column: usize, steps: isize) -> Result<()> {
        let edge = Edge::of(&row.text, column, self.metrics);
        let (text, is_on_blank) = (&*row.text, row.text[edge.col..].starts_with(is_blank));
        let from = if is_on_blank || steps > 0 { edge.col } else { edge.col + edge.split_len };
        let (end, mut start) = (from + indent_of(&text[from..]).len(), text[..from].trim_end_matches(is_blank).len());
        let column_of = |col: usize| self.metrics.advance(&text[..col], 0);
        let target = self.shifted(column_of(end), steps, false).max(column.min(column_of(end)));
        let new = if edge.is_past_end() {
            return Ok(());
        } else if steps > 0 {
            start = if self.uses_spaces { from } else { start };
            self.blanks(column_of(start)..target)?
        } else {
            start = Edge::of(text, target, self.metrics).col.clamp(from, end);
            spaces(target.saturating_sub(column_of(start)))
        };
        draft.push_difference(row.start + start, &text[start..end], &new);
        Ok(())
    }
}

impl Vi<'_> {
    pub(crate) fn indents(&self) -> Indents {
        let metrics = self.text_metrics();
        let step = Some(self.count(Opt::ShiftWidth)).filter(|width| *width > 0).unwrap_or(metrics.tabstop);
        Indents { metrics, step, uses_spaces: self.flag(Opt::ExpandTab), preserves: self.flag(Opt::PreserveIndent) }
    }

    /// `:>`, and with negative steps, `:<`.
    pub(crate) fn shift_lines(&self, lines: Range<usize>, steps: isize) -> Result<()> {
        let (region, wanted_column) = (Region::of_lines(lines), self.wanted_column());
        self.set_cursor(Pos::new(region.start.line, self.cursor().col));
        self.shift(&Region { wanted_column, ..region.clone() }, steps)?;
        self.set_cursor(self.lines().home(self.cursor().line + region.end.line - region.start.line));
        Ok(())
    }

    pub(super) fn shift(&self, region: &Region, steps: isize) -> Result<()> {
        let ((lines, mut draft), indents) = (self.draft(region.start.line), self.indents());
        check_size(indents.shifted(0, steps, false), region.lines().len())?;
        let rounds = self.flag(Opt::ShiftRound);
        // A line for the C preprocessor stays at the left.
        let keeps_directives =
            self.indents_smartly() || self.flag(Opt::CIndent) && self.string(Opt::CinKeys).contains("0#");
        let stays =
            |text: &str| text.is_empty() || keeps_directives && text.starts_with('#') && region.shape != Shape::Block;
        for row in lines.rows(region.lines()).filter(|row| !stays(&row.text)) {
            draft.yield_point()?;
            if region.shape == Shape::Block {
                indents.shift_block(&mut draft, &row, region.columns.start, steps)?;
            } else {
                let width = indents.metrics.advance(indent_of(&row.text), 0);
                indents.set(&mut draft, &row, indents.shifted(width, steps, rounds))?;
            }
        }
        self.land_after_indenting(&region.moved(draft.commit(lines)?));
        self.open_folds_at_cursor();
        let (sign, times) = (if steps < 0 { '<' } else { '>' }, steps.unsigned_abs());
        self.report_count(
            region.lines().len(),
            &format!("lines {sign}ed {times} time{}", if times == 1 { "" } else { "s" }),
        );
        Ok(())
    }

    pub(super) fn land_after_indenting(&self, region: &Region) {
        let lines = self.lines();
        self.mark_span(region.start, lines.clamp_to_char(lines.end_of(region.end.line)));
        self.set_cursor(match region.shape {
            Shape::Block => region.start,
            _ if self.flag(Opt::StartOfLine) => lines.home(region.start.line),
            _ => self.at_column(&lines, region.start.line, region.wanted_column),
        });
    }
}
