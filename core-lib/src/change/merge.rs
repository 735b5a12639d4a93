//! Joins two texts that have both changed since a common base.
//!
//! Lines are compared first, as Git does. Where both sides have changed the same or neighbouring lines, their words are.
//! Edits that overlap there, or that have no sure order, are a clash, and none in its lines is made.

use std::ops::Range;

use super::Change;
use super::diff::{Hunk, line_hunks, line_start, next_line_start, refine};
use crate::text::Text;
use crate::text::line_ending::LineEnding;

/// Whole lines that both sides have changed, in ways that do not fit together.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Clash {
    /// In the merged text, which has my side there.
    pub mine: Range<usize>,
    /// In their text.
    pub theirs: Range<usize>,
    pub base: String,
}

#[derive(Debug, Default)]
pub(crate) struct Merge {
    /// Takes my text to the merged one.
    pub change: Change,
    pub clashes: Vec<Clash>,
}

/// An index into the pairs below.
type Side = usize;
const MINE: Side = 0;
const THEIRS: Side = 1;

/// What one side has put in the place of a range of the base.
#[derive(Clone)]
struct Edit {
    side: Side,
    base: Range<usize>,
    new: Range<usize>,
}

/// Edits in a row that share lines, or that clash.
struct Group {
    first: usize,
    lines: Range<usize>,
    is_clash: bool,
}

struct Merger<'a> {
    base: &'a str,
    sides: [&'a str; 2],
    /// How much longer each side is than the base, up to the place that has been reached.
    growth: [isize; 2],
    /// The same for the merged text against mine.
    merged_growth: isize,
    merge: Merge,
}

impl Merge {
    /// It copies the texts, so it is for another thread. If they have changed every line end, my lines get theirs too.
    pub(crate) fn of(base: &Text, mine: &Text, theirs: &Text) -> Self {
        let [base, mine, theirs] = [base, mine, theirs].map(|text| text.slice(0..text.len()));
        let is_new = |ending: &LineEnding| {
            LineEnding::of(&base).is_some_and(|old| old != *ending) && ending.convert(&theirs) == theirs
        };
        let Some(ending) = LineEnding::of(&theirs).filter(is_new) else { return merge(&base, &mine, &theirs) };
        let converted = ending.convert(&mine);
        let Self { change, clashes } = merge(&ending.convert(&base), &converted, &theirs);
        Self { change: Change::between_strings(&mine, &converted).compose(&change), clashes }
    }
}

fn merge(base: &str, mine: &str, theirs: &str) -> Merge {
    let sides = [mine, theirs];
    let of_side = |side| line_hunks(base, sides[side]).into_iter().map(move |hunk| Edit::new(side, hunk));
    let mut edits: Vec<_> = of_side(MINE).chain(of_side(THEIRS)).collect();
    edits.sort_by_key(|edit| edit.base.start);

    let mut merger = Merger { base, sides, growth: [0; 2], merged_growth: 0, merge: Merge::default() };
    let mut rest = &edits[..];
    while let Some(first) = rest.first() {
        let mut lines = first.base.clone();
        let touches = |edit: &&Edit| {
            let touches = edit.base.start <= lines.end;
            lines.end = if touches { lines.end.max(edit.base.end) } else { lines.end };
            touches
        };
        let (touching, later) = rest.split_at(rest.iter().take_while(touches).count());
        merger.merge_lines(touching, lines);
        rest = later;
    }
    merger.merge
}

impl Edit {
    fn new(side: Side, (base, new): Hunk) -> Self {
        Self { side, base, new }
    }

    fn growth(&self) -> isize {
        self.new.len() as isize - self.base.len() as isize
    }
}

fn is_line_start(text: &str, offset: usize) -> bool {
    offset == 0 || text.as_bytes()[offset - 1] == b'\n'
}

