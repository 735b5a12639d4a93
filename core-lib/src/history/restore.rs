//! Puts stored history behind that of a buffer, which may have been edited since it was opened.

use std::sync::Arc;

use super::arena::Id;
use super::file::Contents;
use super::operation::Operation;
use super::timeline::{Author, Renumbering, Timeline};
use super::{AuthorKind, History, Position, Snapshot, State, now};
use crate::change::Change;
use crate::files::Format;
use crate::ids::{ClientId, StepId};
use crate::text::Text;

/// What has happened to a buffer since it was opened, in a form that another thread can use.
pub(crate) struct Recent {
    /// The text that it was opened with.
    opened: Text,
    operations: Vec<u8>,
    /// The text that those lead to.
    text: Text,
    first_id: i64,
}

/// Stored history, with what happened to the buffer until some time ago after it.
pub(crate) struct Restored {
    snapshot: Snapshot,
    /// The operations that the file lacks.
    operations: Vec<u8>,
    /// How many bytes of the buffer's own log are among them.
    replayed: usize,
    renumbering: Renumbering,
    has_disk_step: bool,
    pub unsaved: Option<UnsavedSteps>,
    /// How the file was last saved, unless it has changed since.
    pub format: Option<Format>,
    pub is_torn: bool,
    /// It must be [compacted](super::HistoryFile::compact) before it is added to.
    pub needs_compacting: bool,
}

/// The operations that a crash left after the last save. They are taken back along with the journal's text.
#[derive(Clone)]
pub(crate) struct UnsavedSteps {
    operations: Arc<[u8]>,
    /// How many there were of each when the operations began.
    authors: usize,
    stacks: usize,
    steps: usize,
}

/// A copy of a history to which [`UnsavedSteps`] are being added.
pub(crate) struct Recovered {
    snapshot: Snapshot,
    operations: Vec<u8>,
    count: u64,
    /// That of the history when it was copied.
    position: Position,
}

impl Snapshot {
    /// Does an operation, and adds it to `log`.
    fn perform(&mut self, operation: Operation, change: Change, log: &mut Vec<u8>) -> Option<()> {
        operation.write(&change, log);
        self.timeline.replay(&mut self.text, operation, change)
    }

    /// Makes the difference to `text` one step by the disk, which is nobody's to undo.
    fn follow_disk(&mut self, text: &Text, log: &mut Vec<u8>) -> Option<()> {
        let disk = Author { name: AuthorKind::DISK_NAME.into(), kind: AuthorKind::Disk };
        let known = self.timeline.authors.iter().find(|(_, author)| **author == disk).map(|(id, _)| id);
        let author = known.unwrap_or(self.timeline.authors.next_id());
        if known.is_none() {
            self.perform(Operation::AddAuthor(disk), Change::default(), log)?;
        }
        self.perform(Operation::Begin { stack: None, author, time: now(), note: None }, Change::default(), log)?;
        self.perform(Operation::Edit { stack: None }, Change::between(&self.text, text), log)
    }
}

impl Recent {
    /// It may compare two whole texts, so it is for another thread. `None` if the two histories do not fit together.
    pub(crate) fn after(self, stored: Contents) -> Option<Restored> {
        let Contents { saved: mut snapshot, mut unsaved, format, is_torn, is_bloated } = stored;
        let needs_compacting = is_torn || is_bloated || !unsaved.is_empty();
        let mut operations = Vec::new();
        if !unsaved.is_empty() {
            // The crash may have come between a save and the note of it.
            let mut later = snapshot.clone();
            let replayed =
                later.timeline.replay_all(&mut later.text, &unsaved, Renumbering::default(), &mut Vec::new());
            if replayed.is_some() && later.text == self.opened {
                snapshot = later;
                operations = std::mem::take(&mut unsaved);
            }
        }
        let is_unchanged = snapshot.text == self.opened;
        let Timeline { authors, stacks, steps, .. } = &snapshot.timeline;
        let unsaved = (is_unchanged && !unsaved.is_empty()).then(|| UnsavedSteps {
            operations: unsaved.into(),
            authors: authors.len(),
            stacks: stacks.len(),
            steps: steps.len(),
        });
        if !is_unchanged {
            snapshot.follow_disk(&self.opened, &mut operations)?;
        }
        snapshot.perform(Operation::Seal, Change::default(), &mut operations)?;
        snapshot.perform(Operation::Saved { operations_ago: 0 }, Change::default(), &mut operations)?;

        // The buffer's steps keep their ids, and its states their names.
        let Snapshot { timeline, text } = &mut snapshot;
        timeline.first_id = self.first_id - timeline.steps.len() as i64;
        timeline.state = State::default();
        let renumbering = timeline.renumbering_from(0, 0);
        timeline.replay_all(text, &self.operations, renumbering, &mut operations)?;
        let (replayed, format) = (self.operations.len(), format.filter(|_| is_unchanged));
        let fits = *text == self.text;
        fits.then_some(Restored {
            snapshot,
            operations,
            replayed,
            renumbering,
            has_disk_step: !is_unchanged,
            unsaved,
            format,
            is_torn,
            needs_compacting,
        })
    }
}

