//! Motions from line to line.

use super::{LINE_END, Motion, Origin};
use crate::operators::Operator;
use crate::{Error, Result, Shape};

impl Origin<'_> {
    /// It stops at the last line, and fails only if it cannot move at all.
    pub(crate) fn line_below(&self, distance: usize) -> Result<usize> {
        self.vi.line_below(self.at.line, distance).ok_or(Error::Beep)
    }

    pub(super) fn line_above(&self, distance: usize) -> Result<usize> {
        self.vi.line_above(self.at.line, distance).ok_or(Error::Beep)
    }
}

pub(super) fn vertical(from: &Origin, down: bool) -> Result<Motion> {
    let line = if down { from.line_below(from.count)? } else { from.line_above(from.count)? };
    let wanted = from.vi.wanted_column();
    Ok(Motion::linewise(from.vi.at_column(from.lines, line, wanted)).wanting(wanted))
}

/// By rows of the screen.
pub(super) fn by_rows(from: &Origin, down: bool) -> Result<Motion> {
    let (window, wanted) = (from.vi.window(), from.vi.wanted_column());
    let width = window.metrics().wrap;
    if width == 0 {
        return vertical(from, down);
    }
    let (mut line, mut is_stuck) = (from.at.line, false);
    let (mut row, offset) = match wanted {
        LINE_END => (window.cursor_column(false) / width, width - 1),
        _ => match window.rows_of(line, wanted / width + 1) {
            rows if wanted / width < rows => (wanted / width, wanted % width),
            rows => (rows - 1, width - 1),
        },
    };
    if from.vi.closed_fold(line).is_some() {
        row = 0;
    }
    for _ in 0..from.count {
        from.vi.yield_point()?;
        if down && window.rows_of(line, row + 2) > row + 1 {
            row += 1;
        } else if !down && row > 0 {
            row -= 1;
        } else if let Some(next) = if down { from.vi.line_below(line, 1) } else { from.vi.line_above(line, 1) } {
            (line, row) = (next, if down { 0 } else { window.rows_of(next, usize::MAX) - 1 });
        } else {
            is_stuck = true;
            break;
        }
    }
    let column = row * width + offset;
    let to = from.vi.at_column(from.lines, line, column);
    let glyph = window.glyph(to);
    // A tab that runs on into the next row would show the cursor there.
    let overshoots =
        offset > width / 2 && glyph.column + glyph.width - 1 > column && from.lines.char_at(to) == Some('\t');
    let motion = Motion::exclusive(from.lines.left(to).filter(|_| overshoots).unwrap_or(to));
    let motion = motion.wanting(if wanted == LINE_END { wanted } else { column });
    if is_stuck {
        from.vi.go(motion);
        return Err(Error::Beep);
    }
    Ok(motion)
}

/// `_`, which is also what a doubled operator goes by.
pub(super) fn whole_lines(from: &Origin) -> Result<Motion> {
    let line = from.line_below(from.count - 1)?;
    Ok(match from.command.operator {
        Some(Operator::Yank | Operator::TrimmedYank) => {
            Motion::linewise(from.vi.at_column(from.lines, line, from.vi.wanted_column()))
        }
        Some(Operator::Delete) if from.command.force.is_some_and(|shape| shape != Shape::Lines) => {
            Motion::linewise(from.lines.home(line))
        }
        Some(Operator::Delete | Operator::Shift { .. }) => from.vi.landing(from.lines, line),
        _ => Motion::linewise(from.lines.home(line)),
    })
}

/// `number` counts from 1.
pub(super) fn numbered(from: &Origin, number: usize) -> Motion {
    from.vi.landing(from.lines, (number - 1).min(from.lines.last())).jump()
}

pub(super) fn text_end(from: &Origin) -> Result<Motion> {
    let line = numbered(from, from.command.count.unwrap_or(usize::MAX)).to.line;
    Ok(Motion::inclusive(from.vi.at_column(from.lines, line, LINE_END)).wanting(LINE_END).jump())
}

pub(super) fn in_window(from: &Origin) -> Result<Motion> {
    let window = from.vi.window();
    window.reveal_cursor(&from.vi.editor);
    let viewport = window.viewport(&from.vi.editor);
    let line = window.line_in_sight(&from.vi.editor, &from.command.name, from.count);
    Ok(from.vi.landing(from.lines, if from.has_operator() { line } else { viewport.nearest_in_sight(line) }).jump())
}
