//! What becomes of a buffer when something else changes its file.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::buffer::{Author, Buffer, owners};
use super::known_file::{Comparison, Finding, KnownFile, LastSave, Update};
use super::{Core, off_thread};
use crate::change::{Bias, Change, Merge, Precedence};
use crate::config::EditorConfig;
use crate::event::Event;
use crate::files::place::Place;
use crate::history::{Cause, Kind, State};
use crate::ids::{BufferId, ClientId};
use crate::notice::Notice;
use crate::view::View;

/// A file that could not be taken in yet is looked at again after this long.
pub(super) const LOOK_AGAIN: Duration = Duration::from_millis(150);
/// A write that is found later than this after a save has not crossed it.
const CROSSING: Duration = Duration::from_secs(2);
/// In a larger text, edits do not make clashes go by themselves, since that takes a whole merge each time.
const LARGEST_MERGED_AGAIN: usize = 4 << 20;

/// How a buffer keeps up with its file.
#[derive(Default)]
pub(super) struct Following {
    /// As its views last had the setting `merge`.
    is_merging_off: bool,
    /// How many times it has taken in a change. A save that was asked for before the last would undo that.
    pub updates: u64,
    /// Its revision after the last.
    updated_at: u64,
    unfinished_since: Option<Instant>,
    pub last_save: Option<(Instant, LastSave)>,
}

/// What came of comparing a buffer with its file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Outcome {
    /// The buffer has all that the file has.
    InStep,
    /// It may have at the next try.
    NotYet,
    Apart,
}

/// Moves a merge over what was typed while it was worked out. `None` if the two come near each other.
fn rebased(Merge { change, mut clashes }: Merge, typed: &Change) -> Option<Merge> {
    let is_near = |one: &Change, other: &Change| {
        one.iter().any(|it| other.touches(it.range.start) || other.touches(it.range.end))
    };
    if is_near(&change, typed) || is_near(typed, &change) {
        return None;
    }
    let later = typed.rebase(&change, Precedence::First);
    for clash in &mut clashes {
        clash.mine = later.map(clash.mine.start, Bias::Before)..later.map(clash.mine.end, Bias::Before);
    }
    Some(Merge { change: change.rebase(typed, Precedence::Last), clashes })
}

impl Buffer {
    /// Tells a client that has just opened the buffer what the others have been told of its file.
    pub(super) fn warn_newcomer(&self, view: &View) {
        match self.outside.as_ref().filter(|_| self.untold.is_none()) {
            Some(found) if found.exists() => {
                view.owner.notify(Notice::Conflict(found.path.clone(), self.unreviewed.clashes.len()));
                view.owner.send(Event::Conflict(view.id));
            }
            Some(found) => view.owner.notify(Notice::Removed(found.path.clone())),
            None => {}
        }
    }

    /// Notes that its file is again as we know it. A notice that said otherwise is withdrawn.
    pub(super) fn settle(&mut self) {
        self.untold = None;
        self.unreviewed.clashes.clear();
        if let Some(found) = self.outside.take() {
            owners(&self.views).for_each(|owner| owner.notify(Notice::Settled(found.path.clone())));
        }
    }

    pub(super) fn known_file(&self) -> Option<KnownFile> {
        let limit = self.views.first().map_or(u64::MAX, |view| view.settings.max_file_size);
        Some(KnownFile { place: self.place.clone()?, saved: self.saved.clone(), hints: self.encoding_hints(), limit })
    }

    pub(super) fn note_merge_setting(&mut self) {
        if !self.views.is_empty() {
            self.following.is_merging_off = self.views.iter().any(|view| !view.settings.merge);
        }
    }

    pub(super) fn merges(&mut self) -> bool {
        self.note_merge_setting();
        !self.following.is_merging_off
    }

    fn comparison(&mut self) -> Option<Comparison> {
        let base = self.merges().then(|| self.merge_base());
        let Following { updated_at, unfinished_since, last_save, .. } = &mut self.following;
        last_save.take_if(|(ended, _)| ended.elapsed() > CROSSING && unfinished_since.is_none());
        let is_edited_since = *updated_at != self.revisions.current();
        Some(Comparison {
            retries_clashes: !self.unreviewed.clashes.is_empty()
                && is_edited_since
                && self.text.len() <= LARGEST_MERGED_AGAIN,
            last_save: last_save.as_ref().map(|(_, save)| save.clone()),
            waited: unfinished_since.map_or(Duration::ZERO, |since| since.elapsed()),
            known: self.known_file()?,
            text: self.text.clone(),
            is_unedited: self.is_unedited(),
            base,
        })
    }

