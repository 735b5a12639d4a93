//! The preview and the rows of a picker, above the command line that holds its query.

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
        if let Some(bar) = top.checked_sub(1).filter(|_| !picker.preview.is_empty()) {
            self.preview(picker, bar);
        }
    }

    /// The row `bar` parts it from the entries, and names the one that it shows.
    fn preview(&mut self, picker: &PickerRows, bar: usize) {
        let width = self.grid.width;
        for (index, row) in (bar.saturating_sub(picker.preview_height)..bar).enumerate() {
            let line = picker.preview.get(index);
            let pen = self.pen(if line.is_some_and(|(_, _, is_marked)| *is_marked) { "Visual" } else { "Normal" });
            self.fill(row, 0..width, ' ', pen);
            if let Some((number, text, _)) = line {
                let number_pen = self.pen("LineNr");
                let start = self.write(row, 0..width, &format!("{number:>5} "), number_pen);
                self.write(row, start..width, text, pen);
            }
        }
        let pen = self.pen("StatusLineNC");
        let place = picker.rows.get(picker.selected).map_or("", |[place, _]| place);
        self.fill(bar, 0..width, ' ', pen);
        self.write(bar, 0..width, &format!(" {place}"), pen);
    }
}
