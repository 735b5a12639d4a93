//! Commands that change only blanks: `:retab`, `:left`, `:right` and `:center`.

use crate::buffer::Row;
use crate::draft::Draft;
use crate::ex::{BLANKS, Call, leading_number, split_while};
use crate::options::Level;
use crate::{Opt, Result, Vi, fail};

/// Of a tab, and of a line to align in.
const WIDEST: usize = 10_000;

fn edit_lines(vi: &Vi, call: &Call, edit: impl Fn(&mut Draft, &Row) -> Result<()>) -> Result<()> {
    let (lines, mut draft) = vi.draft(call.lines().start);
    for row in lines.rows(call.lines()) {
        edit(&mut draft, &row)?;
        draft.yield_point()?;
    }
    draft.apply(lines).map(drop)
}

fn width_argument(call: &Call) -> Result<Option<usize>> {
    match leading_number(call.argument) {
        (width, "") if width.unwrap_or(0) <= WIDEST => Ok(width.filter(|width| *width > 0)),
        _ => fail!("E475: Invalid argument: {}", call.argument),
    }
}

pub(in crate::ex) fn retab(vi: &Vi, call: &Call) -> Result<()> {
    let (metrics, column) = (vi.text_metrics(), vi.wanted_column());
    let new_stop = width_argument(call)?.unwrap_or(metrics.tabstop);
    let mut indents = vi.indents();
    indents.metrics.tabstop = new_stop;
    edit_lines(vi, call, |draft, row| {
        let (mut rest, mut column) = (&*row.text, 0);
        while !rest.is_empty() {
            let (word, after) = split_while(rest, |c| !BLANKS.contains(&c));
            let (gap, at, start) = (
                split_while(after, |c| BLANKS.contains(&c)).0,
                row.start + row.text.len() - after.len(),
                metrics.advance(word, column),
            );
            (rest, column) = (&after[gap.len()..], metrics.advance(gap, start));
            if gap.contains('\t') || call.bang && gap.len() > 1 {
                let new = indents.blanks(start..column)?;
                if gap.contains('\t') || new.len() < gap.len() {
                    draft.push_difference(at, gap, &new);
                }
            }
            draft.yield_point()?;
        }
        Ok(())
    })?;
    vi.set_option_value(Opt::TabStop, Level::Local, new_stop.into())?;
    vi.set_cursor(vi.at_column(&vi.lines(), vi.cursor().line, column));
    Ok(())
}

pub(in crate::ex) fn align(vi: &Vi, call: &Call) -> Result<()> {
    let (given, indents, metrics) = (width_argument(call)?, vi.indents(), vi.text_metrics());
    let width = given.or(Some(vi.text_width().min(WIDEST)).filter(|width| *width > 0)).unwrap_or(80);
    edit_lines(vi, call, |draft, row| {
        let (indent, text) = split_while(&row.text, |c| BLANKS.contains(&c));
        let start = metrics.advance(indent, 0);
        let spare = width.saturating_sub(metrics.advance(text.trim_end_matches(BLANKS), start) - start);
        let new = match call.name {
            "left" => given.unwrap_or(0),
            _ if text.is_empty() => return Ok(()),
            // The width of a tab depends on the indent.
            "right" if text.contains('\t') => {
                let fits = |indent: &usize| metrics.advance(text.trim_end_matches(BLANKS), *indent) <= width;
                (spare.saturating_sub(metrics.tabstop)..spare + metrics.tabstop).rfind(fits).unwrap_or(0)
            }
            "right" => spare,
            _ => spare / 2,
        };
        indents.set(draft, row, new)
    })?;
    vi.go_to_indent(vi.cursor().line);
    Ok(())
}
