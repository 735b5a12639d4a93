//! One open view: what the core has said of it, and which part is in sight.

mod annotations;
mod rows;

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;

use annotations::Annotations;
pub(crate) use annotations::{ChangeKind, Severity};
use ratatui::layout::Rect;
use ropewalk_plugin::ViewId;
use ropewalk_plugin::protocol::PluginCommand;
pub(crate) use rows::Row;
use rows::{Op, Rows};
use serde::Deserialize;
use serde_json::json;

use crate::cells::{cells, column_of};
use crate::layout::SplitId;
use crate::link::Link;
use crate::protocol::FileInfo;

/// A row, and a byte in it.
pub(crate) type Point = (usize, usize);

#[derive(Debug, Deserialize)]
pub(crate) struct Update {
    ops: Vec<Op>,
    pristine: bool,
    #[serde(default)]
    annotations: Annotations,
}

/// Those that the editor goes by.
#[derive(Debug)]
pub(crate) struct Settings {
    pub tab_size: usize,
    pub word_wrap: bool,
    pub read_only: bool,
    pub review_typing: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self { tab_size: 4, word_wrap: false, read_only: false, review_typing: false }
    }
}

/// How far replacing one by one has come.
#[derive(Debug, Default, Clone, Copy)]
pub(crate) struct Review {
    pub left: u64,
    pub replaced: u64,
}

/// How many hunks by other authors, and how many clashes with the disk, wait for the user.
#[derive(Debug, Default, Clone, Copy)]
pub(crate) struct Unreviewed {
    pub changes: usize,
    pub clashes: usize,
}

impl Unreviewed {
    pub(crate) fn is_empty(self) -> bool {
        self.changes == 0 && self.clashes == 0
    }
}

#[derive(Debug, Default)]
pub(crate) struct Document {
    pub view: ViewId,
    pub split: SplitId,
    /// The last of the user's actions that began in it.
    pub used_at: u64,
    pub rows: Rows,
    pub annotations: Annotations,
    pub is_dirty: bool,
    pub is_recoverable: bool,
    pub file: FileInfo,
    pub language: String,
    pub settings: Settings,
    /// By plugin.
    pub commands: BTreeMap<String, Vec<PluginCommand>>,
    /// By plugin and key.
    pub status_items: BTreeMap<(String, String), String>,
    pub matches: Option<u64>,
    pub review: Review,
    pub unreviewed: Unreviewed,
    /// The user's choice for this view, over the setting `word_wrap`.
    pub wraps: Option<bool>,
    /// The primary cursor, as last seen.
    pub cursor: Point,
    /// The first row and the first column in sight.
    pub top: usize,
    pub left: usize,
    /// Where it is drawn, with its line numbers.
    pub area: Rect,
    /// How far the last update moved `top`.
    drift: isize,
    digits: usize,
    has_had_signs: bool,
    told_rows: Range<usize>,
    told_wrap: Option<usize>,
}

/// A path that has no last part stands for itself.
pub(crate) fn file_name(path: &str) -> &str {
    Path::new(path).file_name().and_then(|name| name.to_str()).unwrap_or(path)
}

impl Document {
    pub(crate) fn new(view: ViewId, split: SplitId, area: Rect) -> Self {
        Self { view, split, area, ..Self::default() }
    }

    pub(crate) fn name(&self) -> &str {
        self.file.path.as_deref().map_or("(unnamed)", file_name)
    }

    pub(crate) fn tab_size(&self) -> usize {
        self.settings.tab_size.max(1)
    }

    pub(crate) fn is_wrapped(&self) -> bool {
        self.wraps.unwrap_or(self.settings.word_wrap)
    }

    /// It never shrinks, since that would rewrap the text, which could make it grow.
    pub(crate) fn gutter_width(&self) -> u16 {
        (self.digits.max(3) as u16 + 2 + u16::from(self.has_had_signs)).min(self.area.width / 2)
    }

    pub(crate) fn text_width(&self) -> usize {
        usize::from(self.area.width - self.gutter_width()).max(1)
    }

