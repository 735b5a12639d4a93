//! Who wrote what, and undo for each of them. `docs/architecture.md` explains the model.
//!
//! From the bottom up: a [`sequence`] orders all text that a buffer has had, a [`weave`] says which steps acted on each
//! piece, and a [`timeline`] adds authors and undo stacks. [`History`] ties that to the clients that are connected, and
//! keeps a [`log`] of what has yet to be added to a history [`file`].

mod anchor;
mod arena;
mod attribution;
mod file;
mod log;
mod members;
mod operation;
mod restore;
mod review;
mod sequence;
mod snapshot;
mod stack;
mod store;
#[cfg(test)]
mod tests;
mod timeline;
mod tree;
mod weave;

use std::time::SystemTime;

pub use anchor::{Anchor, Anchors};
pub use attribution::{Attribution, StepInfo};
pub(crate) use file::{HistoryFile, WriteError};
use log::Log;
pub(crate) use log::{Batch, Position};
use members::Member;
use operation::Operation;
pub(crate) use restore::{Restored, UnsavedSteps};
pub(crate) use review::{Difference, Kept};
pub(crate) use snapshot::Snapshot;
pub use stack::Note;
pub use store::Histories;
pub(crate) use store::Limits;
pub use timeline::AuthorKind;
pub(crate) use timeline::State;
use timeline::{Author, AuthorId, Timeline, Travel};
pub use tree::{Distance, Move, UndoEntry, UndoTree};
use weave::Weave;

use crate::change::Change;
use crate::ids::{ClientId, StepId};
use crate::text::Text;

/// Changes of one kind in a row are one step.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Typing,
    Newline,
    Deleting,
    Indenting,
    /// A step of its own.
    Single,
    /// Joins the author's open step, whatever its kind.
    Joining,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Direction {
    Undo,
    Redo,
}

/// What the history needs to know of a change as it lands.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Cause {
    Edit(Kind),
    /// The change came from [`History::plan`].
    Travel(Direction),
    /// The change came from [`History::plan_revert`].
    Revert,
    /// The change joins the step on top of the client's stack, whether or not that is still open.
    Amend,
    /// The change is the sum of steps that [`History::take_back`] adds.
    Recovery,
}

/// Who makes a step.
#[derive(Clone, Copy)]
pub(crate) struct Signature<'a> {
    /// Whose it is to undo.
    pub client: Option<ClientId>,
    pub name: &'a str,
    pub kind: AuthorKind,
}

/// The history of one buffer. It must hear of every change to the text, through [`History::record`].
pub(crate) struct History {
    timeline: Timeline,
    members: Vec<Member>,
    log: Log,
    planned: Option<Travel>,
    /// Goes up when the timeline is replaced by one with other fragments.
    epoch: u32,
}

/// In seconds since 1970.
fn now() -> u32 {
    SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs().try_into().unwrap_or(u32::MAX)
}

impl History {
    pub(crate) fn new(text: &Text) -> Self {
        let timeline = Timeline::new(Weave::new(text.len()));
        Self { timeline, members: Vec::new(), log: Log::default(), planned: None, epoch: 0 }
    }

    /// Drops every step, and makes `text` the one that history starts from.
    pub(crate) fn clear(&mut self, text: &Text) {
        let mut fresh = Self::new(text);
        fresh.timeline.state = self.timeline.state;
        fresh.timeline.first_id = self.timeline.next_id().0;
        fresh.log.position = self.log.position;
        fresh.epoch = self.epoch + 1;
        *self = fresh;
    }

    pub(crate) fn state(&self) -> State {
        self.timeline.state
    }

    pub(crate) fn step_count(&self) -> usize {
        self.timeline.steps.len()
    }

