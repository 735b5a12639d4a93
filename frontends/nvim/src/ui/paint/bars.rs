//! What lies between windows: separators, status lines, window bars and the tab line.

use std::ops::Range;
use std::rc::Rc;

use ropewalk_vi::window::Area;
use ropewalk_vi::{Opt, Vi, Window};

use super::characters::filler;
use super::{Painter, width_of};
use crate::ui::status::{self, Action, Part, fit, last_columns, width_of_parts};

const RULER: &str = "%-14.(%l,%c%V%) %P";

/// The tab line without 'tabline'. Labels shrink until all fit.
pub(in crate::ui) fn tab_labels(vi: &Vi) -> Vec<Part> {
    let tabs = vi.session.tabs.all();
    let widest = (vi.session.ui.size.get().0 / tabs.len()).max(6);
    let mut parts = Vec::new();
    for (tab, number) in tabs.iter().zip(1..) {
        let windows = tab.windows();
        let count = if windows.len() > 1 { windows.len().to_string() } else { String::new() };
        let marks = count + if windows.iter().any(|window| window.buffer().properties().is_edited) { "+" } else { "" };
        let marks = if marks.is_empty() { marks } else { marks + " " };
        let name = vi.session.label_of(&tab.window().buffer());
        let name = last_columns(name.rsplit('/').next().unwrap_or_default(), widest.saturating_sub(2 + marks.len()));
        let group = if tab.id == vi.session.tab().id { "TabLineSel" } else { "TabLine" };
        parts.extend([Part::Click(Some(Action::Enter(number))), Part::Group(Some(group.into()))]);
        parts.push(Part::Text(format!(" {marks}{name} ")));
    }
    parts.push(Part::Group(None));
    parts
}

impl Painter<'_> {
    /// Fills the rest of the columns in the last part's group. Named groups lie over the bar's own.
    pub(super) fn bar(&mut self, row: usize, columns: Range<usize>, parts: &[Part], group: &str, filler: char) {
        let own = self.look(group);
        let (mut pen, mut column) = (self.palette.number(own), columns.start);
        for part in parts {
            match part {
                Part::Text(text) => column = self.write(row, column..columns.end, text, pen),
                Part::Group(name) => {
                    let look = name.as_ref().map(|name| self.look_of_name(name));
                    pen = self.palette.number(look.filter(|look| *look != Default::default()).unwrap_or(own));
                }
                _ => {}
            }
        }
        self.fill(row, column..columns.end, filler, pen);
    }

    pub(super) fn ruler(&self, window: &Rc<Window>) -> Vec<Part> {
        let custom = self.prepared.bar(self.vi, window, Opt::RulerFormat);
        custom.unwrap_or_else(|| status::expand_plainly(self.vi, window, RULER))
    }

    pub(super) fn window_bar(&mut self, window: &Rc<Window>, is_current: bool) {
        if let Some(parts) = window.has_bar.get().then(|| self.prepared.bar(self.vi, window, Opt::WinBar)).flatten() {
            let (group, mark) = (if is_current { "WinBar" } else { "WinBarNC" }, filler(window, "wbr", ' '));
            let Area { row, column, width, .. } = window.area.get();
            self.bar(row.saturating_sub(1), column..column + width, &fit(parts, width, mark), group, mark);
        }
    }

    pub(super) fn frame(&mut self, window: &Rc<Window>, is_current: bool) {
        let area = window.frame();
        let (right, bottom) = (area.column + area.width, area.row + area.height);
        let top = area.row.saturating_sub(window.has_bar.get().into());
        let separator = self.pen("WinSeparator");
        if right < self.grid.width {
            let mark = filler(window, "vert", '│');
            (top..bottom).for_each(|row| self.fill(row, right..right + 1, mark, separator));
        }
        if !self.vi.session.has_status_line(window) {
            return;
        } else if self.vi.count(Opt::LastStatus) == 3 {
            self.fill(bottom, area.column..right, filler(window, "horiz", '─'), separator);
            return self.fill(bottom, right..right + 1, filler(window, "verthoriz", '┼'), separator);
        }
        let pen = self.pen(if is_current { "StatusLine" } else { "StatusLineNC" });
        self.fill(bottom, right..right + 1, ' ', pen);
        self.status_line(window, is_current, bottom, area.column..right);
    }

    /// With 'laststatus' 3, that of the current window goes below all the windows.
    pub(super) fn shared_status_line(&mut self) {
        if self.vi.count(Opt::LastStatus) == 3 {
            let areas = self.vi.session.tab().tiled_windows().into_iter().map(|window| window.frame());
            let row = areas.map(|area| area.row + area.height).max().unwrap_or(0);
            self.status_line(&self.vi.session.window(), true, row, 0..self.grid.width);
        }
    }

    fn status_line(&mut self, window: &Rc<Window>, is_current: bool, row: usize, columns: Range<usize>) {
        let (group, name) = if is_current { ("StatusLine", "stl") } else { ("StatusLineNC", "stlnc") };
        let (mark, width) = (filler(window, name, ' '), columns.len());
        let items: String =
            self.vi.session.plugins.status(window.view()).iter().map(|it| format!("{it:.200}  ")).collect();
        let parts = match self.prepared.bar(self.vi, window, Opt::StatusLine) {
            Some(mut parts) => {
                if !items.is_empty() && width_of_parts(&parts) + width_of(&items) < width {
                    let at = parts.iter().rposition(|part| *part == Part::Gap).map_or(parts.len(), |gap| gap + 1);
                    parts.insert(at, Part::Text(format!(" {items}")));
                }
                fit(parts, width, mark)
            }
            None => {
                let mut end = vec![Part::Text(items)];
                end.extend(self.vi.flag(Opt::Ruler).then(|| self.ruler(window)).into_iter().flatten());
                // The end gives way to the name, down to half of the line.
                let room = width.saturating_sub(width_of_parts(&end) + 1).max(width / 2);
                let name = status::text_of(&status::expand_plainly(self.vi, window, "%f %h%w%m%r"));
                let name = if width_of(&name) > room {
                    format!("<{}", last_columns(&name, room.saturating_sub(1)))
                } else {
                    name
                };
                let gap = width.saturating_sub(width_of(&name) + width_of_parts(&end)).max(1);
                [Part::Text(name), Part::Text(std::iter::repeat_n(mark, gap).collect())]
                    .into_iter()
                    .chain(end)
                    .collect()
            }
        };
        self.bar(row, columns, &parts, group, mark);
    }

    pub(super) fn tab_line(&mut self) {
        if self.vi.session.shows_tab_line() {
            let custom = self.prepared.bar(self.vi, &self.vi.session.window(), Opt::TabLine);
            let parts = custom.map_or_else(|| tab_labels(self.vi), |parts| fit(parts, self.grid.width, ' '));
            self.bar(0, 0..self.grid.width, &parts, "TabLineFill", ' ');
        }
    }
}
