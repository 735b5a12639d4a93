//! The items that match at a place in a buffer, such as `\%23l`, `\%#` and `\%V`.

use std::cmp::Ordering;
use std::ops::RangeInclusive;

/// A line and a byte in it, both from 0.
type Position = (usize, usize);

/// The ordering says whether it matches before, at or after the place. A number counts from 1, and `None` is the
/// cursor's.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Place {
    Line(Ordering, Option<usize>),
    Column(Ordering, Option<usize>),
    ScreenColumn(Ordering, Option<usize>),
    Mark(Ordering, char),
    Cursor,
    Selection,
}

/// What the editor knew of a window when a pattern was about to be used.
#[derive(Default)]
pub struct Landmarks {
    pub cursor: Position,
    /// From 0.
    pub cursor_screen_column: usize,
    pub tabstop: usize,
    pub marks: Vec<(char, Position)>,
    /// The Visual area, and the screen columns that it has of each line.
    pub selection: Option<(RangeInclusive<Position>, RangeInclusive<usize>)>,
}

/// Tells where in a buffer an offset in a haystack lies.
pub trait Locator {
    fn position(&self, offset: usize) -> Position;
    /// From 0.
    fn screen_column(&self, offset: usize, tabstop: usize) -> usize;
}

impl Place {
    pub(super) fn is_at(self, offset: usize, locator: &dyn Locator, landmarks: &Landmarks) -> bool {
        let here = locator.position(offset);
        let screen_column = || locator.screen_column(offset, landmarks.tabstop);
        let compare = |here: usize, given: Option<usize>, cursor: usize| (here + 1).cmp(&given.unwrap_or(cursor + 1));
        match self {
            Self::Line(order, line) => compare(here.0, line, landmarks.cursor.0) == order,
            Self::Column(order, column) => compare(here.1, column, landmarks.cursor.1) == order,
            Self::ScreenColumn(order, column) => {
                compare(screen_column(), column, landmarks.cursor_screen_column) == order
            }
            Self::Mark(order, name) => landmarks.marks.iter().any(|(mark, at)| *mark == name && here.cmp(at) == order),
            Self::Cursor => here == landmarks.cursor,
            Self::Selection => landmarks.selection.as_ref().is_some_and(|(area, columns)| {
                area.contains(&here) && (*columns == (0..=usize::MAX) || columns.contains(&screen_column()))
            }),
        }
    }

    /// A string has columns, but no lines and no marks. `before` is what lies before the offset.
    pub(super) fn is_after_text(self, before: &str) -> bool {
        match self {
            Self::Column(order, Some(column)) => (before.len() + 1).cmp(&column) == order,
            Self::ScreenColumn(order, Some(column)) => {
                let width = |so_far: usize, c: char| match c {
                    '\t' => (so_far + 1).next_multiple_of(8),
                    _ => so_far + unicode_width::UnicodeWidthChar::width(c).unwrap_or(2),
                };
                let short_of_it =
                    before.chars().try_fold(0, |so_far, c| Some(width(so_far, c)).filter(|it| *it < column));
                short_of_it.map_or(Ordering::Greater, |width| (width + 1).cmp(&column)) == order
            }
            _ => false,
        }
    }
}
