//! The keys that scroll.

use super::Command;
use crate::window::Frame;
use crate::{Error, Opt, Pos, Result, Vi};

/// How many lines at the edge of a page, from `edge` on, stay in sight on the next: up to two, if they are short.
fn overlap(frame: &Frame, edge: usize, direction: isize) -> usize {
    let rows = |steps: isize| {
        let line = edge.checked_add_signed(steps * direction).filter(|line| *line < frame.count);
        line.map_or(frame.height, |line| frame.rows(line))
    };
    let fit = |lines: &[isize]| lines.iter().map(|steps| rows(*steps)).sum::<usize>() + 2 <= frame.height;
    match fit(&[0, 1]) && fit(&[1, 2]) {
        true if fit(&[0, 1, 2]) && fit(&[1, 2, 3]) => 2,
        true => 1,
        false => 0,
    }
}

/// The top line and the cursor's line, a page before `top`.
fn page_before(frame: &Frame, top: usize) -> (usize, usize) {
    let line = (top - 1 + overlap(frame, top - 1, 1)).min(frame.count - 1);
    match line.checked_sub(1).map_or(0, |above| frame.top_above(above)) {
        0 => (0, line),
        first if first + 1 < top => (first + 1, line),
        _ => (top - 1, frame.below(top - 1).0.max(top) - 1),
    }
}

impl Vi<'_> {
    /// As `CTRL-E`, and with a negative distance, `CTRL-Y`. The cursor moves only to stay in sight.
    pub(crate) fn scroll_lines(&self, distance: isize) -> Result<()> {
        let (window, lines, wanted) = (self.window(), self.lines(), self.wanted_column());
        window.set_top(window.top().saturating_add_signed(distance).min(lines.last()));
        let line = window.frame(&self.editor).nearest_in_sight(window.cursor().line);
        if line != window.cursor().line {
            window.set_cursor(self.at_column(&lines, line, wanted));
            window.wanted_column.set(Some(wanted));
        }
        window.pin_top(window.top());
        Ok(())
    }

    /// Shows the text from `top`, with the cursor as near to `line` as is in sight.
    fn turn_to(&self, top: usize, line: usize) {
        let window = self.window();
        window.set_top(top);
        self.go(self.landing(&self.lines(), window.frame(&self.editor).nearest_in_sight(line)));
    }

    pub(super) fn scroll_half(&self, count: Option<usize>, down: bool) -> Result<()> {
        let (window, last) = (self.window(), self.lines().last());
        let (frame, line, mut top) = (window.frame(&self.editor), window.cursor().line, window.top());
        if line == if down { last } else { 0 } {
            return Err(Error::Beep);
        } else if let Some(count) = count {
            window.options.store(Opt::Scroll, (count.min(frame.height) as i64).into());
        }
        let set = Some(window.options.count(Opt::Scroll)).filter(|rows| *rows > 0);
        let (mut rows, mut moved) = (set.unwrap_or(frame.height / 2).clamp(1, frame.height), 0);
        while rows > 0 && if down { frame.below(top).0 <= last } else { top > 0 } {
            let leaving = frame.rows(if down { top } else { top - 1 });
            if leaving <= rows || moved == 0 {
                (top, moved) = (if down { top + 1 } else { top - 1 }, moved + 1);
            }
            rows = rows.saturating_sub(leaving);
        }
        self.turn_to(top, if down { line + moved + rows } else { line.saturating_sub(moved + rows) });
        Ok(())
    }

    pub(crate) fn scroll_pages(&self, count: usize, down: bool) -> Result<()> {
        let (window, last) = (self.window(), self.lines().last());
        let (frame, mut line, mut top) = (window.frame(&self.editor), window.cursor().line, window.top());
        for turned in 0..count {
            self.breathe()?;
            let below = frame.below(top).0;
            if if down { top + frame.margin >= last && below > last } else { top == 0 } {
                if turned > 0 {
                    window.set_top(top);
                    window.set_cursor(Pos::new(frame.nearest_in_sight(line), window.cursor().col));
                }
                return Err(Error::Beep);
            }
            (top, line) = match down {
                true if below > last => (last, line),
                true => [(below - overlap(&frame, below, -1)).max(top + 1); 2].into(),
                false => page_before(&frame, top),
            };
        }
        self.turn_to(top, line);
        window.pin_top(top);
        Ok(())
    }

    /// `zt`, `zz`, `zb`, and their forms that also go to the start of the line's text.
    pub(super) fn scroll_to_cursor(&self, command: &Command) -> Result<()> {
        let (window, lines, name) = (self.window(), self.lines(), command.name.as_str());
        let (frame, cursor) = (window.frame(&self.editor), window.cursor());
        let line = match (name, command.count.map(|number| (number - 1).min(lines.last()))) {
            ("z+", None) => (window.bottom() + 1).min(lines.last()),
            ("z^", None) => window.top().saturating_sub(1),
            ("z^", Some(line)) => frame.top_above(line),
            (_, line) => line.unwrap_or(cursor.line),
        };
        if line != cursor.line {
            self.note_jump();
            window.set_cursor(self.resting(&lines, Pos::new(line, cursor.col)));
        }
        if !matches!(name, "zt" | "zz" | "zb") {
            window.set_cursor(lines.home(line));
        }
        window.pin_top(match name {
            "zt" | "z<CR>" | "z+" => frame.top_with_margin(line),
            "zz" | "z." => frame.top_centring(line, true),
            _ => frame.top_scrolled_down(frame.top_above(line), line),
        });
        Ok(())
    }

    pub(super) fn scroll_sideways(&self, command: &Command) -> Result<()> {
        let (window, lines) = (self.window(), self.lines());
        if window.metrics().wrap > 0 {
            return Ok(());
        }
        let (cursor, width, margin, left) =
            (window.cursor(), window.text_width(), window.side_margin(&self.editor), window.left.get());
        let (glyph, count) = (window.glyph(cursor), command.times());
        let left = match command.name.as_str() {
            "zs" => glyph.column.saturating_sub(margin),
            "ze" => (glyph.column + glyph.width + margin).saturating_sub(width),
            "zh" | "z<Left>" => left.saturating_sub(count),
            "zH" => left.saturating_sub(count * (width / 2)),
            "zL" => left + count * (width / 2),
            _ => left + count,
        };
        window.left.set(left);
        let column =
            window.cursor_column(false).clamp(left + if left > 0 { margin } else { 0 }, left + width - 1 - margin);
        let nearest = self.at_column(&lines, cursor.line, column);
        let glyph = window.glyph(nearest);
        let whole = match (glyph.column < left, glyph.column + glyph.width > left + width) {
            (true, _) => lines.right(nearest).map(|next| self.resting(&lines, next)),
            (_, true) => lines.left(nearest),
            _ => None,
        };
        if whole.is_some() || column != window.cursor_column(false) {
            window.set_cursor(whole.unwrap_or(nearest));
        }
        window.left.set(left.min(window.glyph(window.cursor()).column));
        Ok(())
    }
}