    pub(crate) fn anchors(&mut self) -> Anchors<'_> {
        Anchors { weave: &mut self.timeline.weave, epoch: self.epoch }
    }

    /// Does an operation that changes no text.
    fn perform(&mut self, operation: Operation) {
        self.log.push(&operation, &Change::default(), None);
        self.timeline.apply(&operation);
    }

    fn is_by(&self, author: AuthorId, by: Signature) -> bool {
        let author = &self.timeline.authors[author];
        author.name == by.name && author.kind == by.kind
    }

    fn ensure_author(&mut self, by: Signature) -> AuthorId {
        let known = self.timeline.authors.iter().map(|(id, _)| id).rfind(|&id| self.is_by(id, by));
        known.unwrap_or_else(|| {
            let author = self.timeline.authors.next_id();
            self.perform(Operation::AddAuthor(Author { name: by.name.into(), kind: by.kind }));
            author
        })
    }

    /// The step that the client's next undo would switch off.
    pub(crate) fn top_step(&self, client: ClientId) -> Option<StepId> {
        self.timeline.stacks[self.stack_of(client)?].top_step().map(|step| self.timeline.id_of(step))
    }

    /// Whether a step changes nothing, whatever other steps stand.
    pub(crate) fn is_void(&self, step: StepId) -> bool {
        self.timeline.index_of(step).is_some_and(|step| self.timeline.weave.is_void(step))
    }

    /// Whose next undo would switch `step` off.
    pub(crate) fn client_with_top(&self, step: StepId) -> Option<ClientId> {
        self.members.iter().map(|member| member.client).find(|&client| self.top_step(client) == Some(step))
    }

    /// Starts an empty step, which changes of this kind will join.
    pub(crate) fn begin(&mut self, by: Signature, kind: Kind, note: Option<Note>) -> StepId {
        let stack = by.client.map(|client| self.ensure_stack(client));
        let author = self.ensure_author(by);
        let step = self.timeline.next_id();
        self.perform(Operation::Begin { stack, author, time: now(), note });
        if let Some(member) = by.client.and_then(|client| self.member(client)) {
            member.open = Some(kind);
            member.has_edited = true;
        }
        step
    }

    /// Whether a change of this kind would join the step on top of the client's stack.
    fn joins(&self, by: Signature, kind: Kind) -> bool {
        let Some(member) = self.members.iter().find(|member| Some(member.client) == by.client) else { return false };
        let top = self.timeline.stacks[member.stack].top_step();
        member.open.is_some_and(|open| kind == Kind::Joining || kind == open && kind != Kind::Single)
            && top.is_some_and(|top| self.is_by(self.timeline.steps[top].author, by))
    }

    /// Notes a change that is about to be made to `before`. `deleted` is all that it deletes. Returns the step that it
    /// adds to, or that it switches.
    pub(crate) fn record(
        &mut self,
        by: Signature,
        cause: Cause,
        change: &Change,
        before: &Text,
        deleted: &str,
    ) -> Option<StepId> {
        self.log.note_author(by.kind);
        match cause {
            Cause::Recovery => return None,
            Cause::Travel(_) | Cause::Revert => return self.travel(deleted),
            Cause::Edit(kind) if self.joins(by, kind) => {}
            Cause::Amend if by.client.and_then(|client| self.top_step(client)).is_some() => {}
            Cause::Edit(kind) => _ = self.begin(by, kind, None),
            Cause::Amend => _ = self.begin(by, Kind::Single, None),
        }
        let stack = by.client.and_then(|client| self.stack_of(client));
        let step = self.timeline.open_step(stack)?;
        self.log.push(&Operation::Edit { stack }, change, Some(step));
        self.timeline.edit(stack, change, before, deleted);
        Some(self.timeline.id_of(step))
    }

    /// Works out an undo or a redo, and returns its change and the step's note. The caller must commit the change at
    /// once, with [`Cause::Travel`]. It is empty if others have left nothing of the step.
    pub(crate) fn plan(&mut self, client: ClientId, to: Move) -> Option<(Change, Option<Note>)> {
        self.close_step(client);
        let stack = self.stack_of(client)?;
        let (change, travel) = match to {
            Move::Undo => self.timeline.plan_undo(stack),
            Move::Redo => self.timeline.plan_redo(stack, self.timeline.stacks[stack].redo()?),
            Move::RedoTo(number) => self.timeline.plan_redo(stack, self.entry_numbered(stack, number)?),
        }?;
        let note = self.timeline.stacks[stack].entries[travel.entry].note;
        self.planned = Some(travel);
        Some((change, note))
    }

    fn travel(&mut self, deleted: &str) -> Option<StepId> {
        let travel = self.planned.take()?;
        let (stack, entries) = (travel.stack, &self.timeline.stacks[travel.stack].entries);
        let step = entries[travel.entry].step;
        let operation = match travel.is_redo {
            true => Operation::Redo { stack, entry_depth: entries.depth_of(travel.entry) },
            false => Operation::Undo { stack },
        };
        self.log.push(&operation, &Change::default(), Some(step));
        self.timeline.travel(&travel, deleted);
        Some(self.timeline.id_of(step))
    }
}
