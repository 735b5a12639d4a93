//! What becomes of a buffer when something else changes its file.

use std::io;

use super::buffer::{Buffer, Saved, owners};
use super::{Core, off_thread};
use crate::change::Change;
use crate::config::EditorConfig;
use crate::event::Event;
use crate::files::place::Place;
use crate::files::{Encoding, Format, encode_all, load};
use crate::ids::BufferId;
use crate::notice::Notice;
use crate::text::Text;
use crate::view::View;

/// A buffer's file as we last read or wrote it, in a form that another thread can check.
pub(super) struct KnownFile {
    place: Place,
    saved: Saved,
    encoding: Option<Encoding>,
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
        let as_saved = load::read(&found.path, Some(self.saved.format.encoding), self.limit)?;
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
            && !as_saved.0.slice_from(0, 64).contains('\0');
        let read =
            if is_plain || self.encoding.is_some() { as_saved } else { load::read(&found.path, None, self.limit)? };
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
        match &self.outside {
            Some(found) if found.exists() => {
                view.owner.notify(Notice::Conflict(found.path.clone()));
                view.owner.send(Event::Conflict(view.id));
            }
            Some(found) => view.owner.notify(Notice::Removed(found.path.clone())),
            None => {}
        }
    }

    pub(super) fn known_file(&self) -> Option<KnownFile> {
        let encoding = self.encoding_is_chosen.then_some(self.saved.format.encoding);
        let limit = self.views.first().map_or(u64::MAX, |view| view.settings.max_file_size);
        Some(KnownFile { place: self.place.clone()?, saved: self.saved.clone(), encoding, limit })
    }

    /// A change from the disk is for the client that last edited to undo.
    fn follow_disk(&mut self, change: Change, format: Format) {
        let viewer = self.last_edited_in.and_then(|view| self.view(view)).or(self.views.first());
        let client = viewer.map(|view| view.owner.id).or(self.left_by.as_ref().map(|(client, _)| *client));
        self.reread(change, format, client);
    }
}

impl Core {
    /// Compares a buffer with its file, and with the `.editorconfig` files above it.
    pub(super) async fn check_file(&self, id: BufferId) -> Option<()> {
        let turn = self.with_buffer(id, |buffer| buffer.is_loaded().ok()?.then(|| buffer.save_turn.clone()))??;
        // A save that is running asks for another check when it ends.
        let _turn = turn.try_lock().ok()?;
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
            let is_conflict = matches!(finding, Some(Finding::Changed(..) | Finding::Differs(None)));
            let warning = match finding {
                None => None,
                Some(Finding::Same) => {
                    (buffer.place, buffer.outside) = (Some(found.clone()), None);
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
                buffer.outside = Some(found);
                owners(&buffer.views).for_each(|owner| owner.notify(warning.clone()));
                buffer.views.iter().filter(|_| is_conflict).for_each(|view| view.owner.send(Event::Conflict(view.id)));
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
