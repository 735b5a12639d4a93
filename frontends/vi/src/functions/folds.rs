//! Functions about folds.

use std::ops::Range;

use super::positions::line_argument;
use super::{Arguments, Builtin, index_of, number};
use crate::{Result, Value, Vi};

pub(super) const FUNCTIONS: &[Builtin] = &[
    Builtin("foldclosed", 1..=1, |vi, a| number(closed(vi, a)?.map_or(-1, |fold| fold.start as i64 + 1))),
    Builtin("foldclosedend", 1..=1, |vi, a| number(closed(vi, a)?.map_or(-1, |fold| fold.end as i64))),
    Builtin("foldlevel", 1..=1, |vi, a| {
        number(line(vi, a)?.map_or(0, |line| vi.fold_level(line).map_or(-1, |level| level as i64)))
    }),
    Builtin("foldtext", 0..=0, text),
    Builtin("foldtextresult", 1..=1, |vi, a| {
        let chunks = line(vi, a)?.and_then(|line| vi.fold_text(&vi.folded_window(), line));
        Ok(chunks.iter().flatten().map(|(text, _)| &**text).collect::<String>().into())
    }),
];

/// From 0, if there is such a line.
fn line(vi: &Vi, arguments: Arguments) -> Result<Option<usize>> {
    let line = line_argument(vi, &arguments[0])?;
    Ok((1..=vi.lines().count() as i64).contains(&line).then(|| index_of(line)))
}

fn closed(vi: &Vi, arguments: Arguments) -> Result<Option<Range<usize>>> {
    Ok(line(vi, arguments)?.and_then(|line| vi.closed_fold(line)))
}

fn text(vi: &Vi, _: Arguments) -> Result<Value> {
    let (start, end) = (vi.variable("foldstart").number()?, vi.variable("foldend").number()?);
    if start < 1 || end > vi.lines().count() as i64 {
        return Ok("".into());
    }
    Ok(vi.default_fold_text(index_of(start), index_of(end) + 1, &vi.variable("folddashes").string()?).into())
}
