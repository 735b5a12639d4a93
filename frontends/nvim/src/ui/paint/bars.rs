//! What lies between windows: separators, status lines and the tab line.

use std::rc::Rc;

use ropewalk_vi::{Opt, Tab, Vi, Window};

use super::{Painter, format, label_of, width_of};

pub(super) const RULER: &str = "%-14.(%l,%c%V%) %P";

/// Each tab page with its label and the column that the label ends at. Labels shrink until all fit.
pub(in crate::ui) fn tab_labels(vi: &Vi) -> Vec<(Rc<Tab>, String, usize)> {
    let tabs = vi.session.tabs.all();
    let (widest, mut end) = ((vi.session.ui.size.get().0 / tabs.len()).max(6), 0);
    let label = |tab: Rc<Tab>| {
        let windows = tab.windows();
        let count = if windows.len() > 1 { windows.len().to_string() } else { String::new() };
        let marks = count + if windows.iter().any(|window| window.buffer().properties().is_edited) { "+" } else { "" };
        let marks = if marks.is_empty() { marks } else { marks + " " };
        let name = label_of(vi, &tab.window().buffer());
        let label = format!(
            " {marks}{} ",
            last_columns(name.rsplit('/').next().unwrap_or_default(), widest.saturating_sub(2 + marks.len()))
        );
        end += width_of(&label);
        (tab, label, end)
    };
    tabs.into_iter().map(label).collect()
}

/// The longest end of a text that fits.
fn last_columns(text: &str, width: usize) -> &str {
    let from = text.floor_char_boundary(text.len().saturating_sub(4 * width));
    text[from..].char_indices().map(|(at, _)| &text[from + at..]).find(|end| width_of(end) <= width).unwrap_or_default()
}

impl Painter<'_> {
    pub(super) fn frame(&mut self, window: &Window, is_current: bool) {
        let area = window.area.get();
        let (right, bottom) = (area.column + area.width, area.row + area.height);
        if right < self.grid.width {
            let pen = self.pen("VertSplit");
            (area.row..bottom).for_each(|row| self.fill(row, right..right + 1, '│', pen));
        }
        if !self.vi.session.has_status_line(window) {
            return;
        }
        let [left, mut end] = match &*self.option_of(window, Opt::StatusLine) {
            "" => format(self.vi, window, &format!("%f %m%r%={}", if self.vi.flag(Opt::Ruler) { RULER } else { "" })),
            custom => format(self.vi, window, custom),
        };
        self.vi.session.plugins.status(window.view()).iter().rev().for_each(|item| end = format!("{item:.200}  {end}"));
        let pen = self.pen(if is_current { "StatusLine" } else { "StatusLineNC" });
        self.fill(bottom, area.column..right + 1, ' ', pen);
        // The end gives way to the name, down to half of the line.
        let room = area.width.saturating_sub(width_of(&end) + 1).max(area.width / 2);
        let left =
            if width_of(&left) > room { format!("<{}", last_columns(&left, room.saturating_sub(1))) } else { left };
        let after = self.write(bottom, area.column..right, &left, pen);
        self.write(bottom, right.saturating_sub(width_of(&end)).max(after + 1)..right, &end, pen);
    }

    pub(super) fn tab_line(&mut self) {
        if !self.vi.session.shows_tab_line() {
            return;
        }
        let (pen, mut column) = (self.pen("TabLineFill"), 0);
        self.fill(0, 0..self.grid.width, ' ', pen);
        for (tab, label, end) in tab_labels(self.vi) {
            let pen = self.pen(if tab.id == self.vi.session.tab().id { "TabLineSel" } else { "TabLine" });
            self.write(0, std::mem::replace(&mut column, end)..end, &label, pen);
        }
    }
}
