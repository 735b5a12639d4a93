//! Keeps the thread awake for a peer that sends its next message as soon as it has its answer.
//!
//! Waking a thread costs more than most messages do, and a script pays that for each call. People never type so fast,
//! so nothing spins for them.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::LazyLock;
use std::thread::available_parallelism;
use std::time::{Duration, Instant};

/// A peer that was back within this time is awaited for as long again.
const PROMPT: Duration = Duration::from_micros(400);

/// With one processor, spinning would keep the peer from running.
static HAS_ROOM: LazyLock<bool> = LazyLock::new(|| available_parallelism().is_ok_and(|count| count.get() > 1));

#[derive(Default)]
pub(crate) struct Vigil {
    /// Since when the next message has been waited for.
    since: Option<Instant>,
    was_prompt: bool,
    /// Set while a task spins.
    until: Rc<Cell<Option<Instant>>>,
}

impl Vigil {
    pub(crate) fn begin(&mut self) {
        let since = *self.since.get_or_insert_with(Instant::now);
        if self.was_prompt && *HAS_ROOM && self.until.replace(Some(since + PROMPT)).is_none() {
            let until = self.until.clone();
            tokio::task::spawn_local(async move {
                while until.get().is_some_and(|until| Instant::now() < until) {
                    // Every other task runs first, and the runtime looks for input without sleeping.
                    tokio::task::yield_now().await;
                    std::thread::yield_now();
                }
                until.set(None);
            });
        }
    }

    pub(crate) fn end(&mut self) {
        self.was_prompt = self.since.take().is_some_and(|since| since.elapsed() < PROMPT);
    }
}
