//! Writing buffers to their files.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use tokio::sync::oneshot;

use super::buffer::{Author, Buffer, Saved, owners};
use super::writing::Destination;
use super::{Client, Core, Owner, ViewContext, off_thread};
use crate::change::Change;
use crate::commands::lines::trailing_blanks;
use crate::error::{Error, Result};
use crate::event::Event;
use crate::files::place::Place;
use crate::files::{Encoding, Obstacle, SaveOptions};
use crate::history::{Cause, Kind};
use crate::ids::{BufferId, ViewId};

/// A save that is under way. If this is dropped, a failure becomes an [`Event::Alert`](crate::Event::Alert).
pub struct Saving(Option<oneshot::Receiver<Result<()>>>);

impl Saving {
    /// Waits until the file is on the disk.
    pub async fn finished(self) -> Result<()> {
        match self.0 {
            Some(outcome) => outcome.await.unwrap_or(Ok(())),
            None => Ok(()),
        }
    }
}

/// How a buffer stands to its file.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct FileInfo {
    /// Absolute. `None` until the buffer has been given one.
    pub path: Option<PathBuf>,
    /// The name of the encoding that it is saved in.
    pub encoding: &'static str,
    /// Whether nothing but the bytes of the file spoke for that encoding.
    pub encoding_is_guess: bool,
    /// Whether it starts with a byte-order mark.
    pub byte_order_mark: bool,
    /// What a new line is saved with.
    pub line_ending: &'static str,
    /// Whether the buffer matches the file.
    pub pristine: bool,
}

impl Client {
    /// Saves the text as it is now, to `path` or to the buffer's own file. Editing can go on meanwhile, except that a
    /// save under a new name is waited for, since the name decides the language and the settings.
    /// Without `force`, it fails if something else has changed the buffer's file in a way that cannot be merged, or if
    /// that is read-only.
    pub async fn save(&self, view: ViewId, path: Option<&Path>, force: bool) -> Result<Saving> {
        self.save_with(view, path, SaveOptions { force, ..SaveOptions::default() }).await
    }

    #[doc(hidden)]
    pub async fn save_with(&self, view: ViewId, path: Option<&Path>, options: SaveOptions) -> Result<Saving> {
        self.loaded(view).await?;
        let (buffer, own) =
            self.with(view, |context| (context.buffer.id, context.buffer.place.clone().map(|place| place.path)))?;
        let path = path.map(|path| self.resolve(path)).or(own.clone());
        let path = path.ok_or_else(|| Error::Invalid("the buffer has no file yet, so a path is needed".into()))?;
        if own.as_ref() == Some(&path) {
            self.format_before_save(view, options).await?;
            // A plugin may have moved the file meanwhile.
            let moved = self.with(view, |context| context.buffer.place.clone())?;
            let path = moved.map_or(path, |place| place.path);
            return self.with(view, |context| self.start_save(context, path, options))?;
        }
        let named = path.clone();
        let place = off_thread(move || Place::of(&named).map_err(Error::file("save", &named))).await?;
        self.core.check_free(&place, buffer, "save")?;
        if options.keep_existing && place.exists() && self.core.0.editor.borrow().buffer_at(&place).is_none() {
            return Err(Error::file("save", path)(Obstacle::Exists.into()));
        }
        self.format_before_save(view, options).await?;
        self.with(view, |context| self.start_save(context, path, options))??.finished().await.map(|()| Saving(None))
    }

    /// The same, for a client that goes on without waiting for the outcome.
    #[doc(hidden)]
    pub async fn save_unwatched(&self, view: ViewId, path: Option<&Path>, options: SaveOptions) -> Result<()> {
        let started = self.save_with(view, path, options).await.map(drop);
        started.inspect_err(|_| _ = self.with(view, |mut context| context.view().has_unheard_failure = true))
    }

    fn start_save(&self, mut context: ViewContext, path: PathBuf, options: SaveOptions) -> Result<Saving> {
        context.buffer.check_own_work(&self.owner, options)?;
        let is_own_file = context.buffer.place.as_ref().is_some_and(|place| place.path == path);
        let is_refused = is_own_file && context.view().settings.read_only && !options.force;
        let in_place = context.view().settings.save_in_place;
        if !is_refused {
            context.trim_lines();
            context.end_with_newline();
        }
        let (view, buffer) = (context.view().id, context.buffer);
        let id = buffer.id;
        let (job, turn) = buffer.queue_save(Destination { path, options, in_place, is_refused, is_own_file });
        let (core, owner, (report, outcome)) = (self.core.clone(), self.owner.clone(), oneshot::channel());
        owner.saves_running.update(|count| count + 1);
        tokio::task::spawn_local(async move {
            let _turn = turn.lock().await;
            let written = core.carry_out(job, &owner).await;
            core.history_stored(id).await;
            let unheard = report.send(written).err().and_then(Result::err);
            core.with_view(view, |mut context| context.view().has_unheard_failure = unheard.is_some());
            unheard.into_iter().for_each(|error| owner.alert(error));
            owner.saves_running.update(|count| count - 1);
            core.announce_progress();
        });
        Ok(Saving(Some(outcome)))
    }

