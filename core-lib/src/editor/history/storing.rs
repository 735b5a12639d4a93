//! When history is written.
//!
//! Operations are added to the file whenever the journal is written. A buffer whose file cannot take them stops logging,
//! and writes a snapshot when it next matches its file.

use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use super::queue::Queue;
use crate::editor::Core;
use crate::editor::buffer::{Buffer, owners};
use crate::files::Format;
use crate::history::{Batch, HistoryFile, Limits, Snapshot, UnsavedSteps, WriteError};
use crate::ids::BufferId;
use crate::journal::SMALL_WRITE;
use crate::text::Text;

/// How a buffer's history stands to its history file.
#[derive(Default)]
pub(in crate::editor) struct Storage {
    pub(super) has_started: bool,
    /// The text that the buffer was opened with, while its log holds all that has happened since.
    pub(super) opened: Option<Text>,
    /// Its history was not allowed to be stored when that was last asked.
    pub(super) is_excluded: bool,
    /// `None` unless a client has asked for the history to be kept, and it may be.
    pub(super) link: Option<Link>,
}

pub(super) struct Link {
    pub queue: Rc<Queue>,
    /// The file that the history is stored for.
    pub target: PathBuf,
    pub limits: Limits,
    pub phase: Phase,
    /// What a crash left. The file is not written while they can be recovered, since that would drop them.
    pub unsaved: Option<UnsavedSteps>,
    /// How many of the oldest steps must not be stored: they were erased, or made while the file was excluded.
    pub erased_steps: usize,
    /// How many saves of the buffer the file has heard of. Only a later one is reason to replace what it holds.
    pub saves_stored: Option<u64>,
    has_warned: bool,
}

pub(super) enum Phase {
    /// While it is `brief`, the commands of the clients that asked for history wait, so that they find their cursor.
    Loading {
        is_brief: bool,
    },
    /// There is no file yet. The log starts from this text.
    Absent(Text),
    /// The file must be compacted before the log is added to it.
    Untidy,
    Appending,
    /// The file is of a later version, and is left alone.
    Disabled,
}

impl Link {
    pub(super) fn new(queue: Rc<Queue>, target: PathBuf, limits: Limits, phase: Phase) -> Self {
        let (unsaved, erased_steps, saves_stored, has_warned) = Default::default();
        Self { queue, target, limits, phase, unsaved, erased_steps, saves_stored, has_warned }
    }
}

impl Storage {
    pub(in crate::editor) fn is_loading(&self) -> bool {
        matches!(self.link, Some(Link { phase: Phase::Loading { .. }, .. }))
    }

    pub(in crate::editor) fn is_loading_briefly(&self) -> bool {
        matches!(self.link, Some(Link { phase: Phase::Loading { is_brief: true }, .. }))
    }

    /// The link, if it is still the one that a job was started for.
    pub(super) fn link_to(&mut self, queue: &Rc<Queue>) -> Option<&mut Link> {
        self.link.as_mut().filter(|link| Rc::ptr_eq(&link.queue, queue))
    }

    pub(in crate::editor) fn unsaved_steps(&self) -> Option<&UnsavedSteps> {
        self.link.as_ref()?.unsaved.as_ref()
    }

    pub(in crate::editor) fn drop_unsaved_steps(&mut self) {
        self.link.iter_mut().for_each(|link| link.unsaved = None);
    }
}

/// What brings a history file up to date.
struct Write {
    compacts: bool,
    /// With the number of steps to leave out.
    snapshot: Option<(Snapshot, usize)>,
    batch: Option<Batch>,
    /// Small enough for the state thread.
    is_quick: bool,
    /// How many saves of the buffer it includes.
    saves: u64,
}

impl Write {
    fn run(self, file: &mut HistoryFile, format: &Arc<Format>, limits: &Limits) -> Result<(), WriteError> {
        if self.compacts {
            file.compact(limits)?;
        }
        self.snapshot.map_or(Ok(()), |(snapshot, dropped)| file.replace(snapshot, dropped, format, limits))?;
        self.batch.map_or(Ok(()), |batch| file.append(&batch, format, limits))
    }
}

impl Buffer {
    /// Notes the cursors that have moved, for their clients' next visit.
    pub(in crate::editor) fn note_cursors(&mut self) {
        if self.history.step_count() == 0 {
            return;
        }
        for view in self.views.iter_mut().filter(|view| view.has_unnoted_cursor && !view.is_hidden) {
            view.has_unnoted_cursor = !self.history.note_cursor(view.owner.id, view.selections.primary().head);
        }
    }

