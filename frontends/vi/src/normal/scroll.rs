//! Scrolling, under the names that insert mode calls it by.

use crate::{Result, Vi};

impl Vi<'_> {
    pub(crate) fn scroll_lines(&self, distance: isize) -> Result<()> {
        self.scroll_by_lines(distance);
        Ok(())
    }

    pub(crate) fn scroll_pages(&self, count: usize, down: bool) -> Result<()> {
        self.scroll_by_pages(count, down)
    }
}
