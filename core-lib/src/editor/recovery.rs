//! Taking up an abandoned journal, and offering it again if that is undone.

use super::buffer::{Author, Buffer};
use super::{Client, Core, ViewContext, off_thread};
use crate::change::{Change, Precedence};
use crate::error::{Error, Result};
use crate::event::Event;
use crate::history::{Cause, Direction, Kind};
use crate::ids::{StepId, ViewId};
use crate::journal::{Abandoned, Journals, SetAside};

/// Unsaved steps are replayed on a copy of the history, and again if a cursor was noted meanwhile, up to so many times.
const MOST_REPLAYS: usize = 3;

/// A journal that has been recovered into a buffer. It is kept until its text is saved or discarded.
pub(super) struct Recovery {
    journal: Abandoned,
    /// Once the buffer's own journal has the text, so that a second crash leaves one offer.
    aside: Option<SetAside>,
    /// The step whose undo puts it on offer again, if it changed anything.
    step: Option<StepId>,
    is_undone: bool,
}

impl Buffer {
    /// For when a step has been undone or redone, since it may be a recovery.
    pub(super) fn follow_recoveries(&mut self, step: StepId, direction: Direction) {
        for recovery in self.recoveries.iter_mut().filter(|recovery| recovery.step == Some(step)) {
            recovery.is_undone = direction == Direction::Undo;
            recovery.aside.take().into_iter().for_each(SetAside::put_back);
            let news = if recovery.is_undone { Event::Recoverable } else { Event::Recovered };
            self.views.iter().for_each(|view| view.owner.send(news(view.id)));
        }
    }

    /// For when its text is saved or discarded. Those that were undone stay on offer.
    pub(super) fn remove_recoveries(&mut self) {
        for Recovery { journal, aside, .. } in self.recoveries.extract_if(.., |recovery| !recovery.is_undone) {
            aside.map_or_else(|| journal.remove(), SetAside::remove);
        }
    }
}

impl Core {
    /// For when the buffer's own journal is on the disk.
    pub(super) fn set_recoveries_aside(&self, buffer: &mut Buffer) {
        for recovery in buffer.recoveries.iter_mut().filter(|recovery| !recovery.is_undone && recovery.aside.is_none())
        {
            recovery.aside = self.0.journaling.store.as_ref().and_then(|store| recovery.journal.set_aside(store).ok());
        }
    }
}

impl Client {
    /// Puts the text that a crash left unsaved in the buffer, as one change that can be undone. Without an `id` it is
    /// the newest for the buffer's file, or for an unnamed buffer. Undoing it puts the journal on offer again.
    ///
    /// A client that [keeps history](Client::keep_history) gets the work back as the steps that it was made in.
    pub async fn recover(&self, view: ViewId, id: Option<&str>) -> Result<()> {
        let found = self.abandoned(view, id).await?;
        let first_step = self.recover_steps(view, &found).await?;
        let (old, revision) =
            self.with(view, |context| (context.buffer.text.clone(), context.buffer.revisions.current()))?;
        let compare = move || found.read().map(|(text, format)| (Change::between(&old, &text), format, found));
        let (change, format, found) = off_thread(compare).await?;
        let after = self.with(view, |context| {
            let change = change.rebase(&context.buffer.revisions.since(revision)?, Precedence::First);
            let author = Author { view: None, ..context.author() };
            let buffer = context.buffer;
            let step = first_step.or(buffer.commit(change, &author, Cause::Edit(Kind::Single)));
            if let Some(format) = format {
                buffer.change_format(format, step);
                self.core.reconfigure(buffer);
            }
            buffer.recoveries.retain(|earlier| earlier.journal.id != found.id);
            buffer.recoveries.push(Recovery { journal: found, aside: None, step, is_undone: false });
            buffer.views.iter().for_each(|view| view.owner.send(Event::Recovered(view.id)));
            Ok::<_, Error>(buffer.history.state())
        })??;
        self.journaled(view).await;
        let own = self.with(view, |context| context.buffer.journal.written())?;
        let is_synced = off_thread(move || Ok(own.is_some_and(|own| own.sync().is_ok()))).await?;
        self.with(view, |context| {
            if is_synced && context.buffer.history.state() == after {
                self.core.set_recoveries_aside(context.buffer);
            }
        })
    }

