//! What becomes of a buffer when something else changes its file.

use std::collections::BTreeMap;
use std::io;

use super::buffer::{Buffer, Saved, owners};
use super::{Core, off_thread};
use crate::change::Change;
use crate::config::EditorConfig;
use crate::event::Event;
use crate::files::place::Place;
use crate::files::{Encoding, Format, Hints, encode_all, load};
use crate::ids::BufferId;
use crate::notice::Notice;
use crate::text::Text;
use crate::view::View;

/// A buffer's file as we last read or wrote it, in a form that another thread can check.
pub(super) struct KnownFile {
    place: Place,
    saved: Saved,
    hints: Hints,
    limit: u64,
}

enum Finding {
    Same,
    Gone,
    /// With the change that takes the buffer to the file's text.
    Changed(Change, Format),
    /// It differs from the buffer, which has unsaved work, or it cannot be read.
    Differs(Option<io::Error>),
}

impl KnownFile {
    /// The text of the file, unless that is what it was.
    fn news(&self, found: &Place) -> io::Result<Option<(Text, Format)>> {
        if self.place.is_untouched(found) {
            return Ok(None);
        }
        let is_same = |(text, format): &(Text, Format)| *text == self.saved.text && *format == *self.saved.format;
        // What we wrote need not be detected as the encoding that we wrote it in.
        let as_saved = load::read(&found.path, Hints::named(Some(self.saved.format.encoding)), self.limit)?;
        // Nor does a text with CRs and no LF read back as itself.
        let has_our_bytes = || {
            let ours = encode_all(&self.saved.text, &self.saved.format);
            ours.is_ok_and(|ours| encode_all(&as_saved.0, &as_saved.1).is_ok_and(|theirs| ours == theirs))
        };
        if as_saved.0 == self.saved.text && as_saved.1.byte_order_mark == self.saved.format.byte_order_mark
            || as_saved.1.cr_only && has_our_bytes()
        {
            return Ok(None);
        }
        let is_plain = as_saved.1.encoding == Encoding::Utf8
            && as_saved.1.strays.is_none()
            && !as_saved.0.slice_from(0, 64).contains(|c: char| c.is_control() && !c.is_whitespace());
        let is_decided = self.hints.named.is_some() || is_plain && self.hints.declared.is_none();
        let read = if is_decided { as_saved } else { load::read(&found.path, self.hints.clone(), self.limit)? };
        Ok(Some(read).filter(|read| !is_same(read)))
    }

    pub(super) fn would_be_lost_by_writing(&self, found: &Place) -> bool {
        let is_ours = found.path == self.place.path || self.place.is(found);
        is_ours && found.exists() && !matches!(self.news(found), Ok(None))
    }

    fn check(&self, found: &Place, text: &Text, is_unedited: bool) -> Finding {
        if !found.exists() {
            return if self.place.exists() { Finding::Gone } else { Finding::Same };
        }
        match self.news(found) {
            Ok(None) => Finding::Same,
            Ok(Some((new, format))) if is_unedited || new == *text => {
                Finding::Changed(Change::between(text, &new), format)
            }
            other => Finding::Differs(other.err()),
        }
    }
}

impl Buffer {
    /// Tells a client that has just opened the buffer what the others have been told of its file.
    pub(super) fn warn_newcomer(&self, view: &View) {
        match self.outside.as_ref().filter(|_| self.untold.is_none()) {
            Some(found) if found.exists() => {
                view.owner.notify(Notice::Conflict(found.path.clone()));
                view.owner.send(Event::Conflict(view.id));
            }
            Some(found) => view.owner.notify(Notice::Removed(found.path.clone())),
            None => {}
        }
    }

    /// Notes that its file is again as we know it. A notice that said otherwise is withdrawn.
    pub(super) fn settle(&mut self) {
        self.untold = None;
        if let Some(found) = self.outside.take() {
            owners(&self.views).for_each(|owner| owner.notify(Notice::Settled(found.path.clone())));
        }
    }

