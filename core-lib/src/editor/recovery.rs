//! Taking up an abandoned journal, and offering it again if that is undone.

use super::buffer::{Author, Buffer};
use super::{Client, off_thread};
use crate::change::{Change, Precedence};
use crate::error::{Error, Result};
use crate::event::Event;
use crate::history::{Cause, Direction, Kind};
use crate::ids::ViewId;
use crate::journal::{Abandoned, Journals, SetAside};

/// A journal that has been recovered into a buffer. It is kept until its text is saved or discarded.
pub(super) struct Recovery {
    journal: Abandoned,
    /// Once the buffer's own journal has the text, so that a second crash leaves one offer.
    aside: Option<SetAside>,
    /// The undo group of the change, if there was any.
    group: Option<u64>,
    is_undone: bool,
}

impl Buffer {
    /// For when an undo group has been undone or redone, since it may be a recovery.
    pub(super) fn follow_recoveries(&mut self, group: u64, direction: Direction) {
        for recovery in self.recoveries.iter_mut().filter(|recovery| recovery.group == Some(group)) {
            recovery.is_undone = direction == Direction::Undo;
            recovery.aside.take().into_iter().for_each(SetAside::put_back);
            let news = if recovery.is_undone { Event::Recoverable } else { Event::Recovered };
            self.views.iter().for_each(|view| view.owner.send(news(view.id)));
        }
    }

    /// For when its own journal is on the disk.
    pub(super) fn set_recoveries_aside(&mut self) {
        for recovery in self.recoveries.iter_mut().filter(|recovery| !recovery.is_undone && recovery.aside.is_none()) {
            recovery.aside = recovery.journal.set_aside().ok();
        }
    }

    /// For when its text is saved or discarded. Those that were undone stay on offer.
    pub(super) fn remove_recoveries(&mut self) {
        for Recovery { journal, aside, .. } in self.recoveries.extract_if(.., |recovery| !recovery.is_undone) {
            aside.map_or_else(|| journal.remove(), SetAside::remove);
        }
    }
}

impl Client {
    /// Puts the text that a crash left unsaved in the buffer, as one change that can be undone. Without an `id` it is
    /// the newest for the buffer's file, or for an unnamed buffer. Undoing it puts the journal on offer again.
    pub async fn recover(&self, view: ViewId, id: Option<&str>) -> Result<()> {
        let found = self.abandoned(view, id).await?;
        let (old, revision) = self.with(view, |seat| (seat.buffer.text.clone(), seat.buffer.revisions.current()))?;
        let (change, found) = off_thread(move || Ok((Change::between(&old, &found.text()?), found))).await?;
        let after = self.with(view, |seat| {
            let change = change.rebase(&seat.buffer.revisions.since(revision)?, Precedence::First);
            let author = Author { view: None, ..seat.author() };
            let buffer = seat.buffer;
            let group = buffer.commit(change, author, Cause::Edit(Kind::Single));
            buffer.recoveries.retain(|earlier| earlier.journal.id != found.id);
            buffer.recoveries.push(Recovery { journal: found, aside: None, group, is_undone: false });
            buffer.views.iter().for_each(|view| view.owner.send(Event::Recovered(view.id)));
            Ok::<_, Error>(buffer.history.state())
        })??;
        self.journaled(view).await;
        let own = self.with(view, |seat| seat.buffer.journal.written())?;
        let is_synced = off_thread(move || Ok(own.is_some_and(|own| own.sync().is_ok()))).await?;
        self.with(view, |seat| {
            if is_synced && seat.buffer.history.state() == after {
                seat.buffer.set_recoveries_aside();
            }
        })
    }

    /// All that [`Client::recover`] can take up, newest first.
    pub async fn recoverable(&self) -> Result<Vec<Abandoned>> {
        let readable = || Journals::of_user().abandoned().into_iter().filter(|journal| journal.fault.is_none());
        off_thread(move || Ok(readable().collect())).await
    }

    /// Removes what [`Client::recover`] would take up.
    pub async fn discard_recovery(&self, view: ViewId, id: Option<&str>) -> Result<()> {
        self.abandoned(view, id).await.map(|found| found.remove())
    }

    async fn abandoned(&self, view: ViewId, id: Option<&str>) -> Result<Abandoned> {
        self.loaded(view).await?;
        let (target, id) =
            (self.with(view, |seat| seat.buffer.place.clone().map(|place| place.target))?, id.map(String::from));
        let find = move || {
            Ok(match id {
                Some(id) => Journals::of_user().abandoned().into_iter().find(|journal| journal.id == id),
                None => Journals::of_user().of_file(target.as_deref()).into_iter().next(),
            })
        };
        off_thread(find).await?.ok_or_else(|| Error::Invalid("there is no unsaved work to recover".into()))
    }
}
