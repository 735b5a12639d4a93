//! How text takes up the cells of a terminal. All text reaches the screen through here, so none can act on it.

use std::borrow::Cow;
use std::num::NonZero;

use ratatui::buffer::{self, CellDiffOption};
use ropewalk_plugin::width::allotted;
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

/// One grapheme of a row.
pub(crate) struct Cell<'a> {
    pub byte: usize,
    pub column: usize,
    pub width: usize,
    pub shown: Cow<'a, str>,
    /// What is shown stands for something that cannot be.
    pub is_stand_in: bool,
}

pub(crate) fn cells(text: &str, tab_size: usize) -> impl Iterator<Item = Cell<'_>> {
    text.grapheme_indices(true).scan(0, move |next: &mut usize, (byte, grapheme)| {
        let (column, stand_in) = (*next, stand_in(grapheme));
        let (shown, width) = match stand_in {
            _ if grapheme == "\t" => (" ".into(), tab_size - column % tab_size),
            Some(picture) => (picture.to_string().into(), 1),
            None => (grapheme.into(), allotted(grapheme)),
        };
        *next += width;
        Some(Cell { byte, column, width, shown, is_stand_in: stand_in.is_some() })
    })
}

fn stand_in(grapheme: &str) -> Option<char> {
    match grapheme.chars().next()? {
        '\t' => None,
        control @ '\0'..' ' => char::from_u32(0x2400 + u32::from(control)),
        '\x7f' => Some('␡'),
        // The last are bytes of the file that did not decode.
        '\u{80}'..='\u{9f}' | '\u{2028}' | '\u{2029}' | '\u{10ff00}'.. => Some('�'),
        // Those that reorder text are among these.
        _ => (grapheme.width() == 0).then_some('�'),
    }
}

/// The column at which a byte of a row is drawn.
pub(crate) fn column_of(text: &str, byte: usize, tab_size: usize) -> usize {
    cells(text, tab_size).take_while(|cell| cell.byte < byte).map(|cell| cell.width).sum()
}

pub(crate) fn byte_at(text: &str, column: usize, tab_size: usize) -> usize {
    cells(text, tab_size).find(|cell| cell.column + cell.width > column).map_or(text.len(), |cell| cell.byte)
}

/// Whether it has several characters, so that terminals may differ on its width.
pub(crate) fn is_cluster(grapheme: &str) -> bool {
    grapheme.len() > 1 && grapheme.chars().nth(1).is_some()
}

/// Puts a grapheme in the first of the `width` cells that it has been given.
pub(crate) fn put(cell: &mut buffer::Cell, grapheme: &str, width: usize) {
    cell.set_symbol(grapheme);
    if is_cluster(grapheme)
        && let Some(width) = NonZero::new(width as u16)
    {
        cell.set_diff_option(CellDiffOption::ForcedWidth(width));
    }
}

/// For names and messages.
pub(crate) fn safe(text: &str) -> String {
    cells(text, 1).map(|cell| cell.shown).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_tabs_wide_characters_and_stand_ins() {
        let text = "a\t日e\u{301}\x1bz";
        assert_eq!(cells(text, 4).map(|cell| cell.column).collect::<Vec<_>>(), [0, 1, 4, 6, 7, 8]);
        assert_eq!((column_of(text, 5, 4), byte_at(text, 5, 4), byte_at(text, 99, 4)), (6, 2, text.len()));
    }

    #[test]
    fn nothing_that_acts_on_a_terminal_is_shown() {
        assert_eq!(safe("\x1b[2J\u{9b}\x07\x7f\u{202e}\r\n"), "␛[2J�␇␡�␍");
    }
}