    /// The person who has it open, if there is just one.
    fn sole_person(&self) -> Option<ClientId> {
        let mut people = owners(&self.views).filter(|owner| !owner.is_program()).map(|owner| owner.id);
        people.next().filter(|_| people.next().is_none()).or(self.left_by.as_ref().map(|(client, _)| *client))
    }

    /// Takes in a change to the file, which was worked out for the text at `revision`. Returns false, with nothing done,
    /// if it does not fit the text as it is now.
    fn take_update(&mut self, update: Update, revision: u64) -> bool {
        let Update { text, format, merge, is_whole } = update;
        let Ok(typed) = self.revisions.since(revision) else { return false };
        let may_merge = typed.is_empty() || self.merges();
        let Some(Merge { change, clashes }) = rebased(merge, &typed).filter(|_| may_merge) else { return false };
        // A person alone on a clean buffer may undo a reload. Anything else would be one author's undo of another's work.
        let is_whole = is_whole && typed.is_empty();
        let undoer = self.sole_person().filter(|_| is_whole && self.is_unedited());
        let step = self.commit(change, &Author { is_program: true, ..Author::disk(undoer) }, Cause::Edit(Kind::Single));
        if is_whole {
            self.change_format(format, step);
            self.adopt();
        } else {
            // An encoding that a client has chosen since the last save stays.
            if self.format == self.saved.format {
                self.change_format(format.clone(), None);
            }
            if !self.unreviewed.settlements.is_empty() && self.saved.text != text {
                self.unreviewed.settlements.clear();
            }
            (self.saved.text, self.saved.format, self.saved.state) = (text, Arc::new(format), State::NONE);
            if clashes.is_empty() {
                self.settle();
            }
            self.unreviewed.clashes = clashes;
            self.touch_views();
        }
        let Following { updates, updated_at, last_save, .. } = &mut self.following;
        (*updates, *updated_at, *last_save) = (*updates + 1, self.revisions.current(), None);
        true
    }

    /// Notes that its file is at odds with it, and has that announced unless it has been.
    fn warn_of(&mut self, found: Place, warning: Notice) -> Outcome {
        if self.outside.as_ref().is_none_or(|told| !told.looks_like(&found)) {
            (self.outside, self.untold) = (Some(found), Some(warning));
        }
        Outcome::Apart
    }

    fn take_finding(&mut self, finding: Finding, found: Place, revision: u64) -> Outcome {
        let path = found.path.clone();
        let since = self.following.unfinished_since.take();
        match finding {
            Finding::Gone => return self.warn_of(found, Notice::Removed(path)),
            Finding::Differs(Some(cause)) => return self.warn_of(found, Notice::Unreadable(path, cause.to_string())),
            Finding::Differs(None) => return self.warn_of(found, Notice::Conflict(path, 0)),
            Finding::Unfinished => {
                self.following.unfinished_since = since.or(Some(Instant::now()));
                return Outcome::NotYet;
            }
            Finding::Changed(update) => {
                if !self.take_update(*update, revision) {
                    self.following.unfinished_since = since;
                    return Outcome::NotYet;
                }
            }
            Finding::Same if self.unreviewed.clashes.is_empty() => self.settle(),
            Finding::Same => {}
        }
        self.place = Some(found.clone());
        match self.unreviewed.clashes.len() {
            0 => Outcome::InStep,
            clashes => self.warn_of(found, Notice::Conflict(path, clashes)),
        }
    }
}

impl Core {
    /// If a buffer has this file and the file has just changed, brings the buffer up to date before the watch would.
    pub(super) async fn catch_up_with(&self, found: &Place) -> Option<()> {
        let id = self.0.editor.borrow().buffer_at(found)?;
        let is_behind = |buffer: &Buffer| !buffer.place.as_ref().is_some_and(|known| known.is_untouched(found));
        let turn = self.with_buffer(id, |buffer| {
            (is_behind(buffer) && buffer.saving.is_empty()).then(|| buffer.save_turn.clone())
        })??;
        let _turn = turn.lock().await;
        self.compare_with_file(id).await.map(drop)
    }

