//! How a session opens and names buffers, which it shares with other clients.

use std::path::Path;
use std::rc::Rc;

use crate::{Buffer, Opt, Result, Session, Value, Vi, Window, fail, refused};

impl Session {
    pub(super) fn is_shared(&self, buffer: &Buffer) -> bool {
        let others = self.editor.core.clients().into_iter().filter(|client| client.id != self.client.id());
        others.flat_map(|client| client.views).any(|view| self.editor.core.buffer_of(view) == Some(buffer.id))
    }

    /// Whether it has unsaved work that no other client would keep.
    pub(crate) fn is_last_keeper_of(&self, buffer: &Buffer) -> bool {
        buffer.properties().is_edited && !self.is_shared(buffer)
    }
}

impl Vi<'_> {
    /// This session's.
    pub(crate) fn windows_showing(&self, buffer: &Buffer) -> Vec<Rc<Window>> {
        self.session.windows().into_iter().filter(|window| window.buffer().id == buffer.id).collect()
    }

    /// Whether the current buffer is one that nobody would miss, so that a file can take its place.
    pub(in crate::ex) fn is_on_blank(&self) -> bool {
        let buffer = self.buffer();
        let properties = buffer.properties();
        let is_blank = properties.path.is_none() && !properties.is_edited && buffer.lines().text.is_empty();
        is_blank && !buffer.is_scratch() && self.windows_showing(&buffer).len() == 1 && !self.session.is_shared(&buffer)
    }

    /// Opens and holds the buffer of a file, or a new one. If vi has not met it yet, it gets any given `number`.
    pub(crate) fn open_buffer(&self, path: Option<&Path>, number: Option<i64>) -> Result<Rc<Buffer>> {
        self.open_as(path, self.closed_buffer_of(path), number, true)
    }

    /// The same, but a buffer that is new is not listed.
    pub(crate) fn open_unlisted(&self, path: Option<&Path>) -> Result<Rc<Buffer>> {
        self.open_as(path, self.closed_buffer_of(path), None, false)
    }

    fn closed_buffer_of(&self, path: Option<&Path>) -> Option<Rc<Buffer>> {
        self.session.closed_buffer_at(&self.session.client.resolve(path?))
    }

    /// The buffer itself, or if it has been closed, one on its file that takes its place.
    pub(crate) fn reopened(&self, buffer: &Rc<Buffer>) -> Result<Rc<Buffer>> {
        match self.buffer_numbered(buffer.number) {
            _ if buffer.is_open() => Ok(buffer.clone()),
            Some(known) if known.is_open() => Ok(known),
            Some(closed) => self.open_as(self.session.file_of(&closed).as_deref(), Some(closed), None, false),
            None => fail!("E86: Buffer {} does not exist", buffer.number),
        }
    }

    fn open_as(
        &self,
        path: Option<&Path>,
        closed: Option<Rc<Buffer>>,
        number: Option<i64>,
        is_listed: bool,
    ) -> Result<Rc<Buffer>> {
        // Another session may have reopened it under the same number, and renamed it since.
        let own_number = closed.as_ref().map(|closed| closed.number).filter(|it| self.editor.buffer(*it).is_none());
        let view = self.open_path(path)?;
        let Some(id) = self.editor.core.buffer_of(view) else { fail!("E812: The buffer was closed meanwhile") };
        let number = own_number.or(number);
        let buffer = number.map_or_else(|| self.editor.adopt(id), |number| self.editor.adopt_as(id, || number));
        let is_new = !self.session.holds(&buffer);
        self.session.hold(&buffer)?;
        self.close_view(view)?;
        if !is_new {
            return Ok(buffer);
        }
        let was_listed = closed.as_ref().is_some_and(|closed| closed.is_listed());
        if !self.session.is_shared(&buffer) {
            buffer.options.store(Opt::BufListed, Value::Bool(is_listed || was_listed));
            self.session.ex.files.unloaded.borrow_mut().extend(path.map(|_| id));
        }
        if self.session.wants_history_of(&buffer) {
            self.wait(self.editor.core.history_loaded(id, true))?;
            if let Some(offset) = self.session.client.stored_cursor(id) {
                buffer.last_cursor.set(buffer.lines().pos(offset));
            }
        }
        match closed {
            Some(closed) => self.succeed(&closed, &buffer),
            None => self.fire("BufNew", &buffer)?,
        }
        if is_listed && !was_listed {
            self.fire("BufAdd", &buffer)?;
        }
        Ok(buffer)
    }

    /// Gives a buffer what a closed one had that outlasts the text.
    fn succeed(&self, closed: &Rc<Buffer>, buffer: &Rc<Buffer>) {
        self.session.ex.files.closed.borrow_mut().remove(&closed.number);
        buffer.last_cursor.set(closed.last_cursor.get());
        let letters: Vec<_> = closed.marks_in(0..usize::MAX).into_iter().filter(|it| it.0.is_alphabetic()).collect();
        buffer.set_marks_from(0, &letters);
        closed.variables.entries().into_iter().for_each(|(name, value)| buffer.variables.set(&name, value));
        for window in self.session.windows() {
            if std::ptr::eq(window.alternate.borrow().as_ptr(), Rc::as_ptr(closed)) {
                window.alternate.replace(Rc::downgrade(buffer));
            }
        }
    }

    pub fn create_buffer(&self, is_listed: bool, is_scratch: bool) -> Result<Rc<Buffer>> {
        let buffer = self.open_as(None, None, None, is_listed)?;
        if is_scratch {
            buffer.options.store(Opt::BufType, "nofile".into());
            buffer.options.store(Opt::BufHidden, "hide".into());
            buffer.options.store(Opt::SwapFile, Value::Bool(false));
            self.editor.core.set_scratch(buffer.id, true);
        }
        Ok(buffer)
    }

    /// Opens a file as a listed buffer, in no window.
    pub fn open_file(&self, path: &Path) -> Result<Rc<Buffer>> {
        let buffer = self.open_buffer(Some(path), None)?;
        self.list_buffer(&buffer).map(|()| buffer)
    }

    pub(super) fn list_buffer(&self, buffer: &Rc<Buffer>) -> Result<()> {
        if buffer.is_listed() {
            return Ok(());
        }
        buffer.options.store(Opt::BufListed, Value::Bool(true));
        self.fire("BufAdd", buffer)
    }

    /// As `bufload()`.
    pub(crate) fn load_buffer(&self, buffer: &Rc<Buffer>) -> Result<()> {
        let buffer = self.reopened(buffer)?;
        if !self.session.has_loaded(&buffer) {
            self.in_hidden_window(&buffer, || self.announce(&buffer))?;
        }
        self.lines_of(&buffer);
        Ok(())
    }

    pub fn rename_buffer(&self, buffer: &Rc<Buffer>, name: &str) -> Result<()> {
        self.check_buffer_unlocked(buffer)?;
        let path = self.session.locate(name);
        let has_name = |other: &Rc<Buffer>| other.id != buffer.id && other.properties().path.as_ref() == Some(&path);
        if name.is_empty() {
            return Ok(());
        }
        match self.editor.buffers().into_iter().find(has_name) {
            Some(other) if self.session.has_loaded(&other) || self.session.is_shared(&other) => {
                fail!("E95: Buffer with this name already exists")
            }
            Some(unloaded) => self.delete_buffer(&unloaded, false)?,
            None => {}
        }
        self.fire("BufFilePre", buffer)?;
        self.wait(self.session.client.rename(buffer.id, &path))?.map_err(refused)?;
        buffer.ex.was_announced.set(true);
        self.editor.touch();
        self.fire("BufFilePost", buffer)
    }

    /// Runs `work` with `buffer` as the current one, and leaves the screen as it was.
    pub fn in_buffer<T>(&self, buffer: &Rc<Buffer>, work: impl FnOnce() -> Result<T>) -> Result<T> {
        if self.buffer().id == buffer.id {
            return work();
        } else if !buffer.is_open() {
            return self.in_hidden_window(&self.reopened(buffer)?, work);
        } else if let Some(window) = self.windows_showing(buffer).first() {
            return self.in_window(window, work);
        }
        self.in_hidden_window(buffer, work)
    }

    /// For a program's `:bufdo` and `:argdo`, which leave the windows and the cursors of the person beside it alone.
    pub(super) fn execute_unseen(&self, buffer: &Rc<Buffer>, command: &str) -> Result<()> {
        self.in_hidden_window(buffer, || self.announce(buffer).and_then(|()| self.execute(command)))
    }

    fn in_hidden_window<T>(&self, buffer: &Rc<Buffer>, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let client = &self.session.client;
        let view = client.open_buffer(buffer.id).and_then(|view| client.hide(view).map(|()| view)).map_err(refused)?;
        let window = self.editor.new_window(view, buffer.clone(), Rc::downgrade(&self.session));
        window.set_cursor(buffer.last_cursor.get());
        let result = self.in_window(&window, work);
        // Closing the only view would discard the text.
        if !self.session.is_shared(buffer) && !self.session.ex.deleted.borrow().contains(&buffer.id) {
            self.session.hold(buffer)?;
        }
        self.close_view(view).and(result)
    }
}
