//! Windows that lie over the others, outside the tree that shares out the screen.

mod border;
mod opening;
mod tooltip;

use std::rc::{Rc, Weak};

pub use border::{Align, Caption, Chunk, border_named};
pub use opening::{Dock, Placing};
pub(crate) use tooltip::{Side, Tooltip};

use super::{Area, Tab};
use crate::{Pos, Session, Window};

/// What a float's row and column count from.
#[derive(Clone, Default)]
pub enum Origin {
    #[default]
    Editor,
    /// The row above the last status line.
    LastStatus,
    /// The row below the tab line.
    TabLine,
    /// The top left of a window's text, or a position in that text.
    Window(Weak<Window>, Option<Pos>),
}

/// Where a floating window is to be, and how it looks. The window's `area` is where it has room, inside its border.
#[derive(Clone)]
pub struct Float {
    pub origin: Origin,
    pub row: f64,
    pub column: f64,
    /// Which of its corners is at that row and column.
    pub is_south: bool,
    pub is_east: bool,
    pub width: usize,
    pub height: usize,
    pub zindex: i64,
    /// Whether `CTRL-W` goes to it, and it has a window number.
    pub is_focusable: bool,
    pub takes_mouse: bool,
    pub is_hidden: bool,
    /// It is cut off at the right of the screen, and not moved to fit.
    pub is_fixed: bool,
    pub is_minimal: bool,
    /// Clockwise from the top left corner. A side whose text is empty takes no room.
    pub border: Option<[Chunk; 8]>,
    pub title: Option<Caption>,
    pub footer: Option<Caption>,
}

/// Where the mouse was last, which a float can be put beside.
#[derive(Clone, Copy)]
pub struct MousePlace {
    pub row: usize,
    pub column: usize,
    /// The id of the window that it was over, and the nearest position in its text.
    pub over: Option<(i64, Pos)>,
}

impl Default for Float {
    fn default() -> Self {
        Self {
            origin: Origin::Editor,
            row: 0.0,
            column: 0.0,
            is_south: false,
            is_east: false,
            width: 1,
            height: 1,
            zindex: 50,
            is_focusable: true,
            takes_mouse: true,
            is_hidden: false,
            is_fixed: false,
            is_minimal: false,
            border: None,
            title: None,
            footer: None,
        }
    }
}

impl Float {
    /// The cells of its border at the top, the right, the bottom and the left.
    pub fn margins(&self) -> [usize; 4] {
        [1, 3, 5, 7].map(|side| self.border.as_ref().map_or(0, |border| usize::from(!border[side].text.is_empty())))
    }

    /// The screen cell that its origin is at.
    fn origin_cell(&self, session: &Session) -> (usize, usize) {
        let top = usize::from(session.shows_tab_line());
        match &self.origin {
            Origin::Editor => (0, 0),
            Origin::TabLine => (top, 0),
            Origin::LastStatus => {
                let status_line = usize::from(session.has_last_status_line(&session.tab()));
                ((top + session.rows_for_windows()).saturating_sub(status_line), 0)
            }
            Origin::Window(window, pos) => window.upgrade().map_or((0, 0), |window| {
                let area = window.area.get();
                let cell = pos.and_then(|pos| window.cell_of(window.buffer().lines().clamp(pos)));
                cell.map_or((area.row, area.column), |(row, columns)| (area.row + row, area.column + columns.start))
            }),
        }
    }

    /// It is moved, and if need be shrunk, to lie on the screen above the command line.
    fn area_in(&self, session: &Session) -> Area {
        let columns = session.ui.size.get().0.max(1);
        let rows = (usize::from(session.shows_tab_line()) + session.rows_for_windows()).max(1);
        let [top, right, bottom, left] = self.margins();
        let (origin_row, origin_column) = self.origin_cell(session);
        let fit = |at: f64, is_from_end: bool, size: usize, [before, after]: [usize; 2], room: usize| {
            let size = size.min(room.saturating_sub(before + after)).max(1);
            let outer = size + before + after;
            let start = (at.floor() as usize).saturating_sub(if is_from_end { outer } else { 0 });
            ((start.min(room.saturating_sub(outer)) + before).min(room - 1), size)
        };
        let at = origin_column as f64 + self.column;
        let cut = if self.is_fixed && !self.is_east {
            columns.saturating_sub((at as usize).saturating_add(left + right))
        } else {
            usize::MAX
        };
        let (row, height) = fit(origin_row as f64 + self.row, self.is_south, self.height, [top, bottom], rows);
        let (column, width) = fit(at, self.is_east, self.width.min(cut), [left, right], columns);
        Area { row, column, height, width }
    }
}

impl Tab {
    /// The lowest first. Of two with the same `zindex`, the current or else the newer one is on top.
    pub fn floats(&self) -> Vec<(Rc<Window>, Rc<Float>)> {
        let mut floats = self.floats.borrow().clone();
        floats.sort_by_key(|(window, float)| (float.zindex, window.id == self.current.borrow().id));
        floats
    }

    pub(in crate::window) fn float_of(&self, window: &Window) -> Option<Rc<Float>> {
        self.floats.borrow().iter().find(|(other, _)| other.id == window.id).map(|(_, float)| float.clone())
    }

    /// Returns whether it was a float of this tab. If it was the current window, the previous one is.
    pub(in crate::window) fn remove_float(&self, window: &Window) -> bool {
        let was_there = self.float_of(window).is_some();
        self.floats.borrow_mut().retain(|(other, _)| other.id != window.id);
        if was_there && self.window().id == window.id {
            let heir = self.previous_window().or_else(|| self.tiled_windows().into_iter().next());
            heir.into_iter().for_each(|heir| drop(self.current.replace(heir)));
        }
        was_there
    }

    /// The window must not be in the tree.
    pub(in crate::window) fn set_float(&self, window: &Rc<Window>, float: Float) {
        let mut floats = self.floats.borrow_mut();
        match floats.iter_mut().find(|(other, _)| other.id == window.id) {
            Some((_, old)) => *old = Rc::new(float),
            None => floats.push((window.clone(), Rc::new(float))),
        }
    }
}

impl Window {
    /// `None` unless it floats.
    pub fn float(&self) -> Option<Rc<Float>> {
        self.session.upgrade()?.tabs.find(|tab| tab.float_of(self).is_some())?.float_of(self)
    }
}

impl Session {
    pub fn note_mouse(&self, place: MousePlace) {
        self.tabs.mouse.set(Some(place));
    }

    /// Gives each float its area. That depends on where other windows are, and on how they are scrolled.
    pub fn place_floats(&self) {
        for tab in self.tabs.all() {
            let floats = tab.floats.borrow().clone();
            for (window, float) in floats {
                window.has_bar.set(false);
                window.area.set(float.area_in(self));
            }
        }
    }
}
