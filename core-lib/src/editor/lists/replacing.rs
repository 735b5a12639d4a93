//! Replaces the matches of a list in all their files, and takes that back.
//!
//! A file that is open is changed in its buffer. Any other is changed on the disk, since a thousand buffers would be of no
//! use to anyone.

use std::collections::{BTreeMap, HashSet};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::entry::{Locator, Origin, Revisions, Spot};
use super::list::List;
use super::{ListId, wait_until};
use crate::change::{Bias, Change, Mapper};
use crate::config::{EditorConfig, Settings};
use crate::editor::buffer::{Author, Buffer};
use crate::editor::execute::check_room_for;
use crate::editor::{Client, off_thread};
use crate::error::{Error, Result};
use crate::files::place::Place;
use crate::files::{Hints, SaveOptions, encode_all, load, save};
use crate::history::{Cause, Kept, Kind};
use crate::ids::{BufferId, StepId};
use crate::search::{Pattern, Substitute};
use crate::text::Text;
use crate::text::line_ending::LineEnding;

/// What a replace, or the taking back of one, has done.
#[derive(Debug, Default)]
pub struct ReplaceReport {
    /// In how many places.
    pub places: usize,
    /// In how many files.
    pub files: usize,
    /// The buffers among them that are left unsaved, since they had unsaved work before or could not be saved.
    pub unsaved: Vec<BufferId>,
    /// The name of each file that was left alone, and why.
    pub skipped: Vec<(String, String)>,
}

/// What is needed to take back the change to one file.
pub(super) struct Made {
    origin: Arc<Origin>,
    places: usize,
    inverse: Change,
    /// Of the text that `inverse` applies to.
    checksum: u32,
    /// If it was made in a buffer. Reverting that spares what has been typed since.
    step: Option<(BufferId, StepId)>,
}

/// A query and what replaces its matches.
struct Rule {
    pattern: Pattern,
    substitute: Substitute,
}

fn changed_meanwhile() -> Error {
    Error::Outdated("it has changed meanwhile".into())
}

fn checksum(text: &Text) -> u32 {
    let mut hasher = crc32fast::Hasher::new();
    text.chunks(0..text.len()).for_each(|chunk| hasher.update(chunk.as_bytes()));
    hasher.finalize()
}

impl Rule {
    /// Fails unless each range is a match.
    fn change(&self, text: &Text, ranges: &[Range<usize>], settings: &Settings) -> Result<Change> {
        let template = self.substitute.template(&self.pattern)?;
        let ending = LineEnding::of(&text.slice_from(0, 64 << 10)).unwrap_or_default();
        let (mut change, mut end) = (Change::default(), 0);
        for range in ranges {
            if range.start < end || self.pattern.find_in(text, range.clone(), || true).next().as_ref() != Some(range) {
                return Err(changed_meanwhile());
            }
            let room = settings.max_file_size.try_into().unwrap_or(usize::MAX);
            change.push(range.clone(), &ending.complete(&template.expand(text, range.clone(), room)));
            check_room_for(&change, text, settings)?;
            end = range.end;
        }
        Ok(change)
    }
}

/// For another thread. Makes the change that `plan` finds for a file's text, and keeps the file's encoding and line ends.
/// Returns the inverse of that change, and the checksum of the new text.
fn edit_file(
    path: &Path,
    bytes_checksum: Option<u32>,
    settings: &Settings,
    plan: impl FnOnce(&Text) -> Result<Change>,
) -> Result<(Change, u32)> {
    let failed = || Error::file("change", path);
    let place = Place::of(path).map_err(failed())?;
    let hints = Hints { declared: EditorConfig::of(path).charset, ..settings.encoding_hints() };
    let (old, format) = load::read(path, hints, settings.max_file_size).map_err(failed())?;
    if bytes_checksum.is_some_and(|sum| encode_all(&old, &format).is_ok_and(|bytes| crc32fast::hash(&bytes) != sum)) {
        return Err(changed_meanwhile());
    }
    let (change, mut text) = (plan(&old)?, old.clone());
    text.apply(&change);
    let is_unchanged = || place.look_again().is_some_and(|now| now.looks_like(&place));
    let written =
        save::save(&place.target, &text, &format, SaveOptions::default(), settings.save_in_place, Some(&is_unchanged));
    written.map_err(failed())?.ok_or_else(changed_meanwhile)?;
    Ok((change.invert(&old), checksum(&text)))
}

