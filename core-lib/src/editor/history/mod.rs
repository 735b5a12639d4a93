//! What a client can do with a buffer's history: undo, ask who wrote what, revert, and have it kept.

mod loading;
mod queue;
mod storing;

use std::ops::Range;
use std::path::Path;

pub(super) use queue::HistoryStore;
pub(super) use storing::Storage;

use super::buffer::{Author, Buffer};
use super::{Client, off_thread};
use crate::error::{Error, Result};
use crate::files::place::Place;
use crate::history::{Attribution, Cause, Direction, Move, Note};
use crate::ids::{StepId, ViewId};

/// [`Client::attribution`] returns no more parts than this.
const MOST_PARTS: usize = 100_000;

/// An undo or a redo that has been made.
pub struct Travelled {
    /// From the first place that changed to the end of the last, in the new text. `None` if the step changed nothing,
    /// or if others have left nothing of it.
    pub changed: Option<Range<usize>>,
    /// The step that was switched.
    pub step: StepId,
    /// What the step began with.
    pub note: Option<Note>,
}

impl Buffer {
    /// Makes one undo or redo on the author's stack, if there is any.
    pub(super) fn travel(&mut self, author: &Author, to: Move) -> Option<Travelled> {
        let (change, note) = self.history.plan(author.client?, to)?;
        let direction = if to == Move::Undo { Direction::Undo } else { Direction::Redo };
        let changed = change.new_ranges().reduce(|first, last| first.start..last.end);
        let step = self.commit(change, author, Cause::Travel(direction))?;
        Some(Travelled { changed, step, note })
    }

    /// A range that a peer gave, moved to whole characters of the text.
    fn checked_range(&self, range: Range<usize>) -> Result<Range<usize>> {
        match range.end < range.start {
            true => Err(Error::Invalid("`end` lies before `start`".into())),
            false => Ok(self.text.floor(range.start)..self.text.floor(range.end)),
        }
    }
}

impl Client {
    /// Asks that the history of the files that it opens be stored, and that it take up the undo stack and the cursor
    /// that the last client of its name left in each. Returns false if the editor stores no history.
    pub fn keep_history(&self, keeps: bool) -> bool {
        self.owner.keeps_history.set(keeps);
        let views: Vec<_> = self.owner.views.borrow().iter().copied().collect();
        views.into_iter().for_each(|view| self.core.keep_history(view, keeps));
        self.core.stores_history()
    }

    /// Which step wrote each part of a range of bytes, in order. It ends early after 100,000 parts.
    pub async fn attribution(&self, view: ViewId, range: Range<usize>) -> Result<Vec<Attribution>> {
        self.history_loaded(view).await?;
        self.with(view, |context| {
            context.buffer.checked_range(range).map(|range| context.buffer.history.attribute(range, MOST_PARTS))
        })?
    }

    /// Switches off what a step of any author did within a range of bytes: what it inserted there goes, and what it
    /// deleted there, or at either end, comes back. That is a new step, for this client to undo.
    pub async fn revert(&self, view: ViewId, step: StepId, range: Range<usize>) -> Result<()> {
        self.history_loaded(view).await?;
        self.with(view, |context| {
            let (author, buffer) = (Author::client(&self.owner, None), context.buffer);
            let range = buffer.checked_range(range)?;
            let change = buffer.history.plan_revert(author.signature(), step, range)?;
            buffer.commit(change, &author, Cause::Revert);
            Ok(())
        })?
    }

    /// Erases the history of a file: what is stored, and what its buffer holds if it is open. Returns whether there was
    /// any.
    pub async fn forget_history(&self, path: &Path) -> Result<bool> {
        let path = self.resolve(path);
        let place = off_thread(move || Place::of(&path).map_err(Error::file("forget", &path))).await?;
        let open = self.core.0.editor.borrow().buffer_at(&place);
        let had_steps = open.and_then(|id| self.core.with_buffer(id, |buffer| self.core.clear_history(buffer)));
        let was_stored =
            self.core.erase_history_file(&place.target).await.map_err(Error::file("forget", place.path))?;
        Ok(was_stored || had_steps == Some(true))
    }

    /// Waits for the whole file, and for its stored history.
    pub(super) async fn history_loaded(&self, view: ViewId) -> Result<()> {
        self.loaded(view).await?;
        while self.with(view, |context| context.buffer.storage.is_loading())? {
            self.core.progress().await;
        }
        Ok(())
    }
}
