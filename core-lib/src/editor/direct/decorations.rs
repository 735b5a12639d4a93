//! Extmarks, and the decorations of a view for a frontend that cuts the text into rows itself.

use std::ops::Range;
use std::rc::Rc;

use crate::decorations::{Decorations, Extmarks, SIGN};
use crate::editor::broker::Attachment;
use crate::editor::{Client, Core};
use crate::error::Result;
use crate::ids::{BufferId, ViewId};
use crate::text::Line;

#[doc(hidden)]
impl Core {
    /// `read` must not call the core. `None` if the buffer has been closed.
    pub fn extmarks<T>(&self, buffer: BufferId, read: impl FnOnce(&Extmarks) -> T) -> Option<T> {
        self.with_buffer(buffer, |buffer| read(&buffer.extmarks))
    }

    /// The same, after which every view of the buffer is drawn again.
    pub fn modify_extmarks<T>(&self, buffer: BufferId, modify: impl FnOnce(&mut Extmarks) -> T) -> Option<T> {
        self.with_buffer(buffer, |buffer| {
            buffer.touch_views();
            modify(&mut buffer.extmarks)
        })
    }

    /// The same, for a screen that is about to be drawn anyway. It makes no other one be drawn.
    pub fn modify_extmarks_quietly<T>(&self, buffer: BufferId, modify: impl FnOnce(&mut Extmarks) -> T) -> Option<T> {
        self.with_buffer(buffer, |buffer| modify(&mut buffer.extmarks))
    }

    /// Whether a view has a sign or the mark of a change anywhere, and so needs a margin for them.
    /// [`Client::review_summary`] brings those marks up to date.
    pub fn has_signs(&self, view: ViewId) -> bool {
        let has_signs = self.with_view(view, |context| {
            context.buffer.has_change_marks(context.index)
                || context.buffer.extmarks.has_signs()
                || context.buffer.layers(view).any(|layer| layer.has_annotations(SIGN))
        });
        has_signs.unwrap_or(false)
    }

    /// Counts those of extmarks.
    pub fn most_signs_in_a_line(&self, buffer: BufferId) -> usize {
        self.with_buffer(buffer, |buffer| buffer.extmarks.most_signs_in_a_line(&buffer.text)).unwrap_or(0)
    }

    /// What the highlighter has found in a range, by the names of Vim's highlight groups, the outermost first.
    pub fn scope_kinds(&self, view: ViewId, range: Range<usize>) -> Vec<(Range<usize>, Rc<[&'static str]>)> {
        let kinds = self.with_view(view, |context| {
            context.buffer.layers(view).flat_map(|layer| layer.kinds_in(range.clone())).collect()
        });
        kinds.unwrap_or_default()
    }
}

#[doc(hidden)]
impl Client {
    /// Those that touch a range of the text.
    pub fn decorations(&self, view: ViewId, range: Range<usize>) -> Decorations {
        let gathered = self.with(view, |mut context| {
            self.core.tend_search(&mut context);
            self.core.tend_review(&mut context);
            let extmarks = context.buffer.extmarks.touching(&range, true);
            Decorations { extmarks, ..context.decorations(range) }
        });
        gathered.unwrap_or_default()
    }

    /// Has the changes that programs have made to a view's buffer announced, as drawing it would.
    pub fn announce_changes(&self, view: ViewId) {
        let _ = self.with(view, |context| self.core.announce_changes_soon(context.buffer));
    }

    /// Makes the commands that go by rows follow a grid that wraps at `columns`, unless that is 0.
    pub fn set_grid(&self, view: ViewId, columns: usize, rows: usize) -> Result<()> {
        self.with(view, |mut context| {
            let (text, view) = context.parts();
            view.set_grid(text, columns, rows);
        })
    }

    /// Answers an [`Event::Redraw`](crate::Event::Redraw), and says which lines are in sight.
    pub fn drawn(&self, view: ViewId, lines: Range<Line>) {
        let _ = self.with(view, |mut context| {
            let (text, view) = context.parts();
            view.note_drawn(text, lines);
            context.buffer.plugins.iter().for_each(Attachment::note_scroll);
        });
    }
}
