//! Puts windows, menus and messages on the one grid, or with `ext_multigrid`, each on a grid of its own.

use std::rc::Rc;

use ropewalk_vi::keys::Mode;
use ropewalk_vi::window::Area;
use ropewalk_vi::{Opt, Window};

use super::{Message, Painter};
use crate::ui::grid::{Cell, Grid};
use crate::ui::grids::{MAIN, MESSAGES, grid_of};

/// Places are a row and a column of the screen.
#[derive(Default)]
pub(in crate::ui) struct Painted {
    pub cursor: (usize, usize),
    /// The cursor is in the command line.
    pub is_typing_below: bool,
    pub popup_anchor: Option<(usize, usize)>,
    /// The topmost last.
    pub windows: Vec<Shown>,
    /// With `ext_multigrid`: the grid of the messages with the row that it starts at, and that of a menu.
    pub messages: Option<(Grid, usize)>,
    pub menu: Option<(Grid, Area)>,
    /// With `ext_messages`: what has been said since the last screen, and the mode, the pending keys and the ruler.
    pub said: Vec<Message>,
    pub corners: [Option<Message>; 3],
}

/// A window that is in sight.
pub(in crate::ui) struct Shown {
    pub window: Rc<Window>,
    is_current: bool,
    /// With its 'winbar' and its border.
    pub outer: Area,
    /// Those of `outer`, if it has a grid of its own.
    pub cells: Option<Grid>,
    /// The first line that is not wholly in sight.
    pub below: usize,
    pub line_count: usize,
    /// Its z-index, and whether it takes the mouse.
    pub float: Option<(i64, bool)>,
}

/// With its 'winbar' and its border.
pub(in crate::ui) fn outer_area(window: &Window) -> Area {
    let [top, right, bottom, left] = window.float().map_or([0; 4], |float| float.margins());
    let area = window.area.get();
    let (top, left) = ((top + usize::from(window.has_bar.get())).min(area.row), left.min(area.column));
    Area {
        row: area.row - top,
        column: area.column - left,
        height: top + area.height + bottom,
        width: left + area.width + right,
    }
}

impl Painted {
    /// The grid and the place on it, for a place in the current window or else in the command line.
    pub(in crate::ui) fn on_its_grid(&self, (row, column): (usize, usize), is_below: bool) -> (i64, (usize, usize)) {
        let current = self.windows.iter().find(|shown| shown.is_current && shown.cells.is_some());
        match (&self.messages, current) {
            (Some((_, top)), _) if is_below => (MESSAGES, (row.saturating_sub(*top), column)),
            (_, Some(Shown { window, outer, .. })) => {
                (grid_of(window), (row.saturating_sub(outer.row), column.saturating_sub(outer.column)))
            }
            _ => (MAIN, (row, column)),
        }
    }
}

