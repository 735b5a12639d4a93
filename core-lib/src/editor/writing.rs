//! Gets a saved text into its file without losing what another program writes there meanwhile.

use std::fs;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::buffer::{Buffer, Saved};
use super::following::{LOOK_AGAIN, Outcome};
use super::known_file::{KnownFile, LastSave};
use super::{Core, Owner, missing, off_thread};
use crate::config::EditorConfig;
use crate::error::{Error, Result};
use crate::files::place::Place;
use crate::files::save::{self, has_same_contents};
use crate::files::{Obstacle, SaveOptions};
use crate::ids::BufferId;

/// How long a save goes on trying while another program writes the file.
const PATIENCE: Duration = Duration::from_secs(4);

#[derive(Clone)]
pub(super) struct Destination {
    pub path: PathBuf,
    pub options: SaveOptions,
    pub in_place: bool,
    /// A setting makes the buffer read-only.
    pub is_refused: bool,
    pub is_own_file: bool,
}

pub(super) struct SaveJob {
    pub buffer: BufferId,
    pub saved: Saved,
    /// How many changes to its file the buffer had taken in when `saved` was copied.
    pub updates: u64,
    pub destination: Destination,
}

struct Written {
    place: Place,
    project: EditorConfig,
    /// The file has changed again already.
    is_overtaken: bool,
}

impl Destination {
    /// For another thread. With `known`, it fails if the file is no longer that.
    fn write(self, saved: &Saved, known: Option<KnownFile>) -> Result<Written> {
        let Self { path, options, in_place, is_refused, .. } = self;
        let failed = || Error::file("save", &path);
        let would_lose = |found: &Place| known.as_ref().is_some_and(|known| known.would_be_lost_by_writing(found));
        let found = Place::of(&path).map_err(failed())?;
        if would_lose(&found) {
            return Err(Error::Conflict(path));
        } else if is_refused && !found.is_read_only {
            return Err(failed()(Obstacle::ReadOnly.into()));
        }
        let is_unchanged = || found.look_again().is_none_or(|now| found.is_untouched(&now) || !would_lose(&now));
        let guard = known.is_some().then_some(&is_unchanged as _);
        let written =
            save::save(&found.target, &saved.text, &saved.format, options, in_place, guard).map_err(failed())?;
        let written = written.ok_or_else(|| Error::Conflict(path.clone()))?;
        let place = Place::of(&path).map_err(failed())?;
        let is_overtaken = fs::metadata(&place.target).is_ok_and(|now| !has_same_contents(&now, &written));
        let place = if is_overtaken { place.in_doubt() } else { place };
        Ok(Written { project: EditorConfig::of(&place.path), place, is_overtaken })
    }
}

impl Buffer {
    /// Carries out [`SaveOptions::only_own`].
    pub(super) fn check_own_work(&self, saver: &Owner, options: SaveOptions) -> Result<()> {
        let only_own = options.only_own || saver.saves_only_own.get();
        let others = if only_own { self.others_with_unsaved_work(saver) } else { Vec::new() };
        if others.is_empty() { Ok(()) } else { Err(Error::Unsaved { others }) }
    }

    /// Returns what the file must still be, unless the save is forced.
    fn prepare(&mut self, job: &mut SaveJob, saver: &Owner) -> Result<Option<KnownFile>> {
        let Destination { path, options, is_own_file, .. } = &job.destination;
        if *is_own_file && !options.force && !self.unreviewed.clashes.is_empty() {
            return Err(Error::Conflict(path.clone()));
        } else if job.updates != self.following.updates {
            self.check_own_work(saver, *options)?;
            self.history.close_all_steps();
            (job.saved, job.updates) = (self.as_saved(), self.following.updates);
            self.saving[0] = job.saved.state;
        }
        Ok(self.known_file().filter(|_| !options.force))
    }
}

impl Core {
    /// The caller holds the buffer's `save_turn`, and the job is the first of its `saving`.
    pub(super) async fn carry_out(&self, mut job: SaveJob, saver: &Owner) -> Result<()> {
        let written = self.write_merging(&mut job, saver).await;
        self.with_buffer(job.buffer, |buffer| buffer.saving.remove(0));
        self.0.watch.refresh();
        let Written { place, project, is_overtaken } = written?;
        self.with_buffer(job.buffer, |buffer| {
            let save = LastSave { replaced: buffer.saved.text.clone(), was_overtaken: is_overtaken };
            buffer.following.last_save = job.destination.is_own_file.then(|| (Instant::now(), save));
            buffer.project = project;
            self.note_saved(buffer, job.saved, place, saver);
        });
        Ok(())
    }

    /// If the file has changed, merges that in and tries again.
    async fn write_merging(&self, job: &mut SaveJob, saver: &Owner) -> Result<Written> {
        let (id, began) = (job.buffer, Instant::now());
        loop {
            let known = self.with_buffer(id, |buffer| buffer.prepare(job, saver)).ok_or_else(|| missing(id))??;
            let (destination, saved) = (job.destination.clone(), job.saved.clone());
            let written = off_thread(move || destination.write(&saved, known)).await;
            let merges = self.0.broker.watches_files && self.with_buffer(id, Buffer::merges) == Some(true);
            if !matches!(written, Err(Error::Conflict(_))) || !merges || began.elapsed() > PATIENCE {
                return written;
            }
            match self.compare_with_file(id).await {
                Some(Outcome::InStep) => {}
                Some(Outcome::NotYet) => tokio::time::sleep(LOOK_AGAIN).await,
                Some(Outcome::Apart) | None => return written,
            }
        }
    }
}
