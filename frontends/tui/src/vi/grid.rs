//! The cells that the daemon has drawn, kept up to date by the events of `ext_linegrid`.

use std::collections::HashMap;
use std::rc::Rc;

use ratatui::layout::{Position, Rect};
use ratatui::style::{Modifier, Style};
use ropewalk_plugin::width::allotted;
use ropewalk_rpc::msgpack::{Item, Reader};

use super::link::{elements, field};
use crate::cells::{is_cluster, put, safe};
use crate::colours::Colours;
use crate::terminal::Frame;

/// The daemon refuses a larger screen.
pub(super) const MOST_COLUMNS: usize = 2000;
pub(super) const MOST_ROWS: usize = 1000;

const ATTRIBUTES: [(&str, Modifier); 6] = [
    ("bold", Modifier::BOLD),
    ("italic", Modifier::ITALIC),
    ("underline", Modifier::UNDERLINED),
    ("undercurl", Modifier::UNDERLINED),
    ("reverse", Modifier::REVERSED),
    ("strikethrough", Modifier::CROSSED_OUT),
];

#[derive(Clone, Default)]
struct Cell {
    /// Safe to print. It is empty in a blank cell, and in the right half of a wide character.
    text: Rc<str>,
    highlight: usize,
}

#[derive(Clone, Copy, Default)]
struct Highlight {
    foreground: Option<u32>,
    background: Option<u32>,
    attributes: Modifier,
}

/// All its rows are equally long. An event that is garbled, or lies outside them, is ignored.
#[derive(Default)]
pub(super) struct Grid {
    rows: Vec<Vec<Cell>>,
    highlights: HashMap<usize, Highlight>,
    colours: Colours,
    cursor: Position,
}

fn number<T: TryFrom<i64>>(arguments: &mut Reader) -> Option<T> {
    arguments.integer()?.try_into().ok()
}

/// The daemon pads a cluster with blank cells, unless something has been drawn over them.
fn width_of(text: &str, after: &[Cell]) -> usize {
    let padding = if is_cluster(text) { allotted(text).saturating_sub(1) } else { 0 };
    1 + after.iter().take(padding).take_while(|cell| matches!(&*cell.text, "" | " ")).count()
}

impl Grid {
    /// `arguments` is past the head of its array.
    pub(super) fn apply(&mut self, event: &[u8], arguments: &mut Reader) -> Option<()> {
        // There is only one grid, so its number says nothing.
        if event.starts_with(b"grid_") {
            arguments.integer()?;
        }
        match event {
            b"grid_resize" => {
                let row = vec![Cell::default(); number::<usize>(arguments)?.min(MOST_COLUMNS)];
                self.rows = vec![row; number::<usize>(arguments)?.min(MOST_ROWS)];
            }
            b"grid_clear" => self.rows.iter_mut().for_each(|row| row.fill(Cell::default())),
            b"grid_cursor_goto" => self.cursor = Position { y: number(arguments)?, x: number(arguments)? },
            b"grid_line" => self.put_line(arguments)?,
            b"grid_scroll" => self.scroll(arguments)?,
            b"hl_attr_define" => self.define_highlight(arguments)?,
            b"default_colors_set" => self.colours.set_plain(number(arguments)?, number(arguments)?),
            _ => {}
        }
        Some(())
    }

    fn put_line(&mut self, arguments: &mut Reader) -> Option<()> {
        let row = self.rows.get_mut(number::<usize>(arguments)?)?;
        let mut places = row.iter_mut().skip(number(arguments)?);
        let mut highlight = 0;
        // Each is its text, then its highlight unless that is the last one's, then how often it repeats.
        for mut run in elements(*arguments) {
            run.array()?;
            let text: Rc<str> = safe(&String::from_utf8_lossy(run.bytes()?)).into();
            highlight = number(&mut run).unwrap_or(highlight);
            for place in places.by_ref().take(number(&mut run).unwrap_or(1)) {
                *place = Cell { text: text.clone(), highlight };
            }
        }
        Some(())
    }