    /// Makes the buffer save in the named encoding from now on. Without `byte_order_mark`, UTF-16 and UTF-32 get one
    /// and UTF-8 does not.
    pub async fn set_encoding(&self, view: ViewId, encoding: &str, byte_order_mark: Option<bool>) -> Result<()> {
        let encoding = Encoding::named(encoding)?;
        self.loaded(view).await?;
        self.with(view, |context| {
            context.buffer.format = Arc::new(context.buffer.format.converted(encoding, byte_order_mark));
            context.buffer.hints.named = Some(encoding);
            context.buffer.touch_views();
        })
    }

    /// How the view's buffer stands to its file.
    pub async fn file_info(&self, view: ViewId) -> Result<FileInfo> {
        self.loaded(view).await?;
        self.with(view, |mut context| FileInfo {
            line_ending: if context.buffer.format.cr_only {
                "\r"
            } else {
                context.view().settings.line_ending.as_str()
            },
            path: context.buffer.place.as_ref().map(|place| place.path.clone()),
            encoding: context.buffer.format.encoding.name(),
            encoding_is_guess: context.buffer.encoding_is_guess(),
            byte_order_mark: context.buffer.format.byte_order_mark,
            pristine: context.buffer.is_pristine(),
        })
    }
}

impl Core {
    pub(super) fn note_saved(&self, buffer: &mut Buffer, saved: Saved, place: Place, saver: &Owner) {
        buffer.announce_name(&place.path, saver);
        if buffer.history.state() == saved.state {
            buffer.history.count_save();
        }
        buffer.history.note_saved(saved.position);
        buffer.settle();
        (buffer.saved, buffer.place) = (saved, Some(place));
        buffer.saves_done += 1;
        buffer.detect_language(saver);
        self.reconfigure(buffer);
        self.write_journal(buffer);
        buffer.touch_views();
    }

    /// No two buffers have one file.
    pub(super) fn check_free(&self, place: &Place, taker: BufferId, action: &'static str) -> Result<()> {
        match self.0.editor.borrow().buffer_at(place).is_some_and(|there| there != taker) {
            true => Err(Error::file(action, &place.path)(std::io::Error::other("it is open in another buffer"))),
            false => Ok(()),
        }
    }
}

impl Buffer {
    /// If `path` is about to become its name, tells the other clients, whose saves will go there too.
    fn announce_name(&self, path: &Path, saver: &Owner) {
        if self.place.as_ref().is_some_and(|place| place.path == path) {
            return;
        }
        let message =
            format!("{} saved {} as {}; saves go there now", saver.name.borrow(), self.label(), path.display());
        let others = self.views.iter().filter(|view| view.owner.id != saver.id);
        owners(others.clone()).for_each(|owner| owner.alert(&message));
        others.for_each(|view| view.owner.send(Event::Renamed(view.id)));
    }
}

impl ViewContext<'_> {
    /// Carries out `trim_trailing_whitespace`. It spares the blanks that another client may be typing a word after.
    fn trim_lines(&mut self) {
        let (buffer, own) = (&*self.buffer, &self.buffer.views[self.index]);
        if !own.settings.trim_trailing_whitespace {
            return;
        }
        let others: Vec<_> = buffer.views.iter().filter(|view| view.owner.id != own.owner.id).collect();
        let is_in_use = |blanks: &Range<usize>| {
            others
                .iter()
                .any(|view| view.selections.touching(blanks.end..blanks.end).iter().any(|it| it.head == blanks.end))
        };
        let change = Change::deleting(trailing_blanks(&buffer.text).filter(|blanks| !is_in_use(blanks)));
        self.buffer.commit(change, &Author { view: None, ..self.author() }, Cause::Edit(Kind::Joining));
    }

    /// Carries out `save_with_newline` as a change of the text, so that the buffer and the file stay the same.
    fn end_with_newline(&mut self) {
        let author = Author { view: None, ..self.author() };
        let (text, view) = self.parts();
        if view.settings.save_with_newline && text.chars_before(text.len()).next().is_some_and(|last| last != '\n') {
            let change = Change::single(text.len()..text.len(), view.settings.line_ending.as_str());
            self.buffer.commit(change, &author, Cause::Edit(Kind::Joining));
        }
    }
}
