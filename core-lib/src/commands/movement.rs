//! Where the keyboard takes a cursor.

use std::borrow::Cow;

use crate::selection::{Selection, Selections};
use crate::text::graphemes::{next_grapheme, previous_grapheme};
use crate::text::words::{word_end, word_start};
use crate::text::{Column, Line, Row, Text, columns};
use crate::view::layout::Layout;

/// How many rows that are too short a new cursor passes over.
const SHORT_ROWS_PASSED: usize = 100;

/// A way for a cursor to move.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Movement {
    /// Back by a grapheme.
    Left,
    /// On by a grapheme.
    Right,
    /// To the start of a word.
    WordLeft,
    /// To the end of a word.
    WordRight,
    /// To the row above, keeping the column.
    Up,
    /// To the row below, keeping the column.
    Down,
    /// Up by the rows in sight, less two.
    PageUp,
    /// Down by as many.
    PageDown,
    /// To the start of the row.
    RowStart,
    /// To the end of the row.
    RowEnd,
    /// To the start of the line, or from there to the start of the one before.
    LineStart,
    /// To the end of the line.
    LineEnd,
    /// To the start of the text.
    TextStart,
    /// To the end of the text.
    TextEnd,
    /// To the end of the line's indentation, or from there to the start of the line.
    Indentation,
}

impl Movement {
    pub(crate) fn goes_by_rows(self) -> bool {
        matches!(self, Self::Up | Self::Down | Self::PageUp | Self::PageDown | Self::RowStart | Self::RowEnd)
    }
}

/// A text as one view lays it out.
#[derive(Clone, Copy)]
pub(crate) struct Geometry<'a> {
    pub text: &'a Text,
    pub layout: &'a Layout,
    pub tab_size: usize,
    pub rows_in_sight: usize,
}

impl<'a> Geometry<'a> {
    pub(crate) fn moved(self, selection: Selection, movement: Movement, extend: bool) -> Selection {
        let Self { text, layout, .. } = self;
        let head = selection.head;
        let collapses = !extend && !selection.is_cursor();
        let (top, bottom) = if extend { (head, head) } else { (selection.start(), selection.end()) };
        let page = self.rows_in_sight.saturating_sub(2).clamp(1, isize::MAX as usize) as isize;
        let moved = match movement {
            Movement::Up => self.by_rows(top, selection.goal, -1),
            Movement::Down => self.by_rows(bottom, selection.goal, 1),
            Movement::PageUp => self.by_rows(top, selection.goal, -page),
            Movement::PageDown => self.by_rows(bottom, selection.goal, page),
            Movement::Left => Selection::cursor(if collapses { top } else { previous_grapheme(text, head) }),
            Movement::Right => Selection::cursor(if collapses { bottom } else { next_grapheme(text, head) }),
            Movement::WordLeft => Selection::cursor(word_start(text, head)),
            Movement::WordRight => Selection::cursor(word_end(text, head)),
            Movement::RowStart => Selection::cursor(self.row_start(head)),
            Movement::RowEnd => Selection::cursor(layout.row_range(text, layout.row_of(text, head)).end),
            Movement::LineStart => Selection::cursor(text.start_of_line_at(text.floor(head.saturating_sub(1)))),
            Movement::LineEnd => Selection::cursor(text.line_end(text.line_of(head))),
            Movement::Indentation => Selection::cursor(indentation_or_start(text, head)),
            Movement::TextStart => Selection::cursor(0),
            Movement::TextEnd => Selection::cursor(text.len()),
        };
        Selection { anchor: if extend { selection.anchor } else { moved.head }, ..moved }
    }

    pub(crate) fn row_start(self, offset: usize) -> usize {
        offset - self.layout.point_of(self.text, offset).byte
    }

    /// The row and the column that a move up or down starts from.
    fn origin(self, offset: usize, goal: Option<Column>) -> (Row, Column) {
        let point = self.layout.point_of(self.text, offset);
        (
            point.row,
            goal.unwrap_or_else(|| columns::width(&self.text.slice(offset - point.byte..offset), self.tab_size)),
        )
    }

    fn row_text(self, row: Row) -> (usize, Cow<'a, str>) {
        let range = self.layout.row_range(self.text, row);
        (range.start, self.text.slice(range))
    }

    /// Past the first or the last row lie the ends of the text.
    fn by_rows(self, offset: usize, goal: Option<Column>, rows: isize) -> Selection {
        let (row, goal) = self.origin(offset, goal);
        let head = row.0.checked_add_signed(rows).map_or(0, |row| {
            let (start, row) = self.row_text(Row(row));
            start + columns::offset_at(&row, goal, self.tab_size)
        });
        Selection { goal: Some(goal), ..Selection::cursor(head) }
    }

