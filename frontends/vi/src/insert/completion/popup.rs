//! The menu of matches, and its place on the screen.

use unicode_width::UnicodeWidthStr;

use super::items::Item;
use crate::keys::Popup;
use crate::window::Area;
use crate::{Opt, Session, Value, Vi};

impl Session {
    pub fn popup(&self) -> Option<Popup> {
        let open = self.keys.insert.completion.open.borrow();
        let open = open.as_ref().filter(|open| open.has_menu())?;
        let columns = |item: &Item| {
            [if item.abbr.is_empty() { &item.word } else { &item.abbr }, &item.kind, &item.menu].map(String::clone)
        };
        let items = open.shown.iter().map(|index| columns(&open.items[*index])).collect();
        Some(Popup { items, selected: open.position(), anchor: open.anchor.pos() })
    }
}

impl Popup {
    /// Those of the words, the kinds and the notes, each with a blank after it.
    pub fn column_widths(&self) -> [usize; 3] {
        let widest = |part: usize| self.items.iter().map(|item| item[part].width()).max();
        [0, 1, 2].map(|part| widest(part).filter(|width| *width > 0).map_or(0, |width| width + 1))
    }
}

impl Vi<'_> {
    /// Where the menu goes for a word at a screen cell: below it if it fits or there is more room there, or else above.
    /// Its first column is blank, so that the words line up with the text. `most_rows` is 0 for no limit.
    pub fn popup_area(&self, popup: &Popup, (row, column): (usize, usize), most_rows: usize) -> Area {
        let wanted = match most_rows {
            0 => popup.items.len(),
            most => popup.items.len().min(most),
        };
        let (screen_width, screen_height) = self.session.ui.size.get();
        let below = screen_height.saturating_sub(row + 2);
        let is_below = below >= wanted.min(row);
        let height = wanted.min(if is_below { below } else { row });
        let needed = 1 + popup.column_widths().iter().sum::<usize>();
        let width = needed.max(self.count(Opt::PumWidth)).min(screen_width);
        let column = column.saturating_sub(1).min(screen_width - width);
        Area { row: if is_below { row + 1 } else { row - height }, column, height, width }
    }

    /// The menu's place, worked out from the cursor's.
    pub(super) fn current_popup_area(&self) -> Option<(Area, usize)> {
        let popup = self.session.popup()?;
        let window = self.window();
        let (row, column) = window.cursor_cell(true);
        let typed = self.column_of(self.cursor()).saturating_sub(self.column_of(popup.anchor));
        let area = window.area.get();
        let cell = (area.row + row, area.column + column.saturating_sub(typed));
        Some((self.popup_area(&popup, cell, self.count(Opt::PumHeight)), popup.items.len()))
    }

    /// `pum_getpos()`.
    pub(crate) fn popup_position(&self) -> Value {
        let Some((area, size)) = self.current_popup_area() else { return Value::dict::<&str>([]) };
        let numbers = [("height", area.height), ("width", area.width), ("row", area.row), ("col", area.column)];
        let numbers = numbers.into_iter().chain([("size", size)]).map(|(key, number)| (key, number.into()));
        Value::dict(numbers.chain([("scrollbar", Value::Bool(size > area.height))]))
    }
}
