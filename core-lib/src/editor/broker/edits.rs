//! Makes a plugin's edits to several buffers: all of them, or none.

use std::collections::BTreeMap;

use ropewalk_plugin::protocol::{self, Source, Splice, WorkspaceEdit};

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
/// How many times a plugin may follow its edits with more.
const MOST_STEPS: usize = 100;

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

/// What has been done so far.
#[derive(Default)]
struct Tally {
    changed: Vec<ChangedBuffer>,
    file_operations: usize,
}

impl Tally {
    fn add(&mut self, buffer: ChangedBuffer) {
        match self.changed.iter_mut().find(|earlier| earlier.view_id == buffer.view_id) {
            Some(earlier) => (earlier.count, earlier.path) = (earlier.count + buffer.count, buffer.path),
            None => self.changed.push(buffer),
        }
    }

    fn message(&self) -> Option<String> {
        let places = self.changed.iter().map(|buffer| buffer.count).sum();
        let edited = format!("Changed {} in {}", counted(places, "place"), counted(self.changed.len(), "file"));
        let on_disk = format!("{} on disk", counted(self.file_operations, "path"));
        let opened = self.changed.iter().filter(|buffer| buffer.opened).count();
        Some(match (places, self.file_operations, opened) {
            (0, 0, _) => return None,
            (0, ..) => format!("Created, moved or deleted {on_disk}"),
            (_, 0, 0) => edited,
            (_, 0, _) => format!("{edited}; {opened} had to be opened, and nothing is saved yet"),
            _ => format!("{edited}, not saved yet, and {on_disk}"),
        })
    }
}

impl Asking {
    /// Makes the edits of an answer, and any that the plugin follows them with.
    pub(super) async fn edit(&self, answer: protocol::Answer) -> Result<Answer> {
        let mut tally = Tally::default();
        let message = match (self.edit_in_steps(answer, &mut tally).await, tally.message()) {
            (Ok(()), done) => done.unwrap_or_else(|| "Nothing needed changing".into()),
            (Err(error), None) => return Err(error),
            (Err(error), Some(done)) => format!("{done}. The rest failed: {error}"),
        };
        Ok(Answer::Edited { changed: tally.changed, message })
    }

    async fn edit_in_steps(&self, mut answer: protocol::Answer, tally: &mut Tally) -> Result<()> {
        for _ in 0..MOST_STEPS {
            let mut step = WorkspaceEdit::default();
            match answer {
                protocol::Answer::Edits(edits) => step.edits = edits,
                protocol::Answer::WorkspaceEdit(whole) => step = whole,
                _ => return Err(self.wrong_kind()),
            }
            self.unreported.set(step.next);
            self.edit_step(step, tally).await?;
            let Some(next) = self.report_edits(true) else { return Ok(()) };
            answer = self.receive(next).await?;
        }
        Err(Error::Limit(format!("the edits come in more than the limit of {MOST_STEPS} steps")))
    }

    async fn edit_step(&self, step: WorkspaceEdit, tally: &mut Tally) -> Result<()> {
        let WorkspaceEdit { edits: mut all, files, .. } = step;
        all.retain(|edits| !edits.changes.is_empty());
        if all.len().max(files.len()) > MOST_FILES {
            return Err(Error::Limit(format!("the edits are to more than the limit of {MOST_FILES} files")));
        }
        let (mut porter, mut targets) = (None, BTreeMap::new());
        for edits in &all {
            let buffer = self.reach(&edits.source, &mut porter).await?;
            if targets.insert(buffer, (self.revision_of(buffer, &edits.source).await?, &edits.changes)).is_some() {
                return Err(Error::Invalid("the edits name one buffer twice".into()));
            }
        }
        let turns = self.core.save_turns_for(&files);
        let mut held = Vec::new();
        for turn in &turns {
            held.push(turn.lock().await);
        }

        // Nothing waits from here on, so what is checked stays true.
        let settings = self.core.try_with_view(self.view, |mut context| context.view().settings.clone())?;
        let rebase = |(id, (revision, splices)): (BufferId, (u64, &Vec<Splice>))| {
            let change = self.core.with_buffer(id, |buffer| buffer.rebased(revision, splices, &settings));
            Ok((id, change.ok_or_else(gone)??))
        };
        let changes = targets.into_iter().map(rebase).collect::<Result<Vec<_>>>()?;
        self.core.operate_on_files(&files, &self.owner)?;
        tally.file_operations += files.len();
        for (id, change) in changes {
            // The stack that undoes it is kept only while the client has a view.
            let ((view, is_new), count) = (self.view_on(id)?, change.count());
            let author = self.plugin.author(self.owner.id, None);
            let path = self.core.try_with_view(view, |context| {
                context.buffer.commit(change, &author, Cause::Edit(Kind::Single));
                context.buffer.history.close_step(self.owner.id);
                context.buffer.attachment_of(&self.plugin).map(|at| context.buffer.tell_news(at));
                context.buffer.sendable_path()
            })?;
            tally.add(ChangedBuffer { view_id: view, path, count, opened: is_new });
        }
        Ok(())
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