    /// Fails if the file has been written since the journal that [`Client::recover`] would take up, whose text therefore
    /// lacks what was written.
    #[doc(hidden)]
    pub async fn check_recovery(&self, view: ViewId, id: Option<&str>) -> Result<()> {
        let found = self.abandoned(view, id).await?;
        let place = self.with(view, |context| context.buffer.place.clone())?;
        let newer = off_thread(move || {
            Ok(place.and_then(|place| place.look_again()).filter(|it| it.is_newer_than(found.changed)))
        });
        newer.await?.map_or(Ok(()), |place| Err(Error::SavedSince(place.path)))
    }

    /// Adds the unsaved steps in the file's stored history, unless the buffer has changed since it was opened.
    /// Returns the first of them that is this client's to undo.
    async fn recover_steps(&self, view: ViewId, journal: &Abandoned) -> Result<Option<StepId>> {
        self.history_loaded(view).await?;
        let prepare = |mut context: ViewContext| {
            let (keeps_history, buffer) = (context.view().keeps_history, context.buffer);
            let is_own = keeps_history && journal.file.as_ref() == buffer.place.as_ref().map(|place| &place.target);
            let unsaved = buffer.storage.unsaved_steps().filter(|it| is_own && buffer.history.can_take_back(it))?;
            Some((buffer.history.copy_for_recovery(&buffer.text), unsaved.clone()))
        };
        for _ in 0..MOST_REPLAYS {
            let Some((mut copy, unsaved)) = self.with(view, prepare)? else { break };
            let (change, copy) = off_thread(move || Ok((copy.replay(&unsaved), copy))).await?;
            let Some(change) = change else { break };
            if self.with(view, |context| context.buffer.history.is_original_of(&copy))? {
                return self.with(view, |ViewContext { buffer, .. }| {
                    let steps_before = buffer.history.step_count();
                    buffer.commit(change, &Author::client(&self.owner, None), Cause::Recovery);
                    buffer.history.take_back(copy);
                    buffer.storage.drop_unsaved_steps();
                    buffer.take_up_stacks();
                    buffer.history.first_step_after(self.owner.id, steps_before)
                });
            }
        }
        Ok(None)
    }

    /// All that [`Client::recover`] can take up, newest first.
    pub async fn recoverable(&self) -> Result<Vec<Abandoned>> {
        let readable = || Journals::of_user().abandoned().into_iter().filter(|journal| journal.fault.is_none());
        off_thread(move || Ok(readable().collect())).await
    }

    /// Removes the journal with this id, whatever file it is for.
    #[doc(hidden)]
    pub async fn discard_recoverable(&self, id: String) -> Result<()> {
        let remove = move || {
            Journals::of_user().abandoned().iter().filter(|it| it.id == id).for_each(Abandoned::remove);
            Ok(())
        };
        off_thread(remove).await
    }

    /// Removes what [`Client::recover`] would take up.
    pub async fn discard_recovery(&self, view: ViewId, id: Option<&str>) -> Result<()> {
        self.abandoned(view, id).await?.remove();
        self.history_loaded(view).await?;
        self.with(view, |context| {
            context.buffer.storage.drop_unsaved_steps();
            self.core.write_history(context.buffer);
        })
    }

    async fn abandoned(&self, view: ViewId, id: Option<&str>) -> Result<Abandoned> {
        self.loaded(view).await?;
        let (target, id) =
            (self.with(view, |context| context.buffer.place.clone().map(|place| place.target))?, id.map(String::from));
        let find = move || {
            Ok(match id {
                Some(id) => Journals::of_user().abandoned().into_iter().find(|journal| journal.id == id),
                None => Journals::of_user().of_file(target.as_deref()).into_iter().next(),
            })
        };
        off_thread(find).await?.ok_or_else(|| Error::Invalid("there is no unsaved work to recover".into()))
    }
}
