//! Shows the old and the new lines of a change, in a panel that scrolls.

use std::rc::Rc;

use crossterm::event::Event;

use crate::app::App;
use crate::cells::cells;
use crate::dialogs::{hints, is_cancel};
use crate::document::ChangeKind;
use crate::end::Flow;
use crate::protocol::Hunk;
use crate::terminal::keys;
use crate::wording::{hunk_keys, hunk_title};

/// The panel, while it is open.
pub(crate) struct Comparison {
    pub title: String,
    pub rows: Rc<[ComparedRow]>,
    /// The first of them that is in sight.
    pub top: usize,
    pub hints: Vec<(String, String)>,
}

/// A line of the old or the new text, or as much of it as fits in a row.
pub(crate) struct ComparedRow {
    /// `Removed` for the old text and `Added` for the new.
    pub kind: ChangeKind,
    /// It is safe to draw, and starts with a margin that has the sign of its kind.
    pub text: String,
}

/// The old lines and then the new ones, cut into rows of `width` columns.
fn rows_of(hunk: &Hunk, width: usize, tab_size: usize) -> Rc<[ComparedRow]> {
    const MARGIN: &str = "   ";
    let mut rows = Vec::new();
    for (kind, text) in [(ChangeKind::Removed, &hunk.old), (ChangeKind::Added, &hunk.new)] {
        for line in text.lines() {
            let mut row = format!(" {} ", kind.sign());
            let mut first_column = 0;
            for cell in cells(line, tab_size) {
                if cell.column > first_column && MARGIN.len() + cell.column + cell.width - first_column > width {
                    rows.push(ComparedRow { kind, text: std::mem::replace(&mut row, MARGIN.into()) });
                    first_column = cell.column;
                }
                // A tab is shown as one blank, whatever its width.
                row.extend(std::iter::repeat_n(&*cell.shown, if cell.shown == " " { cell.width } else { 1 }));
            }
            rows.push(ComparedRow { kind, text: row });
        }
    }
    rows.into()
}

impl App {
    /// A key that the panel has no use for closes it, and then does what it always does.
    pub(crate) fn compare_hunk(&mut self) -> Flow {
        let Some(hunk) = self.hunk_at_cursor()? else { return Ok(()) };
        let sides = if hunk.clash { "- on the disk, + yours" } else { "- before, + now" };
        let title = format!("{} ({sides})", hunk_title(&hunk, ""));
        let tab_size = self.document().tab_size();
        let mut rows = rows_of(&hunk, self.areas().text.width.into(), tab_size);
        let mut top = 0;
        loop {
            // The title takes a row.
            let page = usize::from(self.areas().text.height).saturating_sub(1).max(1);
            let last_top = rows.len().saturating_sub(page);
            top = top.min(last_top);
            let scrolling = (last_top > 0).then_some(("Up, Down", "scroll"));
            let keys: Vec<_> = hunk_keys(&hunk).into_iter().chain(scrolling).chain([("Esc", "close")]).collect();
            self.comparison = Some(Comparison { title: title.clone(), rows: rows.clone(), top, hints: hints(&keys) });
            let event = self.next_event()?;
            self.comparison = None;
            let key = event.as_key_event().map(keys::name).unwrap_or_default();
            match (&event, &*key) {
                (Event::Resize(..), _) => rows = rows_of(&hunk, self.areas().text.width.into(), tab_size),
                (Event::Mouse(mouse), _) if mouse.kind.is_scroll_up() => top = top.saturating_sub(3),
                (Event::Mouse(mouse), _) if mouse.kind.is_scroll_down() => top += 3,
                (Event::Mouse(mouse), _) if !mouse.kind.is_down() => {}
                (Event::FocusGained | Event::FocusLost, _) => {}
                (_, "Up") if last_top > 0 => top = top.saturating_sub(1),
                (_, "Down") if last_top > 0 => top += 1,
                (_, "PageUp") if last_top > 0 => top = top.saturating_sub(page),
                (_, "PageDown") if last_top > 0 => top += page,
                (_, key) if is_cancel(key) || matches!(key, "Enter" | "Alt-I") => return Ok(()),
                _ => {
                    self.put_back(event);
                    return Ok(());
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_lines_wrap_and_nothing_acts_on_the_terminal() {
        let hunk = Hunk { old: "\ta\x1b\r\n".into(), new: "one 日本語\n\n".into(), ..Hunk::default() };
        let rows = rows_of(&hunk, 10, 4);
        assert_eq!(rows.iter().map(|row| &*row.text).collect::<Vec<_>>(), [" -     a␛", " + one 日", "   本語", " + "]);
    }
}