    pub(super) fn known_file(&self) -> Option<KnownFile> {
        let limit = self.views.first().map_or(u64::MAX, |view| view.settings.max_file_size);
        Some(KnownFile { place: self.place.clone()?, saved: self.saved.clone(), hints: self.encoding_hints(), limit })
    }

    /// A change from the disk is for the client that last edited to undo.
    fn follow_disk(&mut self, change: Change, format: Format) {
        let viewer = self.last_edited_in.and_then(|view| self.view(view)).or(self.views.first());
        let client = viewer.map(|view| view.owner.id).or(self.left_by.as_ref().map(|(client, _)| *client));
        self.reread(change, format, client);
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
        self.compare_with_file(id).await
    }

    /// Compares a buffer with its file, and with the `.editorconfig` files above it.
    pub(super) async fn check_file(&self, id: BufferId) -> Option<()> {
        let turn = self.with_buffer(id, |buffer| buffer.save_turn.clone())?;
        // A save that is running asks for another check when it ends.
        let _turn = turn.try_lock().ok()?;
        self.compare_with_file(id).await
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
            conflicts.extend(buffer.views.iter().filter(|_| matches!(notice, Notice::Conflict(_))));
        }
        for (client, mut notices) in by_client {
            let notice = if notices.len() == 1 { notices.remove(0) } else { Notice::Several(notices) };
            editor.clients.get(&client).inspect(|owner| owner.notify(notice));
        }
        conflicts.into_iter().for_each(|view| view.owner.send(Event::Conflict(view.id)));
    }

    /// The caller holds the buffer's `save_turn`.
    async fn compare_with_file(&self, id: BufferId) -> Option<()> {
        self.with_buffer(id, |buffer| buffer.is_loaded().ok())?.filter(|&is_loaded| is_loaded)?;
        let (known, text, state, is_unedited, outside) = self.with_buffer(id, |buffer| {
            Some((
                buffer.known_file()?,
                buffer.text.clone(),
                buffer.history.state(),
                buffer.is_unedited(),
                buffer.outside.clone(),
            ))
        })??;
        let check = move || {
            let Some(found) = known.place.look_again() else { return Ok(None) };
            let is_reported =
                outside.is_some_and(|outside| outside.looks_like(&found)) && !(is_unedited && found.exists());
            let finding = (!is_reported).then(|| known.check(&found, &text, is_unedited));
            Ok(Some((finding, EditorConfig::of(&found.path), found)))
        };
        let (finding, project, found) = off_thread(check).await.ok()??;
        self.with_buffer(id, |buffer| {
            let (was_pristine, path) = (buffer.is_pristine(), found.path.clone());
            let mut is_reconfigured = std::mem::replace(&mut buffer.project, project) != buffer.project;
            is_reconfigured |= buffer.place.as_ref().is_some_and(|known| known.is_read_only != found.is_read_only);
            buffer.place.iter_mut().for_each(|known| known.is_read_only = found.is_read_only);
            let warning = match finding {
                None => None,
                Some(Finding::Same) => {
                    buffer.place = Some(found.clone());
                    buffer.settle();
                    None
                }
                Some(Finding::Changed(change, format))
                    if buffer.history.state() == state && buffer.saving.is_empty() =>
                {
                    (buffer.place, is_reconfigured) = (Some(found.clone()), true);
                    buffer.follow_disk(change, format);
                    None
                }
                Some(Finding::Gone) => Some(Notice::Removed(path)),
                Some(Finding::Differs(Some(cause))) => Some(Notice::Unreadable(path, cause.to_string())),
                Some(_) => Some(Notice::Conflict(path)),
            };
            if let Some(warning) =
                warning.filter(|_| buffer.outside.as_ref().is_none_or(|told| !told.looks_like(&found)))
            {
                (buffer.outside, buffer.untold) = (Some(found), Some(warning));
            }
            if is_reconfigured {
                self.reconfigure(buffer);
            }
            if was_pristine != buffer.is_pristine() {
                buffer.touch_views();
            }
        })
    }
}
