//! Commands that change only blanks: `:retab`, `:left`, `:right` and `:center`.

use std::ops::Range;

use ropewalk_core::direct::Change;

use crate::ex::{BLANKS, Call, leading_number, split_while};
use crate::options::Level;
use crate::{Opt, Result, Vi, fail};

/// Of a tab, and of a line to align in.
const WIDEST: usize = 10_000;

/// Makes one change of what `edit` asks for in each line, by offsets within that line.
fn edit_lines(vi: &Vi, call: &Call, edit: impl Fn(&str, &mut dyn FnMut(Range<usize>, &str))) -> Result<()> {
    let (buffer, lines, mut change, mut size) = (vi.buffer(), vi.lines(), Change::default(), 0);
    for span in call.lines().map(|line| lines.span(line)) {
        vi.breathe()?;
        let text = lines.text.slice(span.clone());
        edit(&text, &mut |old, new| {
            size += new.len();
            if text[old.clone()] != *new && size <= ropewalk_script::limits::STRING {
                change.push(span.start + old.start..span.start + old.end, new);
            }
        });
        if size > ropewalk_script::limits::STRING {
            fail!("E1240: Resulting text too long");
        }
    }
    vi.apply(&buffer, lines, change)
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
    edit_lines(vi, call, |line, replace| {
        let (mut rest, mut column) = (line, 0);
        while !rest.is_empty() {
            let (word, after) = split_while(rest, |c| !BLANKS.contains(&c));
            let (gap, at, start) = (
                split_while(after, |c| BLANKS.contains(&c)).0,
                line.len() - after.len(),
                metrics.advance(word, column),
            );
            (rest, column) = (&after[gap.len()..], metrics.advance(gap, start));
            let new = indents.blanks(start..column);
            if gap.contains('\t') || call.bang && new.len() < gap.len() {
                replace(at..at + gap.len(), &new);
            }
        }
    })?;
    vi.set_option_value(Opt::TabStop, Level::Local, new_stop.into())?;
    vi.set_cursor(vi.at_column(&vi.lines(), vi.cursor().line, column));
    Ok(())
}

pub(in crate::ex) fn align(vi: &Vi, call: &Call) -> Result<()> {
    let (metrics, line) = (vi.text_metrics(), vi.cursor().line);
    let (given, indents) = (width_argument(call)?, vi.indents());
    let width = given.or(Some(vi.count(Opt::TextWidth).min(WIDEST)).filter(|width| *width > 0)).unwrap_or(80);
    edit_lines(vi, call, |line, replace| {
        let (indent, text) = split_while(line, |c| BLANKS.contains(&c));
        let start = metrics.advance(indent, 0);
        let spare = width.saturating_sub(metrics.advance(text.trim_end_matches(BLANKS), start) - start);
        let new = match call.name {
            "left" => given.unwrap_or(0),
            _ if text.is_empty() => return,
            // The width of a tab depends on the indent.
            "right" if text.contains('\t') => {
                let fits = |indent: &usize| metrics.advance(text.trim_end_matches(BLANKS), *indent) <= width;
                (spare.saturating_sub(metrics.tabstop)..spare + metrics.tabstop).rfind(fits).unwrap_or(0)
            }
            "right" => spare,
            _ => spare / 2,
        };
        replace(0..indent.len(), &indents.blanks(0..new));
    })?;
    vi.go_to_indent(line);
    Ok(())
}
