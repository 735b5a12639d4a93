//! The stored history of one file: a snapshot, and the operations since. `docs/history.md` gives the format.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, ErrorKind, Read, Seek, Write};
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustix::fs::OFlags;

use super::arena::Id;
use super::operation::Operation;
use super::store::Limits;
use super::{Batch, Snapshot};
use crate::files::{Format, create_private_folder};
use crate::records::{read_record, write_record};

const NAME: &str = "ropewalk history ";
const VERSION: &str = "1";

const PATH: u8 = b'P';
const SNAPSHOT: u8 = b'S';
const OPERATIONS: u8 = b'O';
const FORMAT: u8 = b'F';

/// A file is worth writing afresh once its operations take more room than this, and more than its snapshot.
const COMPACTED_FROM: usize = 256 << 10;

/// What a history file holds.
pub(crate) struct Contents {
    /// The history at the last save.
    pub(super) saved: Snapshot,
    /// The operations after that.
    pub(super) unsaved: Vec<u8>,
    /// How the text was saved.
    pub(super) format: Option<Format>,
    /// Its end could not be read.
    pub(super) is_torn: bool,
    pub(super) is_bloated: bool,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum WriteError {
    #[error("it has been erased")]
    Erased,
    /// It is full, has dropped a step that is needed, or was written by another process.
    #[error("it must be written afresh")]
    NeedsSnapshot,
    #[error("the text alone is over the limit of {0} bytes, which `history_file_size` sets")]
    TooLarge(u64),
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// All of its methods block. It is opened for each write, so that no descriptor is held for a buffer.
pub(crate) struct HistoryFile {
    path: PathBuf,
    /// The file that it is the history of.
    target: PathBuf,
    /// We have read or written it, so if it is gone it has been erased.
    exists: bool,
    /// Its inode and its length, while it ends with the last operation that the buffer has stored.
    stamp: Option<(u64, u64)>,
    /// How many of the buffer's oldest steps it lacks.
    dropped: usize,
    format: Option<Arc<Format>>,
}

fn damaged(why: &str) -> io::Error {
    io::Error::new(ErrorKind::InvalidData, why)
}

fn stamp_of(file: &File) -> io::Result<(u64, u64)> {
    file.metadata().map(|found| (found.ino(), found.len()))
}

/// Fails with [`ErrorKind::Unsupported`] for a later version.
pub(super) fn parse(source: &mut impl BufRead, target: &Path) -> io::Result<Contents> {
    let mut first_line = Vec::new();
    source.take(64).read_until(b'\n', &mut first_line)?;
    let version = first_line.strip_prefix(NAME.as_bytes()).and_then(|rest| rest.strip_suffix(b"\n"));
    let version = String::from_utf8_lossy(version.ok_or_else(|| damaged("it is no history file"))?);
    if version != VERSION {
        return Err(io::Error::new(ErrorKind::Unsupported, format!("its version {version:?} needs a later Ropewalk")));
    }
    let mut next = |wanted| read_record(source).filter(|(kind, _)| *kind == wanted).ok_or(damaged("it is damaged"));
    if next(PATH)?.1 != target.as_os_str().as_encoded_bytes() {
        return Err(damaged("it is the history of another file"));
    }
    let (_, snapshot) = next(SNAPSHOT)?;
    let mut saved = Snapshot::decode(&snapshot).ok_or_else(|| damaged("it is damaged"))?;
    let (mut operations, mut format, mut is_torn) = (Vec::new(), None, false);
    while !is_torn && !source.fill_buf()?.is_empty() {
        match read_record(source) {
            Some((OPERATIONS, body)) => operations.extend(body),
            Some((FORMAT, body)) => format = Format::from_bytes(&body),
            _ => is_torn = true,
        }
    }
    let mut rest = &operations[..];
    for _ in 0..count_until_last_save(rest) {
        let next = Operation::read(&mut rest);
        let replayed = next.and_then(|(operation, change)| saved.timeline.replay(&mut saved.text, operation, change));
        replayed.ok_or_else(|| damaged("it is damaged"))?;
    }
    let is_bloated = operations.len() > COMPACTED_FROM.max(snapshot.len());
    Ok(Contents { saved, unsaved: rest.to_vec(), format, is_torn, is_bloated })
}

fn count_until_last_save(mut operations: &[u8]) -> u64 {
    let numbered = (0_u64..).zip(std::iter::from_fn(|| Operation::read(&mut operations)));
    let saves = numbered.filter_map(|(index, (operation, _))| match operation {
        Operation::Saved { operations_ago: 0 } => Some(index + 1),
        Operation::Saved { operations_ago } => index.checked_sub(operations_ago),
        _ => None,
    });
    saves.last().unwrap_or(0)
}

impl HistoryFile {
    pub(super) fn new(path: PathBuf, target: &Path) -> Self {
        Self { path, target: target.into(), exists: false, stamp: None, dropped: 0, format: None }
    }

    /// `None` if it is not there.
    fn open(&self, options: &mut fs::OpenOptions) -> io::Result<Option<File>> {
        // Without blocking, in case a pipe has its name.
        match options.custom_flags((OFlags::NONBLOCK | OFlags::NOFOLLOW).bits() as i32).open(&self.path) {
            Err(cause) if cause.kind() == ErrorKind::NotFound => Ok(None),
            Ok(file) if !file.metadata()?.is_file() => Err(damaged("it is no history file")),
            opened => opened.map(Some),
        }
    }

    /// Starts afresh, for a buffer that has not read it.
    pub(crate) fn detach(&mut self) {
        *self = Self::new(self.path.clone(), &self.target);
    }

    /// `None` if there is none, or if it has expired, which removes it.
    pub(crate) fn size(&mut self, limits: &Limits) -> Option<u64> {
        let found = fs::symlink_metadata(&self.path).ok()?;
        if limits.has_expired(&found) {
            let _ = self.remove();
            return None;
        }
        Some(found.len())
    }

    pub(crate) fn read(&mut self) -> io::Result<Option<Contents>> {
        let Some(file) = self.open(File::options().read(true))? else { return Ok(None) };
        let (inode, _) = stamp_of(&file)?;
        let mut source = BufReader::new(file);
        let contents = parse(&mut source, &self.target)?;
        self.exists = true;
        self.stamp = Some((inode, source.stream_position()?));
        self.format = contents.format.clone().map(Arc::new);
        Ok(Some(contents))
    }

    /// Opens it to be added to, if it is as we left it. The lock keeps other processes from adding meanwhile.
    fn open_unchanged(&self) -> Result<File, WriteError> {
        let gone = if self.exists { WriteError::Erased } else { WriteError::NeedsSnapshot };
        let file = self.open(File::options().append(true))?.ok_or(gone)?;
        let is_unchanged = file.try_lock().is_ok() && Some(stamp_of(&file)?) == self.stamp;
        if is_unchanged { Ok(file) } else { Err(WriteError::NeedsSnapshot) }
    }

    pub(crate) fn append(&mut self, batch: &Batch, format: &Arc<Format>, limits: &Limits) -> Result<(), WriteError> {
        let opened = self.open_unchanged();
        let stamp = self.stamp.take();
        self.exists &= !matches!(opened, Err(WriteError::Erased));
        let mut file = opened?;
        let mut records = Vec::with_capacity(batch.len() + 16);
        write_record(&mut records, OPERATIONS, &batch.bytes)?;
        if self.format.replace(format.clone()).as_ref() != Some(format) {
            write_record(&mut records, FORMAT, &format.to_bytes())?;
        }
        let stamp = stamp.map(|(inode, len)| (inode, len + records.len() as u64));
        let is_full = stamp.is_some_and(|(_, len)| len > limits.file_size);
        if is_full || batch.oldest_step.is_some_and(|step| step.index() < self.dropped) {
            return Err(WriteError::NeedsSnapshot);
        }
        file.write_all(&records)?;
        self.stamp = stamp;
        Ok(())
    }

    /// Writes it afresh, without the first `dropped` steps. The old one goes only once the new one is whole.
    pub(crate) fn replace(
        &mut self,
        snapshot: Snapshot,
        dropped: usize,
        format: &Arc<Format>,
        limits: &Limits,
    ) -> Result<(), WriteError> {
        self.stamp = None;
        if self.exists && !self.path.try_exists()? {
            self.exists = false;
            return Err(WriteError::Erased);
        }
        let mut head = format!("{NAME}{VERSION}\n").into_bytes();
        write_record(&mut head, PATH, self.target.as_os_str().as_encoded_bytes())?;
        let room = (limits.file_size as usize).saturating_sub(head.len());
        let (bytes, dropped) = snapshot.encode_within(room, dropped).ok_or(WriteError::TooLarge(limits.file_size))?;
        let folder = self.path.parent().unwrap_or(&self.path);
        create_private_folder(folder)?;
        let mut staged = tempfile::Builder::new().prefix("").suffix(".new").tempfile_in(folder)?;
        staged.write_all(&head)?;
        write_record(&mut staged, SNAPSHOT, &bytes)?;
        write_record(&mut staged, FORMAT, &format.to_bytes())?;
        if self.exists {
            staged.as_file().sync_data()?;
        }
        self.stamp = Some(stamp_of(&staged.persist(&self.path).map_err(io::Error::from)?)?);
        self.exists = true;
        self.dropped = dropped;
        self.format = Some(format.clone());
        Ok(())
    }

    /// Writes it afresh as it was at the last save. Returns whether that leaves any step.
    pub(crate) fn compact(&mut self, limits: &Limits) -> Result<bool, WriteError> {
        let _lock = self.open_unchanged().inspect_err(|_| self.stamp = None)?;
        let Contents { saved, format, .. } = self.read()?.ok_or(WriteError::Erased)?;
        let has_steps = saved.timeline.steps.len() > 0;
        self.replace(saved, 0, &Arc::new(format.unwrap_or_default()), limits).map(|()| has_steps)
    }

    /// Erases what came after the last save, if it can, and all of the file if no step came before.
    pub(crate) fn drop_unsaved(&mut self, limits: &Limits) {
        // After a refused write it is still ours, and still right up to its last save.
        if self.exists && (self.stamp.is_some() || self.read().is_ok()) && matches!(self.compact(limits), Ok(false)) {
            let _ = self.remove();
        }
    }

    /// Returns whether there was one.
    pub(crate) fn remove(&mut self) -> io::Result<bool> {
        self.detach();
        match fs::remove_file(&self.path) {
            Err(cause) if cause.kind() == ErrorKind::NotFound => Ok(false),
            removed => removed.map(|()| true),
        }
    }
}
