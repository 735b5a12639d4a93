//! Filling lines to a width: `gq` and `gw`, the line breaks that are made while typing, and 'formatoptions'.

mod filling;
mod layout;
mod wrapping;

use std::ops::Range;

use super::Region;
use crate::motions::is_blank;
use crate::{Opt, Pos, Result, Vi};

/// The widest that lines are filled to when 'textwidth' is 0.
const DEFAULT_WIDTH: usize = 79;
/// The most lines of a paragraph that one edit refills under 'formatoptions' `a`.
const MOST_LINES_REFILLED: usize = 200;

/// The items of an option that is a list. A backslash keeps a comma within one.
pub(super) fn option_items(option: &str) -> Vec<String> {
    let mut items: Vec<String> = Vec::new();
    for piece in option.split(',') {
        match items.last_mut().filter(|last| last.ends_with('\\')) {
            Some(last) => *last = format!("{},{piece}", &last[..last.len() - 1]),
            None => items.push(piece.into()),
        }
    }
    items.retain(|item| !item.is_empty());
    items
}

impl Vi<'_> {
    pub(crate) fn items_of(&self, option: Opt) -> Vec<String> {
        option_items(&self.string(option))
    }

    /// Whether 'formatoptions' has a letter. Under 'paste' it has none.
    pub(crate) fn formats_with(&self, flag: char) -> bool {
        self.string(Opt::FormatOptions).contains(flag) && !self.flag(Opt::Paste)
    }

    /// The column that lines end by, from 'textwidth' or 'wrapmargin'. 0 for none.
    pub(crate) fn text_width(&self) -> usize {
        match (self.count(Opt::TextWidth), self.count(Opt::WrapMargin)) {
            (0, 0) => 0,
            (0, margin) => self.window().text_width().saturating_sub(margin),
            (width, _) => width,
        }
    }

    /// The same for typing, which 'paste' keeps from being wrapped.
    pub(crate) fn wrapping_width(&self) -> usize {
        Some(self.text_width()).filter(|width| *width > 0 && !self.flag(Opt::Paste)).unwrap_or(0)
    }

    fn filling_width(&self) -> usize {
        match self.text_width() {
            0 => self.window().area.get().width.saturating_sub(1).clamp(1, DEFAULT_WIDTH),
            width => width,
        }
    }

    /// Evaluates 'formatexpr' for some lines. Returns whether it has done the work.
    fn format_by_expression(&self, lines: Range<usize>, typed: &str) -> Result<bool> {
        let expression = self.string(Opt::FormatExpr);
        if expression.is_empty() {
            return Ok(false);
        }
        self.task.check_depth()?;
        self.session.keys.variables.count.set(lines.len());
        let variables = [("lnum", (lines.start + 1).into()), ("char", typed.into())];
        Ok(self.with_variables(&variables, || self.evaluate(&expression))?.number()? == 0)
    }

    /// Runs 'formatprg' or 'equalprg' on a region. Returns whether the option names a program.
    pub(super) fn filter_by(&self, option: Opt, region: &Region) -> Result<bool> {
        let program = self.string(option);
        if !program.is_empty() {
            self.execute(&format!("{},{}!{program}", region.lines().start + 1, region.lines().end))?;
        }
        Ok(!program.is_empty())
    }

    /// `gq`, and with `keeps_cursor`, `gw`, which takes no outside help.
    pub(super) fn format(&self, region: &Region, keeps_cursor: bool) -> Result<()> {
        if !keeps_cursor
            && (self.format_by_expression(region.lines(), "")? || self.filter_by(Opt::FormatPrg, region)?)
        {
            return Ok(());
        }
        let layout = self.layout(self.formats_with('q'))?;
        let (lines, mut draft) = self.draft(region.start.line);
        layout.fill(&lines, region.lines(), self.filling_width(), &mut draft)?;
        // They are counted from the start of the first line, which only the edits of others move.
        let old_base = lines.offset(Pos::new(region.start.line, 0));
        let offsets = [region.origin, lines.end_of(region.end.line)].map(|pos| draft.map(lines.offset(pos)));
        let start = draft.commit(lines)?.pos(region.start);
        let lines = self.lines();
        let base = lines.offset(Pos::new(start.line, 0));
        let [origin, last] = offsets.map(|at| lines.pos(lines.text.floor((base + at).saturating_sub(old_base))));
        self.mark_span(start, lines.home(last.line));
        self.set_cursor(if keeps_cursor { origin } else { lines.home(last.line + usize::from(region.was_shortened)) });
        Ok(())
    }

    /// After an edit, under 'formatoptions' `a`: refills the paragraph from the line above the cursor.
    pub(crate) fn auto_format(&self) -> Result<()> {
        self.refill_paragraph(true)
    }

    pub(crate) fn refill_paragraph(&self, takes_line_above: bool) -> Result<()> {
        if !self.formats_with('a') {
            return Ok(());
        }
        let cursor = self.cursor();
        let layout = self.layout(self.formats_with('q'))?;
        let (lines, mut draft) = self.draft(cursor.line.saturating_sub(1));
        let line = lines.line(cursor.line);
        // A blank that has just been typed at the end would be taken away again.
        let is_after_blank = cursor.col == line.len() && line.ends_with(is_blank);
        let is_code = layout.has('c') && !layout.has('t') && layout.leader(&line).is_none();
        if is_after_blank || is_code {
            return Ok(());
        }
        let goes_on = |line: usize| layout.is_one_paragraph(&lines.line(line), &lines.line(line + 1));
        let first = cursor.line - usize::from(takes_line_above && cursor.line > 0 && goes_on(cursor.line - 1));
        let limit = lines.last().min(cursor.line + MOST_LINES_REFILLED);
        let last = (cursor.line..limit).find(|line| !goes_on(*line)).unwrap_or(limit);
        layout.fill(&lines, first..last + 1, self.filling_width(), &mut draft)?;
        // The cursor stays with the word that it is on or after.
        let offset = lines.offset(cursor);
        let is_after_word = lines.char_at(cursor).is_none_or(is_blank) && cursor.col > 0;
        let offset = if is_after_word { draft.map(offset - 1) + 1 } else { draft.map(offset) };
        drop(line);
        draft.apply(lines)?;
        let lines = self.lines();
        self.set_cursor(lines.pos(lines.text.floor(offset)));
        Ok(())
    }
}
