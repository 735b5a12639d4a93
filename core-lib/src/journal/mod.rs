//! Unsaved work on disk, so that a crash loses none. `docs/recovery.md` gives the format.

mod format;
mod store;

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

pub(crate) use store::SetAside;
pub use store::{Abandoned, Journals, state_folder};

use crate::change::Change;
use crate::records::push_change;
use crate::text::Text;

/// A write up to this size is made on the state thread, where it takes less time than a hop to another.
pub(crate) const SMALL_WRITE: usize = 256 << 10;
/// A journal is written afresh once its changes take more room than this, and more than twice its text.
const COMPACTED_FROM: usize = 1 << 20;
/// After a failure, this passes before the next try.
const RETRY: Duration = Duration::from_secs(30);

/// One buffer's journal: a snapshot of its text, and the changes since.
#[derive(Default)]
pub(crate) struct Journal {
    state: State,
    /// Changes that have yet to be written.
    pending: Vec<u8>,
    appended: usize,
    is_unsynced: bool,
    writes_done: u64,
}

#[derive(Default)]
enum State {
    #[default]
    Absent,
    Open(Written),
    /// A [`Job`] is running.
    Busy,
    /// With what had been written before, which is better than nothing.
    Failed(Instant, Option<Written>),
}

/// Locked for as long as it is open, which is how a live journal is told from an abandoned one.
#[derive(Clone)]
pub(crate) struct Written {
    file: Arc<File>,
    path: PathBuf,
    /// The file that it is the journal of.
    target: Option<PathBuf>,
}

impl Written {
    pub(crate) fn sync(&self) -> io::Result<()> {
        self.file.sync_data()?;
        // Some file systems cannot sync a folder.
        let _ = self.path.parent().map(|folder| File::open(folder)?.sync_all());
        Ok(())
    }

    pub(crate) fn remove(self) {
        let _ = std::fs::remove_file(&self.path);
        // Closing frees the blocks, which takes long if there are many.
        if let Ok(runtime) = tokio::runtime::Handle::try_current() {
            runtime.spawn_blocking(move || drop(self));
        }
    }
}

/// A write that any thread can make. What it returns goes to [`Journal::finish`].
pub(crate) enum Job {
    Append(Written, Vec<u8>),
    Snapshot { store: Journals, target: Option<PathBuf>, text: Text, old: Option<Written> },
}

/// The journal as it now stands, and whether it is up to date.
pub(crate) type Outcome = (Option<Written>, io::Result<()>);

impl Job {
    pub(crate) fn is_quick(&self) -> bool {
        match self {
            Self::Append(_, changes) => changes.len() <= SMALL_WRITE,
            Self::Snapshot { text, old, .. } => text.len() <= SMALL_WRITE && old.is_none(),
        }
    }

    pub(crate) fn run(self) -> Outcome {
        match self {
            Self::Append(written, changes) => {
                let mut record = Vec::with_capacity(changes.len() + 16);
                let outcome =
                    format::write_changes(&mut record, &changes).and_then(|()| (&*written.file).write_all(&record));
                (Some(written), outcome)
            }
            Self::Snapshot { store, target, text, old } => match snapshot(&store, target, &text, old.as_ref()) {
                Ok(written) => (Some(written), Ok(())),
                Err(cause) => (old, Err(cause)),
            },
        }
    }
}

/// The old journal goes only once the new one is on the disk.
fn snapshot(store: &Journals, target: Option<PathBuf>, text: &Text, old: Option<&Written>) -> io::Result<Written> {
    let (staged, fresh_path) = store.stage(target.as_deref())?;
    let mut writer = BufWriter::with_capacity(text.len().clamp(1 << 10, SMALL_WRITE), staged.as_file());
    format::write_start(&mut writer, target.as_deref(), text)?;
    writer.into_inner()?;
    if old.is_some() {
        staged.as_file().sync_data()?;
    }
    let path = old.filter(|old| old.target == target).map_or(fresh_path, |old| old.path.clone());
    let file = Arc::new(staged.persist(&path)?);
    if let Some(old) = old.filter(|old| old.path != path) {
        let _ = std::fs::remove_file(&old.path);
    }
    Ok(Written { file, path, target })
}

impl Journal {
    pub(crate) fn follow(&mut self, change: &Change) {
        if matches!(self.state, State::Open(_) | State::Busy) {
            push_change(&mut self.pending, change);
        }
    }

    pub(crate) fn is_busy(&self) -> bool {
        matches!(self.state, State::Busy)
    }

    pub(crate) fn writes_done(&self) -> u64 {
        self.writes_done
    }

    pub(crate) fn is_absent(&self) -> bool {
        matches!(self.state, State::Absent)
    }

    /// The write that would bring it up to date with `text`, if one is needed and can be tried.
    pub(crate) fn next_job(&mut self, store: &Journals, target: Option<&PathBuf>, text: &Text) -> Option<Job> {
        let fits = self.appended + self.pending.len() <= COMPACTED_FROM.max(2 * text.len());
        let is_current = matches!(&self.state, State::Open(written) if fits && written.target.as_ref() == target);
        match &self.state {
            State::Busy => return None,
            State::Failed(since, _) if since.elapsed() < RETRY => return None,
            _ if is_current && self.pending.is_empty() => return None,
            _ => {}
        }
        let (old, changes) = (self.take_written(State::Busy), std::mem::take(&mut self.pending));
        self.appended = if is_current { self.appended + changes.len() } else { 0 };
        Some(match old {
            Some(written) if is_current => Job::Append(written, changes),
            old => Job::Snapshot { store: store.clone(), target: target.cloned(), text: text.clone(), old },
        })
    }

    pub(crate) fn finish(&mut self, (written, outcome): Outcome) -> io::Result<()> {
        self.is_unsynced = true;
        self.writes_done += 1;
        self.state = match written {
            Some(written) if outcome.is_ok() => State::Open(written),
            written => State::Failed(Instant::now(), written),
        };
        outcome
    }

    /// Its file, if that is up to date.
    pub(crate) fn written(&self) -> Option<Written> {
        if let State::Open(written) = &self.state { Some(written.clone()) } else { None }
    }

    /// Its file, if that has been written to since the last call.
    pub(crate) fn take_unsynced(&mut self) -> Option<Written> {
        self.written().filter(|_| std::mem::take(&mut self.is_unsynced))
    }

    pub(crate) fn remove(&mut self) {
        self.pending = Vec::new();
        self.take_written(State::Absent).into_iter().for_each(Written::remove);
    }

    fn take_written(&mut self, next: State) -> Option<Written> {
        match std::mem::replace(&mut self.state, next) {
            State::Open(written) => Some(written),
            State::Failed(_, written) => written,
            State::Absent | State::Busy => None,
        }
    }
}
