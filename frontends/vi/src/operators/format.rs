//! Filling lines to a width: `gq`, `gw`, and the line breaks that 'textwidth' makes while typing.

use super::Region;
use super::comments::Lead;
use super::indent::indent_of;
use crate::motions::is_blank;
use crate::{Opt, Pos, Result, Vi};

/// The widest that lines are filled to when 'textwidth' is 0.
const DEFAULT_WIDTH: usize = 79;
/// Typing breaks no line longer than this many bytes, since finding the place takes a look at all of it.
const LONGEST_WRAPPED: usize = 64 << 10;

/// The paragraph being filled.
struct Filling {
    /// The leader that a line needs to be part of it.
    leader: &'static str,
    /// A line end, and what each further line starts with.
    new_line: String,
    /// The offset and the screen column that its last word ends at.
    end: usize,
    column: usize,
}

impl Vi<'_> {
    /// What a line that continues `line` starts with.
    fn continuation(&self, line: &str, lead: &Lead) -> Result<String> {
        let indents = self.indents();
        match lead.leader {
            "" if self.flag(Opt::AutoIndent) => indents.blanks(0..indents.metrics.advance(indent_of(line), 0)),
            "" => Ok(String::new()),
            _ => Ok(lead.continued(line)),
        }
    }

    pub(super) fn format(&self, region: &Region, keeps_cursor: bool) -> Result<()> {
        let ((lines, mut draft), indents) = (self.draft(region.start.line), self.indents());
        let fallback = self.window().area.get().width.saturating_sub(1).clamp(1, DEFAULT_WIDTH);
        let width = Some(self.count(Opt::TextWidth)).filter(|width| *width > 0).unwrap_or(fallback);
        let (metrics, mut filling) = (indents.metrics, None::<Filling>);
        for row in lines.rows(region.lines()) {
            draft.yield_point()?;
            let (text, lead) = (&*row.text, Lead::of(&row.text));
            filling.take_if(|filling| lead.len == text.len() || filling.leader != lead.leader);
            let mut at = lead.len;
            for word in text[lead.len..].split(is_blank) {
                let (start, end) = (row.start + at, row.start + at + word.len());
                at += word.len() + 1;
                draft.yield_point()?;
                if word.is_empty() {
                    continue;
                }
                let Some(filling) = &mut filling else {
                    indents.set(&mut draft, &row, metrics.advance(indent_of(text), 0))?;
                    let (new_line, column) = (self.continuation(text, &lead)?, metrics.advance(&text[..at - 1], 0));
                    filling = Some(Filling {
                        leader: lead.sequel.trim(),
                        new_line: [lines.ending, &new_line].concat(),
                        end,
                        column,
                    });
                    continue;
                };
                let in_row = filling.end.checked_sub(row.start).map(|from| text[from..start - row.start].into());
                let old = in_row.unwrap_or_else(|| lines.text.slice(filling.end..start));
                let before_break = old.split(['\r', '\n']).next().unwrap_or_default();
                let mut gap = if before_break.is_empty() { " " } else { before_break };
                filling.column = metrics.advance(word, metrics.advance(gap, filling.column));
                if filling.column > width {
                    gap = &filling.new_line;
                    filling.column = metrics.advance(word, metrics.advance(&gap[lines.ending.len()..], 0));
                }
                draft.push_difference(filling.end, &old, gap);
                filling.end = end;
            }
        }
        // They are counted from the start of the first line, which only the edits of others move.
        let old_base = lines.offset(Pos::new(region.start.line, 0));
        let offsets = [region.origin, lines.end_of(region.end.line)].map(|pos| draft.map(lines.offset(pos)));
        let (start, lines) = (draft.commit(lines)?.pos(region.start), self.lines());
        let base = lines.offset(Pos::new(start.line, 0));
        let [origin, last] = offsets.map(|at| lines.pos(lines.text.floor((base + at).saturating_sub(old_base))));
        self.mark_span(start, lines.home(last.line));
        self.set_cursor(if keeps_cursor { origin } else { lines.home(last.line + usize::from(region.was_shortened)) });
        Ok(())
    }

    /// Breaks the cursor's line at blanks, for as long as `typed` would end beyond `width`.
    pub(crate) fn wrap_before_typing(&self, typed: &str, width: usize) -> Result<()> {
        loop {
            let (lines, cursor, metrics) = (self.lines(), self.cursor(), self.text_metrics());
            let before = lines.slice(Pos::new(cursor.line, 0)..Pos::new(cursor.line, cursor.col.min(LONGEST_WRAPPED)));
            if cursor.col > LONGEST_WRAPPED || metrics.advance(typed, metrics.advance(&before, 0)) <= width {
                return Ok(());
            }
            let lead = Lead::of(&before);
            let word_ends = before.match_indices(is_blank).map(|(at, _)| at);
            let word_ends: Vec<_> =
                word_ends.filter(|at| *at > lead.len && !before[..*at].ends_with(is_blank)).collect();
            let fitting = word_ends.partition_point(|at| metrics.advance(&before[..*at], 0) <= width);
            let Some(&start) = word_ends.get(fitting.saturating_sub(1)) else { return Ok(()) };
            let (end, new_lead) = (start + indent_of(&before[start..]).len(), self.continuation(&before, &lead)?);
            drop(lines);
            self.replace(Pos::new(cursor.line, start)..Pos::new(cursor.line, end), &format!("\n{new_lead}"))?;
            self.set_cursor(Pos::new(cursor.line + 1, new_lead.len() + cursor.col - end));
        }
    }
}
