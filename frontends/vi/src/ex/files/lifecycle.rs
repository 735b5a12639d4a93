//! How a session gets, shows and lets go of buffers, which it shares with other clients.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::{path_of, text_of};
use crate::ex::with;
use crate::{Buffer, Error, Opt, Pos, Result, Session, Value, Vi, Window, fail, refused};

impl Session {
    /// Every client's buffers, by number, but for those that this one has deleted.
    pub fn buffers(&self) -> Vec<Rc<Buffer>> {
        let mut all = self.editor.buffers();
        all.retain(|buffer| self.holds(buffer) || !self.ex.deleted.borrow().contains(&buffer.id));
        all
    }

    /// Its working folder.
    pub(crate) fn folder(&self) -> PathBuf {
        self.client.resolve(Path::new("."))
    }

    /// The file that a script means by `name`.
    pub fn locate(&self, name: &str) -> PathBuf {
        self.client.resolve(&path_of(name))
    }

    /// As `bufname()`: relative to the working folder where it lies in it, and empty if there is none.
    pub fn name_of(&self, buffer: &Buffer) -> String {
        buffer.properties().path.map(|path| self.shortened(&path)).unwrap_or_default()
    }

    pub(crate) fn shortened(&self, path: &Path) -> String {
        text_of(path.strip_prefix(self.folder()).unwrap_or(path))
    }

    /// The name for a message.
    pub fn label_of(&self, buffer: &Buffer) -> String {
        Some(self.name_of(buffer)).filter(|name| !name.is_empty()).unwrap_or_else(|| self.label_without_name(buffer))
    }

    fn is_shared(&self, buffer: &Buffer) -> bool {
        let others = self.editor.core.clients().into_iter().filter(|client| client.id != self.client.id());
        others.flat_map(|client| client.views).any(|view| self.editor.core.buffer_of(view) == Some(buffer.id))
    }

    /// Whether it has unsaved work that no other client would keep.
    pub(super) fn is_last_keeper_of(&self, buffer: &Buffer) -> bool {
        buffer.properties().is_edited && !self.is_shared(buffer)
    }
}

