//! The rows of a picker, above the command line that holds its query.

use ropewalk_vi::ex::PickerRows;

use super::Painter;

impl Painter<'_> {
    /// Its last row, which has the counts, is the one above `bottom`.
    pub(super) fn picker(&mut self, picker: &PickerRows, bottom: usize) {
        let Some(last) = bottom.checked_sub(1) else { return };
        let (top, width) = (last.saturating_sub(picker.height), self.grid.width);
        for (index, row) in (top..last).enumerate() {
            let entry = picker.rows.get(index);
            let pen = self.pen(if entry.is_some() && index == picker.selected { "PmenuSel" } else { "Pmenu" });
            self.fill(row, 0..width, ' ', pen);
            if let Some([place, text]) = entry {
                self.write(row, 0..width, &format!(" {place}  {text}"), pen);
            }
        }
        let pen = self.pen("StatusLine");
        self.fill(last, 0..width, ' ', pen);
        self.write(last, 0..width, &format!(" {}", picker.status), pen);
    }
}
