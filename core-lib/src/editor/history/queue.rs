//! Runs the work on history files on other threads, in order for each file.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};
use std::rc::{Rc, Weak};
use std::sync::Arc;

use tokio::sync::{Mutex, MutexGuard};
use tokio::task::{spawn_blocking, spawn_local};

use crate::editor::Core;
use crate::history::{Histories, HistoryFile, Limits};

#[derive(Default)]
pub(in crate::editor) struct HistoryStore {
    /// `None` if the editor stores no history.
    pub(super) histories: Option<Histories>,
    /// By the file that each is for. A buffer that is opened again so waits for what its last closing writes.
    queues: RefCell<HashMap<PathBuf, Weak<Queue>>>,
    /// In all queues, and the sweep.
    jobs: Cell<usize>,
    is_sweeping: Cell<bool>,
    /// The limits for a sweep that has been asked for and has not begun.
    next_sweep: Cell<Option<Limits>>,
}

/// One history file, and the jobs that are waiting for it.
pub(super) struct Queue {
    file: Arc<Mutex<HistoryFile>>,
    jobs: Cell<usize>,
}

impl Queue {
    pub(super) fn is_busy(&self) -> bool {
        self.jobs.get() > 0
    }

    /// For work on this thread. `None` if any job is waiting for the file.
    pub(super) fn try_lock(&self) -> Option<MutexGuard<'_, HistoryFile>> {
        self.file.try_lock().ok().filter(|_| !self.is_busy())
    }
}

impl HistoryStore {
    pub(in crate::editor) fn new(histories: Option<Histories>) -> Self {
        Self { histories, ..Self::default() }
    }

    pub(super) fn queue(&self, target: &Path) -> Option<Rc<Queue>> {
        let mut queues = self.queues.borrow_mut();
        if let Some(queue) = queues.get(target).and_then(Weak::upgrade) {
            return Some(queue);
        }
        let file = Arc::new(Mutex::new(self.histories.as_ref()?.file(target)));
        let queue = Rc::new(Queue { file, jobs: Cell::new(0) });
        if queues.len() == queues.capacity() {
            queues.retain(|_, queue| queue.strong_count() > 0);
        }
        queues.insert(target.into(), Rc::downgrade(&queue));
        Some(queue)
    }

    pub(super) fn is_busy(&self) -> bool {
        self.jobs.get() > 0
    }
}

impl Core {
    /// Does `work` on another thread once the queue's earlier jobs are done, and then `finish` on this one. That is
    /// given an error if the work panicked.
    pub(super) fn enqueue<T: Send + 'static>(
        &self,
        queue: &Rc<Queue>,
        work: impl FnOnce(&mut HistoryFile) -> T + Send + 'static,
        finish: impl FnOnce(&Self, io::Result<T>) + 'static,
    ) {
        let (core, queue) = (self.clone(), queue.clone());
        queue.jobs.update(|count| count + 1);
        self.0.history.jobs.update(|count| count + 1);
        // Tasks start in the order in which they are spawned, and the lock is fair.
        spawn_local(async move {
            let mut file = queue.file.clone().lock_owned().await;
            let outcome = spawn_blocking(move || work(&mut file)).await;
            queue.jobs.update(|count| count - 1);
            finish(&core, outcome.map_err(io::Error::from));
            core.0.history.jobs.update(|count| count - 1);
            core.announce_progress();
        });
    }

    /// Returns whether there was one.
    pub(super) async fn erase_history_file(&self, target: &Path) -> io::Result<bool> {
        let Some(queue) = self.0.history.queue(target) else { return Ok(false) };
        let (report, outcome) = tokio::sync::oneshot::channel();
        self.enqueue(&queue, HistoryFile::remove, |_, removed| _ = report.send(removed.flatten()));
        outcome.await.map_err(io::Error::other)?
    }

    /// Has the folder of history files brought within the limits. Many calls at once cost one sweep.
    pub(super) fn sweep_histories(&self, limits: Limits) {
        let store = &self.0.history;
        store.next_sweep.set(Some(limits));
        if store.is_sweeping.replace(true) {
            return;
        }
        store.jobs.update(|count| count + 1);
        let core = self.clone();
        spawn_local(async move {
            let store = &core.0.history;
            while let Some((limits, histories)) = store.next_sweep.take().zip(store.histories.clone()) {
                let _ = spawn_blocking(move || histories.sweep(&limits)).await;
            }
            store.is_sweeping.set(false);
            store.jobs.update(|count| count - 1);
            core.announce_progress();
        });
    }
}
