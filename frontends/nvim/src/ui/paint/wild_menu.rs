//! The matches of a completion on the command line.

use super::{Painter, width_of};

const NARROWEST: usize = 15;

impl Painter<'_> {
    /// `top` is the first row of the command line.
    pub(super) fn wild_menu(&mut self, top: usize) {
        let Some((menu, line)) = self.vi.session.wild_menu().zip(self.vi.session.command_line()) else { return };
        if !menu.is_popup {
            return top.checked_sub(1).into_iter().for_each(|row| self.wild_row(&menu.items, menu.selected, row));
        }
        let most = Some(self.vi.count(ropewalk_vi::Opt::PumHeight)).filter(|most| *most > 0).unwrap_or(top);
        let height = menu.items.len().min(top).min(most);
        let first = (menu.selected.unwrap_or(0) + 1).saturating_sub(height).min(menu.items.len() - height);
        let shown = &menu.items[first..first + height];
        let width = shown.iter().map(|item| width_of(item) + 2).fold(NARROWEST + 1, usize::max);
        let start = width_of(&line.prompt) + width_of(&line.text[..line.text.floor_char_boundary(menu.start)]);
        let left = (start % self.grid.width).saturating_sub(1).min(self.grid.width.saturating_sub(width));
        for (index, item) in shown.iter().enumerate() {
            let pen = self.pen(if menu.selected == Some(first + index) { "PmenuSel" } else { "Pmenu" });
            self.fill(top - height + index, left..left + width, ' ', pen);
            self.write(top - height + index, left + 1..left + width, item, pen);
        }
    }

    /// Shows the page of items that holds the selected one.
    fn wild_row(&mut self, items: &[String], selected: Option<usize>, row: usize) {
        let room = self.grid.width.saturating_sub(2);
        let (mut page, mut used) = (0..0, 0);
        for (index, item) in items.iter().enumerate() {
            used += width_of(item) + 2;
            if used > room && !page.is_empty() {
                if selected.is_none_or(|selected| selected < index) {
                    break;
                }
                (page.start, used) = (index, width_of(item) + 4);
            }
            page.end = index + 1;
        }
        let (plain, width) = (self.pen("StatusLine"), self.grid.width);
        self.fill(row, 0..width, ' ', plain);
        let mut column = self.write(row, 0..width, if page.start > 0 { "< " } else { "" }, plain);
        for index in page.clone() {
            let pen = if selected == Some(index) { self.pen("WildMenu") } else { plain };
            column = self.write(row, column..width, &items[index], pen) + 2;
        }
        self.write(row, column.min(width - 1)..width, if page.end < items.len() { ">" } else { "" }, plain);
    }
}
