//! What becomes of a buffer that its last window leaves, or that is deleted. Other clients keep it in any case.

use std::rc::Rc;

use super::{Closed, text_of};
use crate::ex::with;
use crate::{Buffer, Opt, Result, Value, Vi, fail};

/// Each does all that the one before it does.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Removal {
    /// The text goes.
    Unload,
    /// It leaves the list of buffers.
    Delete,
    /// Its number and its marks are forgotten.
    Wipe,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Fate {
    /// Another window shows it.
    #[default]
    Stay,
    /// It leaves its last window, and the command that is deleting it does the rest.
    Leave,
    Hide,
    /// It counts as unloaded, but the core keeps its text and its history.
    Rest,
    /// With whether unsaved work may go with it.
    Remove(Removal, bool),
}

impl Vi<'_> {
    /// For a buffer that its last window is leaving. With `force`, 'bufhidden' holds even for unsaved work. With
    /// `is_given_up`, so does a 'hidden' that is off.
    pub(crate) fn fate_of(&self, buffer: &Buffer, force: bool, is_given_up: bool) -> Fate {
        let is_unsaved = self.session.is_last_keeper_of(buffer);
        let force = force || is_given_up;
        match &*buffer.options.string(Opt::BufHidden) {
            _ if buffer.ex.is_being_deleted.get() => Fate::Leave,
            _ if self.may_hide(buffer) || is_unsaved && !force => Fate::Hide,
            "wipe" => Fate::Remove(Removal::Wipe, force),
            "delete" => Fate::Remove(Removal::Delete, force),
            "unload" if is_unsaved => Fate::Remove(Removal::Unload, true),
            _ if is_unsaved && is_given_up => Fate::Remove(Removal::Unload, true),
            _ if is_unsaved || self.session.is_shared(buffer) => Fate::Hide,
            _ => Fate::Rest,
        }
    }

    /// Fires its events, while the window still shows it.
    pub(crate) fn announce_fate(&self, buffer: &Rc<Buffer>, fate: Fate) -> Result<()> {
        if fate != Fate::Stay {
            self.fire("BufWinLeave", buffer)?;
        }
        match fate {
            Fate::Stay | Fate::Leave => Ok(()),
            Fate::Hide => self.fire("BufHidden", buffer),
            Fate::Rest => self.announce_removal(buffer, Removal::Unload),
            Fate::Remove(how, _) => self.announce_removal(buffer, how),
        }
    }

    fn announce_removal(&self, buffer: &Rc<Buffer>, how: Removal) -> Result<()> {
        let path = self.session.file_of(buffer).map(|path| text_of(&path)).unwrap_or_default();
        let name = self.session.name_of(buffer);
        let events = [
            ("BufUnload", self.session.has_loaded(buffer)),
            ("BufDelete", how >= Removal::Delete && buffer.is_listed()),
            ("BufWipeout", how == Removal::Wipe),
        ];
        let mut due = events.iter().filter(|(_, is_due)| *is_due);
        with(&buffer.ex.is_being_deleted, true, || due.try_for_each(|it| self.fire_with(it.0, &path, &name, buffer)))
    }

    /// Once the window has left it.
    pub(crate) fn meet_fate(&self, buffer: &Rc<Buffer>, fate: Fate) -> Result<()> {
        if !buffer.is_open() || !self.windows_showing(buffer).is_empty() {
            return Ok(());
        }
        match fate {
            Fate::Hide => buffer.shown_stack().map_or(Ok(()), |stack| stack.put_buffer_away(self)),
            Fate::Rest if !buffer.properties().is_edited => {
                self.session.ex.files.unloaded.borrow_mut().insert(buffer.id);
                buffer.ex.was_announced.set(false);
                if buffer.properties().path.is_none() {
                    buffer.options.store(Opt::BufListed, Value::Bool(false));
                }
                Ok(())
            }
            // An autocommand or another task may have changed the text since the fate was chosen.
            Fate::Remove(how, force) if force || !self.session.is_last_keeper_of(buffer) => {
                self.close_buffer(buffer, how)
            }
            _ => Ok(()),
        }
    }

    /// As `:bwipeout`.
    pub fn delete_buffer(&self, buffer: &Rc<Buffer>, force: bool) -> Result<()> {
        self.remove_buffer(buffer, Removal::Wipe, force).map(drop)
    }

    /// Takes it out of this session's windows too. Returns whether there was anything to do.
    pub(crate) fn remove_buffer(&self, buffer: &Rc<Buffer>, how: Removal, force: bool) -> Result<bool> {
        if buffer.ex.is_being_deleted.get() {
            fail!("E937: Attempt to delete a buffer that is in use");
        } else if !self.session.has_loaded(buffer)
            && (how == Removal::Unload || how == Removal::Delete && !buffer.is_listed())
        {
            return Ok(false);
        }
        let is_at_stake = !force && self.session.is_last_keeper_of(buffer);
        let force = force || is_at_stake && self.offer_to_save(buffer)?;
        if !force && self.session.is_last_keeper_of(buffer) {
            fail!("E89: No write since last change for buffer {} (add ! to override)", buffer.number);
        }
        if buffer.is_open() {
            self.session.hold(buffer)?;
            let was_replaced =
                with(&buffer.ex.is_being_deleted, true, || self.take_out_of_windows(buffer, how, force))?;
            if was_replaced {
                return Ok(true);
            }
        }
        self.announce_removal(buffer, how)?;
        match buffer.is_open() {
            true => self.meet_fate(buffer, Fate::Remove(how, force))?,
            false => self.remember_closed(buffer, self.session.file_of(buffer), how),
        }
        Ok(true)
    }

    /// Closes its windows. One that must stay gets another buffer, which removes this one: returns whether it has.
    fn take_out_of_windows(&self, buffer: &Rc<Buffer>, how: Removal, force: bool) -> Result<bool> {
        if self.session.window().buffer().id == buffer.id {
            self.session.tabs.visit(None);
        }
        let mut windows = self.windows_showing(buffer);
        if windows.is_empty() {
            return Ok(false);
        }
        self.check_text_unlocked()?;
        self.check_buffer_unlocked(buffer)?;
        let is_only_listed = buffer.is_listed() && self.successor_of(buffer).is_none();
        if is_only_listed && how == Removal::Unload {
            fail!("E90: Cannot unload last buffer");
        }
        let current = self.session.window().id;
        windows.sort_by_key(|window| window.id == current);
        for window in windows.iter().filter(|window| window.is_open() && window.buffer().id == buffer.id) {
            let stays = is_only_listed && window.id == current && window.float().is_none();
            if !stays && !self.session.is_last_window(window) {
                self.close_window(window, true)?;
                continue;
            }
            self.check_may_change_window()?;
            let successor = match self.successor_of(buffer) {
                Some(successor) => self.reopened(&successor)?,
                None => self.open_buffer(None, None)?,
            };
            let replace = || self.replace_buffer(&successor, |_| Fate::Remove(how, force));
            if self.window().id == window.id {
                replace()?
            } else {
                self.in_window(window, replace)?
            }
            return Ok(true);
        }
        Ok(false)
    }

    fn successor_of(&self, buffer: &Buffer) -> Option<Rc<Buffer>> {
        let mut others = self.session.listed_buffers();
        let is_own = |other: &Buffer| self.session.holds(other) || !other.is_open();
        others.retain(|it| {
            it.id != buffer.id && is_own(it) && it.shown_stack().is_none() && !it.ex.is_being_deleted.get()
        });
        let alternate = self.alternate().filter(|alternate| others.iter().any(|other| other.id == alternate.id));
        if others.iter().any(|other| self.session.has_loaded(other)) {
            others.retain(|other| self.session.has_loaded(other));
        }
        alternate.or_else(|| others.iter().find(|other| other.number > buffer.number).or(others.last()).cloned())
    }

    fn close_buffer(&self, buffer: &Rc<Buffer>, how: Removal) -> Result<()> {
        let path = buffer.properties().path;
        self.release(buffer)?;
        if !buffer.is_open() {
            self.remember_closed(buffer, path, if buffer.listing().is_some() { Removal::Wipe } else { how });
        }
        Ok(())
    }

    fn remember_closed(&self, buffer: &Rc<Buffer>, path: Option<std::path::PathBuf>, how: Removal) {
        let closed = &self.session.ex.files.closed;
        if how == Removal::Wipe {
            closed.borrow_mut().remove(&buffer.number);
            return self.editor.autocommands.forget_buffer(buffer.number);
        } else if how == Removal::Delete || path.is_none() {
            buffer.options.store(Opt::BufListed, Value::Bool(false));
            buffer.variables.entries().iter().for_each(|(name, _)| drop(buffer.variables.remove(name)));
        }
        closed.borrow_mut().insert(buffer.number, Closed { buffer: buffer.clone(), path });
    }

    /// Wipes out a buffer that no window shows, without any event.
    pub(in crate::ex) fn let_go(&self, buffer: &Rc<Buffer>) -> Result<()> {
        self.close_buffer(buffer, Removal::Wipe)
    }

    fn release(&self, buffer: &Buffer) -> Result<()> {
        self.task.wait(self.session.release(buffer))?;
        self.session.ex.files.unloaded.borrow_mut().remove(&buffer.id);
        if buffer.is_open() {
            self.session.ex.deleted.borrow_mut().insert(buffer.id);
        }
        Ok(())
    }
}
