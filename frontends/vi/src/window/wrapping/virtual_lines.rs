//! The rows that extmarks put above and below a line, and the lines that they conceal.
//!
//! A line scrolls into sight and out of it together with its virtual lines.

use ropewalk_core::direct::Extmark;

use crate::keys::Mode;
use crate::{Lines, Opt, Window};

/// What extmarks do to the rows of a line.
#[derive(Default)]
pub struct Spacing {
    /// Those that have virtual lines, from the top.
    pub marks: Vec<Extmark>,
    /// How many rows are shown above it. Those at the top give way to the line's own, in a window too low for all.
    pub above: usize,
    pub below: usize,
    /// It takes no row at all.
    pub is_concealed: bool,
}

impl Window {
    /// Whether the buffer has inline text, virtual lines or concealed lines anywhere.
    pub fn has_layout_marks(&self) -> bool {
        self.core.extmarks(self.buffer().id, |all| all.move_text()).unwrap_or(false)
    }

    pub(super) fn layout_marks(&self, lines: &Lines, line: usize) -> Vec<Extmark> {
        let span = lines.span(line);
        self.core.extmarks(self.buffer().id, |all| all.moving_text_in(span)).unwrap_or_default()
    }

    pub fn conceal_level(&self) -> usize {
        self.options.count(Opt::ConcealLevel)
    }

    /// Whether a line's text is concealed where marks ask for that, by 'conceallevel' and 'concealcursor'.
    pub fn conceals_in(&self, line: usize) -> bool {
        let Some(session) = self.session.upgrade().filter(|_| self.conceal_level() > 0) else {
            return false;
        };
        let cursor = self.cursor().line;
        let other = if self.visual.get().is_some() { self.anchor().line } else { cursor };
        let mode = match session.mode() {
            Mode::Visual(_) => 'v',
            Mode::Insert | Mode::Replace => 'i',
            Mode::CommandLine => 'c',
            _ => 'n',
        };
        !(cursor.min(other)..=cursor.max(other)).contains(&line)
            || session.window().id != self.id
            || self.options.string(Opt::ConcealCursor).contains(mode)
    }

    /// A closed fold has no virtual lines, and the cursor's line is never left out.
    pub fn spacing(&self, lines: &Lines, line: usize) -> Spacing {
        let mut marks = self.layout_marks(lines, line);
        if marks.is_empty() || self.closed_fold(line).is_some() {
            return Spacing::default();
        }
        let is_marked = marks.iter().any(|mark| mark.decoration.conceals_lines);
        if is_marked && self.conceals_in(line) && self.cursor_in(lines).line != line {
            return Spacing { is_concealed: true, ..Spacing::default() };
        }
        marks.retain(|mark| mark.decoration.virtual_lines.is_some() && mark.start.0 >= lines.span(line).start);
        let count = |are_above| {
            let all = marks.iter().filter_map(|mark| mark.decoration.virtual_lines.as_ref());
            all.filter(|it| it.are_above == are_above).map(|it| it.lines.len()).sum::<usize>()
        };
        let height = self.area.get().height.max(1);
        let above = match count(true) {
            0 => 0,
            _ if self.skipped_rows.get() > 0 && line == self.top() => 0,
            rows => rows.min(height - self.rows_of(line, height)),
        };
        Spacing { above, below: count(false), is_concealed: false, marks }
    }

    /// As [`Window::rows_of`], with the line's virtual lines. It is 0 for a concealed line.
    pub fn height_of(&self, lines: &Lines, line: usize, most: usize) -> usize {
        let Spacing { above, below, is_concealed, .. } = self.spacing(lines, line);
        if is_concealed { 0 } else { (above + self.rows_of(line, most)).saturating_add(below).min(most) }
    }

    /// The line that a row of the window shows, or the last one, and the nearest row of that line's text.
    pub fn line_at_row(&self, row: usize) -> (usize, usize) {
        let lines = self.buffer().lines();
        let mut line = self.top();
        let mut row = row + self.skipped_rows.get();
        while let Some(rest) = row.checked_sub(self.height_of(&lines, line, row + 1)) {
            match self.shown_with(line).end {
                next if next < lines.count() => (line, row) = (next, rest),
                _ => break,
            }
        }
        (line, row.saturating_sub(self.spacing(&lines, line).above).min(self.rows_of(line, row + 1) - 1))
    }
}
