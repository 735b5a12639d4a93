//! The state of the editor, and the handle through which a client acts on it.

mod broker;
mod buffer;
mod client;
pub(crate) mod direct;
mod drawing;
mod execute;
mod find;
mod following;
mod history;
mod inspecting;
mod journaling;
mod jumps;
mod known_file;
mod lifetime;
mod listing;
mod lists;
mod opening;
mod owner;
mod recovery;
mod reloading;
mod review;
mod running;
mod saving;
mod settings;
mod sharing;
mod snippets;
mod watching;
mod writing;

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::rc::Rc;

use broker::Broker;
pub(crate) use broker::PluginChoices;
pub use broker::{ActionTitle, Answer, ChangedBuffer, Expansion, Menu, PluginReply, Position};
use buffer::Buffer;
pub use client::Client;
pub use history::Travelled;
pub use inspecting::{Location, PlacedDiagnostic, ViewCursors};
pub use jumps::Jump;
pub use lifetime::Options;
pub use listing::{BufferInfo, ClientInfo};
pub use lists::{Item, ListId, ListPlace, ListSource, Page, Places, Preview, ReplaceReport, Spot};
pub(crate) use owner::Owner;
pub use review::{Decided, Hunk, Scope, Side, Stop, Summary, Verdict};
pub use saving::{FileInfo, Saving};
pub(crate) use sharing::Subscription;
pub use sharing::{Changes, Replacement};
use tokio::sync::Notify;

use crate::error::{Error, Result};
use crate::ids::{BufferId, ClientId, ViewId};
use crate::text::Text;
use crate::view::View;

/// The editor. A clone is another handle on the same one. The default has no plugins, journal or watch on files.
#[derive(Clone, Default)]
pub struct Core(Rc<Shared>);

#[derive(Default)]
struct Shared {
    /// Never borrowed across an await.
    editor: RefCell<Editor>,
    /// Told whenever a load, a save, a search or the start of a plugin ends.
    progress: Notify,
    broker: Broker,
    journaling: journaling::Journaling,
    history: history::HistoryStore,
    watch: watching::Watch,
    is_announcing_changes: Cell<bool>,
    is_stopping: Cell<bool>,
}

#[derive(Default)]
struct Editor {
    buffers: BTreeMap<BufferId, Buffer>,
    /// The buffer that holds each view.
    homes: BTreeMap<ViewId, BufferId>,
    clients: BTreeMap<ClientId, Rc<Owner>>,
    /// Every name under which a program has connected.
    program_names: BTreeSet<Rc<str>>,
    /// The files that were last opened, the latest first.
    recent: VecDeque<PathBuf>,
    last_buffer: u64,
    last_view: u64,
    last_client: u64,
}

/// A view together with its buffer: all that a command may touch.
struct ViewContext<'a> {
    buffer: &'a mut Buffer,
    index: usize,
}

impl ViewContext<'_> {
    fn view(&mut self) -> &mut View {
        &mut self.buffer.views[self.index]
    }

    /// Whether the whole file is in, and the view has the cursor that a brief load of history would give it.
    fn is_ready(&self) -> Result<bool> {
        let waits = self.buffer.storage.is_loading_briefly() && self.buffer.views[self.index].keeps_history;
        Ok(self.buffer.is_loaded()? && !waits)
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
        let owner = Rc::new(Owner::new(ClientId(editor.last_client)));
        editor.clients.insert(owner.id, owner.clone());
        Client { core: self.clone(), owner }
    }

    fn try_with_view<T>(&self, view: ViewId, act: impl FnOnce(ViewContext) -> T) -> Result<T> {
        let editor = &mut *self.0.editor.borrow_mut();
        let buffer = editor.homes.get(&view).and_then(|home| editor.buffers.get_mut(home));
        let found = buffer.and_then(|buffer| Some((buffer.views.iter().position(|other| other.id == view)?, buffer)));
        let Some((index, buffer)) = found else { return Err(Error::NoSuchView(view)) };
        guarded(buffer, |buffer| act(ViewContext { buffer, index }))
    }

    /// `None` if the view has been closed.
    fn with_view<T>(&self, view: ViewId, act: impl FnOnce(ViewContext) -> T) -> Option<T> {
        self.try_with_view(view, act).ok()
    }

    fn with_buffer<T>(&self, buffer: BufferId, act: impl FnOnce(&mut Buffer) -> T) -> Option<T> {
        guarded(self.0.editor.borrow_mut().buffers.get_mut(&buffer)?, act).ok()
    }

    fn buffer_ids(&self) -> Vec<BufferId> {
        self.0.editor.borrow().buffers.keys().copied().collect()
    }

    /// Waits for the next load, save or search to end.
    async fn progress(&self) {
        self.0.progress.notified().await;
    }

    fn announce_progress(&self) {
        self.0.progress.notify_waiters();
    }
}

/// All work on a buffer goes through here, so that a panic fails that work and no other.
#[inline]
fn guarded<T>(buffer: &mut Buffer, act: impl FnOnce(&mut Buffer) -> T) -> Result<T> {
    catch_unwind(AssertUnwindSafe(|| act(buffer))).map_err(|panic| {
        buffer.repair();
        Error::from_panic(&*panic)
    })
}

fn missing(buffer: BufferId) -> Error {
    Error::Invalid(format!("there is no buffer {}", buffer.0))
}

/// Runs work that may block on another thread.
async fn off_thread<T: Send + 'static>(work: impl FnOnce() -> Result<T> + Send + 'static) -> Result<T> {
    let outcome = tokio::task::spawn_blocking(work).await;
    outcome.unwrap_or_else(|fault| Err(Error::Fault(fault.to_string())))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Command;
    use crate::selection::Selection;

    #[test]
    fn a_panic_fails_one_command_and_loses_nothing() {
        let runtime = tokio::runtime::Builder::new_current_thread().build().unwrap();
        tokio::task::LocalSet::new().block_on(&runtime, async {
            let client = Core::default().connect();
            let view = client.open(None).await.unwrap();
            client.run(view, Command::Insert("日本".into())).await.unwrap();
            client.with(view, |mut context| context.view().selections.set(Selection::new(1, 99))).unwrap();
            assert!(matches!(client.run(view, Command::Copy).await, Err(Error::Fault(_))));
            client.run(view, Command::Insert("語".into())).await.unwrap();
            assert_eq!(client.text(view).await.unwrap().to_string(), "日本語");
        });
    }
}