impl Recovered {
    /// For another thread. Returns the change from the buffer's text to the one that the steps lead to.
    pub(crate) fn replay(&mut self, unsaved: &UnsavedSteps) -> Option<Change> {
        let Snapshot { timeline, text } = &mut self.snapshot;
        let before = text.clone();
        let renumbering = timeline.renumbering_from(unsaved.authors, unsaved.stacks);
        self.count = timeline.replay_all(text, &unsaved.operations, renumbering, &mut self.operations)?;
        Some(Change::between(&before, text))
    }
}

impl History {
    /// `None` unless the log holds all that has happened since the buffer was opened with `opened`.
    pub(crate) fn recent(&self, opened: &Text, text: &Text) -> Option<Recent> {
        let operations = self.log.pending.as_ref()?.bytes.clone();
        Some(Recent { opened: opened.clone(), operations, text: text.clone(), first_id: self.timeline.first_id })
    }

    /// Takes the timeline of `restored` in place of its own, and brings that up to date. Returns false, and stays as it
    /// was, if it has stopped logging meanwhile.
    pub(crate) fn restore(&mut self, restored: &mut Restored) -> bool {
        let Snapshot { timeline, text } = &mut restored.snapshot;
        let since = self.log.pending.as_ref().and_then(|pending| pending.bytes.get(restored.replayed..));
        let log = &mut restored.operations;
        let replayed = since.and_then(|since| timeline.replay_all(text, since, restored.renumbering, log));
        if replayed.is_none() || timeline.weave.sequence.text_len() != self.timeline.weave.sequence.text_len() {
            return false;
        }
        std::mem::swap(&mut self.timeline, timeline);
        for member in &mut self.members {
            member.stack = restored.renumbering.stacks.apply(member.stack).unwrap_or(member.stack);
        }
        if let Some(pending) = &mut self.log.pending {
            pending.bytes = std::mem::take(log);
            pending.oldest_step = None;
            pending.has_disk_step |= restored.has_disk_step;
        }
        self.epoch += 1;
        true
    }

    /// Whether it is still as it was at the save that the steps came after.
    pub(crate) fn can_take_back(&self, unsaved: &UnsavedSteps) -> bool {
        self.step_count() == unsaved.steps && self.state() == State::default()
    }

    pub(crate) fn copy_for_recovery(&self, text: &Text) -> Recovered {
        let snapshot = Snapshot { timeline: self.timeline.clone(), text: text.clone() };
        Recovered { snapshot, operations: Vec::new(), count: 0, position: self.position() }
    }

    /// Whether nothing has happened since the copy was made.
    pub(crate) fn is_original_of(&self, recovered: &Recovered) -> bool {
        self.position() == recovered.position
    }

    /// Takes the copy's place. Its change must have been committed just before, with [`Cause::Recovery`](super::Cause).
    pub(crate) fn take_back(&mut self, recovered: Recovered) {
        self.timeline = recovered.snapshot.timeline;
        self.log.extend(&recovered.operations, recovered.count);
        self.close_all_steps();
        self.epoch += 1;
    }

    /// The oldest step on the client's stack that stands, and is not among the first `count` of the history.
    pub(crate) fn first_step_after(&self, client: ClientId, count: usize) -> Option<StepId> {
        let stack = &self.timeline.stacks[self.stack_of(client)?];
        let standing = std::iter::successors(stack.top, |&entry| stack.entries[entry].parent);
        let steps = standing.map(|entry| stack.entries[entry].step);
        steps.take_while(|step| step.index() >= count).last().map(|step| self.timeline.id_of(step))
    }
}
