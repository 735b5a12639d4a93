//! Takes concealed text out of rows that have been drawn. A line still wraps where it would if all of it were shown.

use std::ops::Range;
use std::rc::Rc;

use ropewalk_vi::{Lines, Window};

use crate::ui::grid::Cell;
use crate::ui::paint::Painter;
use crate::ui::paint::characters::conceal_mark;
use crate::ui::paint::rows::{Row, Rows};

/// A range of the text, and the cells that are shown in its place.
type Concealed = (Range<usize>, Vec<Cell>);

impl Painter<'_> {
    pub(super) fn conceal(&mut self, window: &Window, lines: &Lines, drawn: &mut Rows) {
        if window.conceal_level() == 0 {
            return;
        }
        let ranges: Vec<_> = drawn.runs(lines).map(|(_, range)| range).collect();
        let concealed: Vec<_> = ranges.into_iter().flat_map(|range| self.concealed(window, lines, range)).collect();
        for row in drawn.rows.iter_mut().filter(|row| !row.is_fold && window.conceals_in(row.line)) {
            let cells = self.grid.part(row.row, drawn.columns.start + row.prefix..drawn.columns.end);
            close_up(row, cells, lines, &concealed);
        }
    }

    /// By extmarks, and by matches of the group `Conceal`. The topmost is last.
    fn concealed(&mut self, window: &Window, lines: &Lines, range: Range<usize>) -> Vec<Concealed> {
        // Each with its own character, and whether it has its own look.
        let mut found: Vec<(Range<usize>, Rc<str>, bool)> = Vec::new();
        for mark in self.decorations(window, range.clone()).extmarks {
            let has_look = !mark.decoration.groups.is_empty();
            found.extend(mark.decoration.conceal.clone().map(|text| (mark.range(), text, has_look)));
        }
        for item in window.matches.all().iter().filter(|item| &*item.group == "Conceal") {
            let places = self.matched(lines, &item.target, range.clone()).into_iter();
            found.extend(places.map(|place| (place, item.conceal.clone().unwrap_or_default(), false)));
        }
        let level = window.conceal_level();
        let usual = conceal_mark(window).to_string();
        let pen = self.pen("Conceal");
        let replace = |(range, own, has_look): (Range<usize>, Rc<str>, bool)| {
            let text = match level {
                1 if own.is_empty() => usual.as_str(),
                1 | 2 => &*own,
                _ => "",
            };
            (range, self.cells(text, if has_look { 0 } else { pen }, 2))
        };
        found.into_iter().map(replace).collect()
    }
}

/// Moves the `cells` of a row, which start after its prefix, to the left over those that are concealed.
fn close_up(row: &mut Row, cells: &mut [Cell], lines: &Lines, concealed: &[Concealed]) {
    let mut here = concealed.iter().filter(|(it, _)| it.start < row.bytes.end && it.end > row.bytes.start).peekable();
    if here.peek().is_none() {
        return;
    }
    let span = lines.span(row.line);
    let old_offsets =
        if row.offsets.is_empty() { row.bytes.clone().collect() } else { std::mem::take(&mut row.offsets) };
    let mut owners = vec![None; old_offsets.len()];
    for item in here {
        let cell_of = |offset: usize| old_offsets.partition_point(|shown| *shown < offset.min(span.end));
        owners[cell_of(item.0.start)..cell_of(item.0.end.max(item.0.start))].fill(Some(item));
    }
    row.inline.iter().for_each(|inline| owners[inline.at - row.prefix] = None);
    let mut kept = Vec::new();
    let mut last_replaced = None;
    for (index, ((&cell, &offset), owner)) in cells.iter().zip(&old_offsets).zip(owners).enumerate() {
        row.moved.push(row.prefix + kept.len());
        match owner {
            Some((range, shown)) if offset == range.start.max(span.start) && last_replaced != Some(offset) => {
                last_replaced = Some(offset);
                kept.extend(shown);
            }
            Some(_) => {}
            // A tab grows, so that what follows it stays in its column.
            None if lines.char_at(lines.pos(offset)) == Some('\t') => kept.resize(kept.len().max(index) + 1, cell),
            None => kept.push(cell),
        }
        row.offsets.resize(kept.len(), offset);
    }
    row.moved.push(row.prefix + kept.len());
    // No offsets at all would mean that each byte is a cell.
    row.offsets.push(row.bytes.end);
    row.end = row.end.map(|end| row.moved_cell(end));
    for index in 0..row.inline.len() {
        row.inline[index].at = row.moved_cell(row.inline[index].at);
    }
    kept.resize(cells.len(), Cell::BLANK);
    cells.copy_from_slice(&kept);
}
