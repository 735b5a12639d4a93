//! One person's windows, mode and registers.

mod news;

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use ropewalk_core::{BufferId, Client, ViewId};
use tokio::sync::{Notify, watch};

use crate::cell::RefCell;
use crate::messages::Messages;
use crate::registers::Registers;
use crate::{Buffer, Editor, Opt, Result, Tab, Task, Vi, Window, ex, keys, refused, search};

/// The size of a screen that no UI has attached to, in columns and rows.
const DEFAULT_SIZE: (usize, usize) = (80, 24);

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
    pub tabs: RefCell<Vec<Rc<Tab>>>,
    pub(crate) current_tab: RefCell<Rc<Tab>>,
    /// Another client's window that an API call has made the current one.
    pub borrowed: RefCell<Option<Rc<Window>>>,
    /// Columns and rows.
    pub size: Cell<(usize, usize)>,
    pub has_ui: Cell<bool>,
    /// Whether its UI is on a socket, so that the core goes on without it.
    pub can_detach: Cell<bool>,
    /// Set if a command ended it, and not the loss of its UI or the end of the daemon.
    pub exit: Cell<Option<Exit>>,
    /// Its own values of the options that belong to a session.
    pub options: crate::options::Values,
    /// Where its browser files are.
    pub file_store: RefCell<Option<Rc<dyn ex::FileStore>>>,
    pub messages: Messages,
    pub registers: Registers,
    pub search: search::State,
    pub keys: keys::State,
    pub ex: ex::State,
    pub plugins: news::Plugins,
    /// A hidden view on each buffer that it has shown or made, which keeps that buffer open.
    holders: RefCell<BTreeMap<BufferId, ViewId>>,
    /// The buffers in which its next change joins the last one's undo step.
    pub(crate) undo_groups: RefCell<Vec<BufferId>>,
    /// Those that it has changed since it last waited for the journal.
    pub(crate) edited: RefCell<BTreeSet<BufferId>>,
    /// It stores the history of its buffers without 'undofile'.
    keeps_history: Cell<bool>,
    interrupts: watch::Sender<u64>,
    /// The exit status that it asked for.
    ended: watch::Sender<Option<i32>>,
    /// Its screen may differ from the one that was last drawn.
    is_touched: Cell<bool>,
    touched: Notify,
}

impl Session {
    /// Starts one with a window on `buffer`, or on a new one. It lasts until it is ended.
    pub async fn start(editor: &Rc<Editor>, client: Client, buffer: Option<BufferId>) -> Result<Rc<Self>> {
        client.share_buffer_settings();
        client.word_notices();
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
                tabs: RefCell::new(vec![tab.clone()]),
                current_tab: RefCell::new(tab),
                borrowed: Default::default(),
                size: Cell::new(DEFAULT_SIZE),
                has_ui: Default::default(),
                can_detach: Default::default(),
                exit: Default::default(),
                options: editor.options.clone(),
                file_store: Default::default(),
                messages: Default::default(),
                registers: Default::default(),
                search: Default::default(),
                keys: Default::default(),
                ex: Default::default(),
                plugins: Default::default(),
                holders: Default::default(),
                undo_groups: Default::default(),
                edited: Default::default(),
                keeps_history: Default::default(),
                interrupts: Default::default(),
                ended: Default::default(),
                is_touched: Default::default(),
                touched: Default::default(),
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
        self.current_tab.borrow().clone()
    }

    pub fn window(&self) -> Rc<Window> {
        match &*self.borrowed.borrow() {
            Some(window) if window.is_open() => window.clone(),
            _ => self.current_tab.borrow().window(),
        }
    }

    /// Those of all its tabs, in order.
    pub fn windows(&self) -> Vec<Rc<Window>> {
        self.tabs.borrow().iter().flat_map(|tab| tab.windows()).collect()
    }

    /// Keeps a buffer open while no window shows it. Returns a view on it that is this session's own.
    pub(crate) fn hold(&self, buffer: &Buffer) -> Result<ViewId> {
        if let Some(view) = self.holders.borrow().get(&buffer.id) {
            return Ok(*view);
        }
        let view = self.client.open_buffer(buffer.id).map_err(refused)?;
        self.client.hide(view).map_err(refused)?;
        self.holders.borrow_mut().insert(buffer.id, view);
        self.ask_for_history(buffer);
        Ok(view)
    }

    /// Stores the history of all its buffers, but for those in which 'undofile' is turned off by hand.
    pub fn keep_history(&self) {
        self.keeps_history.set(true);
        self.editor.buffers().iter().for_each(|buffer| self.ask_for_history(buffer));
    }

    pub(crate) fn wants_history_of(&self, buffer: &Buffer) -> bool {
        buffer.options.flag(Opt::UndoFile) || self.keeps_history.get() && !buffer.refuses_history.get()
    }

    /// Tells the core whether it wants that, if it holds the buffer.
    pub(crate) fn ask_for_history(&self, buffer: &Buffer) {
        if let Some(&view) = self.holders.borrow().get(&buffer.id) {
            self.editor.core.keep_history(view, self.wants_history_of(buffer));
        }
    }

    pub(crate) fn holds(&self, buffer: &Buffer) -> bool {
        self.holders.borrow().contains_key(&buffer.id)
    }

    /// Lets go of a buffer on purpose: if nobody else has it open, its unsaved work is discarded.
    pub(crate) async fn release(&self, buffer: &Buffer) -> Result<()> {
        let Some(view) = self.holders.borrow_mut().remove(&buffer.id) else { return Ok(()) };
        self.client.close(view).await.map_err(refused)
    }

    /// Waits until its changes, and all that its screen shows, would outlast a crash.
    pub async fn journaled(&self) {
        for window in self.tab().windows().iter().chain([&self.window()]) {
            self.editor.core.journaled(window.buffer().id).await;
        }
        let next = || self.edited.borrow().first().copied();
        while let Some(buffer) = next() {
            self.editor.core.journaled(buffer).await;
            self.edited.borrow_mut().remove(&buffer);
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
        if !self.is_touched.replace(true) {
            self.touched.notify_one();
        }
    }

    /// For its one UI to wait on.
    pub async fn touched(&self) {
        while !self.is_touched.take() {
            self.touched.notified().await;
        }
    }

    /// Takes in all news, so that what is drawn next answers every touch so far.
    pub fn begin_drawing(&self) {
        self.take_news();
        self.is_touched.set(false);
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
