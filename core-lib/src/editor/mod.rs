//! The state of the editor, and the handle through which a client acts on it.

mod broker;
mod buffer;
mod client;
mod drawing;
mod execute;
mod find;
mod opening;
mod owner;
mod running;
mod saving;
mod settings;

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use broker::Broker;
pub(crate) use broker::PluginChoices;
pub use broker::PluginReply;
use buffer::Buffer;
pub use client::Client;
pub(crate) use owner::Owner;
pub use saving::{FileInfo, Saving};
use tokio::sync::Notify;

use crate::error::{Error, Result};
use crate::ids::{BufferId, ClientId, ViewId};
use crate::text::Text;
use crate::view::View;

/// The editor. A clone is another handle on the same one.
#[derive(Clone, Default)]
pub struct Core(Rc<Shared>);

#[derive(Default)]
struct Shared {
    /// Never borrowed across an await.
    editor: RefCell<Editor>,
    /// Told whenever a load, a save, a search or the start of a plugin ends.
    progress: Notify,
    broker: Broker,
}

#[derive(Default)]
struct Editor {
    buffers: BTreeMap<BufferId, Buffer>,
    /// The buffer that holds each view.
    homes: BTreeMap<ViewId, BufferId>,
    last_buffer: u64,
    last_view: u64,
    last_client: u64,
}

/// A view together with its buffer: all that a command may touch.
struct Seat<'a> {
    buffer: &'a mut Buffer,
    index: usize,
}

impl Seat<'_> {
    fn view(&mut self) -> &mut View {
        &mut self.buffer.views[self.index]
    }

    fn parts(&mut self) -> (&Text, &mut View) {
        (&self.buffer.text, &mut self.buffer.views[self.index])
    }
}

impl Core {
    /// Adds a client, with no views yet.
    pub fn connect(&self) -> Client {
        let mut editor = self.0.editor.borrow_mut();
        editor.last_client += 1;
        Client { core: self.clone(), owner: Rc::new(Owner::new(ClientId(editor.last_client))) }
    }

    /// `None` if the view has been closed.
    fn with_view<T>(&self, view: ViewId, act: impl FnOnce(Seat) -> T) -> Option<T> {
        let editor = &mut *self.0.editor.borrow_mut();
        let buffer = editor.buffers.get_mut(editor.homes.get(&view)?)?;
        let index = buffer.views.iter().position(|other| other.id == view)?;
        Some(act(Seat { buffer, index }))
    }

    fn with_buffer<T>(&self, buffer: BufferId, act: impl FnOnce(&mut Buffer) -> T) -> Option<T> {
        self.0.editor.borrow_mut().buffers.get_mut(&buffer).map(act)
    }

    /// Waits for the next load, save or search to end.
    async fn progress(&self) {
        self.0.progress.notified().await;
    }

    fn announce_progress(&self) {
        self.0.progress.notify_waiters();
    }
}

/// Runs work that may block on another thread.
async fn off_thread<T: Send + 'static>(work: impl FnOnce() -> Result<T> + Send + 'static) -> Result<T> {
    let outcome = tokio::task::spawn_blocking(work).await;
    outcome.unwrap_or_else(|fault| Err(Error::Invalid(format!("an internal fault stopped the work: {fault}"))))
}
