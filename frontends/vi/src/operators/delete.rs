//! Yanking, deleting and changing.

use std::ops::Range;
use std::rc::Rc;

use super::block::{Cut, spaces};
use super::{Region, check_size};
use crate::insert::Entry;
use crate::motions::is_blank;
use crate::normal::MAX_COLUMN;
use crate::registers::{Register, is_writable};
use crate::{Dict, Error, Lines, Opt, Pos, Result, Shape, Value, Vi};

impl Vi<'_> {
    /// `:yank`.
    pub(crate) fn yank_lines(&self, lines: Range<usize>, register: Option<char>) -> Result<()> {
        self.yank(&Region::of_lines(lines), register, false)
    }

    /// `:delete`.
    pub(crate) fn delete_lines(&self, lines: Range<usize>, register: Option<char>) -> Result<()> {
        let wanted_column = self.wanted_column();
        self.set_cursor(Pos::new(lines.start, self.cursor().col));
        self.delete(&Region { wanted_column, was_shortened: true, ..Region::of_lines(lines) }, register)
    }

    /// As a register would hold it.
    pub(crate) fn text_of_region(&self, lines: &Lines, region: &Region) -> Result<String> {
        match region.shape {
            Shape::Chars if region.offsets == [0; 2] => Ok(lines.slice(region.start..region.end)),
            Shape::Chars => self.text_with_empty_space(lines, region),
            Shape::Lines => Ok(lines.slice_lines(region.lines())),
            Shape::Block => {
                let width = region.columns.len();
                let metrics = self.text_metrics();
                let mut text = String::new();
                for row in lines.rows(region.lines()) {
                    self.yield_point()?;
                    check_size(text.len() + width, 1)?;
                    text.extend((row.line > region.start.line).then_some('\n'));
                    text.push_str(&Cut::of(&row.text, &region.columns, metrics).text(
                        &row.text,
                        width,
                        region.is_virtual,
                    ));
                }
                Ok(text)
            }
        }
    }

    /// With a space for each cell that it has of a split tab, or past the end of its last line.
    fn text_with_empty_space(&self, lines: &Lines, region: &Region) -> Result<String> {
        let [first, last] = region.offsets;
        check_size(last, 1)?;
        if region.start == region.end {
            return Ok(spaces(last.saturating_sub(first)));
        }
        let (start, leading) = match lines.right(region.start).filter(|_| first > 0) {
            Some(next) => (next, self.buffer().cells_at(region.start.into(), false).len().saturating_sub(first)),
            None => (region.start, 0),
        };
        Ok(spaces(leading) + &lines.slice(start..region.end) + &spaces(last))
    }

    fn copy(&self, lines: &Lines, region: &Region) -> Result<Register> {
        let width = region.columns.len();
        // The line ends that `$` selects are no part of the width.
        let width = width - usize::from(region.reaches_line_ends() && width > 1);
        Ok(Register { text: self.text_of_region(lines, region)?, shape: region.shape, width })
    }

    fn fire_yank(&self, operator: &str, name: Option<char>, register: &Register, region: &Region) -> Result<()> {
        if !self.has_autocommands("TextYankPost") {
            return Ok(());
        }
        let event = Dict::default();
        event.set("operator", operator.into());
        event.set("regname", name.map(String::from).unwrap_or_default().into());
        event.set("regtype", register.type_code().into());
        event.set("regcontents", register.lines_value());
        event.set("inclusive", Value::Bool(region.is_inclusive));
        event.set("visual", Value::Bool(region.is_visual));
        self.fire_with_details("TextYankPost", event)
    }

    /// With `trims`, the lines of a block lose the blanks at their ends.
    pub(super) fn yank(&self, region: &Region, name: Option<char>, trims: bool) -> Result<()> {
        if name.is_some_and(|name| !is_writable(name)) {
            return Err(Error::Beep);
        } else if name == Some('_') {
            return Ok(());
        }
        let lines = self.lines();
        let mut register = self.copy(&lines, region)?;
        if trims && region.shape == Shape::Block {
            register.text =
                Vec::from_iter(register.text.split('\n').map(|line| line.trim_end_matches(is_blank))).join("\n");
        }
        let register = Rc::new(register);
        self.session.registers.keep_yanked(name, register.clone());
        self.copy_if_unnamed(name, &register);
        match region.shape {
            Shape::Lines => self.mark_span(Pos::new(region.start.line, 0), Pos::new(region.end.line, MAX_COLUMN)),
            _ => self.mark_span(region.start, region.last(&lines)),
        }
        let count = if region.shape == Shape::Chars && region.lines().len() == 1 { 0 } else { region.lines().len() };
        self.report_lines(count, || {
            let block = if region.shape == Shape::Block { "block of " } else { "" };
            let target = name.map_or(String::new(), |name| format!(" into \"{name}"));
            format!("{block}{count} line{} yanked{target}", if count == 1 { "" } else { "s" })
        });
        self.fire_yank("y", name, &register, region)
    }

    /// Takes the text out and into the registers. With `keeps_line`, whole lines leave the first one's indent.
    fn cut(&self, region: &Region, name: Option<char>, keeps_line: bool) -> Result<()> {
        if name.is_some_and(|name| !is_writable(name)) {
            return Err(Error::Beep);
        }
        let is_in_empty_space = region.shape == Shape::Chars && region.offsets != [0; 2];
        let region = &self.make_real(region, false)?;
        let ((lines, mut draft), mut cursor) = (self.draft(region.start.line), region.start);
        let is_in_one_line = region.shape != Shape::Lines && region.lines().len() == 1;
        if is_in_empty_space && region.is_void
            || lines.text.is_empty()
            || !region.is_void && is_in_one_line && !keeps_line && lines.len(cursor.line) == 0
        {
            return Ok(());
        } else if region.is_void {
            return draft.commit(lines).map(drop);
        }
        let register = (name != Some('_')).then(|| self.copy(&lines, region).map(Rc::new)).transpose()?;
        match region.shape {
            Shape::Chars => draft.push_text(&lines, region.start..region.end, ""),
            Shape::Lines if keeps_line => {
                // Undoing it leaves the cursor in the second line, as in Vim.
                self.set_cursor(Pos::new(region.end.line.min(cursor.line + 1), cursor.col));
                cursor.col = if self.flag(Opt::AutoIndent) { lines.first_nonblank(cursor.line).col } else { 0 };
                draft.push_text(&lines, cursor..lines.end_of(region.end.line), "");
            }
            Shape::Lines => draft.push_text(&lines, Pos::new(cursor.line, 0)..Pos::new(region.end.line + 1, 0), ""),
            Shape::Block => {
                let metrics = self.text_metrics();
                for row in lines.rows(region.lines()) {
                    draft.yield_point()?;
                    let cut = Cut::of(&row.text, &region.columns, metrics);
                    let (before, after) = cut.outside();
                    draft.push(row.start + cut.outer.start..row.start + cut.outer.end, &spaces(before + after));
                    if row.line == cursor.line {
                        cursor.col = cut.outer.start + before;
                    }
                }
            }
        }
        let old_count = lines.count();
        let drift = draft.commit(lines)?;
        let (region, cursor) = (&region.moved(drift), drift.pos(cursor));
        match region.shape == Shape::Block && region.is_virtual {
            true => self.set_virtual_cursor(self.buffer().virtual_pos_at(cursor.line, region.columns.start)),
            false => self.set_cursor(cursor),
        }
        self.mark_span(
            region.start,
            if region.shape == Shape::Block { Pos::new(region.end.line, cursor.col) } else { region.start },
        );
        self.report_count(old_count.saturating_sub(self.lines().count()), "fewer lines");
        let Some(register) = register else { return Ok(()) };
        self.session.registers.keep_deleted(name, register.clone(), !is_in_one_line || region.is_far, is_in_one_line);
        self.copy_if_unnamed(name, &register);
        self.fire_yank(if keeps_line { "c" } else { "d" }, name, &register, region)
    }

    pub(crate) fn delete(&self, region: &Region, name: Option<char>) -> Result<()> {
        self.cut(region, name, false)?;
        if region.shape == Shape::Lines {
            let (lines, line) = (self.lines(), region.start.line);
            let goes_home = region.was_shortened || self.flag(Opt::StartOfLine);
            self.set_cursor(if goes_home {
                lines.home(line)
            } else {
                self.at_column(&lines, line, region.wanted_column)
            });
            if !goes_home && self.window().is_virtual() {
                self.window().wanted_column.set(Some(region.wanted_column));
            }
        }
        Ok(())
    }

    pub(super) fn change(&self, region: &Region, name: Option<char>) -> Result<()> {
        self.cut(region, name, true)?;
        let changes_lines = region.shape == Shape::Lines;
        let has_fresh_indent = changes_lines && self.flag(Opt::AutoIndent);
        let entry = Entry { changes_lines, has_fresh_indent, ..Entry::default() };
        match region.shape {
            Shape::Block => {
                self.fill_virtual_columns()?;
                self.insert_in_lines(entry, region.lines().len(), Some(region.columns.start), region.is_virtual)
                    .map(drop)
            }
            _ => self.insert(entry),
        }
    }
}
