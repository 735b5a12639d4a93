//! The keys that scroll.

use super::Viewport;
use crate::normal::Command;
use crate::{Error, Opt, Pos, Result, Vi};

/// How many lines at the edge of a page, from `edge` on, stay in sight on the next: up to two, if they are short.
fn overlap(viewport: &Viewport, edge: usize, direction: isize) -> usize {
    let rows = |steps: isize| {
        let line = match direction * steps {
            0.. => viewport.downward(edge).nth(steps as usize),
            _ => viewport.upward(edge).nth(steps as usize - 1),
        };
        line.map_or(viewport.height, |line| viewport.rows(line))
    };
    let fit = |lines: &[isize]| lines.iter().map(|steps| rows(*steps)).sum::<usize>() + 2 <= viewport.height;
    match fit(&[0, 1]) && fit(&[1, 2]) {
        true if fit(&[0, 1, 2]) && fit(&[1, 2, 3]) => 2,
        true => 1,
        false => 0,
    }
}

/// The top line and the cursor's line, a page before `top`.
fn page_before(viewport: &Viewport, top: usize) -> (usize, usize) {
    let above = viewport.previous(top);
    let line = viewport.downward(above).take(overlap(viewport, above, 1) + 1).last().unwrap_or(above);
    match line.checked_sub(1).map_or(0, |above| viewport.top_above(above)) {
        0 => (0, line),
        first if viewport.next(first) < top => (viewport.next(first), line),
        _ => (above, viewport.previous(viewport.below(above).0.max(top))),
    }
}