    /// The rows that come into the region are left as they fall, since the daemon draws them next.
    fn scroll(&mut self, arguments: &mut Reader) -> Option<()> {
        let rows = self.rows.get_mut(number::<usize>(arguments)?..number(arguments)?)?;
        let columns = number::<usize>(arguments)?..number(arguments)?;
        let upward: isize = number(arguments)?;
        let distance = upward.unsigned_abs();
        let count = rows.len().checked_sub(distance)?;
        for step in 0..count {
            let upper = if upward > 0 { step } else { count - 1 - step };
            let [one, other] = rows.get_disjoint_mut([upper, upper + distance]).ok()?;
            one.get_mut(columns.clone())?.swap_with_slice(other.get_mut(columns.clone())?);
        }
        Some(())
    }

    fn define_highlight(&mut self, arguments: &mut Reader) -> Option<()> {
        let id = number(arguments)?;
        let colour = |name| number(&mut field(*arguments, name)?);
        let is_on = |name| field(*arguments, name).and_then(|mut flag| flag.item()) == Some(Item::Bool(true));
        let attributes = ATTRIBUTES.iter().filter(|(name, _)| is_on(name)).map(|(_, attribute)| *attribute).collect();
        self.highlights
            .insert(id, Highlight { foreground: colour("foreground"), background: colour("background"), attributes });
        Some(())
    }

    fn style(&self, id: usize) -> Style {
        let highlight = self.highlights.get(&id).copied().unwrap_or_default();
        self.colours.cell(highlight.foreground, highlight.background).add_modifier(highlight.attributes)
    }

    /// Just after a resize the terminal is of another size, and shows as much as fits.
    pub(super) fn draw(&self, frame: &mut Frame) {
        let area = frame.area();
        let screen = frame.buffer_mut();
        screen.set_style(area, self.colours.text());
        for (y, row) in (0..area.height).zip(&self.rows) {
            let mut x = 0;
            for run in row[..row.len().min(area.width.into())].chunk_by(|one, next| one.highlight == next.highlight) {
                screen.set_style(Rect::new(x, y, run.len() as u16, 1), self.style(run[0].highlight));
                for cell in run {
                    if !cell.text.is_empty() {
                        put(&mut screen[(x, y)], &cell.text, width_of(&cell.text, &row[usize::from(x) + 1..]));
                    }
                    x += 1;
                }
            }
        }
        if area.contains(self.cursor) {
            frame.set_cursor_position(self.cursor);
        }
    }
}

#[cfg(test)]
mod tests {
    use ropewalk_rpc::msgpack::{Pack, Writer};

    use super::*;

    fn apply(grid: &mut Grid, event: &str, arguments: impl Pack) -> Vec<String> {
        let packed = Writer::of(arguments);
        let mut arguments = Reader(&packed.0);
        arguments.array();
        grid.apply(event.as_bytes(), &mut arguments);
        grid.rows.iter().map(|row| row.iter().map(|cell| &*cell.text).collect()).collect()
    }

    #[test]
    fn a_region_scrolls_both_ways_and_nothing_lands_outside_the_grid() {
        let grid = &mut Grid::default();
        apply(grid, "grid_resize", (1, 2, 3));
        for (row, text) in ["a", "b", "\x1b", "d"].into_iter().enumerate() {
            apply(grid, "grid_line", (1, row, 0, ((text, 0, i64::MAX),)));
        }
        assert_eq!(apply(grid, "grid_scroll", (1, 0, 3, 1, 2, 1, 0))[..2], ["ab", "b␛"]);
        assert_eq!(apply(grid, "grid_scroll", (1, 0, 3, 1, 2, -1, 0))[1..], ["bb", "␛␛"]);
        for (bottom, right, distance) in [(9, 2, 1), (3, 9, 1), (3, 2, i64::MIN), (3, 2, 0)] {
            assert_eq!(apply(grid, "grid_scroll", (1, 0, bottom, 0, right, distance, 0))[1..], ["bb", "␛␛"]);
        }
    }
}
