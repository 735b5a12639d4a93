//! Finds each hunk in a text by its lines, and makes the changes.

use std::collections::BTreeMap;

use super::{Hunk, Side};

/// A hunk that is not in the text.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Misfit {
    /// Its place among the file's hunks.
    pub index: usize,
    /// The line where it was expected.
    pub line: usize,
    /// Whether the text has the hunk's new lines instead.
    pub seems_applied: bool,
}

/// Whether the CR of a line end has to match.
#[derive(Clone, Copy, PartialEq, Eq)]
enum LineEnds {
    Exact,
    Either,
}

struct Search<'a> {
    lines: Vec<&'a str>,
    /// By its first line, each hunk that has been found, with its end.
    found: BTreeMap<(usize, usize), (usize, LineEnds)>,
}

/// A hunk that fits in several places goes to the nearest to its stated line, moved as far as the hunk before it was.
pub(super) fn apply(text: &str, hunks: &[Hunk<String>]) -> Result<String, Misfit> {
    let mut search = Search { lines: text.split_inclusive('\n').collect(), found: BTreeMap::new() };
    let mut previous = (0, 0);
    for (index, hunk) in hunks.iter().enumerate() {
        let line = hunk.line.saturating_add(previous.1).saturating_sub(previous.0).min(search.lines.len());
        let found =
            [LineEnds::Exact, LineEnds::Either].into_iter().find_map(|it| Some((search.find(hunk, line, it)?, it)));
        let Some((start, ends)) = found.filter(|&(start, _)| !search.is_applied_at(hunk, start)) else {
            let new: Vec<_> = hunk.new_lines().map(String::as_str).collect();
            let seems_applied = !new.is_empty() && search.lines.windows(new.len()).any(|lines| lines == new);
            return Err(Misfit { index, line, seems_applied });
        };
        search.found.insert((start, index), (start + hunk.old_lines().count(), ends));
        previous = (hunk.line, start);
    }
    Ok(search.patched(hunks))
}

impl Search<'_> {
    fn find(&self, hunk: &Hunk<String>, line: usize, ends: LineEnds) -> Option<usize> {
        let len = hunk.old_lines().count();
        let last = self.lines.len().checked_sub(len)?;
        let ends_file = hunk.new_lines().last().is_some_and(|line| !line.ends_with('\n'));
        let fits = |&start: &usize| {
            start <= last
                && self.has(start, hunk.old_lines(), ends)
                && (!ends_file || start == last)
                && (start == 0 || self.lines[start - 1].ends_with('\n'))
                && self.found.range(..(start + len.max(1), 0)).next_back().is_none_or(|(_, (end, _))| *end <= start)
        };
        // Without old lines there is nothing to look for.
        if len == 0 {
            return Some(line).filter(|_| hunk.line <= self.lines.len()).filter(fits);
        }
        // `diff` leaves out the context on one side only at that end of the file.
        let edge = match context_of(hunk) {
            (true, false) => Some(last),
            (false, true) if hunk.line == 0 => Some(0),
            _ => None,
        };
        let nearby = (1..=self.lines.len()).flat_map(|distance| [line.checked_sub(distance), Some(line + distance)]);
        [Some(line), edge].into_iter().chain(nearby).flatten().find(fits)
    }

    fn has<'a>(&self, start: usize, wanted: impl Iterator<Item = &'a String>, ends: LineEnds) -> bool {
        let is_same =
            |line: &str, wanted: &str| line == wanted || ends == LineEnds::Either && parts(line) == parts(wanted);
        wanted
            .enumerate()
            .all(|(index, wanted)| self.lines.get(start + index).is_some_and(|line| is_same(line, wanted)))
    }

    /// Lines that are added at an end of the file leave the context whole, so that the hunk would fit a second time.
    fn is_applied_at(&self, hunk: &Hunk<String>, start: usize) -> bool {
        let added = hunk.new_lines().count().saturating_sub(hunk.old_lines().count());
        let new_start = match context_of(hunk) {
            (true, false) => Some(start),
            (false, true) => start.checked_sub(added),
            _ => None,
        };
        added > 0 && new_start.is_some_and(|start| self.has(start, hunk.new_lines(), LineEnds::Either))
    }

    fn patched(&self, hunks: &[Hunk<String>]) -> String {
        let mut text = String::new();
        let mut next = 0;
        for (&(start, index), &(_, ends)) in &self.found {
            text.extend(self.lines.iter().take(start).skip(next).copied());
            next = next.max(start);
            let line_end = if self.lines.get(start).is_some_and(|line| line.ends_with("\r\n")) { "\r\n" } else { "\n" };
            for (side, line) in &hunks[index].lines {
                match (side, parts(line)) {
                    (Side::Both, _) => text.extend(self.lines.get(next).copied()),
                    (Side::Old, _) => {}
                    (Side::New, (content, true)) if ends == LineEnds::Either => text.extend([content, line_end]),
                    (Side::New, _) => text.push_str(line),
                }
                next += usize::from(*side != Side::New);
            }
        }
        text.extend(self.lines.iter().skip(next).copied());
        text
    }
}

