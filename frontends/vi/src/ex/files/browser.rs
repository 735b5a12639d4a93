//! Files named `vfs://browser/NAMESPACE/PATH`, which the session's UI keeps.

use std::path::Path;

use ropewalk_core::direct::is_remote;
use ropewalk_core::{Text, ViewId};
use ropewalk_script::to_bytes;

use super::text_of;
use crate::{Buffer, Error, Opt, Result, Value, Vi, fail, refused};

/// A UI that keeps files. Each call waits for it.
pub trait FileStore {
    fn read(&self, vi: &Vi, file: &BrowserFile) -> Result<Stored>;
    /// Replaces all of the file, or leaves it as it was.
    fn write(&self, vi: &Vi, file: &BrowserFile, bytes: &[u8]) -> Result<()>;
    fn exists(&self, vi: &Vi, file: &BrowserFile) -> Result<bool>;
    /// Those of folders end with a slash.
    fn list(&self, vi: &Vi, folder: &BrowserFile) -> Result<Vec<String>>;
}

pub enum Stored {
    Nothing,
    File(Vec<u8>),
    /// As [`FileStore::list`].
    Folder(Vec<String>),
}

/// No part of it is empty, `.` or `..`, so it cannot leave its namespace.
pub struct BrowserFile {
    pub namespace: String,
    /// Empty for the namespace itself.
    pub path: String,
    is_folder: bool,
}

impl BrowserFile {
    /// `None` for a path on the disk.
    pub(super) fn named(name: &Path) -> Result<Option<Self>> {
        if !is_remote(name) {
            return Ok(None);
        }
        let text = text_of(name);
        let mut parts = text.strip_prefix("vfs://browser/").unwrap_or_default().split('/').filter(|it| !it.is_empty());
        if parts.clone().any(|part| matches!(part, "." | "..") || part.contains(['\\', '\0'])) {
            fail!("E474: A browser file cannot leave its namespace, so its name has no `.`, `..` or `\\`: {text}");
        }
        let Some(namespace) = parts.next().map(String::from) else {
            fail!("E474: A browser file is named vfs://browser/NAMESPACE/PATH: {text}");
        };
        let path = parts.collect::<Vec<_>>().join("/");
        Ok(Some(Self { namespace, is_folder: path.is_empty() || text.ends_with('/'), path }))
    }

    pub(super) fn of(buffer: &Buffer) -> Result<Option<Self>> {
        buffer.properties().path.map_or(Ok(None), |name| Self::named(&name))
    }

    fn name(&self) -> String {
        format!("vfs://browser/{}/{}", self.namespace, self.path)
    }

    /// Makes one request of the session's store, and names the file in its failure.
    fn ask<T>(&self, vi: &Vi, failure: &str, request: impl FnOnce(&dyn FileStore) -> Result<T>) -> Result<T> {
        let store = vi.session.ui.file_store();
        let store = store.ok_or_else(|| Error::new("only a page of `ropewalk web` keeps such files"));
        store.and_then(|store| request(&*store)).map_err(|error| match error {
            Error::Interrupted => error,
            cause => Error::new(format!("{failure} {}: {cause}", self.name())),
        })
    }

    fn fetch(&self, vi: &Vi) -> Result<Stored> {
        self.ask(vi, "E484: Can't open file", |store| match self.is_folder {
            true => store.list(vi, self).map(Stored::Folder),
            false => store.read(vi, self),
        })
    }

    fn bytes(&self, vi: &Vi) -> Result<Vec<u8>> {
        let Stored::File(bytes) = self.fetch(vi)? else { fail!("E484: Can't open file {}", self.name()) };
        Ok(bytes)
    }

    fn store(&self, vi: &Vi, bytes: &[u8]) -> Result<()> {
        if self.is_folder {
            fail!("E502: \"{}\" is a directory", self.name());
        }
        self.ask(vi, "E212: Can't write", |store| store.write(vi, self, bytes))
    }

