//! The fold column and the line numbers.

use ropewalk_vi::{Opt, Window};

use super::Painter;
use super::characters::filler;
use super::rows::Rows;

/// Whether 'cursorline' is on, and 'cursorlineopt' has it mark the line itself, or else its number.
pub(super) fn marks_cursor(window: &Window, part: &str) -> bool {
    let option = || window.options.string(Opt::CursorLineOpt);
    window.options.flag(Opt::CursorLine) && (option().contains("both") || option().contains(part))
}

impl Painter<'_> {
    pub(super) fn gutter(&mut self, window: &Window, rows: &Rows) {
        let (left, right) = (window.area.get().column, rows.columns.start);
        if left == right {
            return;
        }
        let folds = left + usize::from(window.marker.get().is_some());
        let signs = (folds + window.fold_width()).min(right);
        let numbers = (signs + window.sign_width()).min(right);
        let pens = ["NonText", "FoldColumn", "SignColumn", "LineNr"].map(|group| self.pen(group));
        let cursor = window.shown_with(window.cursor().line).start;
        let shown: Vec<_> = rows.rows.chunk_by(|row, next| row.line == next.line).collect();
        let cursor_index = shown.partition_point(|of_line| of_line[0].line < cursor);
        for (index, of_line) in shown.into_iter().enumerate() {
            for (part, row) in of_line.iter().enumerate() {
                let is_first = part == 0 && (index > 0 || window.skipped_rows.get() == 0);
                self.fill(row.row, left..folds, window.marker.get().filter(|_| is_first).unwrap_or(' '), pens[0]);
                if folds < signs {
                    self.write(row.row, folds..signs, &fold_marks(window, row.line, signs - folds, is_first), pens[1]);
                }
                self.fill(row.row, signs..numbers, ' ', pens[2]);
                self.fill(row.row, numbers..right, ' ', pens[3]);
                if is_first && numbers < right {
                    let (text, group) =
                        line_number(window, row.line, index as isize - cursor_index as isize, right - numbers - 1);
                    let pen = group.map_or(pens[3], |group| self.pen(group));
                    self.write(row.row, numbers..right, &text, pen);
                }
            }
        }
    }
}

/// With its group, if that is not `LineNr`. The line is shown `distance` lines below the cursor's.
fn line_number(window: &Window, line: usize, distance: isize, width: usize) -> (String, Option<&'static str>) {
    let is_relative = window.options.flag(Opt::RelativeNumber);
    let text = match (is_relative, window.options.flag(Opt::Number) && distance == 0) {
        (true, true) => format!("{:<width$} ", line + 1),
        (true, false) => format!("{:width$} ", distance.abs()),
        (false, _) => format!("{:width$} ", line + 1),
    };
    let group = match distance {
        0 => marks_cursor(window, "number").then_some("CursorLineNr"),
        ..0 => is_relative.then_some("LineNrAbove"),
        _ => is_relative.then_some("LineNrBelow"),
    };
    (text, group)
}

/// A mark for each of the innermost folds that there is room for. Where some are left out, levels are given in digits.
fn fold_marks(window: &Window, line: usize, width: usize, is_first_row: bool) -> String {
    let outlines = window.outlines(line);
    let hidden = outlines.len().saturating_sub(width);
    let marks = outlines.iter().zip(1..).skip(hidden).map(|(outline, level)| match outline {
        _ if outline.is_closed => filler(window, "foldclose", '+'),
        _ if outline.lines.start == line && is_first_row => filler(window, "foldopen", '-'),
        _ if hidden == 0 => filler(window, "foldsep", '│'),
        _ => filler(window, "foldinner", char::from_digit(level, 10).unwrap_or('>')),
    });
    marks.chain(std::iter::repeat(' ')).take(width).collect()
}
