//! What a `:substitute` that is being typed would do, as 'inccommand' asks.

use std::ops::Range;

use ropewalk_core::direct::{Bias, Change};
use ropewalk_vi::{Lines, Window};

use super::Painter;
use super::rows::Rows;

impl Painter<'_> {
    /// Draws the current window's text with all that lies over it.
    pub(super) fn previewed_text(&mut self, window: &Window, lines: &Lines) -> Rows {
        let is_typing = self.vi.session.command_line().is_some();
        let found =
            if is_typing { self.vi.substitution_preview(window.top()..window.bottom() + 2) } else { Vec::new() };
        let change = Change::replacing(found.iter().filter_map(|(range, new)| Some((range.clone(), new.as_deref()?))));
        let look = self.look("Substitute");
        let Some(changed) = changed_lines(window, lines, &change) else {
            let rows = self.decorated_text(window, lines, true);
            found.into_iter().for_each(|(range, _)| self.lay(&rows, range, look));
            return rows;
        };
        let rows = self.unconcealed_text(window, &changed);
        self.gutter(window, &rows);
        let moved = |range: &Range<usize>| change.map(range.start, Bias::Before)..change.map(range.end, Bias::After);
        let sight = lines.span(window.top()).start..lines.span(window.bottom() + 1).end;
        let sight = sight.start..lines.text.floor(sight.end.min(found[found.len() - 1].0.end + LONGEST_COLOURED));
        let decorations = self.vi.session.client.decorations(window.view(), sight.clone());
        for (range, look) in self.syntax(window, &decorations, sight) {
            self.lay(&rows, moved(&range), look);
        }
        found.iter().for_each(|(range, _)| self.lay(&rows, moved(range), look));
        rows
    }
}

/// Of the text after the last match, in bytes.
const LONGEST_COLOURED: usize = 64 << 10;

/// `None` if nothing changes, or if the window's place in the text would not hold in the new one.
fn changed_lines(window: &Window, lines: &Lines, change: &Change) -> Option<Lines> {
    if change.is_empty() || !change.fits(&lines.text) || window.left.get() + window.skipped_rows.get() > 0 {
        return None;
    }
    let mut text = lines.text.clone();
    text.apply(change);
    let changed = Lines::new(text, lines.revision, lines.ending, false);
    (changed.count() == lines.count() || !window.has_folds()).then_some(changed)
}
