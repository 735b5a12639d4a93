//! How wide text is in terminal cells.

use ropewalk_plugin::width::allotted;
use unicode_segmentation::UnicodeSegmentation;

use super::Column;

/// The graphemes of `row` with their offsets, without the cost of segmenting runs of ASCII.
pub(crate) fn clusters(row: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let len = match row.as_bytes()[at..] {
            [] => return None,
            [first, second, ..] if first.is_ascii() && second.is_ascii() && first != b'\r' => 1,
            _ => row[at..].graphemes(true).next()?.len(),
        };
        at += len;
        Some((at - len, &row[at - len..at]))
    })
}

/// How many cells a grapheme takes when it starts at `column`.
pub(crate) fn cells(cluster: &str, column: Column, tab_size: usize) -> usize {
    match cluster.as_bytes() {
        b"\t" => tab_size - column.0 % tab_size,
        [_] => 1,
        _ => allotted(cluster),
    }
}

pub(crate) fn width(row: &str, tab_size: usize) -> Column {
    clusters(row).fold(Column(0), |column, (_, cluster)| Column(column.0 + cells(cluster, column, tab_size)))
}

/// The offset of the grapheme that covers `goal`, or the end of a shorter row.
pub(crate) fn offset_at(row: &str, goal: Column, tab_size: usize) -> usize {
    let mut column = Column(0);
    for (offset, cluster) in clusters(row) {
        column.0 += cells(cluster, column, tab_size);
        if column > goal {
            return offset;
        }
    }
    row.len()
}
