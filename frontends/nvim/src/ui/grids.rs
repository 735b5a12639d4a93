//! The grids that a UI has, and where they are. Without `ext_multigrid` there is only the first.

use std::collections::BTreeMap;
use std::rc::Rc;

use ropewalk_rpc::msgpack::{Pack, Writer};
use ropewalk_vi::window::Area;
use ropewalk_vi::{Vi, Window};

use super::Features;
use super::diff::Screen;
use super::events::Events;
use super::grid::Grid;
use super::paint::{Painted, Shown};
use crate::codec::Ext;

pub(crate) const MAIN: i64 = 1;
pub(super) const MESSAGES: i64 = 3;
/// The completion menu, the wildmenu or the picker.
const MENU: i64 = 4;
const FIRST_WINDOW: i64 = 1000;
const MESSAGES_ZINDEX: i64 = 200;
const MENU_ZINDEX: i64 = 250;
/// A window's handle, for a grid that shows no window.
const NO_WINDOW: [u8; 3] = [0xd4, 1, 0xff];

/// The first window has 2, as in Neovim, and the others come after the grids above.
pub(super) fn grid_of(window: &Window) -> i64 {
    if window.id == FIRST_WINDOW { 2 } else { window.id - FIRST_WINDOW + MENU }
}

pub(crate) fn window_of(vi: &Vi, grid: i64) -> Option<Rc<Window>> {
    let id = if grid == 2 { FIRST_WINDOW } else { grid.checked_add(FIRST_WINDOW - MENU).filter(|_| grid > MENU)? };
    vi.editor.window(id).filter(|window| vi.session.tab_of(window).is_some())
}

/// What a UI knows of one grid.
#[derive(Default)]
struct Known {
    cells: Grid,
    /// The last arguments of the events that place it.
    told: BTreeMap<&'static str, Writer>,
    /// Its window's top line and the rows of that above the window.
    top: Option<(usize, usize)>,
    is_shown: bool,
}

impl Known {
    fn tell(&mut self, events: &mut Events, name: &'static str, arguments: impl Pack) {
        let mut packed = Writer::default();
        packed.put(arguments);
        if self.told.get(name) != Some(&packed) {
            events.add(name, &packed);
            self.told.insert(name, packed);
        }
    }

    fn show(&mut self, screen: &mut Screen, number: i64, cells: Grid, scrolled: &[Area]) {
        screen.grid = number;
        screen.update(&mut self.cells, &cells, scrolled);
        self.cells = cells;
    }

    fn tell_viewport(&mut self, events: &mut Events, shown: &Shown) {
        let (window, cursor) = (&*shown.window, shown.window.cursor());
        let top = (window.top(), window.skipped_rows.get());
        let delta = self.top.replace(top).map_or(0, |old| rows_between(window, old, top));
        let mut place = Writer::default();
        place.put((top, shown.below, cursor.line, cursor.col, shown.line_count));
        if self.told.insert("win_viewport", place.clone()) != Some(place) {
            let out = events.begin("win_viewport").array(8).put(grid_of(window)).put(Ext(window));
            out.put(top.0).put(shown.below + 1).put(cursor.line).put(cursor.col).put(shown.line_count).put(delta);
        }
    }

    fn tell_place(&mut self, events: &mut Events, shown: &Shown, order: usize) {
        let (window, number) = (&*shown.window, grid_of(&shown.window));
        let (area, outer) = (window.area.get(), shown.outer);
        let (top, left) = (area.row - outer.row, area.column - outer.column);
        let margins = (top, outer.height - area.height - top, left, outer.width - area.width - left);
        self.tell(events, "win_viewport_margins", (number, Ext(window), margins.0, margins.1, margins.2, margins.3));
        match shown.float {
            Some((zindex, takes_mouse)) => {
                self.told.remove("win_pos");
                let mut handle = Writer::default();
                handle.put(Ext(window));
                self.tell(
                    events,
                    "win_float_pos",
                    float_position(number, &handle.0, outer, (zindex, takes_mouse), order),
                );
            }
            None => {
                self.told.remove("win_float_pos");
                let frame = window.frame();
                self.tell(
                    events,
                    "win_pos",
                    (number, Ext(window), outer.row, outer.column, frame.width, frame.height + top),
                );
            }
        }
    }
}

/// A float is always placed by its top left corner, on the first grid.
fn float_position(grid: i64, handle: &[u8], area: Area, (zindex, takes_mouse): (i64, bool), order: usize) -> Writer {
    let mut out = Writer::default();
    out.array(11).put(grid).raw(handle).put("NW").put(MAIN).put(area.row as f64).put(area.column as f64);
    out.put(takes_mouse).put(zindex).put(order).put(area.row).put(area.column);
    out
}

/// How far a window has scrolled down. Beyond two screenfuls, each line counts as a row.
fn rows_between(window: &Window, old: (usize, usize), new: (usize, usize)) -> i64 {
    let (upper, lower) = (old.min(new), old.max(new));
    let (mut line, mut rows, most) = (upper.0, 0, 2 * window.area.get().height + upper.1);
    while line < lower.0 && rows < most {
        (line, rows) = (window.shown_with(line).end, rows + window.height_of(&window.buffer().lines(), line, most));
    }
    let rows = (rows + lower.0.saturating_sub(line) + lower.1).saturating_sub(upper.1) as i64;
    if new < old { -rows } else { rows }
}

/// All but the first, by their numbers.
#[derive(Default)]
pub(super) struct Grids(BTreeMap<i64, Known>);

impl Grids {
    /// Has all cells sent again.
    pub(super) fn forget_cells(&mut self) {
        self.0.values_mut().for_each(|known| known.cells = Grid::default());
    }

    pub(super) fn update(&mut self, vi: &Vi, screen: &mut Screen, painted: &mut Painted, features: Features) {
        let (mut in_sight, mut order) = (Vec::new(), 0);
        for shown in &mut painted.windows {
            let number = grid_of(&shown.window);
            let known = self.0.entry(number).or_default();
            if let Some(cells) = shown.cells.take() {
                let area = shown.window.area.get();
                let text = Area { row: area.row - shown.outer.row, column: area.column - shown.outer.column, ..area };
                known.show(screen, number, cells, &[text]);
                order += usize::from(shown.float.is_some());
                known.tell_place(screen.events, shown, order);
            }
            known.tell_viewport(screen.events, shown);
            in_sight.push(number);
        }
        if let Some((cells, row)) = painted.messages.take() {
            let known = self.0.entry(MESSAGES).or_default();
            known.show(screen, MESSAGES, cells, &[]);
            known.tell(screen.events, "msg_set_pos", (MESSAGES, row, false, " ", MESSAGES_ZINDEX, order + 1));
            in_sight.push(MESSAGES);
        }
        if let Some((cells, area)) = painted.menu.take() {
            let known = self.0.entry(MENU).or_default();
            known.show(screen, MENU, cells, &[]);
            known.tell(
                screen.events,
                "win_float_pos",
                float_position(MENU, &NO_WINDOW, area, (MENU_ZINDEX, false), order + 2),
            );
            in_sight.push(MENU);
        }
        self.0.retain(|number, known| {
            let was_shown = std::mem::replace(&mut known.is_shown, in_sight.contains(number));
            let exists = known.is_shown || window_of(vi, *number).is_some();
            if features.multigrid && !exists {
                screen.events.add("win_close", (*number,));
                screen.events.add("grid_destroy", (*number,));
            } else if features.multigrid && was_shown && !known.is_shown {
                screen.events.add("win_hide", (*number,));
                known.told.clear();
            }
            exists
        });
    }
}
