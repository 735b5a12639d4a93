//! Calls to the methods that a UI has named in `nvim_set_client_info`.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;

use ropewalk_rpc::msgpack::{Pack, Reader};
use ropewalk_vi::Value;
use tokio::sync::oneshot;

use super::Channel;

/// Unlike `rpcrequest()`, these let no message of the channel overtake the command that waits: their answers skip the
/// queue. Their ids are negative, which tells them from the others.
#[derive(Default)]
pub(super) struct UiCalls {
    /// Each is given the error and the result.
    waiting: RefCell<BTreeMap<i64, oneshot::Sender<Vec<u8>>>>,
    last_id: Cell<i64>,
}

impl UiCalls {
    /// Returns whether the message was an answer to one.
    pub(super) fn deliver(&self, message: &[u8]) -> bool {
        let mut body = Reader(message);
        let is_response = body.array() == Some(4) && body.integer() == Some(1);
        let Some(Some(id @ ..0)) = is_response.then(|| body.integer()) else { return false };
        if let Some(waiting) = self.waiting.borrow_mut().remove(&id) {
            let _ = waiting.send(body.0.to_vec());
        }
        true
    }
}

impl Channel {
    pub(super) fn offers(&self, method: &str) -> bool {
        let methods = self.client.borrow().as_ref().and_then(|client| client.get("methods"));
        matches!(methods, Some(Value::Dict(methods)) if methods.get(method).is_some())
    }

    /// Returns the error and the result, still packed, or `None` if the UI goes first.
    pub(super) async fn ask_ui(&self, method: &str, arguments: impl Pack) -> Option<Vec<u8>> {
        let calls = &self.ui_calls;
        let (answer, answered) = oneshot::channel();
        calls.last_id.update(|last| last - 1);
        calls.waiting.borrow_mut().retain(|_, asker| !asker.is_closed());
        calls.waiting.borrow_mut().insert(calls.last_id.get(), answer);
        self.send((0, calls.last_id.get(), method, arguments));
        tokio::select! {
            biased;
            answer = answered => answer.ok(),
            () = self.queue.until(|| self.queue.has_ended()) => None,
        }
    }
}
