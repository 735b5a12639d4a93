//! Selecting with a pointer.

use std::ops::Range;

use crate::selection::{Selection, Selections};
use crate::text::Text;
use crate::text::words::word_around;

/// What a gesture selects at a time.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Granularity {
    /// A place between two graphemes.
    Point,
    /// A word.
    Word,
    /// A line, with its line end.
    Line,
}

/// What the pointer does at a place.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Gesture {
    /// Selects there, and nowhere else.
    Select(Granularity),
    /// Selects there too. A point within one of several selections removes that one instead.
    Add(Granularity),
    /// Stretches the newest selection to there.
    Extend(Granularity),
    /// Stretches what the last gesture selected to there, with that gesture's granularity.
    Drag,
}

/// What a drag stretches. Any change to the text or the selections ends it.
#[derive(Debug, Clone)]
pub(crate) struct Drag {
    origin: Range<usize>,
    granularity: Granularity,
    /// Kept apart, so that one that the drag passes over comes back when it retreats.
    others: Vec<Selection>,
}

impl Granularity {
    fn around(self, text: &Text, offset: usize) -> Range<usize> {
        match self {
            Self::Point => offset..offset,
            Self::Word => word_around(text, offset),
            Self::Line => text.start_of_line_at(offset)..text.line_start(text.line_of(offset).next()),
        }
    }
}

/// Changes `selections`, and returns what a drag from here would stretch.
pub(crate) fn apply(
    text: &Text,
    selections: &mut Selections,
    drag: Option<Drag>,
    offset: usize,
    gesture: Gesture,
) -> Option<Drag> {
    let from_here =
        |granularity: Granularity, others| Drag { origin: granularity.around(text, offset), granularity, others };
    let from_anchor = |granularity| {
        let anchor = selections.primary().anchor;
        Drag { origin: anchor..anchor, granularity, others: selections.others().collect() }
    };
    let drag = match gesture {
        Gesture::Add(Granularity::Point) if selections.len() > 1 && !selections.touching(offset..offset).is_empty() => {
            let hit = selections.touching(offset..offset)[0];
            *selections = Selections::new(selections.iter().filter(|&other| other != hit))?;
            return None;
        }
        Gesture::Select(granularity) => from_here(granularity, Vec::new()),
        Gesture::Add(granularity) => from_here(granularity, selections.iter().collect()),
        Gesture::Extend(granularity) => from_anchor(granularity),
        Gesture::Drag => drag.unwrap_or_else(|| from_anchor(Granularity::Point)),
    };
    let reached = drag.granularity.around(text, offset);
    let stretched = match reached.start < drag.origin.start {
        true => Selection::new(drag.origin.end, reached.start),
        false => Selection::new(drag.origin.start, reached.end.max(drag.origin.end)),
    };
    match drag.others.is_empty() {
        true => selections.set(stretched),
        false => *selections = Selections::new(drag.others.iter().copied().chain([stretched]))?,
    }
    Some(drag)
}

#[cfg(test)]
mod tests {
    use super::Gesture::*;
    use super::Granularity::*;
    use super::*;
    use crate::testing::{mark, unmark};

    #[track_caller]
    fn check(before: &str, gestures: &[(usize, Gesture)], after: &str) {
        let (text, mut selections) = unmark(before);
        gestures.iter().fold(None, |drag, &(offset, gesture)| apply(&text, &mut selections, drag, offset, gesture));
        assert_eq!(mark(&text, &selections), after);
    }

    #[test]
    fn a_drag_keeps_its_granularity_and_its_origin() {
        check("|one two three", &[(5, Select(Word)), (9, Drag)], "one ^two three|");
        check("|one two three", &[(5, Select(Word)), (9, Drag), (1, Drag)], "|one two^ three");
        check("|a\nb\nc\n", &[(2, Select(Line)), (4, Drag)], "a\n^b\nc\n|");
        check("on|e two", &[(5, Extend(Point))], "on^e t|wo");
    }

    #[test]
    fn a_cursor_survives_a_drag_that_passes_and_retreats() {
        check("abc|def", &[(1, Add(Point)), (5, Drag), (2, Drag)], "a^b|c|def");
    }

    #[test]
    fn adding_at_a_cursor_removes_it_unless_it_is_the_last() {
        check("a|b|c", &[(1, Add(Point))], "ab|c");
        check("a|bc", &[(1, Add(Point))], "a|bc");
    }
}
