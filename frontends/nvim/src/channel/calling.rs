//! `rpcrequest()`: a call to the peer, which may call back before it answers.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;

use ropewalk_rpc::msgpack::Writer;
use ropewalk_vi::{Error, Result, Task, Value, Vi, fail};
use tokio::sync::oneshot;

use super::Channel;
use super::queue::Message;
use crate::codec::read_value;

/// Each has a task, and so a stack.
const MOST_NESTED_CALLS: usize = 100;

#[derive(Default)]
pub(super) struct Calls {
    waiting: RefCell<BTreeMap<i64, oneshot::Sender<Result<Value, String>>>>,
    last_id: Cell<i64>,
}

impl Calls {
    pub(super) fn deliver(&self, response: &Message) {
        let Some(waiting) = response.id.and_then(|id| self.waiting.borrow_mut().remove(&id)) else { return };
        let mut body = response.body();
        let _ = waiting.send(match (read_value(&mut body), read_value(&mut body)) {
            (Err(failure), _) | (_, Err(failure)) => Err(failure.message),
            (Ok(Value::Null), Ok(result)) => Ok(result),
            // Clients send a message, or a type and a message.
            (Ok(error), _) => Err(error.list().ok().and_then(|pair| pair.get(1)).unwrap_or(error).display()),
        });
    }

    pub(super) fn abandon(&self) {
        self.waiting.take();
    }

    pub(super) fn abandon_if(&self, no_answer_can_come: bool) {
        if no_answer_can_come {
            self.abandon();
        }
    }
}

/// Takes a call off the books however its wait ends.
struct Pending<'a>(&'a Channel, i64);

impl Drop for Pending<'_> {
    fn drop(&mut self) {
        let Self(channel, id) = *self;
        channel.calls.waiting.borrow_mut().remove(&id);
        channel.queue.servers.borrow_mut().retain(|token| *token != id as u64);
        channel.queue.announce();
    }
}

impl Channel {
    /// Only the caller waits. Meanwhile another task takes up this channel's messages, the answer among them.
    pub(crate) fn request(self: &Rc<Self>, vi: &Vi, method: &str, arguments: Writer) -> Result<Value> {
        if self.queue.servers.borrow().len() > MOST_NESTED_CALLS {
            fail!("E169: Over the limit of {MOST_NESTED_CALLS} nested calls on channel {}", self.id);
        }
        self.known_session().inspect(|session| self.present(&Vi::new(session, vi.task)));
        let (id, (answer, answered)) = (self.calls.last_id.get() + 1, oneshot::channel());
        self.calls.last_id.set(id);
        self.calls.waiting.borrow_mut().insert(id, answer);
        self.queue.servers.borrow_mut().push(id as u64);
        let (_pending, channel) = (Pending(self, id), self.clone());
        tokio::task::spawn_local(Task::run(move |task| channel.take_up_messages(task, id as u64)));
        self.send((0, id, method, arguments));
        let outcome = vi.wait(answered)?.unwrap_or_else(|_| Err(format!("ch {} was closed by the client", self.id)));
        outcome.map_err(|cause| Error::new(format!("Error invoking '{method}' on channel {}:\n{cause}", self.id)))
    }
}
