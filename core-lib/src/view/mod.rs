//! One client's window on one buffer.

mod displaced;
mod frame;
pub(crate) mod layout;
pub(crate) mod spans;
pub(crate) mod stale;
mod typing;
mod widths;
pub(crate) mod wrap;

use std::ops::Range;
use std::rc::Rc;

use displaced::Displaced;
pub use frame::{Annotation, Frame, FrameRow, Mark};
use layout::Layout;
use typing::Typing;
use wrap::Wrap;

use crate::change::{Bias, Change};
use crate::commands::gesture::Drag;
use crate::config::{Settings, Table};
use crate::editor::{Owner, PluginChoices, Subscription, Summary};
use crate::event::Event;
use crate::ids::ViewId;
use crate::search::Search;
use crate::selection::{Selection, Selections};
use crate::snippet::TabStops;
use crate::text::{Line, Point, Row, Text};

/// How many rows a view shows until its client says.
const DEFAULT_ROWS: usize = 50;

/// The state of a view as a whole.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Screen {
    /// How many rows the whole text takes.
    pub height: usize,
    /// The rows in sight. They may reach past the end.
    pub viewport: Range<Row>,
    /// Whether the buffer matches its file.
    pub pristine: bool,
    /// Where the cursor is, if it should be brought into sight.
    pub reveal: Option<Point>,
}

pub(crate) struct View {
    pub id: ViewId,
    pub owner: Rc<Owner>,
    pub selections: Selections,
    pub drag: Option<Drag>,
    pub typing: Typing,
    pub snippet: Option<TabStops>,
    pub layout: Layout,
    pub search: Search,
    pub settings: Settings,
    /// The settings made for this view alone.
    pub overrides: Table,
    pub plugins: PluginChoices,
    pub subscription: Subscription,
    /// It only keeps its buffer open. Nobody sees its cursor, and it is not listed.
    pub is_hidden: bool,
    /// A task is finishing the layout.
    pub laying_out: bool,
    /// Its client asked for the screen while a change was on its way to the journal.
    pub was_refused: bool,
    /// Its last save failed while nobody waited for it, so its client may believe the work saved.
    pub has_unheard_failure: bool,
    /// It asks for the buffer's history to be stored.
    pub keeps_history: bool,
    /// Its cursor has been placed, so a stored one must not take it elsewhere.
    pub has_moved_cursor: bool,
    /// Its cursor has been placed since it was last noted in the history.
    pub has_unnoted_cursor: bool,
    displaced: Option<Displaced>,
    viewport: Range<Row>,
    /// In the units that the frontend measures text in. Zero until it says.
    width: f64,
    /// How a frontend that cuts the text into rows itself does so. It wins over the settings.
    grid_wrap: Option<Wrap>,
    /// The viewport has yet to catch up with the cursor.
    follows_cursor: bool,
    reveals_cursor: bool,
    /// What its client last heard that there is to review.
    pub told_summary: Summary,
    redraw_sent: bool,
}

impl View {
    pub(crate) fn new(id: ViewId, owner: Rc<Owner>, text: &Text, settings: Settings) -> Self {
        let mut view = Self {
            id,
            keeps_history: owner.keeps_history.get(),
            owner,
            selections: Selections::default(),
            drag: None,
            typing: Typing::default(),
            snippet: None,
            layout: Layout::default(),
            search: Search::default(),
            settings,
            overrides: Table::new(),
            plugins: PluginChoices::default(),
            subscription: None,
            is_hidden: false,
            laying_out: false,
            was_refused: false,
            has_unheard_failure: false,
            has_moved_cursor: false,
            has_unnoted_cursor: false,
            displaced: None,
            viewport: Row(0)..Row(DEFAULT_ROWS),
            width: 0.0,
            grid_wrap: None,
            follows_cursor: false,
            reveals_cursor: true,
            told_summary: Summary::default(),
            redraw_sent: false,
        };
        view.rewrap(text);
        view
    }

    /// Asks the client to draw it again.
    pub(crate) fn touch(&mut self) {
        if !std::mem::replace(&mut self.redraw_sent, true) {
            self.owner.send(Event::Redraw(self.id));
        }
    }

    /// A hidden view is never drawn, so [`View::touch`] reaches its client only once. This does so each time.
    pub(crate) fn touch_if_hidden(&mut self) {
        if self.is_hidden {
            self.owner.send(Event::Redraw(self.id));
        }
    }

    /// For a client that draws from the text itself, and has just done so.
    pub(crate) fn note_drawn(&mut self, text: &Text, lines: Range<Line>) {
        let row_of = |line: Line| match self.layout.has_breaks() {
            true => self.layout.row_of(text, text.line_start(line)),
            false => Row(line.0),
        };
        self.viewport = row_of(lines.start)..row_of(lines.end);
        self.redraw_sent = false;
    }

