//! The annotations that say what is wrong with the text.

use super::{Annotation, Document};

impl Annotation {
    /// 0 for an error, 1 for a warning and 2 for the rest.
    pub(crate) fn severity(&self) -> usize {
        ["error", "warning"].iter().position(|&name| self.payload["severity"] == name).unwrap_or(2)
    }
}

impl Document {
    /// Those that touch a row, the gravest last.
    pub(crate) fn diagnostics_in(&self, row: usize) -> Vec<&Annotation> {
        // One that ends with a line end has nothing in the next row.
        let touches = |it: &&Annotation| it.range.start.0 == row || it.range.start.0 < row && (row, 0) < it.range.end;
        let mut found: Vec<_> = self.annotations.iter().filter(|it| it.kind == "diagnostic").filter(touches).collect();
        found.sort_by_key(|it| std::cmp::Reverse(it.severity()));
        found
    }

    /// The gravest under the cursor, or else in its row.
    pub(crate) fn diagnostic_at_cursor(&self) -> Option<&Annotation> {
        let is_under = |it: &&Annotation| (it.range.start..=it.range.end).contains(&self.cursor);
        self.diagnostics_in(self.cursor.0).into_iter().max_by_key(is_under)
    }
}
