//! Opening a window wherever a client asks, and moving one there.

use std::rc::Rc;

use super::Float;
use crate::ex::with;
use crate::window::Split;
use crate::{Buffer, Opt, Result, Tab, Value, Vi, Window, fail};

/// A place in the tree of windows.
pub struct Dock {
    /// `None` is along an edge of the current tab.
    pub beside: Option<Rc<Window>>,
    pub is_vertical: bool,
    /// Below or to the right. `None` goes by 'splitbelow' and 'splitright'.
    pub is_after: Option<bool>,
    pub size: Option<usize>,
}

pub enum Placing {
    /// In the tab of a window, or else in the one that it is in, or the current one.
    Floating(Box<Float>, Option<Rc<Window>>),
    Docked(Dock),
}

impl Window {
    /// Turns off what would show beside or behind its text.
    pub fn make_minimal(&self) {
        for option in [Opt::Number, Opt::RelativeNumber, Opt::CursorLine, Opt::CursorColumn, Opt::Spell, Opt::List] {
            self.options.store(option, Value::Bool(false));
        }
        let fill = format!("{},eob: ", self.string_option(Opt::FillChars));
        let texts = [
            (Opt::FoldColumn, "0"),
            (Opt::SignColumn, "auto"),
            (Opt::ColorColumn, ""),
            (Opt::StatusColumn, ""),
            (Opt::FillChars, fill.trim_start_matches(',')),
        ];
        texts.into_iter().for_each(|(option, text)| self.options.store(option, text.into()));
    }
}

impl Vi<'_> {
    /// As `nvim_open_win`. With `is_quiet`, no autocommand runs.
    pub fn open_window(
        &self,
        buffer: &Rc<Buffer>,
        placing: Placing,
        enters: bool,
        is_quiet: bool,
    ) -> Result<Rc<Window>> {
        let ignores_events = &self.task.state.ex.ignores_events;
        with(ignores_events, is_quiet || ignores_events.get(), || {
            self.check_text_unlocked()?;
            if enters || matches!(placing, Placing::Docked(_)) {
                self.check_may_change_window()?;
            }
            let is_other_buffer = self.own_window().buffer().id != buffer.id;
            let window = self.window_on(buffer)?;
            if let Err(error) = self.place_window(&window, placing) {
                self.session.ex.arguments.forget(&window);
                return self.close_view(window.view()).and(Err(error));
            }
            self.in_window(&window, || self.fire("WinNew", buffer))?;
            if enters && window.is_open() {
                self.enter_window(&window)?;
            }
            if is_other_buffer && window.is_open() {
                self.in_window(&window, || self.fire("BufWinEnter", buffer))?;
            }
            if window.is_open() { Ok(window) } else { fail!("Window was closed immediately") }
        })
    }

    /// As `nvim_open_tabpage`. It goes after `place` others, or after the current tab.
    pub fn open_tab(&self, buffer: &Rc<Buffer>, place: Option<usize>, enters: bool) -> Result<Rc<Tab>> {
        self.check_may_change_window()?;
        let window = self.window_on(buffer)?;
        let tab = Tab::new(&self.editor, window.clone());
        self.session.tabs.insert(place.or(self.session.tab_number(&self.tab())).unwrap_or(0), tab.clone());
        self.session.arrange();
        self.in_window(&window, || {
            ["WinNew", "TabNew", "BufWinEnter"].iter().try_for_each(|it| self.fire(it, buffer))
        })?;
        if enters && window.is_open() {
            self.enter_window(&window)?;
        }
        Ok(tab)
    }

    /// Makes a window the current one of its tab, and enters it if that is the current tab.
    pub fn choose_window(&self, tab: &Tab, window: &Rc<Window>) -> Result<()> {
        if !tab.has(window) {
            fail!("Window does not belong to tabpage {}", tab.id);
        } else if tab.id == self.tab().id {
            return self.enter_window(window);
        }
        tab.previous.replace(Rc::downgrade(&tab.current.replace(window.clone())));
        Ok(())
    }

    /// A window like the current one that shows a buffer, in no tab yet.
    pub(super) fn window_on(&self, buffer: &Rc<Buffer>) -> Result<Rc<Window>> {
        self.load_buffer(buffer)?;
        self.session.hold(buffer)?;
        let window = self.copy_window()?;
        window.locations.take();
        if window.buffer().id != buffer.id {
            self.attach(&window, buffer)?;
        }
        Ok(window)
    }

    /// Moves a window of this session's, or puts in a new one.
    pub fn place_window(&self, window: &Rc<Window>, placing: Placing) -> Result<()> {
        let own_tab = self.session.tab_of(window);
        let guide = match &placing {
            Placing::Floating(_, guide) => guide,
            Placing::Docked(dock) => &dock.beside,
        };
        let tab = match guide {
            Some(guide) if let Some(tab) = self.session.tab_of(guide) => tab,
            Some(guide) => fail!("Window {} belongs to another client", guide.id),
            None => own_tab.clone().unwrap_or_else(|| self.tab()),
        };
        let source =
            own_tab.filter(|own| own.id != tab.id || window.float().is_none() || matches!(placing, Placing::Docked(_)));
        if source.as_ref().is_some_and(|own| own.is_only_tiled(window)) {
            fail!("Cannot move the last window of a tab page that does not float");
        }
        // Until the window is in its new place, this is what puts it back.
        let before = source.as_ref().map(|own| (own.root.borrow().clone(), own.floats.borrow().clone(), own.window()));
        let axis =
            source.as_ref().and_then(|own| if own.remove_float(window) { None } else { self.take_out(own, window) });
        let placed = self.put_in(&tab, window, placing);
        if let (Some(own), Some((root, floats, current))) = (&source, before) {
            if placed.is_err() {
                own.root.replace(root);
                own.floats.replace(floats);
            }
            if own.has(&current) {
                own.current.replace(current);
            }
            self.even_out(own, axis.filter(|_| placed.is_ok() && own.route_to(window).is_none()), false);
        }
        self.session.arrange();
        window.reveal_cursor(&self.editor);
        placed
    }

    fn put_in(&self, tab: &Tab, window: &Rc<Window>, placing: Placing) -> Result<()> {
        match placing {
            Placing::Floating(float, _) => {
                if float.is_minimal && tab.float_of(window).is_none_or(|old| !old.is_minimal) {
                    window.make_minimal();
                }
                tab.set_float(window, *float);
            }
            Placing::Docked(Dock { beside, is_vertical, is_after, size }) => {
                if beside.as_ref().is_some_and(|other| other.float().is_some()) {
                    fail!("Cannot split a floating window");
                }
                let route = beside.as_ref().and_then(|other| tab.route_to(other)).unwrap_or_default();
                let how = Split { is_vertical, is_after, is_outermost: beside.is_none(), size };
                if !tab.root.borrow_mut().has_room(&route, how.axis(), true) {
                    fail!("E36: Not enough room");
                }
                self.insert_window(tab, &route, window, how);
            }
        }
        Ok(())
    }

    /// `:fclose`: so many of the topmost floats.
    pub(crate) fn close_floats(&self, count: usize, force: bool) -> Result<()> {
        let floats = self.tab().floats();
        let mut open = floats.iter().rev().take(count).filter(|(window, _)| window.is_open());
        open.try_for_each(|(window, _)| self.close_window(window, force))
    }
}