    /// The same as [`View::touch`], for a client that may have asked for the screen and not been given it.
    pub(crate) fn touch_again(&mut self) {
        self.redraw_sent &= !std::mem::take(&mut self.was_refused);
        self.touch();
    }

    /// Drops all that it has worked out from the text, any of which a panic may have left wrong.
    pub(crate) fn repair(&mut self, text: &Text) {
        self.selections = Selection::cursor(text.floor(self.selections.primary().head)).into();
        (self.drag, self.search, self.displaced, self.snippet) = Default::default();
        self.layout.reset(text);
    }

    /// For a client that has lost what it was told of the view, and any question about widths.
    pub(crate) fn repeat_news(&mut self, text: &Text) {
        self.owner.send(Event::SettingsChanged(self.id, self.settings.table()));
        self.told_summary = Summary::default();
        self.layout.ask_again(text);
        self.search.set_highlighted(self.search.highlighted);
        self.redraw_sent = false;
        self.touch();
    }

    pub(crate) fn reveal_cursor(&mut self) {
        (self.follows_cursor, self.reveals_cursor) = (true, true);
        (self.has_moved_cursor, self.has_unnoted_cursor) = (true, true);
        self.touch();
    }

    /// Moves all that it holds with the text. `bias` is for a cursor at the very place of an insertion.
    pub(crate) fn follow(&mut self, change: &Change, bias: Bias) {
        self.selections.follow(change, bias);
        self.displaced.iter_mut().for_each(|displaced| displaced.followed.follow(change, Bias::Before));
        self.snippet.iter_mut().for_each(|snippet| snippet.follow(change));
        self.layout.follow(change);
        self.search.follow(change);
        self.drag = None;
        self.touch();
    }

    pub(crate) fn rows_in_sight(&self) -> usize {
        self.viewport.end.0 - self.viewport.start.0
    }

    /// The part of the text that is in sight.
    pub(crate) fn visible(&self, text: &Text) -> Range<usize> {
        self.layout.row_range(text, self.viewport.start).start..self.layout.row_range(text, self.viewport.end).end
    }

    pub(crate) fn scroll(&mut self, rows: Range<Row>) {
        self.viewport = rows.start..rows.end.max(rows.start);
        self.follows_cursor = false;
        self.touch();
    }

    pub(crate) fn resize(&mut self, text: &Text, width: f64) {
        self.width = width;
        self.rewrap(text);
    }

    /// With `columns` of 0, lines do not wrap.
    pub(crate) fn set_grid(&mut self, text: &Text, columns: usize, rows: usize) {
        self.grid_wrap = Some(if columns == 0 { Wrap::Off } else { Wrap::Cells(columns) });
        self.viewport.end = self.viewport.start.plus(rows);
        self.rewrap(text);
    }

    pub(crate) fn set_settings(&mut self, text: &Text, settings: Settings) {
        let changes = settings.changes_since(&self.settings);
        if changes.is_empty() {
            return;
        }
        if changes.keys().any(|key| key.starts_with("font_")) {
            self.layout.forget_widths();
            self.layout.reset(text);
        }
        self.settings = settings;
        self.owner.send(Event::SettingsChanged(self.id, changes));
        self.rewrap(text);
    }

    fn rewrap(&mut self, text: &Text) {
        let wrap = match self.settings.wrap_width {
            _ if self.settings.word_wrap && self.width > 0.0 => Wrap::Width(self.width),
            0 => Wrap::Off,
            columns => Wrap::Columns(columns),
        };
        self.layout.configure(text, self.grid_wrap.unwrap_or(wrap), self.settings.tab_size);
        self.touch();
    }

    /// Tells the client what the search has found, if that is news. The matches must be up to date.
    pub(crate) fn report_search(&mut self, text: &Text) {
        if let Some(status) = self.search.take_status(text) {
            self.owner.send(Event::Found(self.id, status));
        }
    }

    /// The next change will ask for another redraw.
    pub(crate) fn take_screen(&mut self, text: &Text, pristine: bool) -> Screen {
        self.redraw_sent = false;
        let cursor = self.reveals_cursor.then(|| self.layout.point_of(text, self.selections.primary().head));
        if let Some(cursor) = cursor {
            if self.follows_cursor {
                let rows = self.rows_in_sight();
                let top = self.viewport.start.max(cursor.row.plus(1).minus(rows)).min(cursor.row);
                self.viewport = top..top.plus(rows);
            }
            // The cursor's row is not final until the text above it has been laid out.
            self.reveals_cursor = !self.layout.is_finished_to(text, cursor.row);
            self.follows_cursor &= self.reveals_cursor;
        }
        Screen { height: self.layout.height(text), viewport: self.viewport.clone(), pristine, reveal: cursor }
    }
}