impl Vi<'_> {
    /// Every key of normal mode that scrolls.
    pub(crate) fn scroll_key(&self, command: &Command) -> Result<()> {
        self.update_folds(&self.window());
        match command.name.as_str() {
            "<C-E>" => self.scroll_by_lines(command.times() as isize),
            "<C-Y>" => self.scroll_by_lines(-(command.times() as isize)),
            name @ ("<C-D>" | "<C-U>") => return self.scroll_by_half(command.count, name == "<C-D>"),
            "<C-F>" | "<PageDown>" | "<S-Down>" => return self.scroll_by_pages(command.times(), true),
            "<C-B>" | "<PageUp>" | "<S-Up>" => return self.scroll_by_pages(command.times(), false),
            "zh" | "z<Left>" | "zH" | "zl" | "z<Right>" | "zL" | "zs" | "ze" => self.scroll_across(command),
            _ => self.scroll_around_cursor(command),
        }
        Ok(())
    }

    /// As `CTRL-E`, and with a negative distance, `CTRL-Y`.
    pub fn scroll_by_lines(&self, distance: isize) {
        let top = self.window().top();
        let new = match distance {
            0.. => self.line_below(top, distance.unsigned_abs()),
            _ => self.line_above(top, distance.unsigned_abs()),
        };
        self.scroll_to(new.unwrap_or(top));
    }

    /// The cursor moves only to stay in sight.
    pub(super) fn scroll_to(&self, top: usize) {
        let (window, lines, wanted) = (self.window(), self.lines(), self.wanted_column());
        window.set_top(top.min(lines.last()));
        let line = window.viewport(&self.editor).nearest_in_sight(window.cursor().line);
        if line != window.cursor().line {
            window.set_cursor(self.at_column(&lines, line, wanted));
            window.wanted_column.set(Some(wanted));
        }
        window.pin_top(window.top());
    }

    /// Shows the text from `top`, with the cursor as near to `line` as is in sight.
    fn turn_page_to(&self, top: usize, line: usize) {
        let window = self.window();
        window.set_top(top);
        self.go(self.landing(&self.lines(), window.viewport(&self.editor).nearest_in_sight(line)));
    }

    fn scroll_by_half(&self, count: Option<usize>, down: bool) -> Result<()> {
        let (window, last) = (self.window(), self.lines().last());
        let (viewport, line, mut top) = (window.viewport(&self.editor), window.cursor().line, window.top());
        if if down { viewport.next(line) > last } else { viewport.first(line) == 0 } {
            return Err(Error::Beep);
        } else if let Some(count) = count {
            window.options.store(Opt::Scroll, (count.min(viewport.height) as i64).into());
        }
        let set = Some(window.options.count(Opt::Scroll)).filter(|rows| *rows > 0);
        let (mut rows, mut moved) = (set.unwrap_or(viewport.height / 2).clamp(1, viewport.height), 0);
        while rows > 0 && if down { viewport.below(top).0 <= last } else { top > 0 } {
            let leaving = viewport.rows(if down { top } else { top - 1 });
            if leaving <= rows || moved == 0 {
                (top, moved) = (if down { viewport.next(top) } else { viewport.previous(top) }, moved + 1);
            }
            rows = rows.saturating_sub(leaving);
        }
        let to = if down { self.line_below(line, moved + rows) } else { self.line_above(line, moved + rows) };
        self.turn_page_to(top, to.unwrap_or(line));
        Ok(())
    }

    pub(crate) fn scroll_by_pages(&self, count: usize, down: bool) -> Result<()> {
        let (window, last) = (self.window(), self.lines().last());
        let (viewport, mut line, mut top) = (window.viewport(&self.editor), window.cursor().line, window.top());
        for turned in 0..count {
            self.yield_point()?;
            let below = viewport.below(top).0;
            if if down {
                viewport.downward(top).nth(viewport.margin.min(viewport.height) + 1).is_none() && below > last
            } else {
                top == 0
            } {
                if turned > 0 {
                    window.set_top(top);
                    window.set_cursor(Pos::new(viewport.nearest_in_sight(line), window.cursor().col));
                }
                return Err(Error::Beep);
            }
            (top, line) = match down {
                true if below > last => (viewport.first(last), line),
                true => {
                    let kept = viewport.upward(below).take(overlap(&viewport, below, -1)).last();
                    [kept.unwrap_or(below).max(viewport.next(top)); 2].into()
                }
                false => page_before(&viewport, top),
            };
        }
        self.turn_page_to(top, line);
        window.pin_top(top);
        Ok(())
    }

    /// `zt`, `zz`, `zb`, and their forms that also go to the start of the line's text.
    fn scroll_around_cursor(&self, command: &Command) {
        let (window, lines, name) = (self.window(), self.lines(), command.name.as_str());
        let (viewport, cursor) = (window.viewport(&self.editor), window.cursor());
        let line = match (name, command.count.map(|number| (number - 1).min(lines.last()))) {
            ("z+", None) => (window.bottom() + 1).min(lines.last()),
            ("z^", None) => window.top().saturating_sub(1),
            ("z^", Some(line)) => viewport.top_above(line),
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
            "zt" | "z<CR>" | "z+" => viewport.top_with_margin(line),
            "zz" | "z." => viewport.top_centring(line, true),
            _ => viewport.top_scrolled_down(viewport.top_above(line), line),
        });
    }

    fn scroll_across(&self, command: &Command) {
        let window = self.window();
        let (cursor, width, margin, left) =
            (window.cursor(), window.text_width(), window.side_margin(&self.editor), window.left.get());
        let (glyph, count) = (window.glyph(cursor), command.times());
        self.scroll_to_column(match command.name.as_str() {
            "zs" => glyph.column.saturating_sub(margin),
            "ze" => (glyph.column + glyph.width + margin).saturating_sub(width),
            "zh" | "z<Left>" => left.saturating_sub(count),
            "zH" => left.saturating_sub(count * (width / 2)),
            "zL" => left + count * (width / 2),
            _ => left + count,
        });
    }

    /// Makes `left` the first column in sight, unless lines wrap. The cursor moves only to stay in sight.
    pub fn scroll_to_column(&self, left: usize) {
        let (window, lines) = (self.window(), self.lines());
        if window.metrics().wrap > 0 {
            return;
        }
        let (cursor, width, margin) = (window.cursor(), window.text_width(), window.side_margin(&self.editor));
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
    }
}
