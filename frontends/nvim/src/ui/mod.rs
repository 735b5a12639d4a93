//! Draws a session on a grid of cells, and tells a UI what has changed since it last looked.

mod cursor_shapes;
mod diff;
mod events;
mod grid;
pub(crate) mod mouse;
mod paint;
mod palette;
mod prepared;
pub(crate) mod reading;
mod state;
mod status;

use std::rc::Rc;

pub(crate) use events::EVENTS;
use events::Events;
use grid::Grid;
use palette::Palette;
pub(crate) use palette::xterm;
pub(crate) use prepared::Prepared;
use ropewalk_rpc::msgpack::Writer;
use ropewalk_vi::{Session, Value, Vi};

use crate::api::{Answer, invalid};

pub(crate) const OPTIONS: [&str; 4] = ["rgb", "ext_linegrid", "ext_popupmenu", "ext_tabline"];
const LACKED: [&str; 6] =
    ["ext_cmdline", "ext_wildmenu", "ext_messages", "ext_multigrid", "ext_hlstate", "ext_termcolors"];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Features {
    pub rgb: bool,
    pub linegrid: bool,
    pub popupmenu: bool,
    pub tabline: bool,
}

impl Default for Features {
    fn default() -> Self {
        Self { rgb: true, linegrid: false, popupmenu: false, tabline: false }
    }
}

impl Features {
    pub(crate) fn set(&mut self, name: &str, value: &Value) -> Answer<()> {
        let feature = match name {
            "rgb" => &mut self.rgb,
            "ext_linegrid" => &mut self.linegrid,
            "ext_popupmenu" | "popupmenu_external" => &mut self.popupmenu,
            "ext_tabline" => &mut self.tabline,
            // These concern a screen that UIs share, or a terminal.
            "override" | "term_name" | "term_colors" | "term_background" => return Ok(()),
            _ if !LACKED.contains(&name) => invalid!("No such UI option: {name:.100}"),
            _ if matches!(value, Value::Bool(false)) => return Ok(()),
            _ => invalid!("The UI extension {name} is not supported"),
        };
        let Value::Bool(is_on) = value else { invalid!("{name} must be a Boolean") };
        *feature = *is_on;
        Ok(())
    }

    /// Every option and extension that Neovim has.
    fn all(self) -> impl Iterator<Item = (&'static str, bool)> {
        OPTIONS
            .into_iter()
            .zip([self.rgb, self.linegrid, self.popupmenu, self.tabline])
            .chain(LACKED.map(|name| (name, false)))
    }
}

pub(crate) struct Ui {
    pub session: Rc<Session>,
    pub features: Features,
    /// What the UI has. It is empty while that is unknown.
    shown: Grid,
    /// Kept for its memory.
    next: Grid,
    palette: Palette,
    told: state::Told,
    cursor: Option<(usize, usize)>,
}

impl Ui {
    pub(crate) fn new(session: Rc<Session>, features: Features) -> Self {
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
            cursor: None,
        }
    }

    pub(crate) fn use_features(&mut self, features: Features) {
        *self = Self::new(self.session.clone(), features);
    }

    pub(crate) fn info(&self, channel: i64) -> Value {
        let (width, height) = self.session.ui.size.get();
        let features = self.features.all().chain([("override", false)]).map(|(name, is_on)| (name, Value::Bool(is_on)));
        Value::dict(features.chain([("width", width.into()), ("height", height.into()), ("chan", channel.into())]))
    }

    /// The arguments of a `redraw` notification, if anything has changed. It never waits.
    pub(crate) fn draw(&mut self, vi: &Vi, prepared: &Prepared) -> Option<Writer> {
        let mut events = Events::default();
        if self.palette.is_spent(&self.session) {
            (self.palette, self.shown) = (Palette::of(&self.session), Grid::default());
        }
        self.session.begin_drawing();
        self.told.before_the_grid(vi, self.features, &self.palette, &mut events);
        let painted = paint::screen(vi, prepared, &mut self.next, &mut self.palette, !self.features.popupmenu);
        let mut screen = diff::Screen::new(&mut events, &mut self.palette, self.features);
        let has_changed = screen.update(&mut self.shown, &self.next, &painted.windows);
        // The old events have one cursor, for drawing and for showing.
        if self.cursor.replace(painted.cursor) != self.cursor || has_changed && !self.features.linegrid {
            screen.go_to(painted.cursor);
        }
        std::mem::swap(&mut self.shown, &mut self.next);
        self.told.after_the_grid(vi, prepared, self.features, painted.popup_anchor, &mut events);
        events.finish()
    }
}
