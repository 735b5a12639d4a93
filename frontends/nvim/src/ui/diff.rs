//! Turns one grid into the next by scrolls and changed cells, in either style of events.

use std::hash::BuildHasher;
use std::ops::Range;

use foldhash::fast::FixedState;
use ropewalk_vi::ex::Highlights;
use ropewalk_vi::window::Area;

use super::Features;
use super::events::{Events, NO_ARGUMENTS};
use super::grid::{Cell, Grid, are_same};
use super::palette::Palette;

/// Fewer unchanged cells than this cost less to send again than to step over.
const SHORTEST_GAP: usize = 6;
/// How MessagePack starts an array of one item, and a string of one byte. Most cells are just that.
const ONE_ITEM: u8 = 0x91;
const ONE_BYTE: u8 = 0xa1;
/// How it starts an array whose length follows in two bytes, which is enough for any row.
const LONG_ARRAY: u8 = 0xdc;

pub(super) struct Screen<'a> {
    pub events: &'a mut Events,
    /// The number of the one that is drawn on.
    pub grid: i64,
    palette: &'a Palette,
    features: Features,
    /// The look that the old events draw with, where it is known.
    pen: Option<u32>,
}

impl<'a> Screen<'a> {
    pub(super) fn new(
        groups: &Highlights,
        events: &'a mut Events,
        palette: &'a mut Palette,
        features: Features,
    ) -> Self {
        let told = std::mem::replace(&mut palette.looks_told, palette.looks.len());
        for (number, look) in palette.looks.iter().enumerate().skip(told).filter(|_| features.linegrid) {
            events.add("hl_attr_define", (number, look.packed(true), look.packed(false), look.origins(groups)));
        }
        Self { events, grid: super::grids::MAIN, palette, features, pen: None }
    }

    /// Returns whether there was any difference. `old` is left in an unspecified state.
    pub(super) fn update(&mut self, old: &mut Grid, new: &Grid, windows: &[Area]) -> bool {
        let is_resized = (old.width, old.height) != (new.width, new.height);
        if is_resized {
            self.start_afresh(new.width, new.height);
            old.clear((new.width, new.height));
        }
        let differs =
            |old: &Grid| (0..new.height).filter(|row| !are_same(old.row(*row), new.row(*row))).collect::<Vec<_>>();
        let rows = differs(old);
        if rows.len() > 2 && !is_resized && windows.iter().filter(|area| self.scroll(old, new, area)).count() > 0 {
            self.draw_rows(&differs(old), old, new);
            return true;
        }
        self.draw_rows(&rows, old, new);
        is_resized || !rows.is_empty()
    }

    fn start_afresh(&mut self, width: usize, height: usize) {
        if self.features.linegrid {
            self.events.add("grid_resize", (self.grid, width, height));
            self.events.add("grid_clear", (self.grid,));
        } else {
            self.events.add("resize", (width, height));
            self.use_pen(0);
            self.events.add("clear", NO_ARGUMENTS);
        }
    }

    /// Moves the rows of a window, if that leaves fewer to draw.
    fn scroll(&mut self, old: &mut Grid, new: &Grid, area: &Area) -> bool {
        let columns = area.column.min(new.width)..(area.column + area.width).min(new.width);
        let mut rows = area.row..(area.row + area.height).min(new.height);
        let is_cut = |row: usize| {
            [columns.start, columns.end]
                .iter()
                .any(|edge| old.row(row).get(*edge).is_some_and(|cell| cell.is_continued()))
        };
        let Some(first) =
            rows.clone().find(|row| !are_same(&old.row(*row)[columns.clone()], &new.row(*row)[columns.clone()]))
        else {
            return false;
        };
        rows.start = first;
        let [before, after] =
            [&*old, new].map(|grid| rows.clone().map(|row| hash(&grid.row(row)[columns.clone()])).collect::<Vec<_>>());
        let Some(distance) = best_distance(&before, &after).filter(|_| !rows.clone().any(is_cut)) else { return false };
        if self.features.linegrid {
            self.events.add("grid_scroll", (self.grid, rows.start, rows.end, columns.start, columns.end, distance, 0));
        } else {
            self.use_pen(0);
            self.events.add("set_scroll_region", (rows.start, rows.end - 1, columns.start, columns.end - 1));
            self.events.add("scroll", (distance,));
            self.events.add("set_scroll_region", (0, new.height - 1, 0, new.width - 1));
        }
        let exposed = if self.features.linegrid { Cell::UNKNOWN } else { Cell::BLANK };
        for index in 0..rows.len() {
            let row = if distance > 0 { rows.start + index } else { rows.end - 1 - index };
            match row.checked_add_signed(distance as isize).filter(|source| rows.contains(source)) {
                Some(source) => old.cells.copy_within(
                    source * old.width + columns.start..source * old.width + columns.end,
                    row * old.width + columns.start,
                ),
                None => old.part(row, columns.clone()).fill(exposed),
            }
        }
        true
    }