    pub(crate) fn in_sight(&self) -> Range<usize> {
        self.top..self.top + usize::from(self.area.height).max(1)
    }

    pub(crate) fn has_rows_in_sight(&self) -> bool {
        self.rows.height > 0
            && self.in_sight().take_while(|&row| row < self.rows.height).all(|row| self.rows.get(row).is_some())
    }

    pub(crate) fn update(&mut self, update: Update) {
        self.rows.apply(update.ops);
        self.is_dirty = !update.pristine;
        self.digits = self.digits.max(self.rows.height.to_string().len());
        self.annotations = update.annotations;
        self.has_had_signs |= !self.annotations.signs.is_empty();

        // When others add lines above, the text under the user's eyes stays where it is.
        let (before, top) = (self.cursor, self.top);
        let nearest =
            self.rows.cursors().min_by_key(|cursor| (cursor.0.abs_diff(before.0), cursor.1.abs_diff(before.1)));
        self.cursor = nearest.unwrap_or(before);
        let follows = top > 0 && self.in_sight().contains(&before.0);
        self.scroll_by(if follows { self.cursor.0 as isize - before.0 as isize } else { 0 });
        self.drift = self.top as isize - top as isize;
    }

    pub(crate) fn scroll_by(&mut self, rows: isize) {
        self.top = self.top.saturating_add_signed(rows).min(self.rows.height.saturating_sub(1));
    }

    /// Takes a `scroll_to`, which says that the update before it was the user's own doing.
    pub(crate) fn reveal(&mut self, cursor: Point) {
        self.top = self.top.saturating_add_signed(-std::mem::take(&mut self.drift));
        let moved = std::mem::replace(&mut self.cursor, cursor).0.abs_diff(cursor.0);
        let (height, width) = (self.in_sight().len(), self.text_width());
        let nearest = self.top.max((cursor.0 + 1).saturating_sub(height)).min(cursor.0);
        let middle = cursor.0.saturating_sub(height / 2).min(self.rows.height.saturating_sub(height));
        let is_far = nearest != self.top && moved.max(nearest.abs_diff(self.top)) > height;
        self.top = if is_far { middle } else { nearest };
        if self.rows.height <= height && cursor.0 < height {
            self.top = 0;
        }
        let column = self.rows.get(cursor.0).map_or(0, |row| column_of(row.text(), cursor.1, self.tab_size()));
        if column < self.left || column + 2 > self.left + width {
            self.left = if column < width { 0 } else { column - width / 2 };
        }
    }

    /// The line and the column of the cursor, from 1, if the start of its line is held.
    pub(crate) fn position(&self) -> Option<(usize, usize)> {
        let mut column = 1;
        for index in (0..=self.cursor.0).rev() {
            let row = self.rows.get(index)?;
            column +=
                cells(row.text(), 1).take_while(|cell| index < self.cursor.0 || cell.byte < self.cursor.1).count();
            if let Some(line) = row.ln {
                return Some((line, column));
            }
        }
        None
    }

    /// Tells the core which rows are in sight and where to wrap, if either is news.
    pub(crate) fn fit(&mut self, area: Rect, link: &mut Link) {
        let had_cursor = self.in_sight().contains(&self.cursor.0);
        if std::mem::replace(&mut self.area, area) != area && had_cursor {
            self.drift = 0;
            self.reveal(self.cursor);
        }
        // The last column is kept for the cursor, and for a space that hangs past the edge.
        let wrap = self.is_wrapped().then(|| self.text_width().max(2) - 1);
        if std::mem::replace(&mut self.told_wrap, wrap) != wrap {
            self.left = 0;
            link.notify(
                "modify_user_config",
                json!({"domain": {"user_override": self.view}, "changes": {"wrap_width": wrap}}),
            );
            link.edit(self.view, "reveal_cursor", json!([]));
        }
        if self.told_rows != self.in_sight() {
            self.told_rows = self.in_sight();
            link.edit(self.view, "scroll", json!([self.told_rows.start, self.told_rows.end]));
        }
    }
}
