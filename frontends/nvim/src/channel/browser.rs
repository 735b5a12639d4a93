//! The files of a browser, which a UI offers by naming `browser_file` among its methods.

use std::rc::{Rc, Weak};

use ropewalk_rpc::msgpack::{Item, Reader, Writer};
use ropewalk_vi::ex::{BrowserFile, FileStore, Stored};
use ropewalk_vi::{Error, Result, Session, Vi, fail};

use super::Channel;

impl Channel {
    pub(crate) fn lend_files(self: &Rc<Self>, session: &Session) {
        session.ui.set_file_store(self.offers("browser_file").then(|| Rc::new(Files(Rc::downgrade(self))) as _));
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
        let mut arguments = Writer::default();
        arguments.array(4).put(operation).put(&*file.namespace).put(&*file.path).binary(bytes);
        let Some(answer) = vi.wait(channel.ask_ui("browser_file", arguments))? else { fail!("the page has gone") };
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
