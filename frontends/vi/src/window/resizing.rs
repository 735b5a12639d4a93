//! Keeps the cursor as far down its window as it was, when the window's height changes.

use crate::{Editor, Opt, Window};

/// The whole height, in the unit of [`Share::of_height`].
const WHOLE: usize = 1 << 14;

/// It is kept through a run of changes, so that rounding does not add up.
#[derive(Clone, Copy)]
pub(super) struct Share {
    of_height: usize,
    /// The row that it last gave the cursor.
    row: usize,
}

impl Window {
    /// `resize` changes `area`.
    pub(super) fn keeping_cursor_share(&self, editor: &Editor, resize: impl FnOnce()) {
        let (old, lines) = (self.area.get().height, self.buffer().lines());
        if old == 0 || &*editor.options.string(Opt::SplitKeep) != "cursor" || !self.is_open() {
            return resize();
        }
        self.reveal_cursor(editor);
        let row = self.cursor_cell(false).0;
        let known = self.cursor_share.get().filter(|share| share.row == row || old == 1);
        let of_height = known.map_or((row * WHOLE + WHOLE / 2) / old, |share| share.of_height);
        resize();
        let height = self.area.get().height;
        if height > 0 && (height < lines.count() || self.top() > 0) && !self.options.flag(Opt::ScrollBind) {
            let (viewport, line) = (self.viewport(editor), self.cursor().line);
            let own = self.cursor_column(false).checked_div(self.metrics().wrap).unwrap_or(0);
            let above = ((of_height * height).saturating_sub(1) / WHOLE).saturating_sub(own);
            let ((top, cut), _) = self.step_rows(&viewport, (line, 0), above, false);
            self.set_top(if cut > 0 { viewport.next(top) } else { top });
        }
        self.cursor_share.set(Some(Share { of_height, row: self.cursor_cell(false).0 }));
    }
}
