//! Puts the state on the screen.

mod bars;
mod comparison;
mod dialog;
mod menu;
mod signature;
mod text;

use std::io;

use ratatui::layout::{Constraint, Layout, Rect};

use crate::app::App;

pub(crate) struct Areas {
    screen: Rect,
    pub splits: Rect,
    /// All above the last status line. Lists and long notices are drawn over it.
    pub text: Rect,
    bottom: Rect,
}

/// One split as it is on the screen.
pub(crate) struct Pane {
    /// Its documents, and the one that it shows.
    documents: Vec<usize>,
    pub shown: usize,
    pub area: Rect,
    tabs: Rect,
    pub text: Rect,
    status: Rect,
}

impl App {
    pub(crate) fn areas(&self) -> Areas {
        let screen = self.terminal.screen.size().unwrap_or_default().into();
        let [splits, bottom] = Layout::vertical([Constraint::Fill(1), Constraint::Length(1)]).areas(screen);
        Areas { screen, splits, text: Rect { height: splits.height.saturating_sub(1), ..splits }, bottom }
    }

    pub(crate) fn panes(&self) -> Vec<Pane> {
        let pane = |(split, area)| {
            let documents = self.tabs_of(split);
            let tabs = Constraint::Length(u16::from(documents.len() > 1));
            let [tabs, text, status] = Layout::vertical([tabs, Constraint::Fill(1), Constraint::Length(1)]).areas(area);
            Some(Pane { documents, shown: self.shown_in(split)?, area, tabs, text, status })
        };
        self.layout.arrange(self.areas().splits).into_iter().filter_map(pane).collect()
    }

    /// The document whose tab is at a column of the screen.
    pub(crate) fn tab_at(&self, pane: &Pane, column: u16) -> Option<usize> {
        let column = column.checked_sub(pane.tabs.x)?.into();
        bars::tabs(&self.documents, pane).find(|tab| tab.columns.contains(&column)).map(|tab| tab.index)
    }

    pub(crate) fn draw(&mut self) -> io::Result<()> {
        let Some(current) = self.documents.get(self.current) else { return Ok(()) };
        let areas = self.areas();
        let panes = self.panes();
        let colours = &self.colours;
        self.terminal.screen.draw(|frame| {
            // The terminal has been resized this moment, and its event will bring another draw.
            if frame.area() != areas.screen || panes.iter().any(|pane| self.documents[pane.shown].area != pane.text) {
                return;
            }
            let cells = frame.buffer_mut();
            cells.set_style(areas.screen, colours.text());
            let mut cursor = None;
            for pane in &panes {
                let document = &self.documents[pane.shown];
                let has_keys = pane.shown == self.current;
                cursor = text::draw(cells, document, colours).filter(|_| has_keys).or(cursor);
                bars::draw_tabs(cells, &self.documents, pane, colours);
                bars::draw_status(cells, pane.status, document, has_keys, colours);
                bars::draw_border(cells, pane, colours);
            }
            match &self.dialog {
                Some(asked) => cursor = dialog::draw(cells, &areas, asked, self.notice.as_ref(), colours),
                None if let Some(shown) = &self.comparison => {
                    comparison::draw(cells, &areas, shown, colours);
                    cursor = None;
                }
                None if let (Some(call), None) = (&self.signature, &self.notice) => {
                    signature::draw(cells, areas.bottom, call, colours)
                }
                None => bars::draw_notice(cells, &areas, self.notice.as_ref(), current, colours),
            }
            if let Some((menu, cursor)) = self.menu.as_ref().zip(cursor.filter(|at| areas.text.contains(*at))) {
                menu::draw(cells, areas.text, cursor, menu, colours);
            }
            cursor.into_iter().for_each(|cursor| frame.set_cursor_position(cursor));
        })
    }
}
