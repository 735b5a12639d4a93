//! Puts the state on the screen.

mod bars;
mod dialog;
mod menu;
mod text;

use std::io;

use ratatui::layout::{Constraint, Layout, Rect};

use crate::app::App;

pub(crate) struct Areas {
    tabs: Rect,
    pub text: Rect,
    status: Rect,
    bottom: Rect,
}

impl App {
    pub(crate) fn areas(&self, screen: Rect) -> Areas {
        let tabs = Constraint::Length(u16::from(self.documents.len() > 1));
        let [tabs, text, status, bottom] =
            Layout::vertical([tabs, Constraint::Fill(1), Constraint::Length(1), Constraint::Length(1)]).areas(screen);
        Areas { tabs, text, status, bottom }
    }

    /// The document whose tab is at a column.
    pub(crate) fn tab_at(&self, column: u16, width: u16) -> Option<usize> {
        bars::tabs(&self.documents, self.current, width)
            .find(|tab| tab.columns.contains(&column.into()))
            .map(|tab| tab.index)
    }

    pub(crate) fn draw(&mut self) -> io::Result<()> {
        let (screen, Some(document)) = (self.terminal.screen.size()?.into(), self.documents.get(self.current)) else {
            return Ok(());
        };
        let (areas, colours) = (self.areas(screen), &self.colours);
        self.terminal
            .screen
            .draw(|frame| {
                // The terminal has been resized this moment, and its event will bring another draw.
                if frame.area() != screen || document.area != areas.text {
                    return;
                }
                let cells = frame.buffer_mut();
                cells.set_style(screen, colours.text());
                let mut cursor = text::draw(cells, document, colours);
                bars::draw_tabs(cells, areas.tabs, &self.documents, self.current, colours);
                bars::draw_status(cells, areas.status, document, colours);
                match &self.dialog {
                    Some(asked) => cursor = dialog::draw(cells, &areas, asked, self.notice.as_ref(), colours),
                    None => bars::draw_notice(cells, &areas, self.notice.as_ref(), document, colours),
                }
                if let Some((menu, cursor)) = self.menu.as_ref().zip(cursor) {
                    menu::draw(cells, areas.text, cursor, menu, colours);
                }
                cursor.into_iter().for_each(|cursor| frame.set_cursor_position(cursor));
            })
            .map(drop)
    }
}
