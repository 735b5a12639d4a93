//! The keys that scroll.

use crate::normal::Command;
use crate::{Opt, Pos, Result, Vi};

impl Vi<'_> {
    /// Every key of normal mode that scrolls.
    pub(crate) fn scroll_key(&self, command: &Command) -> Result<()> {
        self.update_folds(&self.window());
        match command.name.as_str() {
            "<C-E>" => self.scroll_by_lines(command.times() as isize),
            "<C-Y>" => self.scroll_by_lines(-(command.times() as isize)),
            name @ ("<C-D>" | "<C-U>") => return self.scroll_by_half(command.count, name == "<C-D>"),
            "<C-F>" | "<PageDown>" | "<S-Down>" | "<S-CR>" | "<S-+>" => {
                return self.scroll_by_pages(command.times(), true);
            }
            "<C-B>" | "<PageUp>" | "<S-Up>" | "<S-->" => return self.scroll_by_pages(command.times(), false),
            "zh" | "z<Left>" | "zH" | "zl" | "z<Right>" | "zL" | "zs" | "ze" => self.scroll_across(command),
            _ => self.scroll_around_cursor(command),
        }
        Ok(())
    }

    /// As `CTRL-E`, and with a negative distance, `CTRL-Y`.
    pub fn scroll_by_lines(&self, distance: isize) {
        let window = self.window();
        let top = window.top();
        if window.options.flag(Opt::SmoothScroll) {
            let viewport = window.viewport(&self.editor);
            let (place, _) = window.step_rows(&viewport, window.top_place(), distance.unsigned_abs(), distance > 0);
            window.set_top_place(place);
            self.scroll_to(place.0);
            return self.keep_cursor_below_top();
        }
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
        window.skipped_rows.set(0);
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
        if matches!(&*command.name, "zs" | "ze") && window.closed_fold(cursor.line).is_some() {
            return window.left.set(0);
        }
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