impl Vi<'_> {
    pub(crate) fn alternate(&self) -> Option<Rc<Buffer>> {
        self.window().alternate.borrow().upgrade().filter(|buffer| buffer.is_open())
    }

    /// This session's.
    pub(crate) fn windows_showing(&self, buffer: &Buffer) -> Vec<Rc<Window>> {
        self.session.windows().into_iter().filter(|window| window.buffer().id == buffer.id).collect()
    }

    /// Whether the current buffer is one that nobody would miss, so that a file can take its place.
    pub(super) fn is_on_blank(&self) -> bool {
        let (buffer, properties) = (self.buffer(), self.buffer().properties());
        let is_blank = properties.path.is_none() && !properties.is_edited && buffer.lines().text.is_empty();
        is_blank && !buffer.is_scratch() && self.windows_showing(&buffer).len() == 1 && !self.session.is_shared(&buffer)
    }

    /// Opens and holds the buffer of a file, or a new one. If vi has not met it yet, it gets any given `number`.
    pub(crate) fn open_buffer(&self, path: Option<&Path>, number: Option<i64>) -> Result<Rc<Buffer>> {
        let view = self.open_path(path)?;
        let Some(id) = self.editor.core.buffer_of(view) else { fail!("E812: The buffer was closed meanwhile") };
        let buffer = number.map_or_else(|| self.editor.adopt(id), |number| self.editor.adopt_as(id, || number));
        let is_new = !self.session.holds(&buffer);
        self.session.hold(&buffer)?;
        self.close_view(view)?;
        if is_new && self.session.wants_history_of(&buffer) {
            self.wait(self.editor.core.history_loaded(id, true))?;
            self.session
                .client
                .stored_cursor(id)
                .into_iter()
                .for_each(|at| buffer.last_cursor.set(buffer.lines().pos(at)));
        }
        if is_new {
            self.fire("BufNew", &buffer)?;
            self.fire("BufAdd", &buffer)?;
        }
        Ok(buffer)
    }

    pub fn create_buffer(&self, is_listed: bool, is_scratch: bool) -> Result<Rc<Buffer>> {
        let buffer = self.open_buffer(None, None)?;
        buffer.options.store(Opt::BufListed, Value::Bool(is_listed));
        if is_scratch {
            buffer.options.store(Opt::BufType, "nofile".into());
            buffer.options.store(Opt::BufHidden, "hide".into());
            buffer.options.store(Opt::SwapFile, Value::Bool(false));
            self.editor.core.set_scratch(buffer.id, true);
        }
        Ok(buffer)
    }

    /// As `:edit`, with a path that is taken as it is. It returns once the start of the file is in.
    pub(crate) fn edit_file(&self, path: &Path) -> Result<()> {
        self.edit_path(Some(path), false)
    }

    pub(in crate::ex) fn edit_path(&self, path: Option<&Path>, force: bool) -> Result<()> {
        let old = self.own_window().buffer();
        self.check_may_leave(&self.window(), force)?;
        let number = self.is_on_blank().then_some(old.number);
        if number.is_some() && path.is_none() {
            return Ok(());
        }
        let buffer = match (self.open_buffer(path, number), path) {
            (Err(error @ Error::Failed { .. }), Some(path)) => {
                self.switch_to(&self.list_folder(path)?.ok_or(error)?, force)?;
                return if number.is_some() && old.is_open() { self.let_go(&old) } else { Ok(()) };
            }
            (opened, _) => opened?,
        };
        buffer.options.store(Opt::BufListed, Value::Bool(true));
        if !buffer.ex.was_announced.get() && buffer.last_cursor.get() == Pos::default() && !buffer.lines().is_loading {
            buffer.last_cursor.set(buffer.lines().home(0));
        }
        if buffer.number != old.number || buffer.id == old.id {
            return self.switch_to(&buffer, force);
        }
        self.attach(&self.window(), &buffer)?;
        self.let_go(&old)?;
        self.announce(&buffer)
    }

    /// Opens a file as a listed buffer, in no window.
    pub fn open_file(&self, path: &Path) -> Result<Rc<Buffer>> {
        self.open_buffer(Some(path), None).inspect(|buffer| buffer.options.store(Opt::BufListed, Value::Bool(true)))
    }

    /// Goes to a window that shows a buffer. If there is none, it takes the place of a blank one, or gets a tab.
    pub fn show_in_tab(&self, buffer: &Rc<Buffer>) -> Result<()> {
        let (old, was_blank) = (self.buffer(), self.is_on_blank());
        if old.id == buffer.id {
            return Ok(());
        } else if let Some(window) = self.windows_showing(buffer).first() {
            return self.enter_window(window);
        } else if !was_blank {
            self.new_tab(None)?;
        }
        self.show_buffer(buffer)?;
        if was_blank && old.is_open() { self.delete_buffer(&old, false) } else { Ok(()) }
    }

    /// In the current window.
    pub fn show_buffer(&self, buffer: &Rc<Buffer>) -> Result<()> {
        self.switch_to(buffer, false)
    }

    pub(in crate::ex) fn switch_to(&self, buffer: &Rc<Buffer>, force: bool) -> Result<()> {
        let window = self.own_window();
        let old = window.buffer();
        if old.id == buffer.id {
            return Ok(());
        }
        self.check_may_leave(&window, force)?;
        self.session.hold(buffer)?;
        if window.visual.get().is_some() {
            self.set_visual(None);
        }
        self.fire("BufLeave", &old)?;
        if self.windows_showing(&old).len() == 1 {
            self.fire("BufWinLeave", &old)?;
        }
        if !window.is_open() || !buffer.is_open() {
            fail!("E143: Autocommands unexpectedly deleted new buffer");
        }
        self.note_jump();
        old.last_cursor.set(window.cursor());
        old.set_mark('"', window.cursor());
        self.attach(&window, buffer)?;
        if !self.task.state.ex.keeps_alternate.get() {
            window.alternate.replace(Rc::downgrade(&old));
        }
        self.after_leaving(&old, force)?;
        self.announce(buffer)
    }

    fn attach(&self, window: &Window, buffer: &Rc<Buffer>) -> Result<()> {
        let view = self.session.client.open_buffer(buffer.id).map_err(refused)?;
        let old = window.take_over(view, buffer.clone());
        if buffer.last_cursor.get() != Pos::default() {
            window.set_cursor(buffer.lines().clamp_to_char(buffer.last_cursor.get()));
            window.reveal_cursor(&self.editor);
        }
        self.session.touch();
        self.close_view(old)
    }

    /// Fires the events of a buffer that has come into the current window.
    pub(super) fn announce(&self, buffer: &Rc<Buffer>) -> Result<()> {
        let properties = buffer.properties();
        if properties.path.is_some() && !buffer.ex.was_announced.replace(true) {
            if !self.fire_instead("BufReadCmd", buffer)? {
                let events: &[_] = if properties.exists { &["BufReadPre", "BufReadPost"] } else { &["BufNewFile"] };
                events.iter().try_for_each(|event| self.fire(event, buffer))?;
            }
            self.detect_file_type(buffer)?;
        }
        self.fire("BufEnter", buffer)?;
        self.fire("BufWinEnter", buffer)
    }

    /// Takes the file type from the core's language, unless one has been set.
    pub(super) fn detect_file_type(&self, buffer: &Rc<Buffer>) -> Result<()> {
        let file_type = buffer.file_type();
        if file_type.is_empty() || !buffer.options.string(Opt::FileType).is_empty() {
            return Ok(());
        }
        buffer.options.store(Opt::FileType, file_type.as_str().into());
        self.fire_about("FileType", &file_type, buffer)
    }

    fn is_wiped_when_hidden(&self, buffer: &Buffer) -> bool {
        matches!(&*buffer.options.string(Opt::BufHidden), "delete" | "wipe")
    }

    fn may_hide(&self, buffer: &Buffer) -> bool {
        match &*buffer.options.string(Opt::BufHidden) {
            "" => self.flag(Opt::Hidden),
            how => how == "hide",
        }
    }

    /// Refuses to take the last window off unsaved work that may not be hidden.
    pub(crate) fn check_may_leave(&self, window: &Window, force: bool) -> Result<()> {
        let buffer = window.buffer();
        if !force
            && !self.may_hide(&buffer)
            && self.windows_showing(&buffer).len() == 1
            && self.session.is_last_keeper_of(&buffer)
        {
            fail!("E37: No write since last change (add ! to override)");
        }
        Ok(())
    }

    /// Deals with a buffer that one window fewer shows.
    pub(crate) fn after_leaving(&self, buffer: &Rc<Buffer>, force: bool) -> Result<()> {
        let is_unsaved = self.session.is_last_keeper_of(buffer);
        if !self.windows_showing(buffer).is_empty() || buffer.ex.is_being_deleted.get() {
            Ok(())
        } else if if is_unsaved { force && !self.may_hide(buffer) } else { self.is_wiped_when_hidden(buffer) } {
            self.delete_buffer(buffer, force)
        } else {
            self.fire("BufHidden", buffer)
        }
    }

    /// Takes it out of this session's windows and list. Other clients keep theirs.
    pub fn delete_buffer(&self, buffer: &Rc<Buffer>, force: bool) -> Result<()> {
        if !force && self.session.is_last_keeper_of(buffer) {
            fail!("E89: No write since last change for buffer {} (add ! to override)", buffer.number);
        } else if buffer.ex.is_being_deleted.get() {
            fail!("E937: Attempt to delete a buffer that is in use");
        }
        self.session.hold(buffer)?;
        with(&buffer.ex.is_being_deleted, true, || {
            if self.session.window().buffer().id == buffer.id {
                self.session.tabs.visit(None);
            }
            for window in self.windows_showing(buffer) {
                if self.session.windows().len() > 1 {
                    self.close_window(&window, true)?;
                    continue;
                }
                let successor = self.successor_of(buffer).map_or_else(|| self.open_buffer(None, None), Ok)?;
                self.in_window(&window, || self.switch_to(&successor, true))?;
            }
            ["BufUnload", "BufDelete", "BufWipeout"].iter().try_for_each(|event| self.fire(event, buffer))
        })?;
        if self.windows_showing(buffer).is_empty() { self.let_go(buffer) } else { Ok(()) }
    }

    fn successor_of(&self, buffer: &Buffer) -> Option<Rc<Buffer>> {
        let mut others = self.session.buffers();
        others.retain(|other| other.id != buffer.id && other.options.flag(Opt::BufListed) && self.session.holds(other));
        let alternate = self.alternate().filter(|alternate| others.iter().any(|other| other.id == alternate.id));
        alternate.or_else(|| others.iter().find(|other| other.number > buffer.number).or(others.last()).cloned())
    }

    fn let_go(&self, buffer: &Buffer) -> Result<()> {
        self.task.wait(self.session.release(buffer))?;
        if buffer.is_open() {
            self.session.ex.deleted.borrow_mut().insert(buffer.id);
        } else {
            self.editor.autocommands.forget_buffer(buffer.number);
        }
        Ok(())
    }

    pub fn rename_buffer(&self, buffer: &Rc<Buffer>, name: &str) -> Result<()> {
        let path = self.session.locate(name);
        let has_name = |other: &Rc<Buffer>| other.id != buffer.id && other.properties().path.as_ref() == Some(&path);
        if name.is_empty() {
            return Ok(());
        } else if self.editor.buffers().iter().any(has_name) {
            fail!("E95: Buffer with this name already exists");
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
