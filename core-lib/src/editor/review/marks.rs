//! What screens show of unreviewed changes: marks beside the lines, a count, and one notice for a burst of them.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::PathBuf;
use std::rc::Rc;
use std::time::Duration;

use super::{Source, clashes};
use crate::change::Change;
use crate::decorations::{ChangeKind, ChangeMark};
use crate::editor::buffer::{Buffer, owners};
use crate::editor::{Core, ViewContext};
use crate::event::Event;
use crate::history::AuthorKind;
use crate::notice::Notice;
use crate::view::View;
use crate::view::spans::{Span, Spans};

/// While the hunks are no more than this, in number and in bytes, a key within one has them read again.
const QUICK_HUNKS: usize = 1000;
const QUICK_BYTES: usize = 64 << 10;
/// Changes that come within this time of the first get one notice.
const BURST: Duration = Duration::from_millis(400);

/// How much a view has to review.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Summary {
    /// The number of hunks.
    pub changes: usize,
    /// And of clashes with the file.
    pub clashes: usize,
    /// Who made the hunks.
    pub authors: Vec<Rc<str>>,
}

#[derive(Default)]
pub(super) struct Marks {
    by_author: Vec<AuthorMarks>,
    pub are_stale: bool,
    /// A view has asked for people's typing.
    pub have_typing: bool,
    are_quick: bool,
}

struct AuthorMarks {
    source: Source,
    /// Each ends before its last line end, so that typing in the next line does not lengthen it.
    spans: Spans<ChangeKind>,
    added_lines: usize,
    removed_lines: usize,
}

impl Marks {
    /// Whether they are too many to read again for each edit of a program's. They then wait for its announcement.
    pub(super) fn are_costly(&self) -> bool {
        !self.are_quick && !self.by_author.is_empty()
    }

    pub(super) fn follow(&mut self, change: &Change) {
        for AuthorMarks { spans, .. } in &mut self.by_author {
            let count = spans.len();
            let is_near =
                |range: Range<usize>| spans.touching(range.start.saturating_sub(1)..range.end + 1).next().is_some();
            self.are_stale |= self.are_quick && change.iter().any(|replacement| is_near(replacement.range));
            spans.follow(change);
            self.are_stale |= spans.len() < count;
        }
    }

    fn shown_in<'a>(&'a self, view: &'a View) -> impl Iterator<Item = &'a AuthorMarks> {
        self.by_author.iter().filter(|marks| marks.source.is_shown_in(view))
    }
}

impl Source {
    pub(super) fn is_shown_in(&self, view: &View) -> bool {
        self.is_program || view.settings.review_typing && self.name != *view.owner.name.borrow()
    }
}

impl Buffer {
    /// A range of whole lines, without the last line end.
    fn marked(&self, lines: &Range<usize>) -> Range<usize> {
        lines.start..if lines.is_empty() {
            lines.end
        } else {
            self.text.line_end(self.text.line_of(lines.end - 1)).max(lines.start)
        }
    }

    fn refresh_marks(&mut self) {
        let have_typing = self.views.iter().any(|view| view.settings.review_typing);
        if !self.unreviewed.marks.are_stale && have_typing == self.unreviewed.marks.have_typing {
            return;
        }
        let sources: Vec<_> = self.programs().chain(have_typing.then(|| self.people()).into_iter().flatten()).collect();
        let (mut by_author, mut count, mut bytes) = (Vec::new(), 0, 0);
        for source in sources {
            let mut marks = AuthorMarks { source, spans: Spans::default(), added_lines: 0, removed_lines: 0 };
            for lines in self.changed_lines(&marks.source) {
                let Range { start, end } = self.marked(&lines.range);
                marks.spans.push(Span { start, end, value: ChangeKind::of(&lines.old, &lines.range) });
                marks.removed_lines += lines.old.lines().count();
                marks.added_lines +=
                    self.text.line_of(end).0 - self.text.line_of(start).0 + usize::from(!lines.range.is_empty());
                bytes += lines.range.len() + lines.old.len();
            }
            count += marks.spans.len();
            by_author.extend((marks.spans.len() > 0).then_some(marks));
        }
        let are_quick = count <= QUICK_HUNKS && bytes <= QUICK_BYTES;
        self.unreviewed.marks = Marks { by_author, are_stale: false, have_typing, are_quick };
    }