    /// Adds a cursor for each selection, on the nearest row above or below that reaches its column.
    pub(crate) fn with_neighbours(self, selections: &Selections, above: bool) -> Selections {
        // The empty row after a final line end is not a line of the file, and gets no cursor.
        let height =
            self.layout.height(self.text) - usize::from(self.text.chars_before(self.text.len()).next() == Some('\n'));
        let neighbour = |selection: Selection| {
            let (row, goal) = self.origin(if above { selection.start() } else { selection.end() }, selection.goal);
            let further = |distance| if above { row.0.checked_sub(distance) } else { Some(row.0 + distance) };
            let rows = (1..=SHORT_ROWS_PASSED).map_while(further).take_while(|&row| row < height);
            let mut texts = rows.map(|row| self.row_text(Row(row)));
            let (start, row) = texts.find(|(_, row)| columns::width(row, self.tab_size) >= goal)?;
            Some(Selection {
                goal: Some(goal),
                ..Selection::cursor(start + columns::offset_at(&row, goal, self.tab_size))
            })
        };
        let mut all =
            Selections::new(selections.iter().chain(selections.iter().filter_map(neighbour))).unwrap_or_default();
        all.focus(if above { 0 } else { usize::MAX });
        all
    }
}

fn indentation_or_start(text: &Text, offset: usize) -> usize {
    let start = text.start_of_line_at(offset);
    let indented = start + text.chars_after(start).take_while(|c| matches!(c, ' ' | '\t')).count();
    if offset == indented { start } else { indented }
}

/// One selection for each line of each selection, without its line end.
pub(crate) fn split_into_lines(text: &Text, selections: &Selections) -> Selections {
    let pieces = selections.iter().flat_map(|selection| {
        text.lines_of(selection.range()).map(Line).map(move |line| {
            let start = text.line_start(line).max(selection.start());
            Selection::new(start, text.line_end(line).min(selection.end()).max(start))
        })
    });
    Selections::new(pieces).unwrap_or_default()
}

/// A selection that ends at the start of a line does not take that line.
pub(crate) fn whole_lines(text: &Text, selections: &Selections) -> Selections {
    let mut lines = selections.clone();
    lines.transform(|selection| {
        let last = text.line_of(text.floor(selection.end().saturating_sub(1)).max(selection.start()));
        Selection::new(text.start_of_line_at(selection.start()), text.line_start(last.next()))
    });
    lines
}

#[cfg(test)]
mod tests {
    use super::Movement::*;
    use super::*;
    use crate::testing::{laid_out, mark, unmark};
    use crate::view::wrap::Wrap;

    fn after(marked: &str, wrap: Wrap, command: impl Fn(Geometry, &mut Selections)) -> String {
        let (text, mut selections) = unmark(marked);
        command(
            Geometry { text: &text, layout: &laid_out(&text, wrap), tab_size: 4, rows_in_sight: 4 },
            &mut selections,
        );
        mark(&text, &selections)
    }

    fn moved(marked: &str, wrap: Wrap, movements: &[Movement], extend: bool) -> String {
        after(marked, wrap, |geometry, selections| {
            movements.iter().for_each(|&movement| selections.transform(|s| geometry.moved(s, movement, extend)));
        })
    }

    #[track_caller]
    fn check(before: &str, movements: &[Movement], after: &str) {
        assert_eq!(moved(before, Wrap::Off, movements, false), after);
    }

    #[test]
    fn steps_by_grapheme_and_word() {
        check("|e\u{301}\r\n👍🏽x", &[Right, Right, Right], "e\u{301}\r\n👍🏽|x");
        check("a ^bc| d", &[Left], "a |bc d");
        check("|one, two_3\nx", &[WordRight, WordRight, WordRight], "one, two_3|\nx");
        check("one (two|", &[WordLeft], "one (|two");
        assert_eq!(moved("a|b c|d", Wrap::Off, &[WordRight, Right, Right, Right], true), "a^b cd|");
    }

    #[test]
    fn goes_between_the_indentation_and_the_margin() {
        check("a\n \tb|c", &[Indentation], "a\n \t|bc");
        check("a\n \tb|c", &[Indentation, Indentation], "a\n| \tbc");
    }

    #[test]
    fn up_and_down_keep_the_display_column() {
        check("abcd|e\nx\n日本語\n\tz", &[Down, Down], "abcde\nx\n日本|語\n\tz");
        check("abcd|e\nx\n日本語\n\tz", &[PageDown, Down], "abcde\nx\n日本語\n\t|z");
        check("a|b\ncd", &[Up], "|ab\ncd");
        check("ab\nc|d", &[Down], "ab\ncd|");
    }

    #[test]
    fn rows_differ_from_lines_when_wrapped() {
        let wrapped = |movement| moved("one two th|ree four\r\n", Wrap::Columns(8), &[movement], false);
        assert_eq!(wrapped(Up), "on|e two three four\r\n");
        assert_eq!(wrapped(RowStart), "one two |three four\r\n");
        assert_eq!(wrapped(RowEnd), "one two three| four\r\n");
        assert_eq!(wrapped(LineStart), "|one two three four\r\n");
        assert_eq!(wrapped(LineEnd), "one two three four|\r\n");
    }

    #[test]
    fn selections_multiply() {
        let below = after("ab|c\n\nabc", Wrap::Off, |geometry, all| *all = geometry.with_neighbours(all, false));
        assert_eq!(below, "ab|c\n\nab|c");
        let split = after("a^b\r\ncd\r\ne|f", Wrap::Off, |geometry, all| *all = split_into_lines(geometry.text, all));
        assert_eq!(split, "a^b|\r\n^cd|\r\n^e|f");
    }
}