impl Buffer {
    /// Where these places of a list are now. Fails if one has been edited.
    fn follow_matches(&self, revisions: &Revisions, spots: &[Spot]) -> Result<Vec<Range<usize>>> {
        let (then, since) = revisions.past_of(self).ok_or_else(changed_meanwhile)?;
        let mut mapper = Mapper::new(&since);
        let follow = |spot: &Spot| {
            let old = spot.range_in(&then);
            let start = mapper.map(old.start, Bias::After);
            let new = start..mapper.map(old.end, Bias::Before).max(start);
            if self.text.slice(new.clone()) == then.slice(old) { Ok(new) } else { Err(changed_meanwhile()) }
        };
        spots.iter().map(follow).collect()
    }
}

impl ReplaceReport {
    fn note<T>(&mut self, origin: &Origin, places: usize, outcome: Result<T>) -> Option<T> {
        match &outcome {
            Ok(_) => (self.places, self.files) = (self.places + places, self.files + 1),
            Err(cause) => self.skipped.push((origin.name.to_string(), cause.to_string())),
        }
        outcome.ok()
    }
}

#[doc(hidden)]
impl Client {
    /// Replaces the matches in the list of a search, but for the entries whose ids are in `except`. It waits for the search
    /// to end. A buffer that had no unsaved work is saved.
    pub async fn replace_in_list(&self, id: ListId, substitute: Substitute, except: &[usize]) -> Result<ReplaceReport> {
        let list = self.list(id)?;
        wait_until(&list, List::is_finished).await;
        let (query, revisions) = (list.borrow().outline.search.clone(), list.borrow().outline.revisions.clone());
        let query = query.ok_or_else(|| Error::Invalid("only the list of a search has matches to replace".into()))?;
        if list.borrow().shortfall().0 {
            return Err(Error::Limit("nothing was replaced, since the matches are over the limit of a list".into()));
        }
        let rule = Arc::new(Rule { pattern: off_thread(move || Pattern::new(&query)).await?, substitute });
        rule.substitute.template(&rule.pattern)?;
        let except: HashSet<_> = except.iter().collect();
        let mut by_file = BTreeMap::<Option<PathBuf>, (Arc<Origin>, Vec<Spot>)>::new();
        for (_, entry) in list.borrow().entries().enumerate().filter(|(id, _)| !except.contains(id)) {
            let origin = &entry.origin;
            by_file.entry(origin.path.clone()).or_insert_with(|| (origin.clone(), Vec::new())).1.extend(entry.spot);
        }

        let (mut report, mut made, settings) =
            (ReplaceReport::default(), Vec::new(), Arc::new(self.general_settings()));
        for (origin, spots) in by_file.into_values() {
            let (places, rule, settings) = (spots.len(), rule.clone(), settings.clone());
            let outcome = match self.buffer_of_origin(&origin, &revisions).await {
                Some(buffer) => {
                    let plan = |buffer: &Buffer| {
                        rule.change(&buffer.text, &buffer.follow_matches(&revisions, &spots)?, &settings)
                    };
                    self.edit_buffer(buffer, plan, &mut report).await
                }
                None => {
                    let (path, sum) = (origin.path.clone().unwrap_or_default(), origin.checksum);
                    let ranges = move |text: &Text| spots.iter().map(|spot| spot.range_in(text)).collect::<Vec<_>>();
                    let edit =
                        move || edit_file(&path, sum, &settings, |text| rule.change(text, &ranges(text), &settings));
                    off_thread(edit).await.map(|(inverse, checksum)| (inverse, checksum, None))
                }
            };
            let done = report.note(&origin, places, outcome);
            made.extend(done.map(|(inverse, checksum, step)| Made { origin, places, inverse, checksum, step }));
        }
        if !made.is_empty() {
            self.owner.lists.borrow_mut().last_replace = made;
        }
        Ok(report)
    }

