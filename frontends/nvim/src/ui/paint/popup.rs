//! The completion menu.

use ropewalk_vi::keys::Popup;

use super::Painter;

impl Painter<'_> {
    /// `anchor` is the cell of the word that it completes.
    pub(super) fn popup(&mut self, popup: &Popup, anchor: (usize, usize), most_rows: usize) {
        let area = self.vi.popup_area(popup, anchor, most_rows);
        let widths = popup.column_widths();
        let count = popup.items.len();
        let right = area.column + area.width;
        let first = (popup.selected.unwrap_or(0) + 1).saturating_sub(area.height).min(count - area.height);
        for (index, item) in popup.items.iter().enumerate().skip(first).take(area.height) {
            let row = area.row + index - first;
            let pen = self.pen(if popup.selected == Some(index) { "PmenuSel" } else { "Pmenu" });
            self.fill(row, area.column..right, ' ', pen);
            let mut column = area.column + 1;
            for (text, width) in item.iter().zip(widths) {
                self.write(row, column.min(right)..right.min(column + width), text, pen);
                column += width;
            }
        }
    }
}
