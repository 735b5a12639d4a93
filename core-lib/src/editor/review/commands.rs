//! What a client can do with unreviewed changes: list them, go to them, keep them and revert them.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::SystemTime;

use super::hunks::ChangedLines;
use super::{Source, Summary, clashes};
use crate::editor::buffer::{Author, Buffer};
use crate::editor::{Client, ViewContext};
use crate::error::{Error, Result};
use crate::event::Event;
use crate::history::{AuthorKind, StepInfo};
use crate::ids::{BufferId, ViewId};
use crate::notice::Notice;
use crate::selection::Selection;
use crate::text::{Line, Text};

/// Of the text in one list, in bytes.
const LARGEST_LIST: usize = 64 << 20;

/// Neighbouring lines that one author has changed, or that clash with the file's.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Hunk {
    /// Where it is.
    pub buffer: BufferId,
    /// That buffer's file.
    pub path: Option<PathBuf>,
    /// Whole lines. Empty, at the start of the next line, if they are gone.
    pub range: Range<usize>,
    /// The first of them.
    pub line: Line,
    /// Who made it.
    pub author: Rc<str>,
    /// When they last added to it.
    pub time: SystemTime,
    /// The lines that a revert would leave, or for a clash those of the file.
    pub old: String,
    /// The text of `range`.
    pub new: String,
    /// Whether it is a clash, which is settled and not kept or reverted.
    pub is_clash: bool,
}

/// Where a cursor has gone.
#[derive(Debug)]
pub struct Stop {
    /// Whose cursor.
    pub view: ViewId,
    /// What it is at.
    pub hunk: Hunk,
    /// The hunk's place among those of its buffer, from 0.
    pub index: usize,
    /// How many those are.
    pub count: usize,
}

/// Which hunks a verdict is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    /// The one at an offset, or else at the cursor.
    Hunk(ViewId, Option<usize>),
    /// Those of the view's buffer.
    Buffer(ViewId),
    /// Those of every open buffer.
    All,
}

/// What is to become of a hunk.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    /// Its text stays, and its mark goes.
    Keep,
    /// Its text goes back to what it was, but for what others have done there since.
    Revert,
}

/// How many hunks of one buffer a verdict was about.
#[derive(Debug)]
#[allow(missing_docs)]
pub struct Decided {
    pub buffer: BufferId,
    pub path: Option<PathBuf>,
    pub count: usize,
}

/// A hunk as the commands find it. A clash has no source.
struct Found {
    source: Option<Source>,
    lines: ChangedLines,
}

/// Whether a cursor at `offset` is in these lines, or on the line that stands where they were.
pub(super) fn holds(text: &Text, lines: &Range<usize>, offset: usize) -> bool {
    let line = text.line_of(text.floor(offset));
    // Vi has no cursor after a last line end.
    let first = text.line_of(lines.start.min(text.len().saturating_sub(usize::from(lines.is_empty()))));
    let last = text.line_of(if lines.is_empty() { lines.start } else { lines.end - 1 });
    (first..=last).contains(&line)
}

impl Buffer {
    /// Those of `author`, or else all whose changes `view` marks.
    fn sources(&self, author: Option<&Source>, view: Option<ViewId>) -> Vec<Source> {
        if let Some(author) = author {
            return vec![author.clone()];
        }
        let asker = view.and_then(|view| self.view(view)).filter(|view| view.settings.review_typing);
        let people = asker.into_iter().flat_map(|view| self.people().filter(|person| person.is_shown_in(view)));
        self.programs().chain(people).collect()
    }

    /// In the order of the text. Of those that start together, a clash and then the newest comes first.
    fn find_hunks(&mut self, sources: &[Source], has_clashes: bool) -> Vec<Found> {
        let mut all = Vec::new();
        for source in sources {
            all.extend(
                self.changed_lines(source).into_iter().map(|lines| Found { source: Some(source.clone()), lines }),
            );
        }
        for clash in self.unreviewed.clashes.iter().filter(|_| has_clashes) {
            let (range, old) =
                (clashes::lines_of(&self.text, clash), self.saved.text.slice(clash.theirs.clone()).into());
            let lines = ChangedLines { reach: range.clone(), range, old, step: self.history.next_step() };
            all.push(Found { source: None, lines });
        }
        all.sort_by_key(|found| (found.lines.range.start, std::cmp::Reverse(found.lines.step)));
        all
    }

    fn shown_hunks(&mut self, view: ViewId) -> Vec<Found> {
        self.find_hunks(&self.sources(None, Some(view)), true)
    }

    /// Where several lie over each other, a clash or else the newest.
    fn hunk_at(&self, all: Vec<Found>, offset: usize) -> Option<Found> {
        all.into_iter()
            .filter(|found| holds(&self.text, &found.lines.range, offset))
            .max_by_key(|found| found.lines.step)
    }