    pub(super) fn exists(&self, vi: &Vi) -> Result<bool> {
        Ok(!self.is_folder && self.ask(vi, "E484: Can't open file", |store| store.exists(vi, self))?)
    }

    pub(super) fn names(&self, vi: &Vi) -> Result<Vec<String>> {
        self.ask(vi, "E484: Can't list", |store| store.list(vi, self))
    }

    pub(super) fn open(&self, vi: &Vi) -> Result<ViewId> {
        let (client, name) = (&vi.session.client, super::path_of(&self.name()));
        let bytes = match client.remote_buffer(&name) {
            Some(buffer) if !self.is_folder => return client.open_buffer(buffer).map_err(refused),
            _ => match self.fetch(vi)? {
                Stored::Nothing => None,
                Stored::File(bytes) => Some(bytes),
                Stored::Folder(names) => return self.open_listing(vi, names),
            },
        };
        vi.wait(client.open_remote(&name, bytes))?.map_err(refused)
    }

    fn open_listing(&self, vi: &Vi, names: Vec<String>) -> Result<ViewId> {
        let (client, name) = (&vi.session.client, super::path_of(self.name().trim_end_matches('/')));
        let open = client.remote_buffer(&name).map(|id| vi.editor.adopt(id));
        if open.as_ref().is_some_and(|buffer| !buffer.is_scratch()) {
            fail!("E95: Buffer with this name already exists");
        }
        let view = vi.wait(client.open_remote(&name, Some(listing(names.clone()))))?.map_err(refused)?;
        let Some(buffer) = vi.editor.core.buffer_of(view).map(|id| vi.editor.adopt(id)) else { return Ok(view) };
        buffer.options.store(Opt::BufType, "nofile".into());
        buffer.options.store(Opt::BufHidden, "wipe".into());
        buffer.options.store(Opt::Modifiable, Value::Bool(false));
        vi.editor.core.set_scratch(buffer.id, true);
        if open.is_some() {
            vi.wait(client.reopen_remote(buffer.id, buffer.lines().revision, listing(names), None))?
                .map_err(refused)?;
        }
        Ok(view)
    }

    pub(super) fn reread(&self, vi: &Vi, buffer: &Buffer, encoding: Option<&str>) -> Result<()> {
        let revision = buffer.lines().revision;
        let bytes = match self.fetch(vi)? {
            Stored::Nothing => fail!("E484: Can't open file {}", self.name()),
            Stored::File(bytes) => bytes,
            Stored::Folder(names) => listing(names),
        };
        vi.wait(vi.session.client.reopen_remote(buffer.id, revision, bytes, encoding))?.map_err(refused)
    }

    pub(super) fn save(&self, vi: &Vi, buffer: &Buffer) -> Result<()> {
        let name = super::path_of(&self.name());
        let (bytes, note_stored) = vi.wait(vi.session.client.save_remote(buffer.id, &name))?.map_err(refused)?;
        self.store(vi, &bytes).map(|()| note_stored())
    }

    pub(super) fn read(&self, vi: &Vi) -> Result<Text> {
        vi.wait(vi.session.client.decode(self.bytes(vi)?))?.map_err(refused)
    }

    pub(super) fn write(&self, vi: &Vi, text: Text, like: &Buffer) -> Result<()> {
        self.store(vi, &vi.wait(vi.session.client.encode(self.name().as_ref(), text, like.id))?.map_err(refused)?)
    }

    pub(super) fn append(&self, vi: &Vi, text: &str, may_create: bool) -> Result<()> {
        let old = if may_create && !self.exists(vi)? { Vec::new() } else { self.bytes(vi)? };
        self.store(vi, &[&*old, &to_bytes(text)].concat())
    }
}

/// A line for each name, folders first.
fn listing(mut names: Vec<String>) -> Vec<u8> {
    names.sort_by(|one, other| (!one.ends_with('/'), one).cmp(&(!other.ends_with('/'), other)));
    names.iter().flat_map(|name| [name.replace('\n', "\\n").as_bytes(), b"\n"].concat()).collect()
}
