//! The sending half of a connection to the daemon.

use std::cell::Cell;

use ropewalk_rpc::Outbox;
use ropewalk_rpc::msgpack::{Pack, Writer};

use super::frame::string;

pub(crate) struct Daemon {
    pub outbox: Outbox,
    /// Ids go on from one socket to the next, so that a late answer is not taken for another's.
    last_id: Cell<i64>,
}

impl Daemon {
    pub(crate) fn new(outbox: Outbox) -> Self {
        Self { outbox, last_id: Cell::new(0) }
    }

    pub(crate) fn send(&self, message: impl Pack) {
        self.outbox.send(|bytes| {
            let mut out = Writer(std::mem::take(bytes));
            out.put(message);
            *bytes = out.0;
        });
    }

    pub(crate) fn notify(&self, method: &str, arguments: impl Pack) {
        self.send((2, method, arguments));
    }

    /// Returns the id that the response will have.
    pub(crate) fn request(&self, method: &[u8], arguments: impl Pack) -> i64 {
        self.last_id.update(|last| last + 1);
        self.send((0, self.last_id.get(), string(method), arguments));
        self.last_id.get()
    }

    pub(crate) fn refuse(&self, id: impl Pack, cause: &str) {
        self.send((1, id, cause, ()));
    }
}
