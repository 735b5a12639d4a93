//! Draws a session on a grid of cells, and tells a UI what has changed since it last looked.

mod cursor_shapes;
mod diff;
mod events;
mod external;
mod features;
mod grid;
pub(crate) mod grids;
pub(crate) mod mouse;
mod paint;
mod palette;
mod prepared;
pub(crate) mod reading;
mod state;
pub(crate) mod status;

use std::rc::Rc;

pub(crate) use events::EVENTS;
use events::Events;
pub(crate) use features::{Features, OPTIONS};
use grid::Grid;
use palette::Palette;
pub(crate) use palette::xterm;
pub(crate) use prepared::Prepared;
use ropewalk_rpc::msgpack::Writer;
use ropewalk_vi::{Dict, Session, Value, Vi};

pub(crate) struct Ui {
    pub session: Rc<Session>,
    pub features: Features,
    /// What the UI has. It is empty while that is unknown.
    shown: Grid,
    /// Kept for its memory.
    next: Grid,
    palette: Palette,
    told: state::Told,
    grids: grids::Grids,
    external: external::External,
    /// Its grid, and its place on that.
    cursor: Option<(i64, (usize, usize))>,
    /// The version of the highlight groups that it has been told of.
    groups_version: Option<u64>,
    /// The options that it gave and that are no features.
    pub terminal: Dict,
    /// What `nvim_ui_send` has for its terminal.
    pub unsent: String,
}

impl Ui {
    pub(crate) fn new(session: Rc<Session>, features: Features) -> Self {
        session.ui.draws_messages.set(features.messages);
        session.windows().iter().filter(|_| !features.multigrid).for_each(|window| window.grid_size.set(None));
        session.set_external_tab_line(features.tabline);
        session.arrange();
        session.touch();
        let palette = Palette::of(&session);
        Self {
            session,
            features,
            shown: Grid::default(),
            next: Grid::default(),
            palette,
            told: Default::default(),
            grids: Default::default(),
            external: Default::default(),
            cursor: None,
            groups_version: None,
            terminal: Dict::default(),
            unsent: String::new(),
        }
    }

    pub(crate) fn use_features(&mut self, features: Features) {
        let old = std::mem::replace(self, Self::new(self.session.clone(), features));
        (self.terminal, self.grids) = (old.terminal, old.grids);
        self.grids.forget_cells();
    }

    pub(crate) fn info(&self, channel: i64) -> Value {
        let (width, height) = self.session.ui.size.get();
        let info = Dict::default();
        let flags = self.features.all().chain(["override", "stdin_tty", "stdout_tty"].map(|name| (name, false)));
        flags.for_each(|(name, is_on)| info.set(name, Value::Bool(is_on)));
        self.terminal.entries().into_iter().for_each(|(name, value)| info.set(&name, value));
        [("width", width as i64), ("height", height as i64), ("chan", channel)]
            .into_iter()
            .for_each(|(name, number)| info.set(name, number.into()));
        info.into()
    }

    /// The arguments of a `redraw` notification, if anything has changed. It never waits.
    pub(crate) fn draw(&mut self, vi: &Vi, prepared: &Prepared) -> Option<Writer> {
        let mut events = Events::default();
        if self.palette.is_spent(&self.session) {
            (self.palette, self.shown) = (Palette::of(&self.session), Grid::default());
            self.grids.forget_cells();
            self.groups_version = None;
        }
        self.session.begin_drawing();
        self.told.before_the_grid(vi, self.features, &self.palette, &mut events);
        let (features, groups) = (self.features, &vi.editor.ex.highlights);
        let mut painted = paint::screen(vi, prepared, &mut self.next, &mut self.palette, features);
        let are_groups_new = features.linegrid && self.groups_version.replace(groups.version()) != self.groups_version;
        let named =
            if are_groups_new { paint::own_groups(vi, prepared, &mut self.palette, features) } else { Vec::new() };
        let mut screen = diff::Screen::new(groups, &mut events, &mut self.palette, features);
        named.into_iter().for_each(|group| screen.events.add("hl_group_set", group));
        let on_main = painted.windows.iter().filter(|shown| shown.cells.is_none());
        let scrolled: Vec<_> = on_main.map(|shown| shown.window.area.get()).collect();
        let has_changed = screen.update(&mut self.shown, &self.next, &scrolled);
        let cursor = painted.on_its_grid(painted.cursor, painted.is_typing_below);
        let anchor = painted.popup_anchor.map(|anchor| painted.on_its_grid(anchor, false));
        if features.linegrid {
            self.grids.update(vi, &mut screen, &mut painted, features);
        }
        // The old events have one cursor, for drawing and for showing.
        if self.cursor.replace(cursor) != self.cursor || has_changed && !features.linegrid {
            screen.grid = cursor.0;
            screen.go_to(cursor.1);
        }
        std::mem::swap(&mut self.shown, &mut self.next);
        self.external.update(vi, features, &mut painted, &mut events);
        self.told.after_the_grid(vi, prepared, features, anchor, &mut events);
        if !self.unsent.is_empty() {
            events.add("ui_send", (std::mem::take(&mut self.unsent).as_str(),));
        }
        events.finish()
    }
}
