//! Showing another buffer in a window.

use std::path::Path;
use std::rc::Rc;

use super::deleting::Fate;
use crate::{Buffer, Error, Opt, Pos, Result, Vi, Window, fail, refused};

impl Buffer {
    /// Notes where a window that comes to it is to put the cursor.
    pub(crate) fn remember_cursor(&self, pos: Pos) {
        self.last_cursor.set(pos);
        self.set_mark('"', pos);
    }
}

impl Vi<'_> {
    /// As `:edit`, with a path that is taken as it is. It returns once the start of the file is in.
    pub(crate) fn edit_file(&self, path: &Path) -> Result<()> {
        self.edit_path(Some(path), false)
    }

    /// With `force`, unsaved work that cannot be hidden is given up.
    pub(crate) fn edit_path(&self, path: Option<&Path>, force: bool) -> Result<()> {
        let window = self.own_window();
        let old = window.buffer();
        if path.is_some_and(|path| self.session.client.buffer_at(&self.session.client.resolve(path)) == Some(old.id)) {
            return self.list_buffer(&old);
        }
        self.check_may_change_buffer(&window, force)?;
        let force = self.settle_unsaved(&window, force)?;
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
        self.list_buffer(&buffer)?;
        if !buffer.is_open() {
            // An autocommand has wiped it out.
            return Ok(());
        }
        if !buffer.ex.was_announced.get() && buffer.last_cursor.get() == Pos::default() && !buffer.lines().is_loading {
            buffer.last_cursor.set(buffer.lines().home(0));
        }
        if buffer.number != old.number || buffer.id == old.id {
            // Text may have come in while the file was being opened.
            self.check_may_leave(&self.own_window(), force)?;
            return self.replace_buffer(&buffer, |old| self.fate_of(old, force, force));
        }
        self.windows_showing(&old).iter().try_for_each(|window| self.attach(window, &buffer))?;
        self.let_go(&old)?;
        self.announce(&buffer)
    }

    /// Goes to a window that shows a buffer. If there is none, it takes the place of a blank one, or gets a tab.
    pub fn show_in_tab(&self, buffer: &Rc<Buffer>) -> Result<()> {
        let old = self.buffer();
        let was_blank = self.is_on_blank();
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

    pub(crate) fn switchbuf_has(&self, word: &str) -> bool {
        self.string(Opt::SwitchBuf).split(',').any(|it| it == word)
    }

    /// A window that shows the buffer, if 'switchbuf' says to use such a one.
    pub(crate) fn window_to_reuse(&self, buffer: &Buffer) -> Option<Rc<Window>> {
        let uses_tabs = self.switchbuf_has("usetab");
        let mut near = [self.window()].into_iter().chain(self.tab().windows());
        let near = near.find(|window| window.buffer().id == buffer.id && (uses_tabs || self.switchbuf_has("useopen")));
        near.or_else(|| self.windows_showing(buffer).into_iter().find(|_| uses_tabs))
    }

    /// In the current window.
    pub fn show_buffer(&self, buffer: &Rc<Buffer>) -> Result<()> {
        self.switch_to(buffer, false)
    }

    /// With `force`, unsaved work that is left is hidden.
    pub(crate) fn switch_to(&self, buffer: &Rc<Buffer>, force: bool) -> Result<()> {
        let window = self.own_window();
        if window.buffer().id == buffer.id {
            return Ok(());
        } else if buffer.ex.is_being_deleted.get() {
            fail!("E1546: Cannot switch to a closing buffer");
        }
        self.check_may_change_buffer(&window, force)?;
        self.write_before_leaving(&window, force);
        let is_given_up = self.settle_unsaved(&window, force)? && !force;
        self.replace_buffer(&self.reopened(buffer)?, |old| self.fate_of(old, force, is_given_up))
    }

    fn check_may_change_buffer(&self, window: &Window, force: bool) -> Result<()> {
        self.check_may_change_window()?;
        self.check_buffer_unlocked(&window.buffer())?;
        if !force && window.options.flag(Opt::WinFixBuf) {
            fail!("E1513: Cannot switch buffer. 'winfixbuf' is enabled");
        }
        Ok(())
    }

    pub(crate) fn check_buffer_unlocked(&self, buffer: &Buffer) -> Result<()> {
        if self.session.ex.files.locked.get() == Some(buffer.id) {
            fail!("E788: Not allowed to edit another buffer now");
        }
        Ok(())
    }

    /// `fate` says what becomes of the old buffer, and is asked only if no other window shows that.
    pub(super) fn replace_buffer(&self, buffer: &Rc<Buffer>, fate: impl FnOnce(&Buffer) -> Fate) -> Result<()> {
        let window = self.own_window();
        let old = window.buffer();
        if old.id == buffer.id {
            return Ok(());
        }
        self.session.hold(buffer)?;
        if window.visual.get().is_some() {
            self.set_visual(None);
        }
        self.fire("BufLeave", &old)?;
        // An autocommand may have gone to another window, and that is the one to show the buffer.
        let window = if self.window().buffer().id == old.id { self.own_window() } else { window };
        let fate = if self.windows_showing(&old).len() == 1 { fate(&old) } else { Fate::Stay };
        self.announce_fate(&old, fate)?;
        if !window.is_open() || !buffer.is_open() {
            fail!("E143: Autocommands unexpectedly deleted new buffer");
        }
        self.in_window(&window, || self.note_jump());
        window.buffer().remember_cursor(window.cursor());
        self.attach(&window, buffer)?;
        if !self.task.state.ex.keeps_alternate.get() {
            window.alternate.replace(Rc::downgrade(&old));
        }
        self.meet_fate(&old, fate)?;
        if self.window().id == window.id {
            self.announce(buffer)
        } else {
            self.in_window(&window, || self.announce(buffer))
        }
    }

    pub(crate) fn attach(&self, window: &Window, buffer: &Rc<Buffer>) -> Result<()> {
        let view = self.session.client.open_buffer(buffer.id).map_err(refused)?;
        window.swap_options(&window.buffer(), buffer);
        let old = window.take_over(view, buffer.clone());
        // The mark has followed any edits since a window left the buffer.
        let cursor = buffer.mark('"').unwrap_or(buffer.last_cursor.get());
        if cursor != Pos::default() {
            window.set_cursor(buffer.lines().clamp_to_char(cursor));
            window.reveal_cursor(&self.editor);
        }
        self.session.touch();
        self.close_view(old)
    }

    /// Fires the events of a buffer that has come into the current window.
    pub(super) fn announce(&self, buffer: &Rc<Buffer>) -> Result<()> {
        let was_unloaded = self.session.ex.files.unloaded.borrow_mut().remove(&buffer.id);
        if was_unloaded && !buffer.lines().is_loading && !buffer.properties().is_edited && !buffer.is_scratch() {
            self.load_again(buffer)?;
        }
        self.follow_buffer_folder()?;
        let properties = buffer.properties();
        if properties.path.is_some() && !buffer.ex.was_announced.replace(true) {
            let known_type = buffer.options.string(Opt::FileType);
            if !self.fire_instead("BufReadCmd", buffer)? {
                let events: &[_] = if properties.exists { &["BufReadPre", "BufReadPost"] } else { &["BufNewFile"] };
                events.iter().try_for_each(|event| self.fire(event, buffer))?;
            }
            // A file that is read again gets its type's settings again.
            if !known_type.is_empty() && known_type == buffer.options.string(Opt::FileType) && self.detects_file_types()
            {
                self.fire_about("FileType", &known_type, buffer)?;
            }
            self.detect_file_type(buffer)?;
        }
        self.fire("BufEnter", buffer)?;
        // A list has that event once its lines are there.
        if buffer.shown_stack().is_some() { Ok(()) } else { self.fire("BufWinEnter", buffer) }
    }

    /// A script may have written the file of an unloaded buffer a moment ago, and expects to see that.
    fn load_again(&self, buffer: &Buffer) -> Result<()> {
        let tick = buffer.tick();
        let cursor = buffer.last_cursor.get();
        self.wait(self.editor.core.follow_file(buffer.id))?;
        if buffer.tick() != tick && self.buffer().id == buffer.id {
            self.set_cursor(buffer.lines().clamp_to_char(cursor));
        }
        Ok(())
    }

    /// Takes the file type from the core's language, unless one has been set.
    pub(super) fn detect_file_type(&self, buffer: &Rc<Buffer>) -> Result<()> {
        let file_type = buffer.file_type();
        if file_type.is_empty() || !self.detects_file_types() || !buffer.options.string(Opt::FileType).is_empty() {
            return Ok(());
        }
        buffer.options.store(Opt::FileType, file_type.as_str().into());
        self.fire_about("FileType", &file_type, buffer)
    }

    /// What 'autochdir' does.
    pub(crate) fn follow_buffer_folder(&self) -> Result<()> {
        if !self.flag(Opt::AutoChDir) || self.task.state.window.borrow().is_some() {
            return Ok(());
        }
        let path = self.buffer().properties().path.filter(|path| !ropewalk_core::direct::is_remote(path));
        let Some(folder) = path.as_deref().and_then(Path::parent) else { return Ok(()) };
        match self.find_folder(folder)? {
            Some(_) => self.enter_folder(folder, "auto"),
            None => Ok(()),
        }
    }
}
