//! Making, entering and closing windows.

use std::rc::Rc;

use super::tree::Axis;
use crate::{Opt, Result, Tab, Vi, Window, fail, refused};

/// Of one session.
const MOST_WINDOWS: usize = 1000;

/// Where a new window goes.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Split {
    pub is_vertical: bool,
    /// Below or to the right. `None` goes by 'splitbelow' and 'splitright'.
    pub is_after: Option<bool>,
    /// Along the whole edge of the tab.
    pub is_outermost: bool,
    pub size: Option<usize>,
}

impl Split {
    fn axis(self) -> Axis {
        if self.is_vertical { Axis::Across } else { Axis::Down }
    }
}

impl Vi<'_> {
    /// The current window, after giving back any that is not in this session's tabs.
    pub(crate) fn own_window(&self) -> Rc<Window> {
        if self.session.tab_of(&self.window()).is_none() {
            self.session.tabs.visit(None);
            self.task.state.window.take();
        }
        self.window()
    }

    pub(crate) fn tab(&self) -> Rc<Tab> {
        self.session.tab_of(&self.window()).unwrap_or_else(|| self.session.tab())
    }

    /// Enters its tab too. Another client's window is borrowed, or if this session has a UI, its buffer is shown.
    pub fn enter_window(&self, window: &Rc<Window>) -> Result<()> {
        let old = self.window();
        let Some(tab) = self.session.tab_of(window) else {
            if self.session.ui.is_attached() {
                return self.show_buffer(&window.buffer());
            }
            self.task.state.window.take();
            self.session.tabs.visit(Some(window.clone()));
            return Ok(());
        };
        if old.id == window.id {
            return Ok(());
        }
        self.leave_window(window, &tab)?;
        if self.session.tab_of(window).is_none() {
            return Ok(());
        }
        let changes_tab = self.make_current(window, &tab);
        self.announce_entry(changes_tab, old.buffer().id != window.buffer().id)
    }

    /// Fires what comes before going to `window`.
    pub(super) fn leave_window(&self, window: &Window, tab: &Tab) -> Result<()> {
        if self.window().visual.get().is_some() {
            self.set_visual(None);
        }
        let buffer = self.buffer();
        if buffer.id != window.buffer().id {
            self.fire("BufLeave", &buffer)?;
        }
        self.fire("WinLeave", &buffer)?;
        if tab.id != self.tab().id { self.fire("TabLeave", &buffer) } else { Ok(()) }
    }

    pub(super) fn announce_entry(&self, changes_tab: bool, changes_buffer: bool) -> Result<()> {
        let events = [("WinEnter", true), ("TabEnter", changes_tab), ("BufEnter", changes_buffer)];
        events.iter().filter(|(_, happens)| *happens).try_for_each(|(event, _)| self.fire(event, &self.buffer()))
    }

    /// Without any event. Returns whether that changes the tab.
    pub(super) fn make_current(&self, window: &Rc<Window>, tab: &Rc<Tab>) -> bool {
        // A task that stands in another window moves on its own, and leaves the user where they are.
        if let Some(standing_in) = &mut *self.task.state.window.borrow_mut() {
            *standing_in = window.clone();
            return false;
        }
        self.session.tabs.visit(None);
        let before = tab.current.replace(window.clone());
        if before.id != window.id {
            tab.previous.replace(Rc::downgrade(&before));
        }
        let left = self.session.tab();
        self.session.tabs.set_current(tab);
        if window.area.get().width < self.count(Opt::WinWidth) {
            self.session.set_width(window, self.count(Opt::WinWidth));
        }
        if window.area.get().height < self.count(Opt::WinHeight) {
            self.session.set_height(window, self.count(Opt::WinHeight));
        }
        self.session.touch();
        left.id != tab.id
    }

    /// A window like the current one, in no tab yet.
    pub(super) fn copy_window(&self) -> Result<Rc<Window>> {
        if self.session.windows().len() >= MOST_WINDOWS {
            fail!("E36: Not enough room: the limit is {MOST_WINDOWS} windows");
        }
        let old = self.own_window();
        let view = self.session.client.open_buffer(old.buffer().id).map_err(refused)?;
        let new = self.editor.new_window(view, old.buffer(), Rc::downgrade(&self.session));
        Opt::ALL.iter().for_each(|&option| new.options.store(option, old.options.get(option)));
        new.alternate.replace(old.alternate.borrow().clone());
        new.locations.replace(old.locations.borrow().as_ref().map(|stack| stack.copy_for(new.id)));
        new.set_cursor(old.cursor());
        new.set_top(old.top());
        new.left.set(old.left.get());
        Ok(new)
    }

    /// Makes another window on the current buffer, and enters it.
    pub(crate) fn split(&self, how: Split) -> Result<Rc<Window>> {
        let (old, tab) = (self.own_window(), self.tab());
        let route = tab.route_to(&old).filter(|_| !how.is_outermost).unwrap_or_default();
        if !tab.root.borrow_mut().has_room(&route, how.axis(), self.flag(Opt::EqualAlways)) {
            fail!("E36: Not enough room");
        }
        let new = self.copy_window()?;
        self.insert_window(&tab, &route, &new, how);
        self.leave_window(&new, &tab)?;
        if self.session.tab_of(&new).is_some() {
            self.make_current(&new, &tab);
            if let Some(size) = how.size {
                if how.is_vertical { self.session.set_width(&new, size) } else { self.session.set_height(&new, size) }
            }
        }
        [&old, &new].into_iter().for_each(|window| window.reveal_cursor(&self.editor));
        self.fire("WinNew", &new.buffer())?;
        self.announce_entry(false, false).map(|()| new)
    }

    fn insert_window(&self, tab: &Tab, route: &[usize], window: &Rc<Window>, how: Split) {
        let after = how.is_after.unwrap_or(self.flag(if how.is_vertical { Opt::SplitRight } else { Opt::SplitBelow }));
        let room = tab.root.borrow_mut().at(route).size[how.axis() as usize];
        tab.root.borrow_mut().split(route, how.axis(), window.clone(), after, how.size);
        self.session.arrange();
        if how.size.map_or(self.flag(Opt::EqualAlways), |size| size.saturating_add(3) > room) {
            tab.equalise(&self.editor, how.axis(), window, true);
            self.session.arrange();
        }
    }

    /// Takes a window out of a tab that has others. Returns the axis along which that frees room.
    fn take_out(&self, tab: &Tab, window: &Window) -> Option<Axis> {
        let route = tab.route_to(window)?;
        let options = &self.editor.options;
        let favours_previous = |axis| options.flag(if axis == Axis::Down { Opt::SplitBelow } else { Opt::SplitRight });
        let (axis, heir) = tab.root.borrow_mut().remove(&route, favours_previous)?;
        if tab.window().id == window.id {
            tab.current.replace(heir);
        }
        Some(axis)
    }

    fn even_out(&self, tab: &Tab, axis: Option<Axis>) {
        self.session.arrange();
        if let Some(axis) = axis.filter(|_| self.editor.options.flag(Opt::EqualAlways)) {
            tab.equalise(&self.editor, axis, &tab.window(), false);
            self.session.arrange();
        }
    }

    /// Puts the current window along an edge of its tab.
    pub(super) fn move_to_edge(&self, is_vertical: bool, is_after: bool) -> Result<()> {
        let (window, tab) = (self.own_window(), self.tab());
        let how = Split { is_vertical, is_after: Some(is_after), is_outermost: true, size: None };
        let before = tab.root.borrow().clone();
        let Some(axis) = self.take_out(&tab, &window) else { return Ok(()) };
        tab.current.replace(window.clone());
        if !tab.root.borrow_mut().has_room(&[], how.axis(), true) {
            tab.root.replace(before);
            self.session.arrange();
            fail!("E36: Not enough room");
        }
        let height = window.area.get().height;
        self.insert_window(&tab, &[], &window, how);
        if !is_vertical && !self.flag(Opt::EqualAlways) {
            self.session.set_height(&window, height);
        }
        self.even_out(&tab, Some(axis));
        Ok(())
    }

    /// Its buffer stays open, unless 'hidden' or 'bufhidden' says otherwise.
    pub fn close_window(&self, window: &Rc<Window>, force: bool) -> Result<()> {
        if self.session.tab_of(window).is_none() {
            fail!("E444: Cannot close a window of another client");
        } else if self.session.windows().len() == 1 {
            fail!("E444: Cannot close last window");
        }
        let (buffer, was_current) = (window.buffer(), self.window().id == window.id);
        self.check_may_leave(window, force)?;
        if was_current {
            if self.session.windows().iter().any(|other| other.buffer().id != buffer.id) {
                self.fire("BufLeave", &buffer)?;
            }
            self.fire("WinLeave", &buffer)?;
            if self.tab().windows().len() == 1 {
                self.fire("TabLeave", &buffer)?;
            }
        }
        self.fire_about("WinClosed", &window.id.to_string(), &buffer)?;
        if self.windows_showing(&buffer).len() == 1 {
            self.fire("BufWinLeave", &buffer)?;
        }
        // Autocommands, and this session's other tasks, may have closed windows meanwhile.
        let Some(tab) = self.session.tab_of(window).filter(|_| self.session.windows().len() > 1) else { return Ok(()) };
        let closed_tab = self.session.tab_number(&tab).filter(|_| tab.windows().len() == 1);
        match closed_tab {
            Some(number) => self.remove_tab(number - 1),
            None => self.even_out(&tab, self.take_out(&tab, window)),
        }
        buffer.last_cursor.set(window.cursor());
        self.close_view(window.view())?;
        self.after_leaving(&buffer, force)?;
        if let Some(number) = closed_tab {
            self.fire_about("TabClosed", &number.to_string(), &self.buffer())?;
        }
        if !was_current {
            return Ok(());
        }
        self.make_current(&self.window(), &self.tab());
        self.announce_entry(closed_tab.is_some(), self.buffer().id != buffer.id)
    }

    pub(crate) fn close_view(&self, view: ropewalk_core::ViewId) -> Result<()> {
        // The core refuses once after a failed save, to keep the text. The session's hold on the buffer does that here.
        let close = || self.task.wait(self.session.client.close(view));
        close().or_else(|_| close()).map_err(refused)
    }

    pub(crate) fn close_other_windows(&self, force: bool) -> Result<()> {
        let kept = self.own_window();
        let others = self.tab().windows().into_iter().filter(|window| window.id != kept.id);
        others.filter(|window| window.is_open()).try_for_each(|window| self.close_window(&window, force))
    }
}