    fn describe(&self, Found { source, lines }: Found) -> Hunk {
        Hunk {
            buffer: self.id,
            path: self.place.as_ref().map(|place| place.path.clone()),
            line: self.text.line_of(lines.range.start),
            time: if source.is_some() { self.history.time_of(lines.step) } else { SystemTime::now() },
            is_clash: source.is_none(),
            author: source.map_or(AuthorKind::DISK_NAME.into(), |source| source.name),
            new: self.text.slice(lines.range.clone()).into(),
            old: lines.old,
            range: lines.range,
        }
    }

    fn decided(&self, count: usize) -> Decided {
        Decided { buffer: self.id, path: self.place.as_ref().map(|place| place.path.clone()), count }
    }

    fn decide_hunk(
        &mut self,
        sources: &[Source],
        offset: usize,
        verdict: Verdict,
        reviewer: &Author,
    ) -> Result<Decided> {
        let all = self.find_hunks(sources, true);
        let found =
            self.hunk_at(all, offset).ok_or_else(|| Error::Invalid("there is no unreviewed change here".into()))?;
        let source =
            found.source.ok_or_else(|| Error::Invalid("this is a clash: choose mine, theirs or both".into()))?;
        match verdict {
            Verdict::Keep => self.keep_changes(&source, Some(&found.lines.reach)),
            Verdict::Revert => self.revert_changes(&[source], &found.lines.reach, reviewer),
        }
        Ok(self.decided(1))
    }

    fn decide_all(&mut self, sources: &[Source], verdict: Verdict, reviewer: &Author) -> Decided {
        let count = self.find_hunks(sources, false).len();
        match verdict {
            Verdict::Keep => sources.iter().for_each(|source| self.keep_changes(source, None)),
            Verdict::Revert => self.revert_changes(sources, &(0..self.text.len()), reviewer),
        }
        self.decided(count)
    }
}

impl ViewContext<'_> {
    /// Goes to the nearest hunk past the cursor. With `from_end`, to the first from the end that the search starts at.
    fn step_to_hunk(&mut self, is_backward: bool, from_end: bool) -> Option<Stop> {
        let (view, cursor) = (self.view().id, self.view().selections.primary().head);
        let mut all = self.buffer.shown_hunks(view);
        let text = &self.buffer.text;
        let is_past = |found: &Found| {
            let start = found.lines.range.start;
            from_end || !holds(text, &(start..start), cursor) && (start < cursor) == is_backward
        };
        let nearest = if is_backward { all.iter().rposition(is_past) } else { all.iter().position(is_past) }?;
        let start = all[nearest].lines.range.start;
        let index = all.partition_point(|found| found.lines.range.start < start);
        let (count, hunk) = (all.len(), self.buffer.describe(all.swap_remove(index)));
        self.select(Selection::cursor(start).into(), true);
        Some(Stop { view, hunk, index, count })
    }
}

#[doc(hidden)]
impl Client {
    /// Says whether its edits are for people to review. Until it has, those are the ones that it makes by
    /// [`Client::apply`] on a view that it is not subscribed to.
    pub fn set_program(&self, is_program: bool) {
        self.owner.is_program.set(Some(is_program));
        if is_program {
            self.core.0.editor.borrow_mut().program_names.insert(self.owner.name.borrow().clone());
        }
    }

    /// A name that a program has had never stands for a person's typing, which a revert would then take back unawares.
    fn source_named(&self, name: &str) -> Source {
        let editor = self.core.0.editor.borrow();
        let is_program = name == AuthorKind::DISK_NAME
            || editor.program_names.contains(name)
            || editor.buffers.values().any(|buffer| buffer.unreviewed.programs.contains_key(name));
        Source { name: name.into(), is_program }
    }

    /// Does some work on the view's buffer, or else on every one, with the authors that are meant there.
    fn in_buffers<T>(
        &self,
        view: Option<ViewId>,
        author: Option<&str>,
        mut act: impl FnMut(&mut Buffer, &[Source]) -> T,
    ) -> Result<Vec<T>> {
        let author = author.map(|name| self.source_named(name));
        let mut act = |buffer: &mut Buffer| {
            let own_view = view.or_else(|| Some(buffer.views.iter().find(|view| view.owner.id == self.owner.id)?.id));
            let sources = buffer.sources(author.as_ref(), own_view);
            act(buffer, &sources)
        };
        match view {
            Some(view) => self.with(view, |context| vec![act(context.buffer)]),
            None => Ok(self.core.buffer_ids().into_iter().flat_map(|id| self.core.with_buffer(id, &mut act)).collect()),
        }
    }

