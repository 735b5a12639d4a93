//! What 'incsearch' shows while a search is being typed.

use std::ops::Range;

use ropewalk_script::pattern_end;

use super::editing::LineEditor;
use crate::search::Seek;
use crate::{Error, Opt, Pos, Result};

/// A search with a larger count is not shown while it is typed.
const MOST_PREVIEWED: usize = 1000;

impl LineEditor<'_> {
    pub(super) fn is_search(&self) -> bool {
        matches!(self.kind, '/' | '?')
    }

    fn source(&self) -> String {
        self.with_line(|line| line.text[..pattern_end(&line.text, self.kind).min(line.text.len())].into())
    }

    /// The match after a place in the direction of the search, or against it.
    fn match_from(&self, from: Pos, is_reversed: bool) -> Option<Range<Pos>> {
        let vi = self.vi;
        let source = Some(self.source()).filter(|source| !source.is_empty())?;
        let pattern = vi.pattern(&source, false).ok()?;
        let how = Seek { backward: (self.kind == '?') != is_reversed, wrap: vi.flag(Opt::WrapScan), ..Seek::default() };
        let lines = vi.buffer().lines();
        Some(vi.seek(&lines, &pattern, lines.clamp(from), how).ok()??.range)
    }

    fn origin(&self) -> Pos {
        self.search_origin.as_ref().map_or_else(|| self.vi.cursor(), |mark| mark.pos())
    }

    /// Where the search would go, given the count before it.
    fn previewed_match(&self) -> Option<Range<Pos>> {
        let count = self.vi.session.keys.variables.count.get().max(1);
        if !self.is_search() || !self.vi.flag(Opt::IncSearch) || count > MOST_PREVIEWED {
            return None;
        }
        (0..count).try_fold(self.origin()..self.origin(), |last, _| self.match_from(last.start, false))
    }

    /// Runs `wait` with the cursor on the match of the search being typed, if anyone is there to see it.
    pub(super) fn previewing_search<T>(&self, wait: impl FnOnce() -> T) -> T {
        let vi = self.vi;
        let is_seen = self.is_search() && vi.session.ui.is_attached() && vi.is_input_dry();
        let Some(found) = is_seen.then(|| self.previewed_match()).flatten() else { return wait() };
        let window = vi.window();
        let buffer = window.buffer();
        let wanted = window.wanted_column.get();
        let left = window.left.get();
        let cursor = buffer.track(window.cursor());
        let top = buffer.track(Pos::new(window.top(), 0));
        window.set_cursor(found.start);
        window.reveal_cursor(&vi.editor);
        let waited = wait();
        if window.buffer().id == buffer.id {
            window.set_cursor(cursor.pos());
            window.set_top(top.pos().line);
            window.wanted_column.set(wanted);
            window.left.set(left);
        }
        waited
    }

    /// `<C-g>` and `<C-t>`: has the search start from elsewhere, so that it finds the match below or above.
    pub(super) fn shift_search(&mut self, is_down: bool) -> Result<()> {
        if self.is_for_operator || self.previewed_match().is_none() {
            return Err(Error::Beep);
        }
        let next =
            |from: Pos, is_reversed| self.match_from(from, is_reversed).map(|found| found.start).ok_or(Error::Beep);
        let shown = next(self.origin(), false)?;
        let origin = if is_down == (self.kind == '/') {
            next(shown, false).map(|_| shown)?
        } else {
            // Without 'wrapscan' there is no match before the first, and the search starts at the edge of the buffer.
            let lines = self.vi.buffer().lines();
            let edge = if self.kind == '/' { Pos::default() } else { lines.end_of(lines.last()) };
            next(next(shown, true)?, true).unwrap_or(edge)
        };
        self.search_origin = Some(self.vi.buffer().track(origin));
        Ok(())
    }

    /// Once the line is entered.
    pub(super) fn move_to_search_origin(&self) {
        if let Some(origin) = &self.search_origin {
            self.vi.note_jump();
            self.vi.set_cursor(origin.pos());
        }
    }

    /// `<C-l>`: adds the character after the match.
    pub(super) fn extend_search(&self) -> Result<()> {
        let vi = self.vi;
        let Some(c) = self.previewed_match().and_then(|found| vi.buffer().lines().char_at(found.end)) else {
            return Ok(());
        };
        let is_smart =
            vi.flag(Opt::IgnoreCase) && vi.flag(Opt::SmartCase) && !self.source().chars().any(char::is_uppercase);
        let backslash = (c == self.kind || "\\~^$.*[".contains(c)).then_some('\\');
        let text: String = backslash.into_iter().chain([c]).collect();
        vi.paste_in_command_line(&if is_smart { text.to_lowercase() } else { text });
        Ok(())
    }
}
