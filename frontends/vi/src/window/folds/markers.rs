//! Writes fold markers into the text, and takes them out.

use std::ops::Range;

use super::levels::markers_of;
use crate::options::Level;
use crate::{Opt, Pos, Result, Vi};

impl Vi<'_> {
    /// What 'commentstring' has before and after its `%s`.
    pub(super) fn comment_halves(&self) -> (String, String) {
        let option = self.option_value(Opt::CommentString, Level::Both).string().unwrap_or_default();
        let (open, close) = option.split_once("%s").unwrap_or_default();
        (open.into(), close.into())
    }

    pub(super) fn add_fold_markers(&self, lines: Range<usize>) -> Result<()> {
        let (start, end) = markers_of(&self.window());
        let (open, close) = self.comment_halves();
        let cursor = self.cursor();
        for (line, marker) in [(lines.start, start), (lines.end - 1, end)] {
            let text = self.lines();
            let is_in_comment = ends_in_comment(&text.line(line), open.trim(), close.trim());
            let added = if is_in_comment { marker.to_string() } else { format!("{open}{marker}{close}") };
            let end = text.end_of(line);
            drop(text);
            self.replace(end..end, &added)?;
        }
        self.set_cursor(cursor);
        Ok(())
    }

    /// A comment that holds nothing else goes with its marker.
    pub(super) fn remove_fold_markers(&self, lines: Range<usize>) -> Result<()> {
        let (start, end) = markers_of(&self.window());
        let (open, close) = self.comment_halves();
        for (line, marker) in [(lines.start, start), (lines.end - 1, end)] {
            let text = self.lines().line(line).into_owned();
            let Some(mut found) = find_marker(&text, &marker) else { continue };
            if text[..found.start].ends_with(&open) && text[found.end..].starts_with(&close) {
                found = found.start - open.len()..found.end + close.len();
            }
            self.replace(Pos::new(line, found.start)..Pos::new(line, found.end), "")?;
        }
        Ok(())
    }
}

/// The first in a text, with its level.
pub(super) fn find_marker(text: &str, marker: &str) -> Option<Range<usize>> {
    let start = text.find(marker)?;
    let end = start + marker.len();
    Some(start..end + text[end..].bytes().take_while(u8::is_ascii_digit).count())
}

fn ends_in_comment(text: &str, open: &str, close: &str) -> bool {
    let inside = text.rfind(open).filter(|_| !open.is_empty()).map(|at| &text[at + open.len()..]);
    inside.is_some_and(|inside| close.is_empty() || !inside.contains(close))
}