impl Painter<'_> {
    /// Draws on a new grid for an area.
    fn apart<T>(&mut self, area: Area, ground: Cell, draw: impl FnOnce(&mut Self) -> T) -> (Grid, T) {
        let main = std::mem::replace(self.grid, Grid::over(area, ground));
        let result = draw(self);
        (std::mem::replace(self.grid, main).detach(), result)
    }

    /// Draws what lies over the windows. With `ext_multigrid` it returns that, on a grid whose other cells are unknown.
    fn above<T>(&mut self, draw: impl FnOnce(&mut Self) -> T) -> (Option<Grid>, T) {
        if !self.features.multigrid {
            return (None, draw(self));
        }
        let whole = Area { row: 0, column: 0, height: self.grid.height, width: self.grid.width };
        let (grid, result) = self.apart(whole, Cell::UNKNOWN, draw);
        (Some(grid), result)
    }

    pub(super) fn window(&mut self, window: &Rc<Window>, painted: &mut Painted) {
        let (vi, is_current) = (self.vi, window.id == self.vi.session.window().id);
        // Whether there are marks of changes decides the width of the text.
        vi.session.client.review_summary(window.view());
        window.reveal_cursor(&vi.editor);
        self.take_groups_of(Some(window));
        let (area, lines) = (window.area.get(), window.buffer().lines());
        let (outer, float) = (outer_area(window), window.float());
        let draw = |painter: &mut Self| {
            let rows = if is_current {
                painter.previewed_text(window, &lines)
            } else {
                painter.decorated_text(window, &lines, false)
            };
            painter.window_bar(window, is_current);
            match &float {
                Some(float) => painter.float_frame(window, float, outer),
                None => painter.background(window, is_current),
            }
            if area.width == painter.grid.width {
                let first = if painter.features.multigrid { outer.row } else { 0 };
                let pairs = rows.rows.windows(2).filter(|pair| pair[0].line == pair[1].line && pair[0].end.is_none());
                painter.grid.wrapping.extend(pairs.map(|pair| pair[0].row - first));
            }
            rows
        };
        let (mut cells, rows) = match self.features.multigrid || float.is_some() {
            true => {
                let (cells, rows) = self.apart(outer, Cell::BLANK, draw);
                (Some(cells), rows)
            }
            false => (None, draw(self)),
        };
        if float.is_none() {
            self.frame(window, is_current);
        } else if let Some(cells) = cells.take_if(|_| !self.features.multigrid) {
            self.compose(&cells, outer);
        }
        if is_current {
            let is_inserting =
                matches!(vi.session.mode(), Mode::Insert | Mode::Replace) || vi.session.has_ordinary_keys();
            let (row, column) = window.cursor_cell(is_inserting);
            painted.cursor =
                rows.concealed_place((area.row + row.min(area.height.saturating_sub(1)), area.column + column));
            let anchor = vi.session.popup().map(|popup| lines.offset(popup.anchor));
            painted.popup_anchor = anchor.map(|anchor| rows.place_of(anchor).unwrap_or(painted.cursor));
        }
        let below = rows.rows.last().map_or(window.top(), |last| {
            let is_whole = last.end.is_some() || last.is_fold || !window.options.flag(Opt::Wrap);
            if is_whole { window.shown_with(last.line).end } else { last.line }
        });
        let line_count = lines.count();
        painted.windows.push(Shown {
            window: window.clone(),
            is_current,
            outer,
            cells,
            below,
            line_count,
            float: float.map(|float| (float.zindex, float.takes_mouse)),
        });
    }

    /// The messages and the command line, and then any menu.
    pub(super) fn foreground(&mut self, painted: &mut Painted) {
        let (width, height, features) = (self.grid.width, self.grid.height, self.features);
        let mut top = height;
        if features.messages {
            (painted.said, painted.corners) = (self.take_messages(), self.corners());
        } else {
            let (grid, cursor);
            (grid, (top, cursor)) = self.above(Self::bottom);
            painted.messages = grid.map(|grid| {
                let row = grid.known_area().map_or(top, |area| area.row.min(top));
                (grid.cropped(Area { row, column: 0, height, width }), row)
            });
            painted.is_typing_below = cursor.is_some();
            painted.cursor = cursor.unwrap_or(painted.cursor);
        }
        let popup = self.vi.session.popup().zip(painted.popup_anchor).filter(|_| !features.popupmenu);
        let has_wild_menu = self.vi.session.wild_menu().is_some() && !features.popupmenu && !features.wildmenu;
        let picker = self.vi.session.picker_rows();
        if popup.is_some() || has_wild_menu || picker.is_some() {
            let picker_row = if painted.is_typing_below { painted.cursor.0 } else { top }.min(height - 1);
            let (grid, ()) = self.above(|painter| {
                popup
                    .iter()
                    .for_each(|(popup, anchor)| painter.popup(popup, *anchor, painter.vi.count(Opt::PumHeight)));
                if has_wild_menu {
                    painter.wild_menu(top);
                }
                picker.iter().for_each(|picker| painter.picker(picker, picker_row));
            });
            painted.menu = grid.and_then(|grid| grid.known_area().map(|area| (grid.cropped(area), area)));
        }
        if !features.multigrid {
            painted.cursor = (painted.cursor.0.min(height - 1), painted.cursor.1.min(width - 1));
        }
    }
}
