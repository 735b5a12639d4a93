#![allow(unused)]
//! Which part of the text is in sight.
use crate::*;
impl Window {
    /// Scrolls as Neovim would to bring the cursor into sight. It does not wait for a file that is loading.
    pub fn reveal_cursor(&self, editor: &Editor) {}
    /// The last line that is wholly in sight, or the top one.
    pub fn bottom(&self) -> usize {
        unimplemented!()
    }
    /// The cursor's row and column within `area`, the gutter counted. It is on a tab's last cell unless `is_inserting`.
    pub fn cursor_cell(&self, is_inserting: bool) -> (usize, usize) {
        unimplemented!()
    }
}
