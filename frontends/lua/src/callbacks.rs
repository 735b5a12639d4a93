//! Functions that are to be called later: by `vim.schedule()`, by a timer, or for a process.
//!
//! Lua is written for an editor that calls nothing in the middle of it. So a callback waits until all Lua of its session
//! has ended or is waiting, and a session's callbacks start in their order. Other sessions do not count.

use std::cell::{Cell, RefCell};
use std::collections::{HashMap, VecDeque};
use std::rc::{Rc, Weak};
use std::time::Duration;

use ropewalk_vi::{Result, Session, Value, Vi, fail};
use tokio::sync::{Notify, watch};
use tokio::task::AbortHandle;

/// Of the callbacks that are due in one session, and of all timers.
const MOST_WAITING: usize = 100_000;

#[derive(Default)]
pub(crate) struct Callbacks {
    queues: RefCell<Vec<Rc<Queue>>>,
    timers: RefCell<HashMap<i64, AbortHandle>>,
    last_timer: Cell<i64>,
    /// Told whenever a run of Lua has ended.
    pub ended: Notify,
}

/// One session's.
struct Queue {
    session: Weak<Session>,
    due: RefCell<VecDeque<Value>>,
    /// Each is closed when a task that has run Lua next waits, or ends.
    runs: RefCell<Vec<watch::Receiver<()>>>,
}

impl Callbacks {
    fn queue(&self, session: &Rc<Session>) -> Rc<Queue> {
        let mut queues = self.queues.borrow_mut();
        if let Some(queue) = queues.iter().find(|queue| std::ptr::eq(queue.session.as_ptr(), &**session)) {
            return queue.clone();
        }
        queues.retain(|queue| queue.session.upgrade().is_some_and(|session| !session.has_ended()));
        let queue =
            Rc::new(Queue { session: Rc::downgrade(session), due: Default::default(), runs: Default::default() });
        queues.push(queue.clone());
        queue
    }

    /// Call it whenever a task starts on Lua, or goes on with it.
    pub(crate) fn hold_back(&self, vi: &Vi) {
        let run = vi.task.state.atomic_run.watch();
        let queue = self.queue(&vi.session);
        let mut runs = queue.runs.borrow_mut();
        runs.retain(|other| other.has_changed().is_ok() && !other.same_channel(&run));
        runs.push(run);
    }

    pub(crate) fn schedule(&self, vi: &Vi, function: Value) -> Result<()> {
        let queue = self.queue(&vi.session);
        if queue.due.borrow().len() >= MOST_WAITING {
            fail!("E342: Over the limit of {MOST_WAITING} scheduled callbacks");
        }
        queue.push(function);
        Ok(())
    }

    /// Schedules a function once, after a delay. Returns what `stop_timer` takes.
    pub(crate) fn start_timer(&self, vi: &Vi, delay: Duration, function: Value) -> Result<i64> {
        let mut timers = self.timers.borrow_mut();
        if timers.len() == timers.capacity() || timers.len() >= MOST_WAITING {
            timers.retain(|_, timer| !timer.is_finished());
        }
        if timers.len() >= MOST_WAITING {
            fail!("E342: Over the limit of {MOST_WAITING} timers");
        }
        let queue = self.queue(&vi.session);
        let timer = tokio::task::spawn_local(async move {
            tokio::time::sleep(delay).await;
            queue.push(function);
        });
        self.last_timer.update(|id| id + 1);
        timers.insert(self.last_timer.get(), timer.abort_handle());
        Ok(self.last_timer.get())
    }

    pub(crate) fn stop_timer(&self, id: i64) {
        self.timers.borrow_mut().remove(&id).inspect(AbortHandle::abort);
    }
}

impl Queue {
    fn push(self: Rc<Self>, function: Value) {
        self.due.borrow_mut().push_back(function);
        if self.due.borrow().len() == 1 {
            self.start_next();
        }
    }

    /// Each callback has a task of its own, since it may wait for a later one.
    fn start_next(self: Rc<Self>) {
        let Some(session) = self.session.upgrade() else { return };
        session.spawn(move |vi| {
            vi.task.wait(self.quiet());
            let function = self.due.borrow_mut().pop_front();
            if !self.due.borrow().is_empty() {
                self.clone().start_next();
            }
            vi.forget_interrupts();
            function.map_or(Ok(()), |function| vi.call_function(&function, &[]).map(drop))
        });
    }

    async fn quiet(&self) {
        let running = || self.runs.borrow().iter().find(|run| run.has_changed().is_ok()).cloned();
        while let Some(mut run) = running() {
            let _ = run.changed().await;
        }
    }
}
