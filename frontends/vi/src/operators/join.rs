//! Joining lines.

use std::ops::Range;

use super::Region;
use super::comments::{Lead, ends_in_comment};
use crate::{Error, Opt, Pos, Result, Vi};

impl Vi<'_> {
    pub(super) fn join_region(&self, region: &Region, with_spaces: bool) -> Result<()> {
        let end = region.lines().end.max(region.start.line + 2);
        if end > self.lines().count() { Err(Error::Beep) } else { self.join_lines(region.start.line..end, with_spaces) }
    }

    /// `:join`. It leaves the cursor where the last two lines meet.
    pub(crate) fn join_lines(&self, range: Range<usize>, with_spaces: bool) -> Result<()> {
        let ((lines, mut draft), doubles) = (self.draft(range.start), self.flag(Opt::JoinSpaces));
        let mut rows = lines.rows(range.clone());
        let Some(mut above) = rows.next() else { return Ok(()) };
        let (first_len, mut kept_from) = (above.text.len(), 0);
        let (mut len, mut seam) = (first_len, 0);
        for row in rows {
            draft.yield_point()?;
            let (kept, lead) = (&above.text[kept_from..], Lead::of(&row.text));
            let skipped = match with_spaces {
                true if lead.leader.is_empty() || ends_in_comment(kept) => lead.len,
                true => super::indent::indent_of(&row.text).len(),
                false if !lead.leader.is_empty() && ends_in_comment(kept) => row.text[..lead.len].trim_end().len(),
                false => 0,
            };
            let rest = &row.text[skipped..];
            let mut gap = 0;
            if with_spaces && len > 0 && !rest.is_empty() && !rest.starts_with(')') && !kept.ends_with('\t') {
                let ends_sentence = kept.strip_suffix(' ').unwrap_or(kept).ends_with(['.', '?', '!']);
                gap = usize::from(!kept.ends_with(' ')) + usize::from(doubles && ends_sentence);
            }
            draft.push(above.start + above.text.len()..row.start + skipped, &"  "[..gap]);
            (seam, len) = (len, len + gap + rest.len());
            (above, kept_from) = (row, skipped);
        }
        drop(above);
        let line = draft.commit(lines.clone())?.line(range.start);
        self.mark_span(Pos::new(line, first_len), Pos::new(line, len));
        self.set_cursor(self.resting(&self.lines(), Pos::new(line, seam)));
        Ok(())
    }
}
