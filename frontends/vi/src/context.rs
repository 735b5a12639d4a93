//! What every command works with.

use std::cell::Cell;
use std::rc::Rc;

use ropewalk_script::Stack;
use tokio::sync::watch;

use crate::cell::RefCell;
use crate::{Buffer, Editor, Error, Lines, Pos, Result, Session, Task, Window, ex, keys, messages};

const ITEMS_PER_YIELD_POINT: usize = 256;

/// One session, as one task sees it.
pub struct Vi<'a> {
    pub editor: Rc<Editor>,
    pub session: Rc<Session>,
    pub task: &'a Task<'a>,
    /// How many interrupts the session had had when this last looked.
    interrupts: Cell<u64>,
}

/// What belongs to one line of work, so that a command that pauses leaves no trace in another.
#[derive(Default)]
pub struct State {
    pub script: Stack,
    pub messages: messages::Route,
    pub keys: keys::Local,
    pub ex: ex::Local,
    pub atomic_run: AtomicRun,
    /// Stands in for the session's current window.
    pub window: RefCell<Option<Rc<Window>>>,
    /// The name of the client that it works for, if that is no UI. See [`Vi::program`].
    pub(crate) program: RefCell<Option<Rc<str>>>,
}

/// A task's run from one wait to the next. Vim calls no callback in the middle of one, and its scripts rely on that.
#[derive(Default)]
pub struct AtomicRun(RefCell<Option<watch::Sender<()>>>);

impl AtomicRun {
    /// Is closed when the task next waits, or ends.
    pub fn watch(&self) -> watch::Receiver<()> {
        self.0.borrow_mut().get_or_insert_default().subscribe()
    }

    pub(crate) fn end(&self) {
        self.0.take();
    }

    /// For a pause that only lets others run.
    pub(crate) fn across<T>(&self, pause: impl FnOnce() -> T) -> T {
        let kept = self.0.take();
        let result = pause();
        self.0.replace(kept);
        result
    }
}

impl<'a> Vi<'a> {
    pub fn new(session: &Rc<Session>, task: &'a Task<'a>) -> Self {
        let interrupts = Cell::new(session.interrupts());
        Self { editor: session.editor.clone(), session: session.clone(), task, interrupts }
    }

    /// Call it in every loop that may be long. Others may run in it, and it fails once after each `<C-c>`.
    pub fn yield_point(&self) -> Result<()> {
        self.task.step();
        let interrupts = self.session.interrupts();
        if self.interrupts.replace(interrupts) == interrupts { Ok(()) } else { Err(Error::Interrupted) }
    }

    /// Lets others run now, after a step that is long by itself.
    pub(crate) fn give_way(&self) {
        self.task.state.atomic_run.across(|| self.task.wait(tokio::task::yield_now()));
    }

    /// A yield point now and then, in a loop over items that are each too quick to be worth one.
    pub(crate) fn yield_point_at(&self, index: usize) -> Result<()> {
        if index % ITEMS_PER_YIELD_POINT == ITEMS_PER_YIELD_POINT - 1 { self.yield_point() } else { Ok(()) }
    }

    /// Such a loop.
    pub(crate) fn for_each<T>(&self, items: impl Iterator<Item = T>, mut work: impl FnMut(T)) -> Result<()> {
        items.enumerate().try_for_each(|(index, item)| {
            work(item);
            self.yield_point_at(index)
        })
    }

    /// Lets an earlier `<C-c>` go by.
    pub fn forget_interrupts(&self) {
        self.interrupts.set(self.session.interrupts());
    }

    /// Waits for something that `<C-c>` may give up on.
    pub fn wait<T>(&self, future: impl Future<Output = T>) -> Result<T> {
        let waited = self.task.wait(async {
            tokio::select! {
                biased;
                value = future => Ok(value),
                () = self.session.interrupted_since(self.interrupts.get()) => Err(Error::Interrupted),
            }
        });
        waited.inspect_err(|_| self.forget_interrupts())
    }

    /// Does blocking work on another thread. To a script that is no wait, so none of its callbacks runs meanwhile.
    pub fn off_thread<T: Send + 'static>(&self, work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
        self.task
            .state
            .atomic_run
            .across(|| self.wait(tokio::task::spawn_blocking(work)))?
            .map_err(|cause| Error::new(format!("E685: Internal error: {cause}")))
    }

    pub fn window(&self) -> Rc<Window> {
        match &*self.task.state.window.borrow() {
            Some(window) if window.is_open() => window.clone(),
            _ => self.session.window(),
        }
    }

    /// Runs `work` as if another window were the current one, for this task alone.
    pub fn in_window<T>(&self, window: &Rc<Window>, work: impl FnOnce() -> T) -> T {
        let outer = self.task.state.window.replace(Some(window.clone()));
        let result = work();
        self.task.state.window.replace(outer);
        result
    }

    pub fn buffer(&self) -> Rc<Buffer> {
        self.window().buffer()
    }

    /// The current buffer's whole text.
    pub fn lines(&self) -> Lines {
        self.lines_of(&self.buffer())
    }

    /// Waits for the rest of a file that is still loading.
    pub fn lines_of(&self, buffer: &Buffer) -> Lines {
        let lines = buffer.lines();
        if !lines.is_loading {
            return lines;
        }
        self.task.wait(self.editor.core.loaded(buffer.id));
        buffer.lines()
    }

    pub fn cursor(&self) -> Pos {
        self.window().cursor()
    }

    pub(crate) fn set_cursor(&self, pos: Pos) {
        self.window().set_cursor(pos);
    }
}