/// Whether a hunk starts with context, and whether it ends with some.
fn context_of(hunk: &Hunk<String>) -> (bool, bool) {
    let is_context = |line: Option<&(Side, String)>| matches!(line, Some((Side::Both, _)));
    (is_context(hunk.lines.first()), is_context(hunk.lines.last()))
}

/// A line without its end, and whether it had one.
fn parts(line: &str) -> (&str, bool) {
    line.strip_suffix('\n').map_or((line, false), |line| (line.strip_suffix('\r').unwrap_or(line), true))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::super::{decode, parse};
    use super::*;
    use crate::document::Format;

    fn patched(text: &str, hunks: &str) -> Result<String, Misfit> {
        let files = parse::files(format!("--- x\n+++ x\n{hunks}").as_bytes()).unwrap();
        let format = Format { encoding: "UTF-8".into(), bom: false, line_ending: "\n".into() };
        apply(text, &decode::readings(&files[0].hunks, text, &format)[0].hunks)
    }

    #[test]
    fn the_nearest_place_is_taken() {
        let text = "a\n-\n-\n-\n-\na\n-\n-\n-\na\n";
        assert_eq!(patched(text, "@@ -7 +7 @@\n-a\n+b\n").unwrap(), "a\n-\n-\n-\n-\nb\n-\n-\n-\na\n");
        assert_eq!(patched(text, "@@ -900 +900 @@\n-a\n+b\n").unwrap(), "a\n-\n-\n-\n-\na\n-\n-\n-\nb\n");
    }

    #[test]
    fn a_hunk_moves_as_far_as_the_one_before() {
        let hunks = "@@ -1 +1 @@\n-x\n+y\n@@ -3 +3 @@\n-a\n+b\n";
        assert_eq!(patched("-\n-\na\nx\n-\na\n", hunks).unwrap(), "-\n-\na\ny\n-\nb\n");
    }

    #[test]
    fn two_hunks_never_share_a_line() {
        let hunks = "@@ -1 +1 @@\n-a\n+b\n@@ -3 +3 @@\n-a\n+c\n";
        assert_eq!(patched("a\n", hunks).unwrap_err().index, 1);
    }

    #[test]
    fn new_lines_take_the_line_ends_of_the_file_if_the_patch_has_others() {
        assert_eq!(patched("a\r\nb\r\n", "@@ -1,2 +1,2 @@\n a\n-b\n+c\n").unwrap(), "a\r\nc\r\n");
        assert_eq!(patched("a\r\nb\r\n", "@@ -1,2 +1,2 @@\n a\r\n-b\r\n+b\n").unwrap(), "a\r\nb\n");
    }

    #[test]
    fn an_addition_at_an_end_is_not_made_twice() {
        assert_eq!(patched("a\ntyped\n", "@@ -1 +1,2 @@\n a\n+b\n").unwrap(), "a\nb\ntyped\n");
        assert!(patched("a\nb\n", "@@ -1 +1,2 @@\n a\n+b\n").unwrap_err().seems_applied);
        assert!(patched("b\na\n", "@@ -1 +1,2 @@\n+b\n a\n").unwrap_err().seems_applied);
    }

    #[test]
    fn lines_are_never_joined() {
        assert!(patched("a\nz\n", "@@ -1 +1 @@\n-a\n+b\n\\ No newline at end of file\n").is_err());
        assert!(patched("a", "@@ -1,0 +2 @@\n+b\n").is_err());
    }

    proptest! {
        #![proptest_config(crate::seeded())]

        #[test]
        fn a_diff_leads_to_its_new_text(old in "([ab]\r?\n){0,20}a?", new in "([ab]\r?\n){0,20}b?", context in 0..4usize) {
            prop_assume!(old != new);
            let diff = diffy::DiffOptions::new().set_context_len(context).create_patch(&old, &new).to_string();
            prop_assert_eq!(patched(&old, diff.splitn(3, '\n').nth(2).unwrap()), Ok(new));
        }
    }
}
