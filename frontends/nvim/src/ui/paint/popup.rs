//! The completion menu.

use ropewalk_vi::keys::Popup;

use super::{Painter, width_of};

const NARROWEST: usize = 15;

impl Painter<'_> {
    /// Below the word if it fits or there is more room there, or else above. `most_rows` is 0 for no limit.
    pub(super) fn popup(&mut self, popup: &Popup, (row, column): (usize, usize), most_rows: usize) {
        let wanted = if most_rows == 0 { popup.items.len() } else { popup.items.len().min(most_rows) };
        let below = self.grid.height.saturating_sub(row + 2);
        let (top, height) = if below >= wanted.min(row) {
            (row + 1, wanted.min(below))
        } else {
            (row.saturating_sub(wanted), wanted.min(row))
        };
        let first = (popup.selected.unwrap_or(0) + 1).saturating_sub(height).min(popup.items.len() - height);
        let shown = &popup.items[first..first + height];
        let widths = [0, 1, 2].map(|part| {
            shown.iter().map(|item| width_of(&item[part])).max().filter(|width| *width > 0).map_or(0, |width| width + 1)
        });
        let width = (1 + widths.iter().sum::<usize>()).max(NARROWEST);
        let left = column.saturating_sub(1).min(self.grid.width.saturating_sub(width));
        for (index, item) in shown.iter().enumerate() {
            let (pen, mut column) =
                (self.pen(if popup.selected == Some(first + index) { "PmenuSel" } else { "Pmenu" }), left + 1);
            self.fill(top + index, left..left + width, ' ', pen);
            for (text, width) in item.iter().zip(widths) {
                self.write(top + index, column..column + width, text, pen);
                column += width;
            }
        }
    }
}