    /// Takes back all of the client's last [`Client::replace_in_list`]. A file that has changed since is left alone, unless
    /// it has been open all the time.
    pub async fn undo_replace(&self) -> Result<ReplaceReport> {
        let all = std::mem::take(&mut self.owner.lists.borrow_mut().last_replace);
        if all.is_empty() {
            return Err(Error::Invalid("there is no replace in the project to take back".into()));
        }
        let (mut report, settings, revisions) =
            (ReplaceReport::default(), Arc::new(self.general_settings()), self.outline().revisions);
        for Made { origin, places, inverse, checksum: expected, step } in all {
            let plan =
                move |text: &Text| if checksum(text) == expected { Ok(inverse) } else { Err(changed_meanwhile()) };
            let outcome = match (self.buffer_of_origin(&origin, &revisions).await, step) {
                (Some(open), Some((buffer, step))) if open == buffer => {
                    self.revert_in_buffer(buffer, step, &mut report).await
                }
                (Some(open), _) => self.edit_buffer(open, |buffer| plan(&buffer.text), &mut report).await.map(drop),
                (None, _) => {
                    let (path, settings) = (origin.path.clone().unwrap_or_default(), settings.clone());
                    off_thread(move || edit_file(&path, None, &settings, plan).map(drop)).await
                }
            };
            report.note(&origin, places, outcome);
        }
        Ok(report)
    }

    /// It is loaded, and has all that its file has.
    async fn buffer_of_origin(&self, origin: &Origin, revisions: &Revisions) -> Option<BufferId> {
        let path = origin.path.clone()?;
        let place = off_thread(move || Ok(Place::of(&path).ok())).await.ok().flatten();
        let by_place = place.as_ref().and_then(|place| self.core.0.editor.borrow().buffer_at(place));
        let by_name = || Some(Locator::new(&self.core.0.editor.borrow(), revisions).buffer_of(origin)?.id);
        let buffer = by_place.or_else(by_name)?;
        self.core.loaded(buffer).await;
        if let Some(place) = &place {
            self.core.catch_up_with(place).await;
        }
        Some(buffer)
    }

    /// Makes a change as one step of the client's. Returns what [`edit_file`] does, and the step.
    async fn edit_buffer(
        &self,
        id: BufferId,
        plan: impl FnOnce(&Buffer) -> Result<Change>,
        report: &mut ReplaceReport,
    ) -> Result<(Change, u32, Option<(BufferId, StepId)>)> {
        let edit = |buffer: &mut Buffer, author: &Author| {
            let change = plan(buffer)?;
            let inverse = change.invert(&buffer.text);
            let step = buffer.commit(change, author, Cause::Edit(Kind::Single));
            Ok((inverse, buffer.text.clone(), step.map(|step| (id, step))))
        };
        let (inverse, text, step) = self.change_and_save(id, edit, report).await?;
        Ok((inverse, off_thread(move || Ok(checksum(&text))).await?, step))
    }

    async fn revert_in_buffer(&self, id: BufferId, step: StepId, report: &mut ReplaceReport) -> Result<()> {
        let revert = |buffer: &mut Buffer, author: &Author| {
            let change =
                buffer.history.plan_rejecting(author.signature(), &[step], &(0..buffer.text.len()), &Kept::default());
            let change = change.ok_or_else(|| Error::Outdated("it has been undone there already".into()))?;
            buffer.commit(change, author, Cause::Revert);
            Ok(())
        };
        self.change_and_save(id, revert, report).await
    }

    /// Saves the buffer afterwards if it had no unsaved work, as a file that is not open would be.
    async fn change_and_save<T>(
        &self,
        id: BufferId,
        change: impl FnOnce(&mut Buffer, &Author) -> Result<T>,
        report: &mut ReplaceReport,
    ) -> Result<T> {
        let author = Author::client(&self.owner, None);
        let act = |buffer: &mut Buffer| {
            let was_saved = buffer.is_pristine();
            buffer.is_loaded()?;
            let outcome = change(buffer, &author)?;
            buffer.history.close_step(self.owner.id);
            self.core.write_journal(buffer);
            Ok::<_, Error>((outcome, was_saved))
        };
        let (outcome, was_saved) = self.core.with_buffer(id, act).ok_or_else(changed_meanwhile)??;
        if was_saved {
            // If it fails, the buffer is reported as unsaved.
            let _ = self.save_own_work(id).await;
        }
        report.unsaved.extend(self.core.with_buffer(id, |buffer| (!buffer.is_unedited()).then_some(id)).flatten());
        Ok(outcome)
    }
}
