//! Making splits, going from one to another, and closing them. Each has tabs of its own, and each tab is a view.

use ratatui::layout::Direction;
use serde_json::json;

use crate::app::App;
use crate::end::Flow;
use crate::layout::SplitId;
use crate::protocol::BufferInfo;

/// The least that a split is made with: room for line numbers and a word, and for a row between its bars.
const LEAST_COLUMNS: u16 = 12;
const LEAST_ROWS: u16 = 3;

impl App {
    pub(crate) fn current_split(&self) -> SplitId {
        self.documents.get(self.current).map(|document| document.split).unwrap_or_default()
    }

    /// The documents of a split, in the order of its tabs.
    pub(crate) fn tabs_of(&self, split: SplitId) -> Vec<usize> {
        (0..self.documents.len()).filter(|&index| self.documents[index].split == split).collect()
    }

    /// The document that a split shows: the one that had the keys last.
    pub(crate) fn shown_in(&self, split: SplitId) -> Option<usize> {
        self.tabs_of(split).into_iter().max_by_key(|&index| (index == self.current, self.documents[index].used_at))
    }

    /// The entry of `list_buffers` for the current document.
    fn current_buffer(&mut self) -> Flow<Option<BufferInfo>> {
        Ok(self.buffers()?.into_iter().find(|buffer| self.documents_of(buffer).contains(&self.current)))
    }

    /// Our other documents that show the same buffer as the current one.
    pub(crate) fn other_views(&mut self) -> Flow<Vec<usize>> {
        let all = self.current_buffer()?.map(|buffer| self.documents_of(&buffer)).unwrap_or_default();
        Ok(all.into_iter().filter(|&index| index != self.current).collect())
    }

    pub(crate) fn split_side_by_side(&mut self) -> Flow {
        self.split(Direction::Horizontal)
    }

    pub(crate) fn split_stacked(&mut self) -> Flow {
        self.split(Direction::Vertical)
    }

    fn split(&mut self, direction: Direction) -> Flow {
        // No two actions have the same count.
        let new = SplitId(self.actions);
        let mut layout = self.layout.clone();
        layout.insert(self.current_split(), new, direction);
        let places = layout.arrange(self.areas().splits);
        if places.iter().any(|(_, place)| place.width < LEAST_COLUMNS || place.height < LEAST_ROWS) {
            self.alert("There is no room for another split.");
            return Ok(());
        }
        let Some(buffer) = self.current_buffer()? else { return Ok(()) };
        let source = self.current;
        self.open_buffer(&buffer)?;
        if self.current != source {
            self.layout = layout;
            self.document().split = new;
            self.take_place_of(source);
        }
        Ok(())
    }

    /// Puts the cursor of a new view where that of another is. Wrapped rows differ between them, but lines do not.
    fn take_place_of(&mut self, source: usize) {
        let source = &self.documents[source];
        let wraps = source.wraps;
        if !source.is_wrapped() && !source.settings.word_wrap {
            let point = json!({"select": {"granularity": "point", "multi": false}});
            self.edit("gesture", json!({"line": source.cursor.0, "col": source.cursor.1, "ty": point}));
            self.edit("reveal_cursor", json!([]));
        } else if let Some((line, _)) = source.position() {
            self.edit("goto_line", json!({"line": line.saturating_sub(1)}));
        }
        self.document().wraps = wraps;
    }

    pub(crate) fn next_split(&mut self) -> Flow {
        self.go_round(self.panes().iter().map(|pane| pane.shown).collect());
        Ok(())
    }

    pub(crate) fn previous_split(&mut self) -> Flow {
        self.go_round(self.panes().iter().rev().map(|pane| pane.shown).collect());
        Ok(())
    }

    /// Goes to the document after the current one in `order`, and from its end to its start.
    pub(crate) fn go_round(&mut self, order: Vec<usize>) {
        let next = order.iter().skip_while(|&&index| index != self.current).nth(1);
        self.current = next.or(order.first()).copied().unwrap_or(self.current);
    }

    /// No file is closed: those that no other split has become tabs of the one that was used last.
    pub(crate) fn close_split(&mut self) -> Flow {
        let closing = self.current_split();
        let others = self.documents.iter().filter(|document| document.split != closing);
        let Some(heir) = others.max_by_key(|document| document.used_at).map(|document| document.split) else {
            self.say("This is the only split. Ctrl-W closes the file.");
            return Ok(());
        };
        while let Some(&index) = self.tabs_of(closing).first() {
            self.current = index;
            if !self.other_views()?.is_empty() && self.on_view("close_view", json!({}))? {
                self.forget_document();
            } else {
                self.document().split = heir;
                self.document().used_at = 0;
            }
        }
        self.layout.remove(closing);
        self.current = self.used_last(self.tabs_of(heir));
        Ok(())
    }

    /// Drops the current document once its view is closed, and its split if that is then empty. There must be another.
    pub(crate) fn forget_document(&mut self) {
        let split = self.documents.remove(self.current).split;
        let tabs = self.tabs_of(split);
        self.current = match tabs.iter().find(|&&index| index >= self.current).or(tabs.last()) {
            Some(&neighbour) => neighbour,
            None => {
                self.layout.remove(split);
                self.used_last(0..self.documents.len())
            }
        };
    }

    fn used_last(&self, among: impl IntoIterator<Item = usize>) -> usize {
        among.into_iter().max_by_key(|&index| self.documents[index].used_at).unwrap_or_default()
    }
}
