//! The menu of completions, beside the word that it is for.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Clear, Widget};
use ropewalk_plugin::protocol::Completion;
use unicode_width::UnicodeWidthStr;

use crate::cells::safe;
use crate::colours::Colours;
use crate::commands::Menu;

const MOST_ROWS: usize = 10;
const WIDEST: usize = 60;

pub(super) fn draw(screen: &mut Buffer, text: Rect, cursor: Position, menu: &Menu, colours: &Colours) {
    let (above, below) = (usize::from(cursor.y - text.top()), usize::from(text.bottom() - cursor.y - 1));
    let wanted = menu.offer.items.len().min(MOST_ROWS);
    let height = wanted.min(if below >= wanted { below } else { below.max(above) });
    let top = if height <= below { cursor.y + 1 } else { cursor.y - height as u16 };

    let parts = |item: &Completion| {
        let note = if item.detail.is_empty() { &item.kind } else { &item.detail };
        [&item.label, note].map(|part| safe(&format!(" {part:.WIDEST$} ")))
    };
    let first = (menu.chosen + 1).saturating_sub(height);
    let rows: Vec<_> = menu.offer.items.iter().skip(first).take(height).map(parts).collect();
    let widest = rows.iter().map(|[label, note]| label.width() + note.width()).max().unwrap_or_default();
    let width = widest.min(WIDEST).min(text.width.into()) as u16;
    let x = (usize::from(cursor.x).saturating_sub(menu.offer.prefix.width() + 1) as u16).min(text.right() - width);
    for (index, [label, note]) in rows.into_iter().enumerate() {
        let area = Rect::new(x, top + index as u16, width, 1);
        let is_chosen = first + index == menu.chosen;
        Clear.render(area, screen);
        screen.set_style(area, if is_chosen { colours.selection().bold() } else { colours.bar().not_reversed() });
        let gap = " ".repeat(usize::from(width).saturating_sub(label.width() + note.width()));
        Line::from_iter([label.into(), gap.into(), Span::styled(note, colours.faint())]).render(area, screen);
    }
}
