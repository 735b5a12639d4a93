//! What a UI offers by naming `browser_file` and `clipboard` among its methods.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::rc::{Rc, Weak};

use ropewalk_rpc::msgpack::{Item, Reader, Writer};
use ropewalk_vi::ex::{BrowserFile, FileStore, Stored};
use ropewalk_vi::{Error, Result, Session, Value, Vi, fail};
use tokio::sync::oneshot;

use super::Channel;

/// Unlike `rpcrequest()`, these let no message of the channel overtake the command that waits: their answers skip the
/// queue. Their ids are negative, which tells them from the others.
#[derive(Default)]
pub(super) struct FileCalls {
    /// Each is given the error and the result.
    waiting: RefCell<BTreeMap<i64, oneshot::Sender<Vec<u8>>>>,
    last_id: Cell<i64>,
}

impl FileCalls {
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
    fn offers(&self, method: &str) -> bool {
        let methods = self.client.borrow().as_ref().and_then(|client| client.get("methods"));
        matches!(methods, Some(Value::Dict(methods)) if methods.get(method).is_some())
    }

    pub(crate) fn lend_files(self: &Rc<Self>, session: &Session) {
        session.file_store.replace(self.offers("browser_file").then(|| Rc::new(Files(Rc::downgrade(self))) as _));
    }

    pub(super) fn hand_over_clipboard(&self, session: &Session) {
        if let Some(copied) = session.registers.copied.take().filter(|_| self.offers("clipboard")) {
            self.notify("clipboard", (copied.text.as_str(),));
        }
    }
}

struct Files(Weak<Channel>);

impl Files {
    fn ask<T>(
        &self,
        vi: &Vi,
        (operation, file, bytes): (&str, &BrowserFile, &[u8]),
        read: impl FnOnce(Reader) -> Option<T>,
    ) -> Result<T> {
        let Some(channel) = self.0.upgrade() else { fail!("the page has gone") };
        let (calls, queue, (answer, answered)) = (&channel.file_calls, &channel.queue, oneshot::channel());
        calls.last_id.update(|last| last - 1);
        calls.waiting.borrow_mut().retain(|_, asker| !asker.is_closed());
        calls.waiting.borrow_mut().insert(calls.last_id.get(), answer);
        let mut arguments = Writer::default();
        arguments.array(4).put(operation).put(&*file.namespace).put(&*file.path).binary(bytes);
        channel.send((0, calls.last_id.get(), "browser_file", arguments));
        let answer = vi.wait(async {
            tokio::select! { biased; answer = answered => answer.ok(), () = queue.until(|| queue.has_ended()) => None }
        });
        let Some(answer) = answer? else { fail!("the page has gone") };
        let mut body = Reader(&answer);
        match body.item() {
            Some(Item::Bytes(cause)) => Err(Error::new(String::from_utf8_lossy(cause).into_owned())),
            error => {
                (error == Some(Item::Nil)).then(|| read(body)).flatten().ok_or(Error::new("the answer is garbled"))
            }
        }
    }
}

fn names(mut list: Reader) -> Option<Vec<String>> {
    (0..list.array()?).map(|_| Some(String::from_utf8_lossy(list.bytes()?).into())).collect()
}

impl FileStore for Files {
    fn read(&self, vi: &Vi, file: &BrowserFile) -> Result<Stored> {
        self.ask(vi, ("read", file, &[]), |result| match { result }.item()? {
            Item::Nil => Some(Stored::Nothing),
            Item::Bytes(bytes) => Some(Stored::File(bytes.into())),
            _ => names(result).map(Stored::Folder),
        })
    }

    fn write(&self, vi: &Vi, file: &BrowserFile, bytes: &[u8]) -> Result<()> {
        self.ask(vi, ("write", file, bytes), |_| Some(()))
    }

    fn exists(&self, vi: &Vi, file: &BrowserFile) -> Result<bool> {
        self.ask(vi, ("exists", file, &[]), |mut result| Some(result.item()? == Item::Bool(true)))
    }

    fn list(&self, vi: &Vi, folder: &BrowserFile) -> Result<Vec<String>> {
        self.ask(vi, ("list", folder, &[]), names)
    }
}