impl<'a> Merger<'a> {
    fn text_of(&self, edit: &Edit) -> &'a str {
        &self.sides[edit.side][edit.new.clone()]
    }

    /// Where a range of the base, which starts at the place reached and holds these edits, is on each side.
    fn ranges_of(&self, base: &Range<usize>, edits: &[Edit]) -> [Range<usize>; 2] {
        [MINE, THEIRS].map(|side| {
            let within: isize = edits.iter().filter(|edit| edit.side == side).map(Edit::growth).sum();
            base.start.wrapping_add_signed(self.growth[side])..base.end.wrapping_add_signed(self.growth[side] + within)
        })
    }

    fn is_same_on_both(&self, [mine, theirs]: &[Range<usize>; 2]) -> bool {
        self.sides[MINE][mine.clone()] == self.sides[THEIRS][theirs.clone()]
    }

    fn pass_over(&mut self, edits: &[Edit]) {
        edits.iter().for_each(|edit| self.growth[edit.side] += edit.growth());
    }

    /// For runs of changed lines that touch each other, and together cover `lines`.
    fn merge_lines(&mut self, runs: &[Edit], lines: Range<usize>) {
        if runs.iter().all(|run| run.side == MINE) || self.is_same_on_both(&self.ranges_of(&lines, runs)) {
            return self.pass_over(runs);
        }
        let words = |run: &Edit| {
            let side = run.side;
            refine(self.base, self.sides[side], (run.base.clone(), run.new.clone()))
                .into_iter()
                .map(move |it| Edit::new(side, it))
        };
        let mut edits: Vec<_> = runs.iter().flat_map(words).collect();
        if runs.iter().all(|run| run.side == THEIRS) {
            return self.take_theirs(&edits);
        }
        edits.sort_by_key(|edit| (edit.base.start, edit.base.end, !self.inserts_lines(edit)));
        let groups = self.groups_of(&edits);
        for (index, group) in groups.iter().enumerate() {
            let own = &edits[group.first..groups.get(index + 1).map_or(edits.len(), |next| next.first)];
            if group.is_clash { self.note_clash(own, &group.lines) } else { self.take_theirs(own) }
        }
    }

    fn groups_of(&self, edits: &[Edit]) -> Vec<Group> {
        let mut groups = Vec::<Group>::new();
        let mut last_of_side = [None; 2];
        for (index, edit) in edits.iter().enumerate() {
            let rival = last_of_side[1 - edit.side].filter(|&earlier: &usize| self.clashes(&edits[earlier], edit));
            let mut group = Group { first: index, lines: self.lines_of(edit), is_clash: rival.is_some() };
            let is_twin =
                |first: usize| first.checked_sub(1).is_some_and(|it| self.is_shared(&edits[it], &edits[first]));
            while let Some(last) = groups.pop_if(|last| {
                group.lines.start < last.lines.end || rival.is_some_and(|it| it < group.first) || is_twin(group.first)
            }) {
                let lines = last.lines.start..last.lines.end.max(group.lines.end);
                group = Group { first: last.first, lines, is_clash: last.is_clash || group.is_clash };
            }
            groups.push(group);
            last_of_side[edit.side] = Some(index);
        }
        groups
    }

    /// Whether both sides have made the same edit.
    fn is_shared(&self, one: &Edit, other: &Edit) -> bool {
        one.side != other.side && one.base == other.base && self.text_of(one) == self.text_of(other)
    }

    /// Whether what follows it starts a line, both before and after it is made.
    fn ends_between_lines(&self, edit: &Edit) -> bool {
        is_line_start(self.base, edit.base.end) && is_line_start(self.sides[edit.side], edit.new.end)
    }

    fn inserts_lines(&self, edit: &Edit) -> bool {
        edit.base.is_empty() && self.ends_between_lines(edit)
    }

    fn adds_lines(&self, edit: &Edit) -> bool {
        self.text_of(edit).matches('\n').count() > self.base[edit.base.clone()].matches('\n').count()
    }

    fn is_indentation(&self, edit: &Edit) -> bool {
        let is_blank = |text: &str| text.bytes().all(|byte| matches!(byte, b' ' | b'\t'));
        is_line_start(self.base, edit.base.start)
            && is_blank(&self.base[edit.base.clone()])
            && is_blank(self.text_of(edit))
    }

    /// The whole lines of the base that it changes.
    fn lines_of(&self, edit: &Edit) -> Range<usize> {
        let end = if self.ends_between_lines(edit) { edit.base.end } else { next_line_start(self.base, edit.base.end) };
        line_start(self.base, edit.base.start)..end
    }

    /// For edits of different sides, in their order.
    fn clashes(&self, earlier: &Edit, later: &Edit) -> bool {
        let Some(between) = self.base.get(earlier.base.end..later.base.start) else {
            return !self.is_shared(earlier, later);
        };
        if self.is_shared(earlier, later) {
            false
        } else if matches!(between, "" | "\n" | "\r\n") && self.adds_lines(earlier) && self.adds_lines(later) {
            // Both have added lines in one place, so neither has a right to come first.
            true
        } else if !between.is_empty() || self.ends_between_lines(earlier) {
            false
        } else {
            let are_at_one_point = earlier.base.is_empty() && later.base.is_empty();
            !self.is_indentation(earlier) || are_at_one_point || self.text_of(later).starts_with([' ', '\t'])
        }
    }

    /// For edits that do not clash.
    fn take_theirs(&mut self, edits: &[Edit]) {
        for (index, edit) in edits.iter().enumerate() {
            let neighbours = &edits[index.saturating_sub(1)..edits.len().min(index + 2)];
            if edit.side == THEIRS && !neighbours.iter().any(|other| self.is_shared(edit, other)) {
                let start = edit.base.start.wrapping_add_signed(self.growth[MINE]);
                self.merge.change.push_difference(start, &self.base[edit.base.clone()], self.text_of(edit));
                self.merged_growth += edit.growth();
            }
            self.growth[edit.side] += edit.growth();
        }
    }

    fn note_clash(&mut self, edits: &[Edit], lines: &Range<usize>) {
        let ranges = self.ranges_of(lines, edits);
        if !self.is_same_on_both(&ranges) {
            let [mine, theirs] = ranges;
            let merged = |offset: usize| offset.wrapping_add_signed(self.merged_growth);
            let base = self.base[lines.clone()].into();
            self.merge.clashes.push(Clash { mine: merged(mine.start)..merged(mine.end), theirs, base });
        }
        self.pass_over(edits);
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{applied, seeded};

    /// The merged text, with each clash as `<mine|theirs>`.
    fn merged(base: &str, mine: &str, theirs: &str) -> String {
        let Merge { change, clashes } = Merge::of(&base.into(), &mine.into(), &theirs.into());
        let mut text = applied(&mine.into(), &change).to_string();
        for clash in clashes.into_iter().rev() {
            text.insert_str(clash.mine.end, &format!("|{}>", &theirs[clash.theirs]));
            text.insert(clash.mine.start, '<');
        }
        text
    }

    #[test]
    fn edits_on_neighbouring_lines_and_apart_in_one_line_merge() {
        for (base, one, other, both) in [
            ("a\nb\n", "A\nb\n", "a\nB\n", "A\nB\n"),
            ("a\nb\nc\n", "b\nc\n", "a\nc\n", "c\n"),
            ("a\nb\n", "a\nnew\nb\n", "A\nB\n", "A\nnew\nB\n"),
            ("x = cost * 2;", "y = cost * 2;", "x = cost * 3;", "y = cost * 3;"),
            ("a\nb\n", "A\nb\nsame\n", "a\nb\nsame\n", "A\nb\nsame\n"),
            ("one two six\n", "1 two six\n", "1 two 6\n", "1 two 6\n"),
            ("if a\n  b\n  c\n", "if a\n  bee\n  c d\n", "if a\n\tb\n\tc\n", "if a\n\tbee\n\tc d\n"),
            ("a", "a\nb", "x\na", "x\na\nb"),
        ] {
            assert_eq!([merged(base, one, other), merged(base, other, one)], [both; 2]);
        }
    }

    #[test]
    fn a_clash_keeps_my_lines_and_the_rest_merges() {
        for (base, mine, theirs, expected) in [
            ("a\nb\nc\n", "a\nmine\nc\n", "A\ntheirs\nc\nd\n", "A\n<mine\n|theirs\n>c\nd\n"),
            ("cost\n", "costs\n", "Cost\n", "<costs\n|Cost\n>"),
            ("a\nz\n", "a\nmine\nz\n", "a\ntheirs\nz\n", "a\n<mine\n|theirs\n>z\n"),
            ("a\nb c\nd\n", "a\nb x c\nd\n", "a\nd\n", "a\n<b x c\n|>d\n"),
            ("a\nz\n", "b\nnew\nz\n", "a\nnew\nz\n", "<b\nnew\n|a\nnew\n>z\n"),
            ("", "mine", "theirs", "<mine|theirs>"),
        ] {
            assert_eq!(merged(base, mine, theirs), expected);
        }
    }

    #[test]
    fn my_new_lines_get_their_new_line_end() {
        assert_eq!(merged("a\nb\n", "a!\nnew\nb\n", "a\r\nB\r\n"), "a!\r\nnew\r\nB\r\n");
    }

    proptest! {
        #![proptest_config(seeded(3000))]

        #[test]
        fn one_side_alone_wins_and_the_sides_are_treated_alike(texts in prop::array::uniform3("[ab é\n]{0,14}")) {
            let [base, mine, theirs] = &texts;
            prop_assert_eq!(&merged(base, base, theirs), theirs);
            prop_assert_eq!(&merged(base, mine, base), mine);
            prop_assert_eq!(&merged(base, mine, mine), mine);
            let forth = merged(base, mine, theirs);
            if !forth.contains('<') {
                prop_assert_eq!(merged(base, theirs, mine), forth);
            }
        }
    }
}
