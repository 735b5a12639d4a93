//! Making, entering and closing windows.

use std::rc::Rc;

use super::tree::{Axis, Content, Pane};
use crate::{Error, Opt, Result, Tab, Vi, Window, fail, refused};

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
    pub(super) fn axis(self) -> Axis {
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

    /// Refuses to leave the command-line window, or any window while the text is locked.
    pub(crate) fn check_may_change_window(&self) -> Result<()> {
        if self.is_in_command_window() {
            fail!("E11: Invalid in command-line window; <CR> executes, CTRL-C quits");
        }
        self.check_text_unlocked()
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
        self.check_may_change_window()?;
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
        self.follow_buffer_folder()?;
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
        self.fit_current_window();
        self.session.touch();
        left.id != tab.id
    }

    /// Gives it the room that 'winwidth' and 'winheight' ask for, unless its size is fixed.
    pub(crate) fn fit_current_window(&self) {
        let window = self.session.window();
        if window.float().is_some() {
            return;
        }
        let wanted = |option, axis| if window.is_fixed(axis) { 1 } else { self.count(option).max(1) };
        if window.area.get().width < wanted(Opt::WinWidth, Axis::Across) {
            self.session.set_width(&window, wanted(Opt::WinWidth, Axis::Across));
        }
        if window.area.get().height < wanted(Opt::WinHeight, Axis::Down) {
            self.session.set_height(&window, wanted(Opt::WinHeight, Axis::Down));
        }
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
        for option in [Opt::WinFixHeight, Opt::WinFixWidth, Opt::WinFixBuf, Opt::PreviewWindow] {
            new.options.store(option, option.default_value());
        }
        self.session.ex.arguments.set_place(&new, self.session.ex.arguments.place_of(&old));
        new.alternate.replace(old.alternate.borrow().clone());
        new.locations.replace(old.locations.borrow().as_ref().map(|stack| stack.copy_for(self, new.id)));
        new.inherit(&old);
        new.set_cursor(old.cursor());
        new.set_top(old.top());
        new.left.set(old.left.get());
        Ok(new)
    }

    /// Makes another window on the current buffer, and enters it.
    pub(crate) fn split(&self, how: Split) -> Result<Rc<Window>> {
        self.own_window();
        self.check_may_change_window()?;
        if self.modifiers().names_both_edges {
            fail!("E442: Can't split topleft and botright at the same time");
        }
        self.fire("WinNewPre", &self.buffer())?;
        let (old, tab) = (self.own_window(), self.tab());
        // From a float, the window that was current before is the one that is split.
        let route = tab.route_to(&old).or_else(|| tab.route_to(&*tab.previous_window()?));
        let route = route.filter(|_| !how.is_outermost).unwrap_or_default();
        if !tab.root.borrow_mut().has_room(&route, how.axis(), self.flag(Opt::EqualAlways) || old.is_fixed(how.axis()))
        {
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

    /// Beside the node at `route`. A window of a fixed size takes the room for it from others.
    pub(super) fn insert_window(&self, tab: &Tab, route: &[usize], window: &Rc<Window>, mut how: Split) {
        let axis = how.axis();
        let after = how.is_after.unwrap_or(self.flag(if how.is_vertical { Opt::SplitRight } else { Opt::SplitBelow }));
        let mut root = tab.root.borrow_mut();
        let room = root.at(route).size[axis as usize];
        let evens_out = how.size.map_or(self.keeps_even(axis), |size| size.saturating_add(3) > room);
        if matches!(&root.at(route).content, Content::Leaf(old) if old.is_fixed(axis)) {
            let text = *how.size.get_or_insert(room.saturating_sub(1) / 2);
            root.resize(route, axis, room.saturating_add(text).saturating_add(1));
        }
        root.split(route, axis, window.clone(), after, how.size);
        drop(root);
        self.session.arrange();
        if evens_out {
            tab.equalise(&self.editor, axis, window, true);
            self.session.arrange();
        }
    }

    /// Whether 'equalalways' holds along an axis.
    fn keeps_even(&self, axis: Axis) -> bool {
        let other = if axis == Axis::Down { "hor" } else { "ver" };
        self.flag(Opt::EqualAlways) && &*self.string(Opt::EaDirection) != other
    }

    /// Takes a window out of a tab that has others. Returns the axis along which that frees room.
    pub(super) fn take_out(&self, tab: &Tab, window: &Window) -> Option<Axis> {
        let route = tab.route_to(window)?;
        let options = &self.editor.options;
        let favours_previous = |axis| options.flag(if axis == Axis::Down { Opt::SplitBelow } else { Opt::SplitRight });
        let (axis, heir) = tab.root.borrow_mut().remove(&route, favours_previous)?;
        if tab.window().id == window.id {
            // After a window that serves another, the cursor goes back to where it came from.
            let previous = tab.previous_window().filter(|_| window.is_auxiliary());
            let ordinary = || tab.tiled_windows().into_iter().find(|it| heir.is_auxiliary() && !it.is_auxiliary());
            tab.current.replace(previous.or_else(ordinary).unwrap_or(heir));
        }
        Some(axis)
    }

    pub(super) fn even_out(&self, tab: &Tab, axis: Option<Axis>, only_near: bool) {
        self.session.arrange();
        if let Some(axis) = axis.filter(|axis| self.keeps_even(*axis)) {
            tab.equalise(&self.editor, axis, &tab.window(), only_near);
            self.session.arrange();
        }
    }

    fn remove_window(&self, tab: &Tab, window: &Window) {
        if tab.remove_float(window) {
            return self.session.touch();
        }
        let group = |window: &Window| tab.route_to(window).and_then(|route| Some(route.split_last()?.1.to_vec()));
        let before = group(window);
        let axis = self.take_out(tab, window);
        self.even_out(tab, axis, before == group(&tab.window()));
    }

    /// Its buffer stays open, unless 'bufhidden' says otherwise. Without `force`, unsaved work must be one that may be
    /// hidden.
    pub fn close_window(&self, window: &Rc<Window>, force: bool) -> Result<()> {
        if self.session.tab_of(window).is_none() {
            fail!("E444: Cannot close a window of another client");
        } else if self.session.is_last_window(window) {
            fail!("E444: Cannot close last window");
        } else if self.session.command_window().is_some_and(|own| own.id != window.id) && window.float().is_none() {
            fail!("E11: Invalid in command-line window; <CR> executes, CTRL-C quits");
        }
        self.check_text_unlocked()?;
        self.check_buffer_unlocked(&window.buffer())?;
        if window.marker.get().is_some() {
            self.leave_command_window()?;
        }
        // A tab's floats go before its last other window.
        let floats = self.session.tab_of(window).filter(|tab| tab.is_only_tiled(window)).map(|tab| tab.floats());
        floats
            .iter()
            .flatten()
            .filter(|it| it.0.is_open())
            .try_for_each(|(float, _)| self.close_window(float, force))?;
        let is_given_up = self.settle_unsaved(window, force)? && !force;
        let buffer = window.buffer();
        let was_current = self.window().id == window.id;
        // An autocommand that fails does not keep the window open.
        let announced = self.announce_closing(window, was_current);
        let is_last_on_buffer = window.is_open() && self.windows_showing(&buffer).len() == 1;
        let fate = if is_last_on_buffer { self.fate_of(&buffer, force, is_given_up) } else { Default::default() };
        let announced = announced.and(self.announce_fate(&buffer, fate));
        // Autocommands, and this session's other tasks, may have closed windows meanwhile.
        let may_go =
            |tab: &Rc<Tab>| !tab.is_only_tiled(window) || self.session.tabs.count() > 1 && tab.windows().len() == 1;
        let Some(tab) = self.session.tab_of(window).filter(may_go) else {
            return announced;
        };
        let was_current = was_current && self.window().id == window.id;
        let closed_tab = self.session.tab_number(&tab).filter(|_| tab.windows().len() == 1);
        match closed_tab {
            Some(number) => self.remove_tab(number - 1),
            None => self.remove_window(&tab, window),
        }
        window.buffer().remember_cursor(window.cursor());
        self.session.ex.arguments.forget(window);
        self.close_view(window.view())?;
        self.meet_fate(&buffer, fate)?;
        if let Some(stack) = window.locations.take() {
            stack.put_buffer_away(self)?;
        }
        if let Some(number) = closed_tab {
            self.fire_about("TabClosed", &number.to_string(), &self.buffer())?;
        }
        if !was_current {
            return announced;
        }
        self.make_current(&self.window(), &self.tab());
        announced.and(self.announce_entry(closed_tab.is_some(), self.buffer().id != buffer.id))
    }

    fn announce_closing(&self, window: &Window, is_current: bool) -> Result<()> {
        let buffer = window.buffer();
        let is_last_in_tab = self.session.tab_of(window).is_some_and(|tab| tab.windows().len() == 1);
        if is_last_in_tab {
            self.fire("TabClosedPre", &buffer)?;
        }
        if is_current {
            if self.session.windows().iter().any(|other| other.buffer().id != buffer.id) {
                self.fire("BufLeave", &buffer)?;
            }
            self.fire("WinLeave", &buffer)?;
            if is_last_in_tab {
                self.fire("TabLeave", &buffer)?;
            }
        }
        self.fire_about("WinClosed", &window.id.to_string(), &buffer)
    }

    pub(crate) fn close_view(&self, view: ropewalk_core::ViewId) -> Result<()> {
        // The core refuses once after a failed save, to keep the text. The session's hold on the buffer does that here.
        let close = || self.task.wait(self.session.client.close(view));
        close().or_else(|_| close()).map_err(refused)
    }

    /// Those with unsaved work that may not be hidden stay, unless `force`.
    pub(crate) fn close_other_windows(&self, force: bool) -> Result<()> {
        let kept = self.own_window();
        if kept.float().is_some() {
            fail!("E5601: Cannot close window, only floating window would remain");
        }
        let mut outcome = Ok(());
        for window in self.tab().windows().iter().filter(|window| window.id != kept.id && window.is_open()) {
            match self.close_window(window, force) {
                Err(error) if error.number() == Some(37) => {
                    outcome = Err(Error::new("E445: Other window contains changes"))
                }
                closed => closed?,
            }
        }
        outcome
    }
}

impl Window {
    /// Whether it shows a list, a history, a preview or help.
    pub(crate) fn is_auxiliary(&self) -> bool {
        self.marker.get().is_some()
            || self.options.flag(Opt::PreviewWindow)
            || matches!(&*self.buffer().options.string(Opt::BufType), "quickfix" | "help")
    }
}
