//! `=` and `gc`. The core works out their changes from the language, unless an option has another way to indent.

use std::ops::Range;

use ropewalk_core::Text;
use ropewalk_core::direct::{Change, Commands};

use super::Region;
use crate::{Opt, Pos, Result, Vi, refused};

/// The change to more lines than this is worked out on another thread, so that other clients go on.
const MOST_LINES_IN_PLACE: usize = 2000;

type Command = fn(&Commands, &Text, Range<usize>) -> std::result::Result<Change, ropewalk_core::Error>;

impl Vi<'_> {
    pub(super) fn reindent(&self, region: &Region) -> Result<()> {
        if self.filter_by(Opt::EqualPrg, region)? {
            return Ok(());
        }
        let region = match self.string(Opt::IndentExpr).is_empty() {
            true => self.run_on_lines(region, |commands, text, lines| Ok(commands.reindent(text, lines)))?,
            false => self.reindent_by_expression(region).map(|()| region.clone())?,
        };
        self.land_after_indenting(&region);
        self.report_count(region.lines().len(), "lines indented");
        Ok(())
    }

    /// A line at a time, since the expression reads the lines above as they have become.
    fn reindent_by_expression(&self, region: &Region) -> Result<()> {
        self.check_modifiable()?;
        for line in region.lines() {
            self.yield_point()?;
            self.set_cursor(Pos::new(line, 0));
            let is_blank = self.lines().is_blank_from(Pos::new(line, 0));
            let width = if is_blank { Some(0) } else { self.indent_by_expression(line)? };
            width.map_or(Ok(()), |width| self.set_indent(width))?;
        }
        Ok(())
    }

    pub(super) fn toggle_comment(&self, region: &Region) -> Result<()> {
        let (region, lines) = (self.run_on_lines(region, Commands::toggle_comment)?, self.lines());
        self.mark_span(Pos::new(region.start.line, 0), lines.clamp_to_char(lines.end_of(region.end.line)));
        self.set_cursor(lines.clamp_to_char(region.start));
        Ok(())
    }

    /// Returns where the region is afterwards.
    fn run_on_lines(&self, region: &Region, command: Command) -> Result<Region> {
        let ((lines, mut draft), commands) = (self.draft(region.start.line), self.buffer().commands());
        let (text, range) = (lines.text.clone(), region.lines());
        let work = move || command(&commands, &text, range);
        let change = if region.lines().len() > MOST_LINES_IN_PLACE { self.off_thread(work)? } else { work() };
        for replacement in change.map_err(refused)?.iter() {
            draft.yield_point()?;
            draft.push(replacement.range, replacement.text);
        }
        Ok(region.moved(draft.commit(lines)?))
    }
}
