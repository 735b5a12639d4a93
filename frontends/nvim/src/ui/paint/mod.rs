//! Draws the whole screen afresh. It reads only what is in sight.

mod bars;
mod bottom;
mod overlays;
mod picker;
mod popup;
mod signs;
mod status;
mod text;

use std::ops::Range;

pub(super) use bars::tab_labels;
use ropewalk_vi::buffer::{Metrics, is_plain, spelling};
use ropewalk_vi::keys::Mode;
use ropewalk_vi::window::Area;
use ropewalk_vi::{Opt, Vi};
pub(super) use status::{format, label_of};
use unicode_segmentation::UnicodeSegmentation;

use super::grid::{Cell, Grid};
use super::palette::{Look, Palette};

/// For text that is not a buffer's.
const PLAIN: Metrics = Metrics { tabstop: 8, wrap: 0 };

pub(super) struct Painted {
    /// Row and column, as are all places on the grid.
    pub cursor: (usize, usize),
    pub popup_anchor: Option<(usize, usize)>,
    pub windows: Vec<Area>,
}

struct Painter<'a> {
    vi: &'a Vi<'a>,
    grid: &'a mut Grid,
    palette: &'a mut Palette,
}

pub(super) fn screen(vi: &Vi, grid: &mut Grid, palette: &mut Palette, draws_popup: bool) -> Painted {
    grid.clear(vi.session.ui.size.get());
    let (mut painter, tab, popup) = (Painter { vi, grid, palette }, vi.session.tab(), vi.session.popup());
    let mut painted = Painted { cursor: (0, 0), popup_anchor: None, windows: Vec::new() };
    for window in tab.windows() {
        // Whether there are marks of changes decides the width of the text.
        vi.session.client.review_summary(window.view());
        window.reveal_cursor(&vi.editor);
        let (area, is_current, lines) = (window.area.get(), window.id == tab.window().id, window.buffer().lines());
        let rows = painter.text(&window, &lines);
        painter.overlays(&window, &lines, &rows, is_current);
        painter.frame(&window, is_current);
        if is_current {
            let (row, column) = window.cursor_cell(
                matches!(vi.session.mode(), Mode::Insert | Mode::Replace) || vi.session.has_ordinary_keys(),
            );
            painted.cursor = (area.row + row.min(area.height.saturating_sub(1)), area.column + column);
            painted.popup_anchor =
                popup.as_ref().map(|popup| rows.place_of(lines.offset(popup.anchor)).unwrap_or(painted.cursor));
        }
        painted.windows.push(area);
    }
    painter.tab_line();
    if let (Some(popup), Some(anchor), true) = (&popup, painted.popup_anchor, draws_popup) {
        painter.popup(popup, anchor, vi.count(Opt::PumHeight));
    }
    let (row, column) = painter.bottom().unwrap_or(painted.cursor);
    if let Some(picker) = vi.session.picker_rows() {
        painter.picker(&picker, row.min(painter.grid.height - 1));
    }
    painted.cursor = (row.min(grid.height - 1), column.min(grid.width - 1));
    painted
}

impl Painter<'_> {
    /// What `:highlight` made of a group, or else what the theme gives it.
    fn look(&self, group: &str) -> Look {
        let groups = &self.vi.editor.ex.highlights;
        let chosen = (groups.version() > 0 && groups.is_changed(group)).then(|| groups.get(group)).flatten();
        chosen.map_or_else(|| self.palette.colours.of_group(group), Look::from)
    }

    fn pen(&mut self, group: &str) -> u32 {
        self.palette.number(self.look(group))
    }

    /// The cells of a text, as far as `most`. Control characters are spelled out.
    fn cells(&mut self, text: &str, pen: u32, most: usize) -> Vec<Cell> {
        if is_plain(&text.as_bytes()[..text.len().min(most + 1)]) {
            return text.bytes().take(most).map(|byte| Cell::new(byte.into(), pen)).collect();
        }
        let mut cells = Vec::new();
        for grapheme in text.graphemes(true) {
            let width = PLAIN.place(grapheme, cells.len()).1;
            match spelling(grapheme) {
                _ if cells.len() + width > most => break,
                _ if grapheme == "\t" => cells.resize(cells.len() + width, Cell::new(' '.into(), pen)),
                Some(spelled) => cells.extend(spelled.bytes().map(|byte| Cell::new(byte.into(), pen))),
                None => {
                    let texts = [self.palette.text_number(grapheme), Cell::CONTINUED];
                    let padded = texts.into_iter().chain(std::iter::repeat(' '.into()));
                    cells.extend(padded.take(width).map(|text| Cell::new(text, pen)));
                }
            }
        }
        cells
    }

    /// Writes what fits in the columns, and returns the column after it.
    fn write(&mut self, row: usize, columns: Range<usize>, text: &str, pen: u32) -> usize {
        let cells = self.cells(text, pen, columns.end.min(self.grid.width).saturating_sub(columns.start));
        let end = columns.start + cells.len();
        self.grid.cover(row, columns.start..end).iter_mut().zip(cells).for_each(|(place, cell)| *place = cell);
        end
    }

    fn fill(&mut self, row: usize, columns: Range<usize>, filler: char, pen: u32) {
        self.grid.cover(row, columns).fill(Cell::new(filler.into(), pen));
    }
}

fn width_of(text: &str) -> usize {
    if is_plain(text.as_bytes()) { text.len() } else { PLAIN.advance(text, 0) }
}
