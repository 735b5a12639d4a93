//! A client's handle. Its methods are spread over the modules beside this one, by subject.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::opening::Leaving;
use super::{Core, Owner, ViewContext};
use crate::config::login_name;
use crate::error::{Error, Result};
use crate::event::Event;
use crate::ids::{ClientId, ViewId};
use crate::text::Text;

/// A search of a text that others keep changing may never be up to date. It is waited for this many times.
pub(super) const SCANS_AWAITED: usize = 2;

/// One frontend's way into the editor. Dropping it closes its views, but keeps each buffer that has unsaved work.
///
/// Its calls take effect in order, provided that each is awaited before the next is made.
pub struct Client {
    pub(super) core: Core,
    pub(super) owner: Rc<Owner>,
}

impl Client {
    /// Tells it from the other clients.
    pub fn id(&self) -> ClientId {
        self.owner.id
    }

    /// The editor that it is a client of.
    pub fn core(&self) -> &Core {
        &self.core
    }

    /// Sets what others see beside its cursors and in the list of clients, and what its steps are attributed to. At
    /// first, and if `name` is empty, that is the login name.
    pub fn set_name(&self, name: &str) {
        let name: Rc<str> = format!("{:.64}", if name.is_empty() { login_name() } else { name }).into();
        if self.owner.name.replace(name.clone()) == name {
            return;
        }
        self.with_each_view(|mut context| {
            if context.view().keeps_history {
                context.buffer.history.rename(self.owner.id, &name);
                self.core.choose_history_file(context.buffer);
            }
            context.buffer.touch_others(self.owner.id);
        });
    }

    /// From now on, each of its saves is refused if someone else has unsaved work in the buffer.
    #[doc(hidden)]
    pub fn save_only_own_work(&self) {
        self.owner.saves_only_own.set(true);
    }

    /// Sets the folder that its relative paths count from. At first it is the process's.
    pub fn set_folder(&self, folder: &Path) {
        self.owner.folder.replace(self.resolve(folder));
    }

    /// Makes a path absolute, from its working folder.
    pub fn resolve(&self, path: &Path) -> PathBuf {
        if crate::files::place::is_remote(path) {
            return path.into();
        }
        let joined = self.owner.folder.borrow().join(path);
        std::path::absolute(&joined).unwrap_or(joined)
    }

    /// Waits until there may be events to take.
    pub async fn woken(&self) {
        self.owner.wake.notified().await;
    }

    /// What has happened since the last call, in order.
    pub fn take_events(&self) -> Vec<Event> {
        self.owner.events.take()
    }

    /// A snapshot of the view's whole text.
    pub async fn text(&self, view: ViewId) -> Result<Text> {
        self.loaded(view).await?;
        self.with(view, |context| context.buffer.text.clone())
    }

    /// Waits until all that this client has set going is done and among its events: loads, saves, searches, layout,
    /// the journal.
    pub async fn settle(&self) {
        self.saves_done().await;
        let views: Vec<_> = self.owner.views.borrow().iter().copied().collect();
        for view in views {
            let _ = self.loaded(view).await;
            self.searched(view).await;
            while self.with(view, lay_out_more).unwrap_or(false) {
                tokio::task::yield_now().await;
            }
            self.journaled(view).await;
        }
    }

    pub(super) fn with<T>(&self, view: ViewId, act: impl FnOnce(ViewContext) -> T) -> Result<T> {
        let if_ours = |mut context: ViewContext| (context.view().owner.id == self.owner.id).then(|| act(context));
        match self.core.try_with_view(view, if_ours) {
            Ok(Some(outcome)) => Ok(outcome),
            Ok(None) => Err(Error::NoSuchView(view)),
            Err(error) => Err(error),
        }
    }

    pub(super) fn with_each_view(&self, mut act: impl FnMut(ViewContext)) {
        for &view in self.owner.views.borrow().iter() {
            self.core.with_view(view, &mut act);
        }
    }

    pub(super) async fn loaded(&self, view: ViewId) -> Result<()> {
        while !self.with(view, |context| context.is_ready())?? {
            self.core.progress().await;
        }
        Ok(())
    }

    pub(super) async fn saves_done(&self) {
        while self.owner.saves_running.get() > 0 {
            self.core.progress().await;
        }
    }

    pub(super) async fn searched(&self, view: ViewId) {
        let scans_done = || self.with(view, |mut context| context.view().search.scans_done).unwrap_or_default();
        let enough = scans_done() + SCANS_AWAITED;
        while self.with(view, |mut context| self.core.tend_search(&mut context)).is_ok_and(|done| !done)
            && scans_done() < enough
        {
            self.core.progress().await;
        }
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        self.leave();
    }
}

impl Client {
    /// Does now what dropping it would do.
    #[doc(hidden)]
    pub fn leave(&self) {
        self.owner.views.take().into_iter().for_each(|view| self.core.remove_view(view, Leaving::Disconnected));
        let mut editor = self.core.0.editor.borrow_mut();
        // It may have edited buffers that it had no view on.
        let others = editor
            .buffers
            .values_mut()
            .filter(|buffer| buffer.left_by.as_ref().is_none_or(|left| left.0 != self.owner.id));
        others.for_each(|buffer| buffer.history.release(self.owner.id));
        editor.clients.remove(&self.owner.id);
        self.core.0.watch.refresh();
    }
}

/// Does a slice of any layout that is left. Returns whether more is worth waiting for.
fn lay_out_more(mut context: ViewContext) -> bool {
    let (text, view) = context.parts();
    view.layout.advance(text);
    if view.laying_out {
        view.touch();
    }
    !view.layout.is_nearly_finished()
}
