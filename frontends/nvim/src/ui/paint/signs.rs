//! The sign column: the signs of plugins and extmarks, and the marks of unreviewed changes.

use ropewalk_core::direct::{ChangeKind, Decoration, Decorations, Label};
use ropewalk_vi::window::SIGN_WIDTH;
use ropewalk_vi::{Lines, Window};

use super::gutter::marks_cursor;
use super::rows::Rows;
use super::{Painter, width_of};

/// Each kind with its mark and its highlight group. Where several share a line, the first of these is shown.
const CHANGE_MARKS: [(ChangeKind, &str, &str); 4] = [
    (ChangeKind::Clash, "!", "ReviewClash"),
    (ChangeKind::Changed, "~", "ReviewChanged"),
    (ChangeKind::Added, "+", "ReviewAdded"),
    (ChangeKind::Removed, "-", "ReviewRemoved"),
];

impl Painter<'_> {
    /// The topmost sign of a line comes first. The mark of a change goes after the signs, if they leave a cell.
    pub(super) fn signs(&mut self, window: &Window, lines: &Lines, rows: &Rows, decorations: &Decorations) {
        let line_at = |offset| lines.pos(offset).line;
        let marked_line = marks_cursor(window, "number").then(|| window.cursor_in(lines).line);
        let of_marks = decorations.extmarks.iter().filter_map(|mark| {
            let sign = mark.decoration.sign.clone()?;
            let marked = line_at(mark.start.0)..=line_at(mark.range().end.max(mark.start.0));
            Some((marked, sign, mark.decoration.cursor_line_group.clone()))
        });
        let of_plugins =
            decorations.plugin_signs().map(|(offset, label)| (line_at(offset)..=line_at(offset), label, None));
        let signs: Vec<_> = of_plugins.chain(of_marks).collect();
        let changes = decorations.changes.iter();
        let changes: Vec<_> = changes.map(|it| (line_at(it.range.start)..=line_at(it.range.end), it.kind)).collect();
        if signs.is_empty() && changes.is_empty() {
            return;
        }
        let start = window.area.get().column + usize::from(window.marker.get().is_some()) + window.fold_width();
        let (left, right) = match window.has_signs_in_numbers() {
            true => {
                (rows.columns.start.saturating_sub(SIGN_WIDTH + 1).max(start), rows.columns.start.saturating_sub(1))
            }
            false => (start, rows.columns.start.min(start + window.sign_width())),
        };
        let plain = self.look("SignColumn");
        for of_line in rows.rows.chunk_by(|row, next| row.line == next.line).filter(|rows| !rows[0].is_fold) {
            let (line, row) = (of_line[0].line, of_line[0].row);
            let mut free = left;
            let here = signs.iter().rev().filter(|(signed, ..)| signed.contains(&line));
            for ((_, Label { text, groups }, on_cursor_line), column) in here.zip((left..right).step_by(SIGN_WIDTH)) {
                let is_marked = marked_line == Some(line) && on_cursor_line.is_some();
                let groups = if is_marked { on_cursor_line.as_slice() } else { groups.as_slice() };
                let pen = self.palette.number(self.look_of_all(groups).over(plain));
                let end = (column + SIGN_WIDTH).min(right);
                self.fill(row, if column == left { start } else { column }..end, ' ', pen);
                self.write(row, column..end, text, pen);
                free = column + width_of(text.trim_end());
            }
            let is_here = |kind| changes.iter().any(|(marked, other)| *other == kind && marked.contains(&line));
            if let Some((_, mark, group)) = CHANGE_MARKS.iter().find(|(kind, ..)| free < right && is_here(*kind)) {
                let pen = self.palette.number(self.look(group).over(plain));
                // Among the numbers it takes the blank after them.
                let column = if window.has_signs_in_numbers() { right } else { free };
                self.write(row, column..column + 1, mark, pen);
            }
        }
    }

    /// The looks that extmarks give whole lines and their numbers.
    pub(super) fn marked_lines(&mut self, window: &Window, lines: &Lines, rows: &Rows, decorations: &Decorations) {
        for mark in &decorations.extmarks {
            let Decoration { line_group, number_group, .. } = &*mark.decoration;
            if line_group.is_none() && number_group.is_none() {
                continue;
            }
            let marked = lines.pos(mark.start.0).line..=lines.pos(mark.range().end.max(mark.start.0)).line;
            let numbers = rows.columns.start.saturating_sub(window.number_width())..rows.columns.start;
            for row in rows.rows.iter().filter(|row| marked.contains(&row.line) && !row.is_fold) {
                for (group, columns) in [(line_group, &rows.columns), (number_group, &numbers)] {
                    let look = self.look_of_all(group.as_slice());
                    self.palette.overlay(self.grid.part(row.row, columns.clone()), look);
                }
            }
        }
    }
}
