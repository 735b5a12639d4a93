//! What a client needs in order to draw a view, and the work that goes on behind a view between keys.

use std::ops::Range;

use super::broker::Attachment;
use super::{Client, Core, ViewContext};
use crate::decorations::Decorations;
use crate::error::Result;
use crate::event::Event;
use crate::ids::ViewId;
use crate::text::Row;
use crate::view::{Frame, Screen};

/// While a large text is being laid out, its view is drawn again after this many slices of the work.
const SLICES_PER_REDRAW: usize = 200;

impl Client {
    /// Says which rows are in sight. Paging goes by their number.
    pub fn scroll(&self, view: ViewId, rows: Range<Row>) -> Result<()> {
        self.with(view, |mut context| context.view().scroll(rows))
    }

    /// Says how wide the view is, in the units that the frontend measures text in. `word_wrap` wraps to it.
    pub fn resize(&self, view: ViewId, width: f64) -> Result<()> {
        self.with(view, |mut context| {
            let (text, view) = context.parts();
            view.resize(text, width);
        })
    }

    /// Asks for an [`Event::Redraw`].
    pub fn redraw(&self, view: ViewId) -> Result<()> {
        self.with(view, |mut context| context.view().touch())
    }

    /// Has the events that describe its views sent again, for a frontend that has lost them.
    #[doc(hidden)]
    pub fn repeat_news(&self) {
        self.with_each_view(|mut context| {
            let (text, view) = context.parts();
            view.repeat_news(text);
            let (buffer, view) = (&*context.buffer, &context.buffer.views[context.index]);
            self.owner.send(Event::LanguageChanged(view.id, buffer.language.name().into()));
            buffer.warn_newcomer(view);
            context.buffer.greet_again(context.index);
        });
    }

    /// Answers an [`Event::Measure`].
    pub fn set_widths(&self, view: ViewId, widths: impl IntoIterator<Item = (String, f64)>) -> Result<()> {
        self.with(view, |mut context| {
            let (text, view) = context.parts();
            view.layout.learn_widths(text, widths);
            view.touch();
        })
    }

    /// Answers an [`Event::Redraw`]. Take the frames straight after it, and then the events.
    /// `None` while a change is on its way to the journal: nothing may be shown yet, and another event will come.
    pub fn take_screen(&self, view: ViewId) -> Result<Option<Screen>> {
        self.with(view, |mut context| {
            if !self.core.write_journal(context.buffer) {
                context.view().was_refused = true;
                return None;
            }
            self.core.tend_layout(&mut context);
            self.core.tend_search(&mut context);
            self.core.tend_review(&mut context);
            context.buffer.plugins.iter().for_each(Attachment::note_scroll);
            let pristine = context.buffer.is_pristine();
            let (text, view) = context.parts();
            Some(view.take_screen(text, pristine))
        })
    }

    /// Those of `rows` that exist, up to 100,000 of them or 32 MiB.
    pub fn frame(&self, view: ViewId, rows: Range<Row>) -> Result<Frame> {
        self.with(view, |context| {
            let view = &context.buffer.views[context.index];
            Frame::new(&context.buffer.text, &view.layout, rows, |range| context.decorations(range))
        })
    }
}

impl ViewContext<'_> {
    pub(super) fn decorations(&self, range: Range<usize>) -> Decorations {
        let buffer = &*self.buffer;
        let view = &buffer.views[self.index];
        let changes = buffer.change_marks(view, &range);
        Decorations {
            changes,
            ..Decorations::gather(view, &buffer.views, buffer.layers(view.id), &buffer.extmarks, range)
        }
    }
}

impl Core {
    /// Does a slice of the layout now, and leaves any more to a task that gives way between slices.
    fn tend_layout(&self, context: &mut ViewContext) {
        let (text, view) = context.parts();
        view.layout.advance(text);
        let unmeasured = view.layout.take_unmeasured();
        if !unmeasured.is_empty() {
            view.owner.send(Event::Measure(view.id, unmeasured));
        }
        if view.layout.is_finished() || std::mem::replace(&mut view.laying_out, true) {
            return;
        }
        let (core, id) = (self.clone(), view.id);
        tokio::task::spawn_local(async move {
            for slice in 1.. {
                tokio::task::yield_now().await;
                let goes_on = core.with_view(id, |mut context| {
                    let (text, view) = context.parts();
                    view.layout.advance(text);
                    view.laying_out = !view.layout.is_finished();
                    if !view.laying_out || slice % SLICES_PER_REDRAW == 0 {
                        view.touch();
                    }
                    view.laying_out
                });
                if goes_on != Some(true) {
                    break;
                }
            }
        });
    }

    /// Brings the matches up to date, or sets that going on another thread. Returns whether they are up to date.
    pub(super) fn tend_search(&self, context: &mut ViewContext) -> bool {
        let (text, view) = context.parts();
        if let Some(scan) = view.search.refresh(text) {
            let (core, id) = (self.clone(), view.id);
            tokio::task::spawn_local(async move {
                let scanned = tokio::task::spawn_blocking(scan).await;
                core.with_view(id, |mut context| {
                    let (text, view) = context.parts();
                    match scanned {
                        Ok(scanned) => view.search.finish(scanned),
                        Err(fault) => {
                            let _ = view.search.set_queries(text, Vec::new());
                            view.owner.alert(format_args!("an internal fault stopped the search: {fault}"));
                        }
                    }
                    view.touch();
                });
                core.announce_progress();
            });
        }
        if !view.search.is_running() {
            view.report_search(text);
        }
        !view.search.is_running()
    }
}