    fn draw_rows(&mut self, rows: &[usize], old: &Grid, new: &Grid) {
        for &row in rows {
            for run in changed_runs(old.row(row), new.row(row)) {
                if self.features.linegrid {
                    // A UI may join two rows only if the second follows at once, from its start.
                    let is_next_drawn = || rows.contains(&(row + 1)) && old.row(row + 1)[0] != new.row(row + 1)[0];
                    let wraps = run.end == new.width && new.wrapping.contains(&row) && is_next_drawn();
                    self.line(row, run.start, &new.row(row)[run], wraps);
                } else {
                    self.put(row, run, new.row(row));
                }
            }
        }
    }

    fn line(&mut self, row: usize, column: usize, mut cells: &[Cell], wraps: bool) {
        let out = self.events.begin("grid_line").array(5).put(self.grid).put(row).put(column).raw(&[LONG_ARRAY, 0, 0]);
        let (start, mut count, mut look) = (out.0.len(), 0_u16, None);
        while let [cell, rest @ ..] = cells {
            let repeats = rest.iter().take_while(|next| *next == cell).count();
            let is_new_look = look.replace(cell.look()) != look;
            if let (false, 0, Ok(ascii @ 1..0x80)) = (is_new_look, repeats, u8::try_from(cell.text())) {
                out.0.extend([ONE_ITEM, ONE_BYTE, ascii]);
            } else {
                let len = if repeats > 0 { 3 } else { 1 + usize::from(is_new_look) };
                self.palette.pack_text(*cell, out.array(len));
                [cell.look() as usize, repeats + 1][..len - 1].iter().for_each(|number| _ = out.put(number));
            }
            (cells, count) = (&rest[repeats..], count + 1);
        }
        out.0[start - 2..start].copy_from_slice(&count.to_be_bytes());
        out.put(wraps);
    }

    fn put(&mut self, row: usize, run: Range<usize>, cells: &[Cell]) {
        let blank_from = cells.iter().rposition(|cell| *cell != Cell::BLANK).map_or(0, |last| last + 1).max(run.start);
        self.go_to((row, run.start));
        for cell in &cells[run.start..run.end.min(blank_from)] {
            self.use_pen(cell.look());
            self.palette.pack_text(*cell, self.events.begin("put").array(1));
        }
        if run.end > blank_from {
            self.use_pen(0);
            self.events.add("eol_clear", NO_ARGUMENTS);
        }
    }

    fn use_pen(&mut self, look: u32) {
        if self.pen.replace(look) != self.pen {
            self.events.add("highlight_set", (self.palette.looks[look as usize].packed(self.features.rgb),));
        }
    }

    pub(super) fn go_to(&mut self, (row, column): (usize, usize)) {
        if self.features.linegrid {
            self.events.add("grid_cursor_goto", (self.grid, row, column));
        } else {
            self.events.add("cursor_goto", (row, column));
        }
    }
}

fn hash(cells: &[Cell]) -> u64 {
    FixedState::default().hash_one(cells)
}

/// How many rows to scroll up by, or down if it is negative, so that the most rows come to match.
fn best_distance(before: &[u64], after: &[u64]) -> Option<i64> {
    let matches = |distance: i64| {
        let (before, after) = (&before[distance.max(0) as usize..], &after[(-distance).max(0) as usize..]);
        before.iter().zip(after).filter(|(before, after)| before == after).count()
    };
    let best = (1..before.len() as i64)
        .rev()
        .flat_map(|distance| [distance, -distance])
        .max_by_key(|distance| matches(*distance))?;
    (matches(best) > matches(0) + 1).then_some(best)
}

/// No run parts the halves of a wide character.
fn changed_runs(old: &[Cell], new: &[Cell]) -> impl Iterator<Item = Range<usize>> {
    let mut changed = old.iter().zip(new).enumerate().filter(|(_, (old, new))| old != new).map(|(column, _)| column);
    let mut next = changed.next();
    std::iter::from_fn(move || {
        let (first, mut last) = (next?, next.take()?);
        for column in changed.by_ref() {
            if column > last + SHORTEST_GAP {
                next = Some(column);
                break;
            }
            last = column;
        }
        let is_continued = |column: usize| usize::from(new.get(column).is_some_and(|cell| cell.is_continued()));
        Some(first.saturating_sub(is_continued(first))..last + 1 + is_continued(last + 1))
    })
}
