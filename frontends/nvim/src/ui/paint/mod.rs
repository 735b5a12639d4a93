//! Draws the whole screen afresh. It reads only what is in sight.

mod bars;
mod bottom;
mod characters;
mod floats;
mod gutter;
mod overlays;
mod picker;
mod placing;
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
pub(super) use bottom::Message;
pub(super) use placing::{Painted, Shown, outer_area};
use ropewalk_vi::buffer::{Metrics, is_plain, spelling};
use ropewalk_vi::ex::highlights::Chosen;
use ropewalk_vi::window::Area;
use ropewalk_vi::{Lines, Opt, Vi, Window};
use unicode_segmentation::UnicodeSegmentation;

use super::grid::{Cell, Grid};
use super::palette::{Look, Palette};
use super::{Features, Prepared};

/// For text that is not a buffer's.
const PLAIN: Metrics = Metrics { tabstop: 8, wrap: 0 };

/// The groups of the editor's own parts that a UI is told of.
const OWN_GROUPS: &str = "ColorColumn CurSearch CursorColumn CursorLine CursorLineNr Directory EndOfBuffer ErrorMsg FloatBorder \
    FloatFooter FloatTitle FoldColumn Folded IncSearch LineNr ModeMsg MoreMsg MsgArea MsgSeparator NonText Normal NormalFloat \
    NormalNC Pmenu PmenuExtra PmenuExtraSel PmenuKind PmenuKindSel PmenuSbar PmenuSel PmenuThumb Question Search SignColumn \
    SpecialKey StatusLine StatusLineNC TabLine TabLineFill TabLineSel Title Visual WarningMsg Whitespace WildMenu WinBar \
    WinBarNC WinSeparator";

struct Painter<'a> {
    vi: &'a Vi<'a>,
    prepared: &'a Prepared,
    grid: &'a mut Grid,
    palette: &'a mut Palette,
    /// The 'winhighlight' of the window that is being drawn.
    renaming: Rc<str>,
    /// Of that window's highlight groups.
    namespace: i64,
    features: Features,
}

pub(super) fn screen(
    vi: &Vi,
    prepared: &Prepared,
    grid: &mut Grid,
    palette: &mut Palette,
    features: Features,
) -> Painted {
    grid.clear(vi.session.ui.size.get());
    let mut painter = Painter { vi, prepared, grid, palette, renaming: Rc::default(), namespace: 0, features };
    let mut painted = Painted::default();
    let tab = vi.session.tab();
    tab.tiled_windows().iter().for_each(|window| painter.window(window, &mut painted));
    painter.take_groups_of(None);
    painter.shared_status_line();
    painter.tab_line();
    vi.session.place_floats();
    for (window, _) in tab.floats().iter().filter(|(_, float)| !float.is_hidden) {
        painter.window(window, &mut painted);
    }
    painter.take_groups_of(None);
    painter.foreground(&mut painted);
    painted
}

/// Each with the number of its look.
pub(super) fn own_groups(
    vi: &Vi,
    prepared: &Prepared,
    palette: &mut Palette,
    features: Features,
) -> Vec<(&'static str, u32)> {
    let grid = &mut Grid::default();
    let mut painter = Painter { vi, prepared, grid, palette, renaming: Rc::default(), namespace: 0, features };
    OWN_GROUPS.split(' ').map(|group| (group, painter.pen(group))).collect()
}

impl Painter<'_> {
    /// Makes highlight groups mean what they do in a window, or outside all windows.
    fn take_groups_of(&mut self, window: Option<&Rc<Window>>) {
        let own = window.and_then(|window| window.highlight_namespace.get());
        self.namespace = own.unwrap_or(self.vi.editor.ex.highlights.namespace.get());
        let renaming = window.filter(|_| own.is_none()).map(|window| window.options.string(Opt::WinHighlight));
        self.renaming = renaming.unwrap_or_default();
    }

    fn decorated_text(&mut self, window: &Window, lines: &Lines, is_current: bool) -> rows::Rows {
        let rows = self.text(window, lines);
        self.gutter(window, &rows);
        self.overlays(window, lines, &rows, is_current);
        rows
    }

    /// What `:highlight` made of a group, or else what the theme gives it.
    fn look(&self, group: &str) -> Look {
        self.traced(self.plain_look(group), group, true)
    }

    /// Notes the group that a look is of, for a UI that has `ext_hlstate`.
    fn traced(&self, look: Look, group: &str, is_own: bool) -> Look {
        let id = self.features.hlstate.then(|| self.vi.editor.ex.highlights.id(group)).flatten();
        Look { groups: [None, None, id.and_then(|id| Some((u16::try_from(id).ok()?, is_own)))], ..look }
    }

    fn plain_look(&self, group: &str) -> Look {
        let renamed = self.renaming.split(',').find_map(|item| item.strip_prefix(group)?.strip_prefix(':'));
        let group = renamed.unwrap_or(group);
        self.chosen(group).map_or_else(|| self.palette.colours.of_group(group), |chosen| chosen.style.into())
    }

    fn chosen(&self, group: &str) -> Option<Chosen> {
        self.vi.editor.ex.highlights.chosen_in(self.namespace, group, self.vi.editor.options.flag(Opt::TermGuiColors))
    }

    /// Also for a group that the theme knows nothing of.
    fn look_of_name(&self, group: &str) -> Look {
        let predefined = || self.vi.editor.ex.highlights.get(group).filter(|_| self.chosen(group).is_none());
        let look = Some(self.plain_look(group)).filter(|look| *look != Look::default());
        self.traced(look.or_else(|| predefined().map(Look::from)).unwrap_or_default(), group, false)
    }

    /// For a window whose plain text is not to look as the rest of the screen's does.
    fn background(&mut self, window: &Window, is_current: bool) {
        let own =
            if self.renaming.contains("Normal:") || self.namespace > 0 { self.look("Normal") } else { Look::default() };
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
        let cells = self.cells(text, pen, columns.end.min(self.grid.right()).saturating_sub(columns.start));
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
