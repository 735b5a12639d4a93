//! `screenstring()` and its kin. Each call draws the screen afresh, so it works without a UI too.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;
use ropewalk_vi::{Result, Value, Vi};

use super::grid::{Cell, Grid};
use super::palette::Palette;
use super::{Prepared, paint};

/// With the cursor's row and column.
fn snapshot(vi: &Vi) -> (Grid, Palette, (usize, usize)) {
    let prepared = Prepared::new(vi);
    let (mut grid, mut palette) = (Grid::default(), Palette::of(&vi.session));
    let cursor = paint::screen(vi, &prepared, &mut grid, &mut palette, super::Features::plain()).cursor;
    // The core has been told that the views are drawn, though no UI has seen this.
    vi.session.touch();
    (grid, palette, cursor)
}

/// The arguments are a row and a column, from 1.
fn cell(vi: &Vi, arguments: &[Value]) -> Result<Option<(Cell, Palette)>> {
    let index = |value: &Value| value.number().map(|number| usize::try_from(number).ok()?.checked_sub(1));
    let (Some(row), Some(column)) = (index(&arguments[0])?, index(&arguments[1])?) else { return Ok(None) };
    let (grid, palette, _) = snapshot(vi);
    Ok((row < grid.height && column < grid.width).then(|| (grid.row(row)[column], palette)))
}

pub(crate) fn text(vi: &Vi, arguments: &[Value]) -> Result<Option<String>> {
    Ok(cell(vi, arguments)?.map(|(cell, palette)| palette.text(cell, &mut [0; 4]).into()))
}

/// A number that is the same for cells that look the same, and 0 for plain ones. As in Neovim, the rows
/// that are kept for messages do not count as plain.
pub(crate) fn look(vi: &Vi, arguments: &[Value]) -> Result<i64> {
    let last_row_of_windows = vi.session.ui.size.get().1.saturating_sub(vi.session.rows_for_messages());
    let is_for_messages = arguments[0].number()? > last_row_of_windows as i64;
    Ok(cell(vi, arguments)?.map_or(-1, |(cell, palette)| match cell.look() {
        0 if !is_for_messages => 0,
        number => (FixedState::default().hash_one(palette.looks[number as usize]) >> 33) as i64 + 1,
    }))
}

/// From 0.
pub(crate) fn cursor(vi: &Vi) -> (usize, usize) {
    snapshot(vi).2
}