    fn next_write(&mut self) -> Option<Write> {
        let is_saved = self.is_unedited() && self.saving.is_empty();
        let link = self.storage.link.as_mut()?;
        link.unsaved.take_if(|unsaved| !self.history.can_take_back(unsaved));
        let is_empty = self.history.step_count() <= link.erased_steps && !matches!(link.phase, Phase::Untidy);
        let is_idle = is_empty || link.unsaved.is_some();
        if is_idle || matches!(link.phase, Phase::Loading { .. } | Phase::Disabled) {
            return None;
        }
        let limit = link.limits.file_size as usize;
        if !self.history.has_log() {
            if !is_saved || link.saves_stored.replace(self.saves_done) == Some(self.saves_done) {
                return None;
            } else if self.text.len() > limit {
                let refusal = WriteError::TooLarge(link.limits.file_size);
                self.warn_of_history(&refusal);
                return None;
            }
            link.phase = Phase::Appending;
            let snapshot = Some((self.history.snapshot(&self.text, limit), link.erased_steps));
            return Some(Write { compacts: false, snapshot, batch: None, is_quick: false, saves: self.saves_done });
        }
        if is_saved {
            self.history.note_saved(self.history.position());
        }
        let batch = self.history.take_batch()?;
        let (compacts, start) = match std::mem::replace(&mut link.phase, Phase::Appending) {
            Phase::Absent(text) => (false, Some(text)),
            phase => (matches!(phase, Phase::Untidy), None),
        };
        let is_quick = !compacts && batch.len() + start.as_ref().map_or(0, Text::len) <= SMALL_WRITE;
        let snapshot = start.map(|text| (Snapshot::of(text), 0));
        Some(Write { compacts, snapshot, batch: Some(batch), is_quick, saves: self.saves_done })
    }

    /// Tells the clients that asked for history.
    pub(super) fn alert_keepers(&self, message: &str) {
        owners(self.views.iter().filter(|view| view.keeps_history)).for_each(|owner| owner.alert(message));
    }

    fn warn_of_history(&mut self, error: &WriteError) {
        if self.storage.link.as_mut().is_some_and(|link| !std::mem::replace(&mut link.has_warned, true)) {
            self.alert_keepers(&format!("cannot store the undo history of {}: {error}", self.label()));
        }
    }

    fn note_write(&mut self, queue: &Rc<Queue>, saves: u64, outcome: Result<(), WriteError>) {
        let Some(link) = self.storage.link_to(queue) else { return };
        let Err(error) = outcome else {
            link.saves_stored = Some(saves);
            return;
        };
        self.history.stop_log();
        match error {
            WriteError::Erased => link.erased_steps = self.history.step_count(),
            WriteError::NeedsSnapshot => {}
            WriteError::TooLarge(_) | WriteError::Io(_) => self.warn_of_history(&error),
        }
    }
}

impl Core {
    /// Brings the buffer's history file up to date, or sets that going.
    #[inline]
    pub(in crate::editor) fn write_history(&self, buffer: &mut Buffer) {
        if buffer.storage.link.as_ref().is_some_and(|link| !link.queue.is_busy()) {
            self.queue_history_write(buffer);
        }
    }

    fn queue_history_write(&self, buffer: &mut Buffer) {
        let (Some(write), Some(link)) = (buffer.next_write(), &buffer.storage.link) else { return };
        let (queue, limits, format) = (link.queue.clone(), link.limits, buffer.saved.format.clone());
        let saves = write.saves;
        if write.is_quick
            && let Some(mut file) = queue.try_lock()
        {
            let outcome = write.run(&mut file, &format, &limits);
            drop(file);
            buffer.note_write(&queue, saves, outcome);
            if !buffer.history.has_log() {
                self.write_history(buffer);
            }
            return;
        }
        let (id, own) = (buffer.id, queue.clone());
        let work = move |file: &mut HistoryFile| write.run(file, &format, &limits);
        self.enqueue(&queue, work, move |core, outcome| {
            core.with_buffer(id, |buffer| {
                buffer.note_write(&own, saves, outcome.unwrap_or_else(|fault| Err(fault.into())));
                core.write_history(buffer);
            });
        });
    }

    /// Waits until the history so far is in its file, or never will be. For after a save.
    pub(in crate::editor) async fn history_stored(&self, id: BufferId) {
        let pending = |buffer: &mut Buffer| {
            self.write_history(buffer);
            buffer.storage.link.as_ref().map(|link| (link.queue.is_busy(), link.limits))
        };
        loop {
            match self.with_buffer(id, pending).flatten() {
                Some((true, _)) => self.progress().await,
                Some((false, limits)) => return self.sweep_histories(limits),
                None => return,
            }
        }
    }

    /// Stops storing a buffer's history. What came after its last save is erased, as that text will never be its file's.
    pub(in crate::editor) fn close_history_file(&self, buffer: &mut Buffer) {
        if buffer.storage.is_loading() {
            buffer.storage.link = None;
            return;
        }
        let is_saved = buffer.is_unedited();
        let is_moving =
            buffer.storage.link.as_ref().map(|link| &link.target) != buffer.place.as_ref().map(|it| &it.target);
        if !is_moving {
            self.queue_history_write(buffer);
        }
        let Some(link) = buffer.storage.link.take() else { return };
        let ends_saved = is_saved && !is_moving && !buffer.history.has_pending();
        buffer.history.stop_log();
        let limits = link.limits;
        if !ends_saved && link.unsaved.is_none() && matches!(link.phase, Phase::Appending) {
            self.enqueue(&link.queue, move |file| file.drop_unsaved(&limits), |_, _| {});
        }
        self.sweep_histories(limits);
    }

    /// Writes all history that is left. Unsaved steps stay in their files, as their text does in the journals.
    pub(in crate::editor) async fn finish_histories(&self) {
        for id in self.buffer_ids() {
            self.with_buffer(id, Buffer::note_cursors);
            self.history_stored(id).await;
            self.with_buffer(id, |buffer| buffer.storage.link = None);
        }
        while self.0.history.is_busy() {
            self.progress().await;
        }
    }
}
