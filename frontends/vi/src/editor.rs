//! What all vi clients of one core share.

use std::cell::{Cell, OnceCell};
use std::collections::BTreeMap;
use std::rc::{Rc, Weak};

use ropewalk_core::{BufferId, Core, Table, ViewId};
use ropewalk_script::Globals;

use crate::cell::RefCell;
use crate::{Buffer, Result, Session, Value, Vi, Window, autocommands, ex, jobs, keys, options, timers};

const FIRST_WINDOW: i64 = 1000;

/// Functions and `v:` variables that a protocol brings.
pub trait Extension {
    fn names(&self) -> Vec<&'static str>;
    /// `None` if it has no such function.
    fn call(&self, vi: &Vi, name: &str, arguments: &[Value]) -> Option<Result<Value>>;
    fn variable(&self, _vi: &Vi, _name: &str) -> Option<Value> {
        None
    }
}

pub struct Editor {
    pub core: Core,
    pub globals: Globals,
    pub options: options::Values,
    pub(crate) option_setters: options::Setters,
    /// The core's settings that stand for the global options that have been set.
    pub(crate) default_settings: RefCell<Table>,
    /// And those that stand for the ones which hold in every buffer at once.
    pub(crate) general_settings: RefCell<Table>,
    pub(crate) has_neovim_defaults: Cell<bool>,
    pub autocommands: autocommands::Table,
    pub keys: keys::Shared,
    pub ex: ex::Shared,
    pub jobs: jobs::Table,
    pub extensions: RefCell<Vec<Rc<dyn Extension>>>,
    pub lua: OnceCell<Rc<dyn crate::Lua>>,
    /// The one used last is last.
    sessions: RefCell<Vec<Rc<Session>>>,
    buffers: RefCell<BTreeMap<BufferId, Rc<Buffer>>>,
    windows: RefCell<BTreeMap<i64, Weak<Window>>>,
    /// A window for each view of another protocol's clients.
    foreign: RefCell<BTreeMap<ViewId, Rc<Window>>>,
    last_buffer: Cell<i64>,
    last_window: Cell<i64>,
    last_tab: Cell<i64>,
}

fn next(counter: &Cell<i64>) -> i64 {
    counter.set(counter.get() + 1);
    counter.get()
}

impl Editor {
    pub fn new(core: &Core) -> Rc<Self> {
        Rc::new(Self {
            core: core.clone(),
            globals: Globals::default(),
            options: options::Values::defaults(),
            option_setters: Default::default(),
            default_settings: Default::default(),
            general_settings: Default::default(),
            has_neovim_defaults: Default::default(),
            autocommands: Default::default(),
            keys: Default::default(),
            ex: Default::default(),
            jobs: Default::default(),
            extensions: RefCell::new(vec![Rc::new(timers::Timers::default())]),
            lua: OnceCell::new(),
            sessions: Default::default(),
            buffers: Default::default(),
            windows: Default::default(),
            foreign: Default::default(),
            last_buffer: Cell::new(0),
            last_window: Cell::new(FIRST_WINDOW - 1),
            last_tab: Cell::new(0),
        })
    }

    /// The one used last is last.
    pub fn sessions(&self) -> Vec<Rc<Session>> {
        self.sessions.borrow().clone()
    }

    pub(crate) fn note_use(&self, session: &Rc<Session>) {
        self.forget_session(session);
        self.sessions.borrow_mut().push(session.clone());
    }

    pub(crate) fn forget_session(&self, session: &Session) {
        self.sessions.borrow_mut().retain(|other| !std::ptr::eq(&**other, session));
    }

    /// A highlight group has changed, which any extmark may be drawn in.
    pub fn touch_highlights(&self) {
        self.ex.highlights.restyle_shared();
        self.buffers.borrow().keys().for_each(|&buffer| self.core.redraw(buffer));
        self.touch();
    }

    /// Something that any of them may show has changed.
    pub fn touch(&self) {
        self.sessions.borrow().iter().for_each(|session| session.touch());
    }

    /// Vi's side of one of the core's buffers, made when first asked for.
    pub(crate) fn adopt(&self, id: BufferId) -> Rc<Buffer> {
        self.adopt_as(id, || next(&self.last_buffer))
    }

    /// The same, with the number of a buffer that it takes the place of.
    pub(crate) fn adopt_as(&self, id: BufferId, number: impl FnOnce() -> i64) -> Rc<Buffer> {
        let mut buffers = self.buffers.borrow_mut();
        if !buffers.contains_key(&id) {
            buffers.retain(|_, buffer| buffer.is_open());
        }
        buffers.entry(id).or_insert_with(|| Buffer::new(self, id, number())).clone()
    }

    /// Every client's, by number.
    pub fn buffers(&self) -> Vec<Rc<Buffer>> {
        self.buffers.borrow_mut().retain(|_, buffer| buffer.is_open());
        let mut all: Vec<_> = self.core.buffers().iter().map(|info| self.adopt(info.id)).collect();
        all.sort_by_key(|buffer| buffer.number);
        all
    }

    pub fn buffer(&self, number: i64) -> Option<Rc<Buffer>> {
        let has_number = |buffer: &Rc<Buffer>| buffer.number == number && buffer.is_open();
        let known = self.buffers.borrow().values().find(|buffer| has_number(buffer)).cloned();
        known.or_else(|| self.buffers().into_iter().find(has_number))
    }

    pub(crate) fn new_tab_id(&self) -> i64 {
        next(&self.last_tab)
    }

    pub(crate) fn new_window(&self, view: ViewId, buffer: Rc<Buffer>, session: Weak<Session>) -> Rc<Window> {
        let window = Rc::new(Window::new(self, next(&self.last_window), view, buffer, session));
        let mut windows = self.windows.borrow_mut();
        windows.retain(|_, window| window.strong_count() > 0);
        windows.insert(window.id, Rc::downgrade(&window));
        window
    }

    /// Any client's.
    pub fn window(&self, id: i64) -> Option<Rc<Window>> {
        self.windows.borrow().get(&id)?.upgrade().filter(|window| window.is_open())
    }

    /// Those of any client that show a buffer, as far as vi has met them.
    pub fn windows_on(&self, buffer: &Buffer) -> Vec<Rc<Window>> {
        let windows = self.windows.borrow();
        windows.values().filter_map(Weak::upgrade).filter(|it| it.buffer().id == buffer.id && it.is_open()).collect()
    }

    /// The views of clients that do not use vi.
    pub fn foreign_windows(&self) -> Vec<Rc<Window>> {
        let ours: Vec<_> = self.sessions.borrow().iter().map(|session| session.client.id()).collect();
        let mut foreign = self.foreign.borrow_mut();
        foreign.retain(|_, window| window.is_open());
        for info in self.core.buffers() {
            for (view, _) in info.views.iter().filter(|(_, client)| !ours.contains(client)) {
                foreign.entry(*view).or_insert_with(|| self.new_window(*view, self.adopt(info.id), Weak::new()));
            }
        }
        foreign.values().cloned().collect()
    }
}
