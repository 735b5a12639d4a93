//! Script that hears of a buffer's changes.
//!
//! No script can run while the core makes a change. So a listener collects what it has to tell as an `Observer`, and
//! tells it once the change is made.

use std::rc::Rc;

use crate::cell::RefCell;
use crate::{Buffer, Vi};

pub trait Listener {
    /// Runs the script for all that has happened since the last call.
    fn catch_up(&self, vi: &Vi);
    /// One that has ended is dropped.
    fn has_ended(&self) -> bool;
}

#[derive(Default)]
pub(super) struct Listeners(RefCell<Vec<Rc<dyn Listener>>>);

impl Buffer {
    /// It is told of vi's own changes before the command that made them goes on.
    pub fn listen(&self, listener: Rc<dyn Listener>) {
        self.listeners.0.borrow_mut().push(listener);
    }
}

impl Vi<'_> {
    /// They may read the text, but not change it.
    pub fn tell_listeners(&self, buffer: &Buffer) {
        let listeners = buffer.listeners.0.borrow().clone();
        for listener in listeners {
            self.locking_text(|| listener.catch_up(self));
        }
        buffer.listeners.0.borrow_mut().retain(|listener| !listener.has_ended());
    }
}
