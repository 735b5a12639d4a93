//! The sign column: the signs of plugins and extmarks, and the marks of unreviewed changes.

use ropewalk_core::direct::{ChangeKind, Decorations, Label};
use ropewalk_vi::{Lines, Window};

use super::text::Rows;
use super::{Painter, width_of};

/// Each kind with its mark and its highlight group. Where several share a line, the first of these is shown.
const CHANGE_MARKS: [(ChangeKind, &str, &str); 4] = [
    (ChangeKind::Clash, "!", "ReviewClash"),
    (ChangeKind::Changed, "~", "ReviewChanged"),
    (ChangeKind::Added, "+", "ReviewAdded"),
    (ChangeKind::Removed, "-", "ReviewRemoved"),
];

impl Painter<'_> {
    /// The mark of a change goes after the line's sign, if that leaves a cell.
    pub(super) fn signs(&mut self, window: &Window, lines: &Lines, rows: &Rows, decorations: &Decorations) {
        let line_at = |offset| lines.pos(offset).line;
        let signs: Vec<_> = decorations.signs().map(|(offset, label)| (line_at(offset), label)).collect();
        let changes = decorations.changes.iter();
        let changes: Vec<_> = changes.map(|it| (line_at(it.range.start)..=line_at(it.range.end), it.kind)).collect();
        if signs.is_empty() && changes.is_empty() {
            return;
        }
        let left = window.area.get().column;
        let right = rows.columns.start.min(left + window.sign_width());
        for of_line in rows.rows.chunk_by(|row, next| row.line == next.line) {
            let (line, row) = (of_line[0].line, of_line[0].row);
            let mut free = left;
            if let Some((_, Label { text, group })) = signs.iter().rfind(|(signed, _)| *signed == line) {
                let pen = self.palette.number(self.look_of_any(group.as_deref()));
                self.fill(row, left..right, ' ', pen);
                self.write(row, left..right, text, pen);
                free += width_of(text.trim_end());
            }
            let is_here = |kind| changes.iter().any(|(marked, other)| *other == kind && marked.contains(&line));
            if let Some((_, mark, group)) = CHANGE_MARKS.iter().find(|(kind, ..)| free < right && is_here(*kind)) {
                let pen = self.pen(group);
                self.write(row, free..right, mark, pen);
            }
        }
    }
}
