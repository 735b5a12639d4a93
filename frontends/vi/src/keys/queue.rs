//! A session's input, from the moment it arrives until a task takes it.

use std::cell::Cell;
use std::collections::VecDeque;
use std::time::Duration;

use tokio::sync::{Notify, watch};

use super::typeahead::Queued;
use super::{Key, OnDrop, parse};
use crate::cell::RefCell;
use crate::context::AtomicRun;
use crate::{Result, Session, Vi};

/// Keys typed before a `<C-c>` are not lost, so one of them may start the very loop that it is meant for. It
/// interrupts again at this interval until it has been read.
const INTERRUPT_INTERVAL: Duration = Duration::from_millis(50);

type Action = Box<dyn FnOnce(&Vi) -> Result<()>>;

pub(super) enum Input {
    Key(Queued),
    Action(Action),
}

#[derive(Default)]
pub(super) struct Queue {
    inputs: RefCell<VecDeque<Input>>,
    unread_interrupts: Cell<usize>,
    /// How many other tasks are asking the user something. The keys' own task takes nothing meanwhile.
    askers: Cell<usize>,
    /// Is open while the script that last fed keys runs on. The keys' own task takes nothing until then.
    feeder: RefCell<Option<watch::Receiver<()>>>,
    is_waited_on: Cell<bool>,
    is_blocking: Cell<bool>,
    /// Whether the wait is that of `getchar()`.
    is_for_script: Cell<bool>,
    arrived: Notify,
    ran_dry: Notify,
}

impl Queue {
    pub(super) fn push(&self, inputs: impl IntoIterator<Item = Input>) {
        self.inputs.borrow_mut().extend(inputs);
        self.arrived.notify_waiters();
    }

    pub(super) fn push_front(&self, keys: impl DoubleEndedIterator<Item = Queued>) {
        keys.rev().for_each(|key| self.inputs.borrow_mut().push_front(Input::Key(key)));
        self.arrived.notify_waiters();
    }

    pub(super) fn hold_for(&self, run: &AtomicRun) {
        self.feeder.replace(Some(run.watch()));
    }

    fn running_feeder(&self) -> Option<watch::Receiver<()>> {
        self.feeder.borrow().clone().filter(|feeder| feeder.has_changed().is_ok())
    }

    pub(super) fn next_key(&self) -> Option<Key> {
        if let Input::Key(queued) = self.inputs.borrow().front()? { Some(queued.key) } else { None }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.inputs.borrow().is_empty()
    }

    pub(super) fn pop_if(&self, is_wanted: impl FnOnce(&Input) -> bool) -> Option<Input> {
        let input = self.inputs.borrow_mut().pop_front_if(|input| is_wanted(input))?;
        if matches!(input, Input::Key(Queued { key: Key::INTERRUPT, .. })) {
            self.unread_interrupts.set(self.unread_interrupts.get().saturating_sub(1));
        }
        Some(input)
    }
}

impl Session {
    /// As `nvim_input`. It never waits. `<C-c>` interrupts whatever any task of the session is running.
    pub fn input(&self, notation: &str) {
        let keys = parse(notation);
        let interrupts = keys.iter().filter(|key| **key == Key::INTERRUPT).count();
        if interrupts > 0 {
            self.interrupt();
            if self.keys.queue.unread_interrupts.replace(self.keys.queue.unread_interrupts.get() + interrupts) == 0 {
                self.keep_interrupting();
            }
        }
        self.keys.queue.push(keys.into_iter().map(|key| match key.focus_event() {
            Some(event) => Input::Action(Box::new(move |vi| vi.fire(event, &vi.buffer()))),
            None => Input::Key(Queued::typed(key)),
        }));
    }

    fn keep_interrupting(&self) {
        let session = self.tab().window().session.clone();
        tokio::task::spawn_local(async move {
            loop {
                tokio::time::sleep(INTERRUPT_INTERVAL).await;
                match session.upgrade().filter(|it| it.keys.queue.unread_interrupts.get() > 0 && !it.has_ended()) {
                    Some(session) => session.interrupt(),
                    None => return,
                }
            }
        });
    }

    /// Queues work that runs on the keys' task in its turn among typed keys, in any mode: a click, a paste.
    pub fn input_action(&self, action: Action) {
        self.keys.queue.push([Input::Action(action)]);
    }

    /// Whether all input has been dealt with, and the keys' task waits for more.
    pub fn is_idle(&self) -> bool {
        self.keys.queue.is_waited_on.get() && self.keys.queue.is_empty() || self.has_ended()
    }

    pub async fn idle(&self) {
        while !self.is_idle() {
            tokio::select! {
                () = self.keys.queue.ran_dry.notified() => {}
                _ = self.ended() => {}
            }
        }
    }

    /// Whether a command waits for its next key.
    pub fn is_blocking(&self) -> bool {
        self.keys.queue.is_blocking.get() && self.is_idle()
    }

    /// The same as `nvim_get_mode` reports it. Neovim answers calls during `getchar()`, so that does not count.
    pub fn reports_blocking(&self) -> bool {
        self.is_blocking() && !self.keys.queue.is_for_script.get()
    }
}

impl Vi<'_> {
    /// Waits until the queue has input for this task. False if `timeout` passes first.
    pub(super) fn await_input(&self, is_blocking: bool, timeout: Option<Duration>) -> bool {
        let (queue, is_main) = (&self.session.keys.queue, self.local().is_main.get());
        let feeder = || queue.running_feeder().filter(|_| is_main);
        let has_input = || !queue.is_empty() && (!is_main || queue.askers.get() == 0) && feeder().is_none();
        if has_input() {
            return true;
        }
        let _done = OnDrop(|| {
            queue.is_blocking.set(false);
            queue.is_waited_on.set(queue.is_waited_on.get() && !is_main);
        });
        let arrival = async {
            while !has_input() {
                if let Some(mut feeder) = feeder() {
                    let _ = feeder.changed().await;
                    continue;
                }
                let arrived = queue.arrived.notified();
                queue.is_waited_on.set(true);
                // While another task asks for keys, it is the one that they are for.
                if !is_main || queue.askers.get() == 0 {
                    queue.is_blocking.set(is_blocking);
                }
                queue.ran_dry.notify_waiters();
                self.session.touch();
                arrived.await;
            }
        };
        self.task.wait(async {
            match timeout {
                Some(timeout) => tokio::time::timeout(timeout, arrival).await.is_ok(),
                None => {
                    arrival.await;
                    true
                }
            }
        })
    }

    /// Waits for a key for `getchar()`.
    pub(crate) fn ask_key_for_script(&self) -> Result<String> {
        self.session.keys.pending.take();
        crate::ex::with(&self.session.keys.queue.is_for_script, true, || self.ask_key())
    }

    /// Runs `ask` with typed keys coming to this task, whichever it is.
    pub(crate) fn asking<T>(&self, ask: impl FnOnce() -> T) -> T {
        let (queue, guests) = (&self.session.keys.queue, usize::from(!self.local().is_main.get()));
        queue.askers.set(queue.askers.get() + guests);
        let _done = OnDrop(|| {
            queue.askers.set(queue.askers.get() - guests);
            queue.arrived.notify_waiters();
        });
        self.keeping_mode(ask)
    }
}
