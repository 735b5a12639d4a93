//! Wakes the plugin at a given time.

use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::time::Instant;

use ropewalk_plugin::Waker;

pub(crate) struct Alarm {
    pub waker: Waker,
    times: Sender<Option<Instant>>,
    set_for: Option<Instant>,
}

impl Alarm {
    pub(crate) fn new(waker: Waker) -> Self {
        let ((times, asked), bell) = (channel::<Option<Instant>>(), waker.clone());
        std::thread::spawn(move || {
            while let Ok(mut next) = asked.recv() {
                while let Some(time) = next.take() {
                    match asked.recv_timeout(time.saturating_duration_since(Instant::now())) {
                        Ok(other) => next = other,
                        Err(RecvTimeoutError::Timeout) => bell.wake(),
                        Err(RecvTimeoutError::Disconnected) => return,
                    }
                }
            }
        });
        Self { waker, times, set_for: None }
    }

    /// Takes the place of any earlier time.
    pub(crate) fn set(&mut self, time: Option<Instant>) {
        if std::mem::replace(&mut self.set_for, time) != time {
            let _ = self.times.send(time);
        }
    }
}
