//! The mouse.

use std::time::{Duration, Instant};

use crossterm::event::{KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;
use serde_json::{Value, json};

use crate::app::App;
use crate::cells::byte_at;

const DOUBLE_CLICK: Duration = Duration::from_millis(400);
const WHEEL_ROWS: isize = 3;

#[derive(Default)]
pub(crate) struct Clicks {
    /// The last press on the text, and how many came at its place in a row.
    last: Option<(Instant, (u16, u16), usize)>,
    /// Whether the button went down on the text. A drag that began on a bar selects nothing.
    holds_text: bool,
}

impl Clicks {
    fn count(&mut self, place: (u16, u16)) -> usize {
        let earlier = self.last.filter(|&(when, there, _)| there == place && when.elapsed() < DOUBLE_CLICK);
        self.last.insert((Instant::now(), place, earlier.map_or(0, |(.., count)| count % 3) + 1)).2
    }
}

impl App {
    pub(crate) fn point(&mut self, mouse: MouseEvent) {
        let place = Position::new(mouse.column, mouse.row);
        let pane = self.panes().into_iter().find(|pane| pane.area.contains(place));
        let under = pane.as_ref().map_or(self.current, |pane| pane.shown);
        if mouse.kind.is_down() {
            self.current = under;
            self.clicks.holds_text = pane.as_ref().is_some_and(|pane| pane.text.contains(place));
        }
        match mouse.kind {
            MouseEventKind::ScrollUp => self.documents[under].scroll_by(-WHEEL_ROWS),
            MouseEventKind::ScrollDown => self.documents[under].scroll_by(WHEEL_ROWS),
            MouseEventKind::Down(MouseButton::Left)
                if let Some(pane) = pane.filter(|pane| mouse.row < pane.text.top()) =>
            {
                self.current = self.tab_at(&pane, mouse.column).unwrap_or(self.current);
            }
            MouseEventKind::Down(MouseButton::Left) if self.clicks.holds_text => {
                let granularity = ["point", "word", "line"][self.clicks.count((mouse.column, mouse.row)) - 1];
                let multi = mouse.modifiers.intersects(KeyModifiers::ALT | KeyModifiers::CONTROL);
                match mouse.modifiers.contains(KeyModifiers::SHIFT) {
                    true => self.gesture(mouse, json!({"select_extend": {"granularity": granularity}})),
                    false => self.gesture(mouse, json!({"select": {"granularity": granularity, "multi": multi}})),
                }
            }
            MouseEventKind::Drag(MouseButton::Left) if self.clicks.holds_text => {
                // The pointer cannot go above the screen, so its first row scrolls too.
                let is_above = mouse.row == 0 || mouse.row < self.document().area.top();
                self.document().scroll_by(if is_above { -1 } else { 0 });
                self.gesture(mouse, json!("drag"));
            }
            _ => {}
        }
    }

    fn gesture(&mut self, mouse: MouseEvent, kind: Value) {
        let document = self.document();
        let line = document.top + usize::from(mouse.row.saturating_sub(document.area.top()));
        let column =
            document.left + usize::from(mouse.column.saturating_sub(document.area.x + document.gutter_width()));
        let col = document.rows.get(line).map_or(column, |row| byte_at(row.text(), column, document.tab_size()));
        self.edit("gesture", json!({"line": line, "col": col, "ty": kind}));
    }
}