    /// Those that touch a range of the text. Clashes come last.
    pub(in crate::editor) fn change_marks(&self, view: &View, range: &Range<usize>) -> Vec<ChangeMark> {
        let mut all = Vec::new();
        for AuthorMarks { source, spans, .. } in self.unreviewed.marks.shown_in(view) {
            let mark =
                |span: Span<_>| ChangeMark { range: span.range(), author: source.name.clone(), kind: span.value };
            all.extend(spans.touching(range.clone()).map(mark));
        }
        for clash in clashes::touching(&self.unreviewed.clashes, range) {
            let range = self.marked(&clashes::lines_of(&self.text, clash));
            all.push(ChangeMark { range, author: AuthorKind::DISK_NAME.into(), kind: ChangeKind::Clash });
        }
        all
    }

    /// As of the last summary. Vi asks at each command, and reading the marks anew after every edit would be quadratic.
    pub(in crate::editor) fn has_change_marks(&self, index: usize) -> bool {
        !self.unreviewed.clashes.is_empty() || self.unreviewed.marks.shown_in(&self.views[index]).next().is_some()
    }

    pub(in crate::editor) fn review_summary(&mut self, index: usize) -> Summary {
        self.refresh_marks();
        let shown = || self.unreviewed.marks.shown_in(&self.views[index]);
        Summary {
            changes: shown().map(|marks| marks.spans.len()).sum(),
            clashes: self.unreviewed.clashes.len(),
            authors: shown().map(|marks| marks.source.name.clone()).collect(),
        }
    }
}

impl Core {
    /// Brings the marks up to date for a view that is about to be drawn, and tells its client of any news.
    pub(in crate::editor) fn tend_review(&self, context: &mut ViewContext) {
        let summary = context.buffer.review_summary(context.index);
        let view = context.view();
        if view.owner.words_notices.get() && summary != view.told_summary {
            view.told_summary = summary.clone();
            view.owner.send(Event::Unreviewed(view.id, summary));
        }
        self.announce_changes_soon(context.buffer);
    }

    pub(in crate::editor) fn announce_changes_soon(&self, buffer: &Buffer) {
        if !buffer.unreviewed.untold.is_empty() && !self.0.is_announcing_changes.replace(true) {
            let core = self.clone();
            tokio::task::spawn_local(async move {
                tokio::time::sleep(BURST).await;
                core.0.is_announcing_changes.set(false);
                core.announce_changes();
            });
        }
    }

    /// Gives each person one notice for each program that has changed their files.
    fn announce_changes(&self) {
        let mut totals = BTreeMap::<_, (Vec<PathBuf>, usize, usize)>::new();
        for id in self.buffer_ids() {
            self.with_buffer(id, |buffer| {
                let untold = std::mem::take(&mut buffer.unreviewed.untold);
                if !untold.is_empty() && buffer.unreviewed.marks.are_costly() {
                    buffer.unreviewed.outdate_marks();
                    buffer.touch_views();
                }
                // A clash has a notice of its own, which this one must not push aside.
                if untold.is_empty() || !buffer.unreviewed.clashes.is_empty() {
                    return;
                }
                buffer.refresh_marks();
                let marks = buffer.unreviewed.marks.by_author.iter();
                for marks in marks.filter(|marks| marks.source.is_program && untold.contains(&marks.source.name)) {
                    for person in owners(&buffer.views).filter(|owner| !owner.is_program()) {
                        let (paths, added, removed) = totals.entry((person.id, marks.source.name.clone())).or_default();
                        paths.push(
                            buffer.place.as_ref().map_or_else(|| buffer.label().into(), |place| place.path.clone()),
                        );
                        *added += marks.added_lines;
                        *removed += marks.removed_lines;
                    }
                }
            });
        }
        for ((client, by), (paths, added, removed)) in totals {
            let notice = Notice::Changed { by: by.to_string(), paths, added, removed };
            self.0.editor.borrow().clients.get(&client).inspect(|owner| owner.notify(notice));
        }
    }
}
