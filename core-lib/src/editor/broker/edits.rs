//! Makes a plugin's edits to several buffers: all of them, or none.

use std::collections::BTreeMap;

use ropewalk_plugin::protocol::{Edits, Source, Splice};

use super::questions::Asking;
use super::targets::gone;
use super::{Answer, ChangedBuffer};
use crate::change::{Change, Mapper, Precedence};
use crate::config::Settings;
use crate::editor::buffer::Buffer;
use crate::editor::execute::check_room_for;
use crate::editor::off_thread;
use crate::error::{Error, Result};
use crate::history::{Cause, Kind};
use crate::ids::BufferId;
use crate::text::Text;

const MOST_FILES: usize = 1000;

pub(super) fn checked(splices: &[Splice], text: &Text) -> Result<Change> {
    let is_ordered = splices.iter().flat_map(|splice| [splice.start, splice.end]).chain([text.len()]).is_sorted();
    let change = Change::replacing(splices.iter().map(|splice| (splice.start..splice.end, &splice.text)));
    match is_ordered && change.fits(text) {
        true => Ok(change),
        false => Err(Error::Invalid("the changes must be in order and apart, between characters of the text".into())),
    }
}

fn overtaken(label: &str) -> Error {
    Error::Outdated(format!("nothing was changed, since {label} no longer has the text that the edits are for"))
}

impl Buffer {
    /// The change as it applies now. One that later edits have touched may no longer mean what it did, and is refused.
    fn rebased(&self, revision: u64, splices: &[Splice], settings: &Settings) -> Result<Change> {
        self.is_loaded()?;
        let late = checked(splices, &self.revisions.text_at(revision, &self.text)?)?;
        let since = self.revisions.since(revision)?;
        let mut mapper = Mapper::new(&since);
        if !late.iter().all(|each| mapper.is_untouched(each.range.start, each.range.end)) {
            return Err(overtaken(&self.label()));
        }
        check_room_for(&late, &self.text, settings)?;
        Ok(late.rebase(&since, Precedence::Last))
    }
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

impl Asking {
    pub(super) async fn edit(&self, mut all: Vec<Edits>) -> Result<Answer> {
        all.retain(|edits| !edits.changes.is_empty());
        if all.len() > MOST_FILES {
            return Err(Error::Limit(format!("the edits are to more than the limit of {MOST_FILES} files")));
        }
        let (mut porter, mut targets) = (None, BTreeMap::new());
        for edits in &all {
            let buffer = self.reach(&edits.source, &mut porter).await?;
            if targets.insert(buffer, (self.revision_of(buffer, &edits.source).await?, &edits.changes)).is_some() {
                return Err(Error::Invalid("the edits name one buffer twice".into()));
            }
        }

        // Nothing waits from here on, so what is checked stays true.
        let settings = self.core.try_with_view(self.view, |mut context| context.view().settings.clone())?;
        let rebase = |(id, (revision, splices)): (BufferId, (u64, &Vec<Splice>))| {
            let change = self.core.with_buffer(id, |buffer| buffer.rebased(revision, splices, &settings));
            Ok((id, change.ok_or_else(gone)??))
        };
        let changes = targets.into_iter().map(rebase).collect::<Result<Vec<_>>>()?;
        let (mut changed, mut places, mut opened) = (Vec::new(), 0, 0);
        for (id, change) in changes {
            // The stack that undoes it is kept only while the client has a view.
            let ((view, is_new), count) = (self.view_on(id)?, change.count());
            let author = self.plugin.author(self.owner.id, None);
            let path = self.core.try_with_view(view, |context| {
                context.buffer.commit(change, &author, Cause::Edit(Kind::Single));
                context.buffer.history.close_step(self.owner.id);
                context.buffer.sendable_path()
            })?;
            changed.push(ChangedBuffer { view_id: view, path, count, opened: is_new });
            (places, opened) = (places + count, opened + usize::from(is_new));
        }
        let summary = format!("Changed {} in {}", counted(places, "place"), counted(changed.len(), "file"));
        let message = match (places, opened) {
            (0, _) => "Nothing needed changing".into(),
            (_, 0) => summary,
            _ => format!("{summary}; {opened} had to be opened, and nothing is saved yet"),
        };
        Ok(Answer::Edited { changed, message })
    }

    /// A revision at which the buffer had the text that the plugin worked on.
    async fn revision_of(&self, buffer: BufferId, source: &Source) -> Result<u64> {
        let (path, expected) = match source {
            Source::Buffer { rev, .. } => return Ok(*rev),
            Source::File { path, crc32 } => (path, *crc32),
            _ => return Err(gone()),
        };
        let (text, revision, ..) = self.core.snapshot(buffer).ok_or_else(gone)?;
        let sum = move || {
            let mut hasher = crc32fast::Hasher::new();
            text.chunks(0..text.len()).for_each(|chunk| hasher.update(chunk.as_bytes()));
            Ok(hasher.finalize())
        };
        if off_thread(sum).await? == expected { Ok(revision) } else { Err(overtaken(&path.to_string_lossy())) }
    }
}
