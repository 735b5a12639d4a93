//! Motions from line to line.

use super::{LINE_END, Motion, Origin};
use crate::operators::Operator;
use crate::{Error, Pos, Result, Shape, fail};

impl Origin<'_> {
    /// It stops at the last line, and fails only if it cannot move at all.
    pub(crate) fn line_below(&self, distance: usize) -> Result<usize> {
        let line = self.at.line.saturating_add(distance).min(self.lines.last());
        if line == self.at.line && distance > 0 { Err(Error::Beep) } else { Ok(line) }
    }

    pub(super) fn line_above(&self, distance: usize) -> Result<usize> {
        if self.at.line == 0 { Err(Error::Beep) } else { Ok(self.at.line.saturating_sub(distance)) }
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
    for _ in 0..from.count {
        from.vi.yield_point()?;
        match down {
            true if window.rows_of(line, row + 2) > row + 1 => row += 1,
            true if line < from.lines.last() => (line, row) = (line + 1, 0),
            false if row > 0 => row -= 1,
            false if line > 0 => (line, row) = (line - 1, window.rows_of(line - 1, usize::MAX) - 1),
            _ => {
                is_stuck = true;
                break;
            }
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
        Some(Operator::Yank) => Motion::linewise(from.vi.at_column(from.lines, line, from.vi.wanted_column())),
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
    let (viewport, top) = (window.viewport(&from.vi.editor), window.top());
    let line = match from.command.name.as_str() {
        "H" => top.saturating_add(from.count - 1).min(from.lines.last()),
        "L" => window.bottom().saturating_sub(from.count - 1),
        _ => {
            let (half, mut used) = ((viewport.height - viewport.below(top).1).div_ceil(2), 0);
            let is_halfway = |line: &usize| {
                used += viewport.rows(*line);
                used >= half
            };
            (top..from.lines.last()).find(is_halfway).unwrap_or(from.lines.last())
        }
    };
    Ok(from.vi.landing(from.lines, if from.has_operator() { line } else { viewport.nearest_in_sight(line) }).jump())
}

pub(super) fn to_mark(from: &Origin) -> Result<Motion> {
    let pos = match from.vi.find_mark(from.command.char()?) {
        Some((buffer, pos)) if buffer.id == from.vi.buffer().id => pos,
        Some(_) => return Err(Error::Beep),
        None => fail!("E20: Mark not set"),
    };
    let name = &from.command.name;
    let pos = Pos::new(pos.line.min(from.lines.last()), pos.col);
    let motion = match name.ends_with('`') {
        true => Motion::exclusive(from.vi.resting(from.lines, pos)),
        false => Motion::linewise(from.lines.home(pos.line)),
    };
    Ok(Motion { is_jump: !name.starts_with('g'), ..motion })
}