    /// Compares a buffer with its file, and with the `.editorconfig` files above it.
    pub(super) async fn check_file(&self, id: BufferId) -> Option<()> {
        let turn = self.with_buffer(id, |buffer| buffer.save_turn.clone())?;
        // A save that is running asks for another check when it ends.
        let _turn = turn.try_lock().ok()?;
        self.compare_with_file(id).await.map(drop)
    }

    /// Compares a buffer with its file now, without waiting for the watch, and tells its clients what is amiss.
    #[doc(hidden)]
    pub async fn follow_file(&self, id: BufferId) {
        let Some(turn) = self.with_buffer(id, |buffer| buffer.save_turn.clone()) else { return };
        let _turn = turn.lock().await;
        self.compare_with_file(id).await;
        self.tell_of_changes();
    }

    pub(super) fn has_untold_changes(&self) -> bool {
        self.0.editor.borrow().buffers.values().any(|buffer| buffer.untold.is_some())
    }

    /// Gives each client one notice of all that the checks have found of its files.
    pub(super) fn tell_of_changes(&self) {
        let editor = &mut *self.0.editor.borrow_mut();
        let mut by_client: BTreeMap<_, Vec<_>> = BTreeMap::new();
        let mut conflicts = Vec::new();
        for buffer in editor.buffers.values_mut() {
            let Some(notice) = buffer.untold.take() else { continue };
            owners(&buffer.views).for_each(|owner| by_client.entry(owner.id).or_default().push(notice.clone()));
            conflicts.extend(buffer.views.iter().filter(|_| matches!(notice, Notice::Conflict(..))));
        }
        for (client, mut notices) in by_client {
            let notice = if notices.len() == 1 { notices.remove(0) } else { Notice::Several(notices) };
            editor.clients.get(&client).inspect(|owner| owner.notify(notice));
        }
        conflicts.into_iter().for_each(|view| view.owner.send(Event::Conflict(view.id)));
    }

    /// The caller holds the buffer's `save_turn`.
    pub(super) async fn compare_with_file(&self, id: BufferId) -> Option<Outcome> {
        self.with_buffer(id, |buffer| buffer.is_loaded().ok())?.filter(|&is_loaded| is_loaded)?;
        let (comparison, revision, outside) = self.with_buffer(id, |buffer| {
            Some((buffer.comparison()?, buffer.revisions.current(), buffer.outside.clone()))
        })??;
        let check = move || {
            let Some(found) = comparison.known.place.look_again() else { return Ok(None) };
            // With merging on, only a file that cannot be read stays apart from the text that we know.
            let may_follow = found.exists() && (comparison.is_unedited || comparison.base.is_some());
            let is_reported = outside.is_some_and(|outside| outside.looks_like(&found)) && !may_follow;
            let finding = (!is_reported).then(|| comparison.check(&found));
            Ok(Some((finding, EditorConfig::of(&found.path), found)))
        };
        let (finding, project, found) = off_thread(check).await.ok()??;
        let outcome = self.with_buffer(id, |buffer| {
            let (was_pristine, updates) = (buffer.is_pristine(), buffer.following.updates);
            let mut is_reconfigured = std::mem::replace(&mut buffer.project, project) != buffer.project;
            is_reconfigured |= buffer.place.as_ref().is_some_and(|known| known.is_read_only != found.is_read_only);
            buffer.place.iter_mut().for_each(|known| known.is_read_only = found.is_read_only);
            let outcome = finding.map_or(Outcome::Apart, |finding| buffer.take_finding(finding, found, revision));
            if is_reconfigured || updates != buffer.following.updates {
                self.reconfigure(buffer);
                self.write_journal(buffer);
            }
            if was_pristine != buffer.is_pristine() {
                buffer.touch_views();
            }
            outcome
        })?;
        if outcome == Outcome::NotYet {
            self.0.watch.refresh_soon();
        }
        Some(outcome)
    }
}