    /// The unreviewed hunks and the clashes of a view's buffer, or else of every open one. Naming a person gives their
    /// typing.
    pub fn list_changes(&self, view: Option<ViewId>, author: Option<&str>) -> Result<Vec<Hunk>> {
        let has_clashes = author.is_none_or(|name| name == AuthorKind::DISK_NAME);
        let by_buffer = self.in_buffers(view, author, |buffer, sources| {
            buffer.find_hunks(sources, has_clashes).into_iter().map(|found| buffer.describe(found)).collect::<Vec<_>>()
        })?;
        let all: Vec<_> = by_buffer.into_iter().flatten().collect();
        match all.iter().map(|hunk| hunk.old.len() + hunk.new.len()).sum::<usize>() > LARGEST_LIST {
            true => {
                Err(Error::Limit(format!("the changes are over the limit of {} MiB for one list", LARGEST_LIST >> 20)))
            }
            false => Ok(all),
        }
    }

    /// The one at an offset, or else at the cursor.
    pub fn change_at(&self, view: ViewId, offset: Option<usize>) -> Result<Option<Hunk>> {
        self.with(view, |mut context| {
            let offset = offset.unwrap_or(context.view().selections.primary().head);
            let all = context.buffer.shown_hunks(view);
            context.buffer.hunk_at(all, offset).map(|found| context.buffer.describe(found))
        })
    }

    /// Moves the cursor to the next hunk or the previous, and round to the first. With `crosses_views`, the client's other
    /// views come before that, and it gets an [`Event::Shown`] for the one that has the hunk.
    pub fn go_to_change(&self, view: ViewId, is_backward: bool, crosses_views: bool) -> Result<Option<Stop>> {
        if let Some(stop) = self.with(view, |mut context| context.step_to_hunk(is_backward, false))? {
            return Ok(Some(stop));
        }
        let is_elsewhere = |other: &ViewId| crosses_views && self.core.buffer_of(*other) != self.core.buffer_of(view);
        let mut others: Vec<_> = self.owner.views.borrow().iter().copied().filter(is_elsewhere).collect();
        others.sort_by_key(|&other| (other < view, other));
        if is_backward {
            others.reverse();
        }
        let step = |view| self.with(view, |mut context| context.step_to_hunk(is_backward, true)).ok()?;
        let stop = others.into_iter().chain([view]).find_map(step);
        stop.iter().filter(|stop| stop.view != view).for_each(|stop| self.owner.send(Event::Shown(stop.view)));
        Ok(stop)
    }

    /// Keeps or reverts hunks, of one author or of all. A revert is one step in each buffer, for this client to undo.
    /// Returns the buffers that had any.
    pub fn decide_changes(&self, scope: Scope, author: Option<&str>, verdict: Verdict) -> Result<Vec<Decided>> {
        let reviewer = Author::client(&self.owner, None);
        let (view, offset) = match scope {
            Scope::Hunk(view, Some(offset)) => (Some(view), Some(offset)),
            Scope::Hunk(view, None) => {
                (Some(view), Some(self.with(view, |mut it| it.view().selections.primary().head)?))
            }
            Scope::Buffer(view) => (Some(view), None),
            Scope::All => (None, None),
        };
        let outcomes = self.in_buffers(view, author, |buffer, sources| {
            let outcome = match offset {
                Some(offset) => buffer.decide_hunk(sources, offset, verdict, &reviewer),
                None => Ok(buffer.decide_all(sources, verdict, &reviewer)),
            };
            // No view may be drawn that would have this written.
            self.core.write_journal(buffer);
            outcome
        })?;
        outcomes.into_iter().filter(|outcome| !matches!(outcome, Ok(Decided { count: 0, .. }))).collect()
    }

    pub fn review_summary(&self, view: ViewId) -> Summary {
        self.with(view, |context| context.buffer.review_summary(context.index)).unwrap_or_default()
    }

    /// The step that wrote the character at the cursor, or at the end of a line the one before. `None` for text that is
    /// older than the history.
    pub async fn author_at_cursor(&self, view: ViewId) -> Result<Option<StepInfo>> {
        self.history_loaded(view).await?;
        let offset = self.with(view, |mut context| {
            let (text, view) = context.parts();
            let (cursor, line) =
                (view.selections.primary().head, text.line_span(text.line_of(view.selections.primary().head)));
            let offset = if cursor >= line.end && !line.is_empty() { text.floor(line.end - 1) } else { cursor };
            offset..text.len().min(offset + char::MAX_LEN_UTF8)
        })?;
        Ok(self.attribution(view, offset).await?.into_iter().next().and_then(|part| part.step))
    }

    /// Tells the people who are connected of a place in a file, and moves nobody's cursor. Returns how many it told.
    pub fn point_out(&self, path: &Path, line: Line, message: &str) -> usize {
        let (path, by) = (self.resolve(path), self.owner.name.borrow().to_string());
        let notice = Notice::Pointed { path, line, by, message: format!("{message:.500}") };
        let editor = self.core.0.editor.borrow();
        let people = editor
            .clients
            .values()
            .filter(|it| it.id != self.owner.id && !it.is_program() && !it.views.borrow().is_empty());
        people.inspect(|person| person.notify(notice.clone())).count()
    }
}
