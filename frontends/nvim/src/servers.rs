//! The sockets that are listened on, which `v:servername` and `serverlist()` name.

use std::cell::RefCell;
use std::io;
use std::os::unix::fs::PermissionsExt;
use std::rc::Rc;

use ropewalk_rpc::{Address, Inbox, Listener, Outbox, Reach};
use tempfile::TempDir;
use tokio::task::AbortHandle;

pub struct Servers {
    accept: Rc<dyn Fn(Inbox, Outbox)>,
    open: RefCell<Vec<Server>>,
}

struct Server {
    address: Address,
    accepting: AbortHandle,
    /// The private folder of a socket that was given no address.
    _folder: Option<TempDir>,
}

impl Drop for Server {
    /// The listener, and with it the socket's file, goes at the runtime's next turn.
    fn drop(&mut self) {
        self.accepting.abort();
    }
}

impl Servers {
    pub(crate) fn new(accept: Rc<dyn Fn(Inbox, Outbox)>) -> Self {
        Self { accept, open: RefCell::default() }
    }

    pub fn add(&self, listener: Listener) -> String {
        self.keep(listener, None)
    }

    fn keep(&self, listener: Listener, folder: Option<TempDir>) -> String {
        let (address, accept) = (listener.address().clone(), self.accept.clone());
        let accepting = tokio::task::spawn_local(async move {
            loop {
                let (inbox, outbox) = listener.accept().await;
                accept(inbox, outbox);
            }
        });
        let name = address.to_string();
        self.open.borrow_mut().push(Server { address, accepting: accepting.abort_handle(), _folder: folder });
        name
    }

    /// Returns its name, and any warning for the user.
    pub(crate) fn start(&self, address: Option<&Address>) -> io::Result<(String, Option<String>)> {
        let Some(address) = address else { return Ok((self.start_private()?, None)) };
        let listener = Listener::bind(address, Reach::Loopback)?;
        let warning = listener.warning();
        Ok((self.add(listener), warning))
    }

    fn start_private(&self) -> io::Result<String> {
        let private = std::fs::Permissions::from_mode(0o700);
        let folder = tempfile::Builder::new().prefix("ropewalk").permissions(private).tempdir()?;
        Ok(self.keep(Listener::bind(&Address::Unix(folder.path().join("0")), Reach::Loopback)?, Some(folder)))
    }

    pub(crate) fn stop(&self, name: &str) -> bool {
        self.open.borrow_mut().extract_if(.., |server| server.address.to_string() == name).count() > 0
    }

    /// Neovim opens a socket at every start. Here the first is opened when its name is first asked for.
    pub(crate) fn names(&self) -> Vec<String> {
        if self.open.borrow().is_empty() {
            let _ = self.start_private();
        }
        self.open.borrow().iter().map(|server| server.address.to_string()).collect()
    }

    pub(crate) fn close_all(&self) {
        self.open.take();
    }
}
