//! Unsaved work on disk, so that a crash loses none. `docs/recovery.md` gives the format.

mod format;
mod lease;
mod store;

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

pub(crate) use store::SetAside;
pub use store::{Abandoned, Journals, state_folder};

use crate::change::Change;
use crate::files::Format;
use crate::records::push_change;
use crate::text::Text;

/// A write up to this size is made on the state thread, where it takes less time than a hop to another.
pub(crate) const SMALL_WRITE: usize = 256 << 10;
/// A journal is written afresh once its changes take more room than this, and more than twice its text.
const COMPACTED_FROM: usize = 1 << 20;
/// After a failure the next change is the next try, or else it comes after this long.
const RETRY: Duration = Duration::from_secs(30);
/// A large text is not written afresh for each key, but only this often.
const LARGE_RETRY: Duration = Duration::from_secs(1);

/// One buffer's journal: a snapshot of its text, and the changes since.
#[derive(Default)]
pub(crate) struct Journal {
    state: State,
    /// Changes that have yet to be written.
    pending: Vec<u8>,
    appended: usize,
    is_unsynced: bool,
    /// A write that has failed is to be tried again at once.
    is_due: bool,
    writes_done: u64,
}

#[derive(Default)]
enum State {
    #[default]
    Absent,
    Open(Written),
    /// A [`Job`] is running.
    Busy,
    Failed(Failure),
}

struct Failure {
    since: Instant,
    cause: String,
    /// What had been written before, which is better than nothing.
    written: Option<Written>,
    /// The text has changed since the try began.
    is_outdated: bool,
}

/// A journal's file. It is open only while it is written, so that descriptors do not grow with buffers.
#[derive(Clone)]
pub(crate) struct Written {
    path: Arc<Path>,
    subject: Arc<Subject>,
}

/// What a journal says beside the text. It is written afresh when that changes.
pub(crate) struct Subject {
    /// The file that it is the journal of.
    target: Option<PathBuf>,
    format: Arc<Format>,
}

impl Failure {
    fn may_retry(&self, text: &Text) -> bool {
        let waited = self.since.elapsed();
        waited >= RETRY || self.is_outdated && (text.len() <= SMALL_WRITE || waited >= LARGE_RETRY)
    }
}

impl Written {
    fn open(&self) -> io::Result<File> {
        File::options().append(true).open(&self.path)
    }

    pub(crate) fn sync(&self) -> io::Result<()> {
        self.open()?.sync_data()?;
        // Some file systems cannot sync a folder.
        let _ = self.path.parent().map(|folder| File::open(folder)?.sync_all());
        Ok(())
    }

    pub(crate) fn remove(self) {
        // Freeing many blocks takes long, and is left to whichever thread closes the file last.
        let large = self.open().ok().filter(|file| file.metadata().is_ok_and(|file| file.len() > SMALL_WRITE as u64));
        let _ = std::fs::remove_file(&self.path);
        if let (Some(file), Ok(runtime)) = (large, tokio::runtime::Handle::try_current()) {
            runtime.spawn_blocking(move || drop(file));
        }
    }
}

/// A write that any thread can make. What it returns goes to [`Journal::finish`].
pub(crate) enum Job {
    Append(Written, Vec<u8>),
    Snapshot { store: Journals, subject: Subject, text: Text, old: Option<Written> },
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
                    format::write_changes(&mut record, &changes).and_then(|()| written.open()?.write_all(&record));
                (Some(written), outcome)
            }
            Self::Snapshot { store, subject, text, old } => match snapshot(&store, subject, &text, old.as_ref()) {
                Ok(written) => (Some(written), Ok(())),
                Err(cause) => (old, Err(cause)),
            },
        }
    }
}

/// The old journal goes only once the new one is on the disk.
fn snapshot(store: &Journals, subject: Subject, text: &Text, old: Option<&Written>) -> io::Result<Written> {
    let (staged, path) = store.stage(subject.target.as_deref())?;
    let mut writer = BufWriter::with_capacity(text.len().clamp(1 << 10, SMALL_WRITE), staged.as_file());
    format::write_start(&mut writer, subject.target.as_deref(), &subject.format, text)?;
    writer.into_inner()?;
    let Some(old) = old else {
        staged.persist(&path)?;
        return Ok(Written { path: path.into(), subject: subject.into() });
    };
    staged.as_file().sync_data()?;
    // Renaming leaves one journal at every moment, and gives it a name that fits its file and our lease.
    staged.persist(&old.path)?;
    std::fs::rename(&old.path, &path)?;
    Ok(Written { path: path.into(), subject: subject.into() })
}

impl Journal {
    pub(crate) fn follow(&mut self, change: &Change) {
        match &mut self.state {
            State::Open(_) | State::Busy => push_change(&mut self.pending, change),
            State::Failed(failure) => failure.is_outdated = true,
            State::Absent => {}
        }
    }

    /// Why the last write failed, if it did.
    pub(crate) fn failure(&self) -> Option<&str> {
        if let State::Failed(failure) = &self.state { Some(&failure.cause) } else { None }
    }

    /// Makes the next write a new try, however lately one has failed.
    pub(crate) fn retry_now(&mut self) {
        self.is_due = self.failure().is_some();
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
    pub(crate) fn next_job(
        &mut self,
        store: &Journals,
        target: Option<&PathBuf>,
        format: &Arc<Format>,
        text: &Text,
    ) -> Option<Job> {
        let fits = self.appended + self.pending.len() <= COMPACTED_FROM.max(2 * text.len());
        let is_same = |subject: &Subject| subject.target.as_ref() == target && subject.format == *format;
        let is_current = matches!(&self.state, State::Open(written) if fits && is_same(&written.subject));
        let is_due = std::mem::take(&mut self.is_due);
        match &self.state {
            State::Busy => return None,
            State::Failed(failure) if !is_due && !failure.may_retry(text) => return None,
            _ if is_current && self.pending.is_empty() => return None,
            _ => {}
        }
        let (old, changes) = (self.take_written(State::Busy), std::mem::take(&mut self.pending));
        self.appended = if is_current { self.appended + changes.len() } else { 0 };
        Some(match old {
            Some(written) if is_current => Job::Append(written, changes),
            old => {
                let subject = Subject { target: target.cloned(), format: format.clone() };
                Job::Snapshot { store: store.clone(), subject, text: text.clone(), old }
            }
        })
    }

    pub(crate) fn finish(&mut self, (written, outcome): Outcome) -> io::Result<()> {
        self.is_unsynced = true;
        self.writes_done += 1;
        self.state = match (written, &outcome) {
            (Some(written), Ok(())) => State::Open(written),
            (written, _) => State::Failed(Failure {
                since: Instant::now(),
                cause: outcome.as_ref().err().map(ToString::to_string).unwrap_or_default(),
                written,
                is_outdated: !self.pending.is_empty(),
            }),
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
            State::Failed(failure) => failure.written,
            State::Absent | State::Busy => None,
        }
    }
}
