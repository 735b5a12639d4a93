//! Joining lines.

use std::ops::Range;

use super::Region;
use super::indent::indent_of;
use crate::{Error, Pos, Result, Vi};

impl Vi<'_> {
    pub(super) fn join_region(&self, region: &Region, with_spaces: bool) -> Result<()> {
        let end = region.lines().end.max(region.start.line + 2);
        if end > self.lines().count() { Err(Error::Beep) } else { self.join_lines(region.start.line..end, with_spaces) }
    }

    /// `:join`. It leaves the cursor where the last two lines meet.
    pub(crate) fn join_lines(&self, range: Range<usize>, with_spaces: bool) -> Result<()> {
        let layout = self.layout(self.formats_with('j'))?;
        let comments = layout.comments();
        let (lines, mut draft) = self.draft(range.start);
        let mut rows = lines.rows(range.clone());
        let Some(mut above) = rows.next() else { return Ok(()) };
        let (first_len, mut kept_from) = (above.text.len(), 0);
        let (mut len, mut seam) = (first_len, 0);
        for row in rows {
            draft.yield_point()?;
            let leader =
                comments.leader(&row.text).filter(|it| !comments.is_end(*it) && comments.is_open_after(&above.text));
            let skipped = match (leader, with_spaces) {
                (Some(leader), true) => leader.len,
                (Some(leader), false) => leader.end,
                (None, true) => indent_of(&row.text).len(),
                (None, false) => 0,
            };
            let rest = &row.text[skipped..];
            let gap = if with_spaces && len > 0 { layout.joint(&above.text[kept_from..], rest) } else { "" };
            draft.push(above.start + above.text.len()..row.start + skipped, gap);
            (seam, len) = (len, len + gap.len() + rest.len());
            (above, kept_from) = (row, skipped);
        }
        drop(above);
        let line = draft.commit(lines.clone())?.line(range.start);
        self.mark_span(Pos::new(line, first_len), Pos::new(line, len));
        self.set_cursor(self.resting(&self.lines(), Pos::new(line, seam)));
        Ok(())
    }
}
