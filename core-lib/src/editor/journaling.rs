//! When journals are written.
//!
//! A change is only noted as it is made. It is written before anything is said about the buffer: a view is not drawn,
//! and a client does not settle, until then. So a burst of keys costs one write.

use std::cell::Cell;
use std::time::Duration;

use tokio::sync::Notify;

use super::buffer::Buffer;
use super::{Client, Core, off_thread};
use crate::ids::{BufferId, ViewId};
use crate::journal::{Journals, Outcome, Written};

/// How long a change waits for others to be synced with.
const SYNC_DELAY: Duration = Duration::from_millis(500);

#[derive(Default)]
pub(super) struct Journaling {
    pub store: Option<Journals>,
    /// Told when a buffer opens. With none, nothing runs.
    opened: Notify,
    /// How many writes are running on other threads.
    jobs: Cell<usize>,
}

impl Journaling {
    pub(super) fn new(store: Option<Journals>) -> Self {
        Self { store, ..Self::default() }
    }
}

impl Core {
    /// Brings the buffer's journal and history file up to date, or sets that going. Returns whether the journal is, or
    /// never will be.
    pub(super) fn write_journal(&self, buffer: &mut Buffer) -> bool {
        self.write_history(buffer);
        let state = buffer.history.state();
        // A save that is running will put another text in the file.
        if buffer.is_unedited() && buffer.saving.iter().all(|&saving| saving == state) {
            if !buffer.journal.is_busy() && !buffer.journal.is_absent() {
                buffer.journal.remove();
            }
            buffer.remove_recoveries();
            // A write that is still running will leave an older text than the file's, until it is removed in turn.
            return !buffer.journal.is_busy();
        }
        let Some(store) = &self.0.journaling.store else { return true };
        match buffer.journal.next_job(
            store,
            buffer.place.as_ref().map(|place| &place.target),
            &buffer.format,
            &buffer.text,
        ) {
            Some(job) if job.is_quick() => self.note_outcome(buffer, job.run()),
            Some(job) => {
                let (core, id) = (self.clone(), buffer.id);
                self.0.journaling.jobs.update(|count| count + 1);
                tokio::task::spawn_local(async move {
                    let mut outcome = Some(
                        tokio::task::spawn_blocking(|| job.run())
                            .await
                            .unwrap_or_else(|fault| (None, Err(fault.into()))),
                    );
                    core.with_buffer(id, |buffer| {
                        outcome.take().into_iter().for_each(|outcome| core.note_outcome(buffer, outcome));
                        core.write_journal(buffer);
                        buffer.views.iter_mut().for_each(|view| view.touch_again());
                    });
                    // If it is still here, the buffer has been discarded.
                    outcome.and_then(|(written, _)| written).into_iter().for_each(Written::remove);
                    core.0.journaling.jobs.update(|count| count - 1);
                    core.announce_progress();
                });
            }
            None => {}
        }
        !buffer.journal.is_busy()
    }

    fn note_outcome(&self, buffer: &mut Buffer, outcome: Outcome) {
        let had_failed = std::mem::replace(&mut buffer.has_journal_failed, outcome.1.is_err());
        let Err(cause) = buffer.journal.finish(outcome) else {
            if had_failed {
                // A later failure is news again.
                buffer.views.iter().for_each(|view| view.owner.knows_journal_failed.set(false));
            }
            return;
        };
        let folder =
            self.0.journaling.store.as_ref().map(|store| store.folder().display().to_string()).unwrap_or_default();
        for view in buffer.views.iter().filter(|view| !view.owner.knows_journal_failed.replace(true)) {
            view.owner
                .alert(format_args!("cannot write the journal in {folder}: {cause}; a crash would lose unsaved work"));
        }
    }

    pub(super) async fn keep_journals_synced(self) {
        let mut has_swept = false;
        loop {
            // Changes that nobody is told of, such as a plugin's, are written at the same pace.
            let is_idle = self.0.editor.borrow().buffers.is_empty();
            if is_idle {
                self.0.journaling.opened.notified().await;
            }
            tokio::time::sleep(SYNC_DELAY).await;
            self.sync_journals().await;
            if let Some(store) = self.0.journaling.store.clone().filter(|_| !std::mem::replace(&mut has_swept, true)) {
                tokio::task::spawn_blocking(move || store.abandoned());
            }
        }
    }

    /// There may be something to write soon.
    pub(super) fn expect_changes(&self) {
        self.0.journaling.opened.notify_one();
    }

    async fn sync_journals(&self) {
        let take = |buffer: &mut Buffer| {
            buffer.note_cursors();
            let file = self.write_journal(buffer).then(|| buffer.journal.take_unsynced())??;
            Some((file, buffer.history.state()))
        };
        let unsynced: Vec<_> =
            self.buffer_ids().into_iter().filter_map(|id| Some((id, self.with_buffer(id, take)??))).collect();
        if unsynced.is_empty() {
            return;
        }
        let sync_all =
            move || Ok(unsynced.into_iter().map(|(id, (file, state))| (id, state, file.sync())).collect::<Vec<_>>());
        for (id, state, synced) in off_thread(sync_all).await.unwrap_or_default() {
            self.with_buffer(id, |buffer| match (synced, buffer.journal.written()) {
                (Ok(()), _) if buffer.history.state() == state => self.set_recoveries_aside(buffer),
                (Err(cause), Some(file)) => self.note_outcome(buffer, (Some(file), Err(cause))),
                _ => {}
            });
        }
    }

    /// Every client is told of what could not be kept.
    pub(super) async fn finish_journals(&self) {
        for lost in self.secure_work().await {
            self.0.editor.borrow().clients.values().for_each(|owner| owner.alert(&lost));
        }
    }

    async fn await_journal_jobs(&self) {
        while self.0.journaling.jobs.get() > 0 {
            self.progress().await;
        }
    }
}

impl Core {
    /// Puts every journal on the disk, trying again where one has failed. Returns [`Core::unkept_work`].
    #[doc(hidden)]
    pub async fn secure_work(&self) -> Vec<String> {
        self.await_journal_jobs().await;
        for id in self.buffer_ids() {
            self.with_buffer(id, |buffer| {
                buffer.journal.retry_now();
                self.write_journal(buffer)
            });
        }
        self.await_journal_jobs().await;
        self.sync_journals().await;
        self.unkept_work()
    }

    /// A sentence for each buffer whose unsaved work is not all in its journal.
    #[doc(hidden)]
    pub fn unkept_work(&self) -> Vec<String> {
        let sentence = |buffer: &Buffer| {
            let cause = buffer.journal.failure()?;
            Some(format!("The latest unsaved work in {} could not be kept: {cause}", buffer.label()))
        };
        self.0.editor.borrow().buffers.values().filter_map(sentence).collect()
    }

    /// Waits until the changes so far are in the journal, though others may have made more since.
    #[doc(hidden)]
    pub async fn journaled(&self, buffer: BufferId) {
        let progress = || self.with_buffer(buffer, |buffer| (self.write_journal(buffer), buffer.journal.writes_done()));
        // The write that is running may have begun before the last change, so the one after it is waited for too.
        let Some((false, done)) = progress() else { return };
        while progress().is_some_and(|(is_current, now)| !is_current && now < done + 2) {
            self.progress().await;
        }
    }
}

impl Client {
    pub(super) async fn journaled(&self, view: ViewId) {
        if let Some(buffer) = self.core.buffer_of(view) {
            self.core.journaled(buffer).await;
        }
    }
}
