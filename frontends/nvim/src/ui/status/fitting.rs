//! Pads or cuts a bar's parts to a width.

use std::ops::Range;

use unicode_segmentation::UnicodeSegmentation;

use super::Part;
use crate::ui::paint::width_of;

pub(crate) fn width_of_parts(parts: &[Part]) -> usize {
    parts.iter().map(|part| if let Part::Text(text) = part { width_of(text) } else { 0 }).sum()
}

/// The longest end of a text that fits.
pub(in crate::ui) fn last_columns(text: &str, width: usize) -> &str {
    let from = text.floor_char_boundary(text.len().saturating_sub(4 * width));
    text[from..].char_indices().map(|(at, _)| &text[from + at..]).find(|end| width_of(end) <= width).unwrap_or_default()
}

/// Spare columns are shared among the gaps. Too many are cut at `%<`, or else at the start, and `<` shows where.
pub(crate) fn fit(mut parts: Vec<Part>, width: usize, filler: char) -> Vec<Part> {
    let used = width_of_parts(&parts);
    if used > width {
        let before = parts.iter().position(|part| *part == Part::Cut).map_or(0, |at| width_of_parts(&parts[..at]));
        match before < width {
            true => cut(&mut parts, before..before + used - width + 1, '<'),
            false => cut(&mut parts, width.saturating_sub(1)..used, '>'),
        }
    }
    let mut spare = width.saturating_sub(width_of_parts(&parts));
    let mut gaps = parts.iter().filter(|part| **part == Part::Gap).count();
    for part in parts.iter_mut().filter(|part| **part == Part::Gap) {
        let share = spare / gaps;
        *part = Part::Text(std::iter::repeat_n(filler, share).collect());
        (spare, gaps) = (spare - share, gaps - 1);
    }
    parts
}

/// Puts `mark` in place of every character that has a cell in some columns.
fn cut(parts: &mut [Part], columns: Range<usize>, mark: char) {
    let (mut column, mut mark) = (0, Some(mark));
    for part in parts {
        let Part::Text(text) = part else { continue };
        let mut kept = String::new();
        for grapheme in text.graphemes(true) {
            let start = column;
            column += width_of(grapheme);
            if start < columns.end && columns.start < column { kept.extend(mark.take()) } else { kept += grapheme }
        }
        *text = kept;
    }
}
