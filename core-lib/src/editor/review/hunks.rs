//! Gathers the pieces that an author changed into runs of whole lines.

use std::ops::Range;

use crate::history::Difference;
use crate::ids::StepId;
use crate::text::Text;

/// Neighbouring lines that one author has changed.
pub(super) struct ChangedLines {
    /// The lines as they are now. Empty, at the start of the next line, if they are gone.
    pub range: Range<usize>,
    /// What they would be without the author's change.
    pub old: String,
    /// Holds every piece of the change. It is wider than `range` where one lies at the end of a line that stayed the same.
    pub reach: Range<usize>,
    pub step: StepId,
}

fn is_line_start(text: &Text, offset: usize) -> bool {
    offset == 0 || text.byte(offset - 1) == Some(b'\n')
}

pub(super) fn next_line_start(text: &Text, offset: usize) -> usize {
    text.line_start(text.line_of(offset).next())
}

/// Lines that came out as they were are left out.
pub(super) fn gather(text: &Text, differences: Vec<Difference>) -> Vec<ChangedLines> {
    let mut all = Vec::new();
    let mut differences = differences.into_iter().peekable();
    while let Some(first) = differences.peek() {
        let start = text.start_of_line_at(first.range.start);
        let mut lines = ChangedLines { range: start..start, old: String::new(), reach: start..start, step: first.step };
        // How much of the text `old` accounts for.
        let mut copied = start;
        let is_near =
            |next: &Difference, end| next.range.start <= end || text.start_of_line_at(next.range.start) <= end;
        while let Some(piece) = differences.next_if(|next| is_near(next, lines.range.end)) {
            lines.old.extend(text.chunks(copied..piece.range.start));
            lines.old.push_str(&piece.removed);
            lines.step = lines.step.max(piece.step);
            copied = piece.range.end;
            let ends_line = is_line_start(text, copied) && (lines.old.is_empty() || lines.old.ends_with('\n'));
            lines.range.end = if ends_line { copied } else { next_line_start(text, copied) };
        }
        lines.old.extend(text.chunks(copied..lines.range.end));
        lines.reach = lines.range.clone();
        all.extend(lines.without_equal_ends(text));
    }
    all
}

impl ChangedLines {
    /// `None` if nothing is left.
    fn without_equal_ends(mut self, text: &Text) -> Option<Self> {
        let new = text.slice(self.range.clone());
        let equal_len = |(old, new): (&str, &str)| (old == new).then_some(old.len());
        let pairs = self.old.split_inclusive('\n').zip(new.split_inclusive('\n'));
        let head: usize = pairs.map_while(equal_len).sum();
        let pairs = self.old[head..].split_inclusive('\n').rev().zip(new[head..].split_inclusive('\n').rev());
        let tail: usize = pairs.map_while(equal_len).sum();
        self.range = self.range.start + head..self.range.end - tail;
        self.old.truncate(self.old.len() - tail);
        self.old.drain(..head);
        (!self.range.is_empty() || !self.old.is_empty()).then_some(self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// In `marked`, `[…]` was added and `{…}` removed. Returns each hunk as `old>new`.
    fn hunks(marked: &str) -> Vec<String> {
        let (mut text, mut differences) = (String::new(), Vec::new());
        for part in marked.split_inclusive(['[', ']', '{', '}']) {
            let (body, start) = (part.trim_end_matches(['[', ']', '{', '}']), text.len());
            let removed = if part.ends_with('}') { body } else { "" };
            text += &body[removed.len()..];
            if part.ends_with([']', '}']) {
                differences.push(Difference { range: start..text.len(), removed: removed.into(), step: StepId(1) });
            }
        }
        gather(&text.as_str().into(), differences)
            .into_iter()
            .map(|it| format!("{}>{}", it.old, &text[it.range]))
            .collect()
    }

    #[test]
    fn a_hunk_is_the_whole_lines_that_differ() {
        assert_eq!(hunks("a {b}[c] d\n[e]f\nsame\n{gone\n}last"), ["a b d\nf\n>a c d\nef\n", "gone\n>"]);
        assert_eq!(hunks("one[\nnew]\ntwo\n"), [">new\n"]);
        assert_eq!(hunks("one{\n}two\n"), ["one\ntwo\n>onetwo\n"]);
        assert_eq!(hunks("end[\n]"), ["end>end\n"]);
        assert_eq!(hunks("{same}[same]\n"), [""; 0]);
    }
}
