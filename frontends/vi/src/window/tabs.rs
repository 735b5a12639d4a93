//! Making, entering, moving and closing tabs.

use std::rc::Rc;

use crate::{Opt, Result, Tab, Vi, fail};

impl Vi<'_> {
    pub fn enter_tab(&self, tab: &Rc<Tab>) -> Result<()> {
        self.enter_window(&tab.window())
    }

    /// Enters a new one, with a window like the current one. It goes after `place` others, or after the current tab.
    pub(crate) fn new_tab(&self, place: Option<usize>) -> Result<Rc<Tab>> {
        self.own_window();
        self.check_may_change_window()?;
        let tab = Tab::new(&self.editor, self.copy_window()?);
        let place = place.or(self.session.tab_number(&self.tab())).unwrap_or(0);
        self.session.tabs.insert(place, tab.clone());
        self.session.arrange();
        self.leave_window(&tab.window(), &tab)?;
        if self.session.tab_number(&tab).is_some() {
            self.make_current(&tab.window(), &tab);
        }
        ["WinNew", "WinEnter", "TabNew", "TabEnter"].iter().try_for_each(|event| self.fire(event, &self.buffer()))?;
        Ok(tab)
    }

    /// There must be another.
    pub(super) fn remove_tab(&self, index: usize) {
        let has = |word| self.string(Opt::TabClose).split(',').any(|it| it == word);
        let tabs = &self.session.tabs;
        let last_used = tabs.previous().filter(|_| has("uselast"));
        let left = || index.checked_sub(1).filter(|_| has("left")).and_then(|index| tabs.get(index));
        tabs.remove(index, last_used.or_else(left));
        self.session.arrange();
    }

    pub(crate) fn close_tab(&self, tab: &Tab, force: bool) -> Result<()> {
        if self.session.tabs.count() == 1 {
            fail!("E784: Cannot close last tab page");
        }
        self.check_may_change_window()?;
        let mut windows = tab.windows();
        windows.sort_by_key(|window| window.id == tab.window().id);
        windows.iter().filter(|window| window.is_open()).try_for_each(|window| self.close_window(window, force))
    }

    /// Puts the current tab after the first `place` tabs, of which it may be one.
    pub(crate) fn move_tab(&self, place: usize) {
        let Some(number) = self.session.tab_number(&self.tab()) else { return };
        self.session.tabs.reorder(number - 1, place - usize::from(place >= number));
        self.session.touch();
    }
}
