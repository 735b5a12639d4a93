//! One person's windows, mode and registers.

mod edits;
mod holders;
mod news;
mod ui;

use std::cell::Cell;
use std::rc::Rc;

use edits::Edits;
use holders::Holders;
use ropewalk_core::{BufferId, Client};
use tokio::sync::watch;
pub use ui::Attachment;
use ui::Ui;

use crate::messages::Messages;
use crate::registers::Registers;
use crate::search::LastSearch;
use crate::window::TabList;
use crate::{Editor, Result, Tab, Task, Vi, Window, ex, keys, refused};

/// How a command such as `:quit` ended a session.
#[derive(Debug, Clone, Copy)]
pub struct Exit {
    pub status: i32,
    /// Whether unsaved work stays in the core that no client has open.
    pub leaves_work: bool,
}

/// It always has a tab, and each tab has a window: closing the last one [ends](Session::end) it.
pub struct Session {
    pub editor: Rc<Editor>,
    pub client: Client,
    pub tabs: TabList,
    pub ui: Ui,
    /// Set if a command ended it, and not the loss of its UI or the end of the daemon.
    pub exit: Cell<Option<Exit>>,
    /// Whether that command was `:cquit`.
    pub has_cquit: Cell<bool>,
    /// Its own values of the options that belong to a session.
    pub options: crate::options::Values,
    pub messages: Messages,
    pub registers: Registers,
    pub search: LastSearch,
    pub keys: keys::State,
    pub ex: ex::State,
    pub plugins: news::Plugins,
    pub(crate) edits: Edits,
    holders: Holders,
    warnings: news::Warnings,
    announcements: news::Announcements,
    interrupts: watch::Sender<u64>,
    /// The exit status that it asked for.
    ended: watch::Sender<Option<i32>>,
}

impl Session {
    /// Starts one with a window on `buffer`, or on a new one. It lasts until it is ended.
    pub async fn start(editor: &Rc<Editor>, client: Client, buffer: Option<BufferId>) -> Result<Rc<Self>> {
        client.share_buffer_settings();
        client.word_notices();
        editor.give_general_settings_to(&client)?;
        let view = match buffer {
            Some(buffer) => client.open_buffer(buffer),
            None => client.open(None).await,
        };
        let view = view.map_err(refused)?;
        let id = editor.core.buffer_of(view).ok_or(ropewalk_core::Error::NoSuchView(view)).map_err(refused)?;
        let buffer = editor.adopt(id);
        let session = Rc::new_cyclic(|session| {
            let tab = Tab::new(editor, editor.new_window(view, buffer.clone(), session.clone()));
            Self {
                editor: editor.clone(),
                client,
                tabs: TabList::new(tab),
                ui: Ui::default(),
                exit: Default::default(),
                has_cquit: Default::default(),
                options: editor.options.clone(),
                messages: Default::default(),
                registers: Default::default(),
                search: Default::default(),
                keys: Default::default(),
                ex: Default::default(),
                plugins: Default::default(),
                holders: Default::default(),
                warnings: Default::default(),
                announcements: Default::default(),
                edits: Default::default(),
                interrupts: Default::default(),
                ended: Default::default(),
            }
        });
        session.hold(&buffer)?;
        session.arrange();
        editor.note_use(&session);
        session.spawn(|vi| {
            vi.run_keys();
            Ok(())
        });
        tokio::task::spawn_local(session.clone().follow_news());
        Ok(session)
    }

    /// Runs `work` beside whatever else the session does, and shows its error. It stops where the session ends.
    pub fn spawn(self: &Rc<Self>, work: impl FnOnce(&Vi) -> Result<()> + 'static) {
        let (session, owner) = (self.clone(), self.clone());
        let task = Task::run(move |task| {
            let vi = Vi::new(&session, task);
            vi.report(task.guard(|| work(&vi)));
            session.touch();
        });
        tokio::task::spawn_local(async move {
            tokio::select! {
                biased;
                _ = owner.ended() => {}
                _ = task => {}
            }
        });
    }

    pub fn tab(&self) -> Rc<Tab> {
        self.tabs.current()
    }

    pub fn window(&self) -> Rc<Window> {
        self.tabs.current_window()
    }

    /// Those of all its tabs, in order.
    pub fn windows(&self) -> Vec<Rc<Window>> {
        self.tabs.all().iter().flat_map(|tab| tab.windows()).collect()
    }

    /// Waits until its changes, and all that its screen shows, would outlast a crash.
    pub async fn journaled(&self) {
        for window in self.tab().windows().iter().chain([&self.window()]) {
            self.editor.core.journaled(window.buffer().id).await;
        }
        while let Some(buffer) = self.edits.first_unjournaled() {
            self.editor.core.journaled(buffer).await;
            self.edits.note_journaled(buffer);
        }
    }

    /// Makes it the one that new API clients start out on.
    pub fn note_use(self: &Rc<Self>) {
        if !self.has_ended() {
            self.editor.note_use(self);
        }
    }

    /// Its screen may look different.
    pub fn touch(&self) {
        self.ui.invalidate();
    }

    /// Takes in all news, so that what is drawn next answers every touch so far.
    pub fn begin_drawing(&self) {
        self.take_news();
        self.ui.validate();
    }

    /// Fails whatever it is running, at that command's next yield point or wait.
    pub fn interrupt(&self) {
        self.interrupts.send_modify(|count| *count += 1);
    }

    pub(crate) fn interrupts(&self) -> u64 {
        *self.interrupts.borrow()
    }

    pub(crate) async fn interrupted_since(&self, seen: u64) {
        let _ = self.interrupts.subscribe().wait_for(|count| *count != seen).await;
    }

    /// Unsaved work in buffers that it has not [released](Self::release) stays in the core.
    pub fn end(&self, status: i32) {
        self.editor.forget_session(self);
        self.editor.jobs.stop_those_of(self);
        // Scripts that were in it may hold on to it for long.
        self.client.leave();
        self.ended.send_modify(|ended| *ended = ended.or(Some(status)));
    }

    pub fn has_ended(&self) -> bool {
        self.ended.borrow().is_some()
    }

    /// Waits for its exit status.
    pub async fn ended(&self) -> i32 {
        self.ended.subscribe().wait_for(Option::is_some).await.ok().and_then(|status| *status).unwrap_or(0)
    }
}
