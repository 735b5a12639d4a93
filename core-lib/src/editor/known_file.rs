//! Compares a buffer's file with what we last read or wrote. All of it runs on another thread.

use std::io;
use std::time::Duration;

use super::buffer::Saved;
use crate::change::{Change, Merge};
use crate::files::place::Place;
use crate::files::writers::is_being_written;
use crate::files::{Encoding, Format, Hints, encode_all, load};
use crate::text::Text;

/// How long a file that has shrunk is left alone while a program has it open for writing, and one that has not.
const WAIT_FOR_THE_REST: Duration = Duration::from_secs(60);
const WAIT_FOR_CLOSING: Duration = Duration::from_secs(3);
/// The same for one that looks cut short, and has no writer that we can see.
const WAIT_UNSEEN: Duration = Duration::from_secs(2);

/// A buffer's file as we last read or wrote it.
pub(super) struct KnownFile {
    pub place: Place,
    pub saved: Saved,
    pub hints: Hints,
    pub limit: u64,
}

/// What a file is compared with.
pub(super) struct Comparison {
    pub known: KnownFile,
    pub text: Text,
    pub is_unedited: bool,
    /// What to merge against. `None` if merging is off.
    pub base: Option<Text>,
    /// The buffer has been edited since its clashes were found, which may have done away with some.
    pub retries_clashes: bool,
    pub last_save: Option<LastSave>,
    /// How long the file has been taken to be unfinished.
    pub waited: Duration,
}

/// A save that another program's write may have crossed.
#[derive(Clone)]
pub(super) struct LastSave {
    /// What the file held before it.
    pub replaced: Text,
    /// The file had changed again before the save was over.
    pub was_overtaken: bool,
}

pub(super) enum Finding {
    Same,
    Gone,
    /// A program seems to be in the middle of writing it.
    Unfinished,
    Changed(Box<Update>),
    /// It differs from the buffer, which has unsaved work that is not to be merged, or it cannot be read.
    Differs(Option<io::Error>),
}

/// A file's new text, and what that does to the buffer.
pub(super) struct Update {
    pub text: Text,
    pub format: Format,
    pub merge: Merge,
    /// The merged text is the file's.
    pub is_whole: bool,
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
}

fn merged(mine: &Text, merge: &Merge) -> Text {
    let mut text = mine.clone();
    text.apply(&merge.change);
    text
}

fn starts_with(text: &Text, start: &Text) -> bool {
    let len = start.len();
    text.floor(len) == len && text.chunks(0..len).flat_map(str::bytes).eq(start.chunks(0..len).flat_map(str::bytes))
}

impl Comparison {
    pub(super) fn check(&self, found: &Place) -> Finding {
        if !found.exists() {
            return if self.known.place.exists() { Finding::Gone } else { Finding::Same };
        }
        let (text, format) = match self.known.news(found) {
            Ok(Some((text, _))) if self.waited < self.patience(found, &text) => return Finding::Unfinished,
            Ok(Some(news)) => news,
            Ok(None) if self.retries_clashes => {
                (self.known.saved.text.clone(), Format::clone(&self.known.saved.format))
            }
            Ok(None) => return Finding::Same,
            Err(cause) => return Finding::Differs(Some(cause)),
        };
        let merge = match (self.older_base(found, &text), &self.base) {
            (Some(older), Some(_)) => Merge::of(older, &self.text, &text),
            _ if self.is_unedited || text == self.text => {
                Merge { change: Change::between(&self.text, &text), ..Merge::default() }
            }
            (_, Some(base)) => Merge::of(base, &self.text, &text),
            (_, None) => return Finding::Differs(None),
        };
        let is_whole = merged(&self.text, &merge) == text;
        Finding::Changed(Box::new(Update { text, format, merge, is_whole }))
    }

    /// How long to wait for the rest of a file that has been read as `new`.
    fn patience(&self, found: &Place, new: &Text) -> Duration {
        let old = &self.known.saved.text;
        if starts_with(new, old) {
            // A log is never finished, and to follow it takes nothing away.
            return Duration::ZERO;
        }
        let has_writer = is_being_written(found);
        let has_moved_on = || found.look_again().is_some_and(|again| !again.looks_like(found));
        match has_writer {
            Some(true) if new.len() < old.len() => WAIT_FOR_THE_REST,
            _ if has_writer == Some(true) || has_moved_on() => WAIT_FOR_CLOSING,
            _ if new.is_empty() || has_writer.is_none() && starts_with(old, new) => WAIT_UNSEEN,
            _ => Duration::ZERO,
        }
    }

    /// The text before our last save, if `new` was made from that. To merge against the saved text would take back what
    /// was saved.
    fn older_base(&self, found: &Place, new: &Text) -> Option<&Text> {
        let LastSave { replaced, was_overtaken } = self.last_save.as_ref()?;
        let has_crossed = *was_overtaken || found.was_begun_before(&self.known.place);
        let saved = &self.known.saved.text;
        let lacks_saved_work = || merged(saved, &Merge::of(replaced, saved, new)) != *new;
        (has_crossed && new != replaced && lacks_saved_work()).then_some(replaced)
    }
}
