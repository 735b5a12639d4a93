//! Draws the whole screen afresh. It reads only what is in sight.

mod bars;
mod bottom;
mod characters;
mod gutter;
mod overlays;
mod picker;
mod popup;
mod preview;
mod reader;
mod rows;
mod signs;
mod text;
mod wild_menu;

use std::ops::Range;
use std::rc::Rc;

pub(super) use bars::tab_labels;
use ropewalk_vi::buffer::{Metrics, is_plain, spelling};
use ropewalk_vi::ex::highlights::Chosen;
use ropewalk_vi::keys::Mode;
use ropewalk_vi::window::Area;
use ropewalk_vi::{Lines, Opt, Vi, Window};
use unicode_segmentation::UnicodeSegmentation;

use super::Prepared;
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
    prepared: &'a Prepared,
    grid: &'a mut Grid,
    palette: &'a mut Palette,
    /// The 'winhighlight' of the window that is being drawn.
    renaming: Rc<str>,
}

pub(super) fn screen(
    vi: &Vi,
    prepared: &Prepared,
    grid: &mut Grid,
    palette: &mut Palette,
    draws_popup: bool,
) -> Painted {
    grid.clear(vi.session.ui.size.get());
    let (mut painter, tab, popup) =
        (Painter { vi, prepared, grid, palette, renaming: Rc::default() }, vi.session.tab(), vi.session.popup());
    let mut painted = Painted { cursor: (0, 0), popup_anchor: None, windows: Vec::new() };
    for window in tab.windows() {
        // Whether there are marks of changes decides the width of the text.
        vi.session.client.review_summary(window.view());
        window.reveal_cursor(&vi.editor);
        let (area, is_current, lines) = (window.area.get(), window.id == tab.window().id, window.buffer().lines());
        painter.renaming = window.options.string(Opt::WinHighlight);
        let rows = if is_current {
            painter.previewed_text(&window, &lines)
        } else {
            painter.decorated_text(&window, &lines, false)
        };
        painter.background(&window, is_current);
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
    painter.renaming = Rc::default();
    painter.shared_status_line();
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
    fn decorated_text(&mut self, window: &Window, lines: &Lines, is_current: bool) -> rows::Rows {
        let rows = self.text(window, lines);
        self.gutter(window, &rows);
        self.overlays(window, lines, &rows, is_current);
        rows
    }

    /// What `:highlight` made of a group, or else what the theme gives it.
    fn look(&self, group: &str) -> Look {
        let renamed = self.renaming.split(',').find_map(|item| item.strip_prefix(group)?.strip_prefix(':'));
        let group = renamed.unwrap_or(group);
        self.chosen(group).map_or_else(|| self.palette.colours.of_group(group), |chosen| chosen.style.into())
    }

    fn chosen(&self, group: &str) -> Option<Chosen> {
        self.vi.editor.ex.highlights.chosen(group, self.vi.editor.options.flag(Opt::TermGuiColors))
    }

    /// Also for a group that the theme knows nothing of.
    fn look_of_name(&self, group: &str) -> Look {
        let predefined = || self.vi.editor.ex.highlights.get(group).filter(|_| self.chosen(group).is_none());
        Some(self.look(group))
            .filter(|look| *look != Look::default())
            .or_else(|| predefined().map(Look::from))
            .unwrap_or_default()
    }

    /// For a window whose plain text is not to look as the rest of the screen's does.
    fn background(&mut self, window: &Window, is_current: bool) {
        let own = if self.renaming.contains("Normal:") { self.look("Normal") } else { Look::default() };
        let look = if is_current { own } else { self.look("NormalNC").over(own) };
        let Area { row, column, height, width } = window.area.get();
        for row in (row..row + height).filter(|_| look != Look::default()) {
            self.palette.underlay(self.grid.part(row, column..column + width), look);
        }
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

pub(super) fn width_of(text: &str) -> usize {
    if is_plain(text.as_bytes()) { text.len() } else { PLAIN.advance(text, 0) }
}
