//! Where one row ends and the next begins, within a line.
//!
//! A row's end depends only on the text from its start onward. So two layouts that share one break share all the
//! later ones, which lets an edit be laid out without going to the end of its line.

use super::widths::Widths;
use crate::text::columns::{cells, clusters};
use crate::text::graphemes::{floor_grapheme, next_grapheme};
use crate::text::{Column, Text};

/// No row is longer, in bytes. With wrapping off, only a line that is longer is broken.
pub(super) const LONGEST_ROW: usize = if cfg!(test) { 64 } else { 32 << 10 };

/// The most bytes in a row of a line that is broken only for being very long.
const PIECE: usize = LONGEST_ROW / if cfg!(test) { 4 } else { 32 };

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) enum Wrap {
    #[default]
    Off,
    /// Between words, at so many columns.
    Columns(usize),
    /// At the same, but wherever the row is full, as on a grid.
    Cells(usize),
    /// In the units that the frontend measures text in.
    Width(f64),
}

/// Where the next row starts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Next {
    Break(usize),
    Line(usize),
    EndOfText,
}

/// The row after the one at `start`, in a very long line that is not wrapped. It breaks after a space if it can.
pub(super) fn after_piece(text: &Text, start: usize) -> Next {
    let ahead = text.slice_from(start, PIECE + 2);
    if let Some(at) = memchr::memchr(b'\n', ahead.as_bytes()) {
        return Next::Line(start + at + 1);
    } else if start + ahead.len() == text.len() {
        return Next::EndOfText;
    }
    let second_half = &ahead.as_bytes()[PIECE / 2..PIECE.min(ahead.len())];
    let len = memchr::memrchr(b' ', second_half).map_or(PIECE, |at| PIECE / 2 + at + 1);
    match floor_grapheme(text, start + len) {
        end if end > start => Next::Break(end),
        _ => Next::Break(text.floor(start + len)),
    }
}

/// The row after the one at `start`, in wrapped text.
pub(super) fn after_wrapped(text: &Text, start: usize, wrap: Wrap, tab_size: usize, widths: &mut Widths) -> Next {
    let mut reach = 256.min(LONGEST_ROW);
    loop {
        let ahead = text.slice_from(start, reach);
        let is_all = start + ahead.len() == text.len();
        let (mut column, mut width) = (Column(0), 0.0);
        let stop = clusters(&ahead).find(|&(offset, cluster)| {
            let cells = cells(cluster, column, tab_size);
            column.0 += cells;
            cluster.ends_with('\n')
                || match wrap {
                    Wrap::Off => false,
                    Wrap::Columns(most) | Wrap::Cells(most) => column.0 > most && offset > 0,
                    Wrap::Width(most) => {
                        width += widths.of(cluster, cells);
                        width > most && offset > 0
                    }
                }
        });
        match stop.map(|(offset, cluster)| (offset, offset + cluster.len())) {
            Some((_, end)) if ahead[..end].ends_with('\n') => return Next::Line(start + end),
            Some((offset, end)) if end < ahead.len() || is_all => {
                return match wrap {
                    Wrap::Cells(_) => Next::Break(start + offset),
                    _ => break_at(text, start, &ahead[..end], offset),
                };
            }
            _ if is_all => return Next::EndOfText,
            _ if reach >= LONGEST_ROW => return Next::Break(text.floor(start + LONGEST_ROW - 4)),
            _ => reach *= 2,
        }
    }
}

/// Ends a row, given its text up to and including the first grapheme that does not fit, which is at `overflow`.
fn break_at(text: &Text, start: usize, row: &str, overflow: usize) -> Next {
    if &row[overflow..] == " " {
        // One space hangs past the edge, so that the next row does not begin with it.
        let end = start + row.len();
        let next = next_grapheme(text, end);
        return match text.slice(end..next) {
            following if following.is_empty() => Next::EndOfText,
            following if following.ends_with('\n') => Next::Line(next),
            _ => Next::Break(end),
        };
    }
    let chances = unicode_linebreak::linebreaks(row).map(|(offset, _)| offset);
    Next::Break(start + chances.take_while(|&offset| offset <= overflow).last().unwrap_or(overflow))
}
