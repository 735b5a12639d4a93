//! The keys that follow `CTRL-W`.

use std::rc::Rc;

use super::floats::{Dock, Placing};
use super::tree::{Axis, Content};
use super::{Area, Split};
use crate::ex::plugins::show_diagnostics;
use crate::keys::Key;
use crate::messages::Kind;
use crate::{Error, Opt, Result, Tab, Vi, Window, fail};

impl Vi<'_> {
    /// What `CTRL-W g` and a key do.
    pub(crate) fn window_command_after_g(&self, key: char, count: Option<usize>) -> Result<()> {
        let counted = |command: &str| self.execute(&format!("{}{command}", count.map_or("".into(), |n| n.to_string())));
        match key {
            't' if count.is_some_and(|number| number > self.session.tabs.count()) => Err(Error::Beep),
            't' => counted("tabnext"),
            'T' => counted("tabprevious"),
            '\t' => self.enter_tab(&self.session.tabs.previous().ok_or(Error::Beep)?),
            'f' | 'F' => self.go_to_file_in(self.new_tab(None)?.window(), key, count),
            _ => Err(Error::Beep),
        }
    }

    /// What `CTRL-W` and `:wincmd` do. `key` is a letter, a control character, or `hjkl` for an arrow.
    pub(crate) fn window_command(&self, key: char, count: Option<usize>) -> Result<()> {
        if key == '\r'
            && let Some(stack) = self.buffer().shown_stack()
        {
            return stack.open_entry_in_split(self);
        }
        self.check_unsandboxed()?;
        let (window, tab) = (self.own_window(), self.tab());
        let (windows, times, area) = (tab.numbered_windows(), count.unwrap_or(1), window.area.get());
        let index = windows.iter().position(|other| other.id == window.id).unwrap_or(0);
        let enter = |index: usize| self.enter_window(&windows[index.min(windows.len() - 1)]);
        let counted = |command: &str| self.execute(&format!("{}{command}", count.map_or("".into(), |n| n.to_string())));
        let key = if ('\x01'..='\x1a').contains(&key) && key != '\x03' { char::from(key as u8 + 0x60) } else { key };
        let numbered = |command: &str| match count {
            Some(number) => self.execute(&format!("{}{command}", number.min(windows.len()))),
            None => self.execute(command),
        };
        if "HJKLTrRx".contains(key) {
            self.check_may_change_window()?;
        }
        match key {
            's' | 'S' => counted("split")?,
            'v' => counted("vsplit")?,
            'n' => counted("new")?,
            'q' => numbered("quit")?,
            'c' => numbered("close")?,
            'o' => numbered("only")?,
            '^' | '\x1e' => match count {
                None if self.alternate().is_none() => fail!("E23: No alternate file"),
                None => self.execute("split #")?,
                Some(number) if self.buffer_numbered(number as i64).is_none() => {
                    fail!("E92: Buffer {number} not found")
                }
                Some(number) => self.execute(&format!("split #{number}"))?,
            },
            'w' | 'W' | 'H' | 'J' | 'K' | 'L' if windows.len() == 1 && count != Some(1) => return Err(Error::Beep),
            'w' | 'W' if count.is_some() => enter(times.saturating_sub(1))?,
            'w' => enter((index + 1) % windows.len())?,
            'W' => enter((index + windows.len() - 1) % windows.len())?,
            't' => enter(0)?,
            'b' => enter(tab.tiled_windows().len() - 1)?,
            'p' => self.enter_window(&tab.previous_window().ok_or(Error::Beep)?)?,
            'h' | 'j' | 'k' | 'l' => self.enter_window(&tab.neighbour(&window, key, times))?,
            'H' | 'J' | 'K' | 'L' => self.move_to_edge(matches!(key, 'H' | 'L'), matches!(key, 'J' | 'L'))?,
            'T' if !tab.is_only_tiled(&window) => {
                self.new_tab(count.map(|count| count.saturating_sub(1)))?;
                self.close_window(&window, true)?;
            }
            'r' | 'R' | 'x' if window.float().is_some() => fail!("E5602: Cannot exchange or rotate float"),
            'r' | 'R' => self.rotate(&tab, &window, times, key == 'r')?,
            'x' => self.exchange(&tab, &window, count)?,
            'T' => self.say(Kind::Message, "Already only one window"),
            '=' => self.equalise_windows(true, true),
            '+' => self.session.set_height(&window, area.height.saturating_add(times)),
            '-' => self.session.set_height(&window, area.height.saturating_sub(times)),
            '>' => self.session.set_width(&window, area.width.saturating_add(times)),
            '<' => self.session.set_width(&window, area.width.saturating_sub(times)),
            '_' | '\x1f' => self.session.set_height(&window, count.unwrap_or(usize::MAX)),
            '|' => self.session.set_width(&window, count.unwrap_or(usize::MAX)),
            'f' | 'F' => self.go_to_file_in(self.split(Split::default())?, key, count)?,
            'P' => self
                .enter_window(&self.preview_window().ok_or_else(|| Error::new("E441: There is no preview window"))?)?,
            'z' => self.execute("pclose")?,
            ':' => self.unread(&[Key::of(':')], false)?,
            'd' if show_diagnostics(self)?.is_empty() => fail!("There are no diagnostics in this line"),
            'd' => {}
            ']' | '\x1d' | '}' | 'i' => fail!("E319: Not supported: CTRL-W {}", Key::of(key)),
            '\x03' | '\x1b' => {}
            _ => return Err(Error::Beep),
        }
        self.session.arrange();
        Ok(())
    }

    /// `gf` or `gF` in a new window, which closes again if there is no such file.
    fn go_to_file_in(&self, window: Rc<Window>, key: char, count: Option<usize>) -> Result<()> {
        let went = self.normal(&format!("{}g{key}", count.unwrap_or(1)), false);
        went.or_else(|error| self.close_window(&window, false).and(Err(error)))
    }

    pub(crate) fn equalise_windows(&self, heights: bool, widths: bool) {
        let window = self.own_window();
        for (axis, _) in [(Axis::Down, heights), (Axis::Across, widths)].into_iter().filter(|(_, is_wanted)| *is_wanted)
        {
            self.tab().equalise(&self.editor, axis, &window, false);
        }
        self.session.arrange();
    }

    /// Moves a window's separator to the right, or its status line down.
    pub(crate) fn drag_edge(&self, window: &Window, is_separator: bool, offset: isize) -> bool {
        let tab = self.tab();
        let Some(route) = tab.route_to(window) else { return false };
        tab.root.borrow_mut().drag(&route, if is_separator { Axis::Across } else { Axis::Down }, offset);
        self.session.arrange();
        true
    }

    /// Puts the current window along an edge of its tab.
    fn move_to_edge(&self, is_vertical: bool, is_after: bool) -> Result<()> {
        let window = self.own_window();
        let height = window.area.get().height;
        self.move_window(
            &window,
            None,
            Split { is_vertical, is_after: Some(is_after), is_outermost: true, size: None },
        )?;
        if !is_vertical && (!self.flag(Opt::EqualAlways) || window.options.flag(Opt::WinFixHeight)) {
            self.session.set_height(&window, height);
        }
        Ok(())
    }

    /// Puts a window of the current tab beside another, or along an edge.
    pub(crate) fn move_window(&self, window: &Rc<Window>, beside: Option<&Window>, how: Split) -> Result<()> {
        let tab = self.tab();
        let before = tab.root.borrow().clone();
        let current = tab.window();
        if window.float().is_some() || beside.is_some_and(|other| other.float().is_some()) {
            let beside = beside.and_then(|other| self.editor.window(other.id));
            let dock = Dock { beside, is_vertical: how.is_vertical, is_after: how.is_after, size: how.size };
            return self.place_window(window, Placing::Docked(dock));
        }
        let Some(axis) = self.take_out(&tab, window) else { return Ok(()) };
        tab.current.replace(current);
        let route = beside.and_then(|other| tab.route_to(other)).unwrap_or_default();
        if !tab.root.borrow_mut().has_room(&route, how.axis(), true) {
            tab.root.replace(before);
            self.session.arrange();
            fail!("E36: Not enough room");
        }
        self.insert_window(&tab, &route, window, how);
        self.even_out(&tab, Some(axis), false);
        Ok(())
    }

    fn rotate(&self, tab: &Tab, window: &Window, times: usize, forward: bool) -> Result<()> {
        let route = tab.route_to(window).unwrap_or_default();
        let (_, parent) = route.split_last().ok_or(Error::Beep)?;
        let mut root = tab.root.borrow_mut();
        let siblings = root.at(parent).children_mut();
        if siblings.iter().any(|node| matches!(node.content, Content::Group(..))) {
            fail!("E443: Cannot rotate when another window is split");
        }
        let steps = times % siblings.len();
        if forward {
            siblings.rotate_right(steps)
        } else {
            siblings.rotate_left(steps)
        }
        Ok(())
    }

    fn exchange(&self, tab: &Tab, window: &Rc<Window>, number: Option<usize>) -> Result<()> {
        let route = tab.route_to(window).unwrap_or_default();
        let (&index, parent) = route.split_last().ok_or(Error::Beep)?;
        let mut root = tab.root.borrow_mut();
        let siblings = root.at(parent).children_mut();
        let next = if index + 1 < siblings.len() { index + 1 } else { index - 1 };
        let next = number.map_or(next, |number| number.saturating_sub(1));
        let Some(Content::Leaf(other)) = siblings.get(next).map(|node| &node.content) else { return Ok(()) };
        let other = other.clone();
        siblings.swap(index, next);
        drop(root);
        self.session.arrange();
        self.enter_window(&other)
    }
}

impl Tab {
    /// The window that is up to `times` steps towards one of `hjkl`, in line with the cursor.
    pub(crate) fn neighbour(&self, from: &Rc<Window>, direction: char, times: usize) -> Rc<Window> {
        if from.float().is_some() {
            return self.previous_window().unwrap_or_else(|| self.tiled_windows().swap_remove(0));
        }
        let (windows, (row, column), mut at) = (self.tiled_windows(), from.cursor_cell(false), from.clone());
        let (row, column) = (from.area.get().row + row, from.area.get().column + column);
        for _ in 0..times.min(windows.len()) {
            let here = at.area.get();
            let (row, column) = match direction {
                'h' => (row, here.column.wrapping_sub(1)),
                'l' => (row, here.column + here.width + 1),
                'k' => (here.row.wrapping_sub(1), column),
                _ => (here.row + here.height + 1, column),
            };
            let covers = |Area { row: top, column: left, height, width }| {
                (top..=top + height).contains(&row) && (left..=left + width).contains(&column)
            };
            at = windows.iter().find(|window| covers(window.area.get())).cloned().unwrap_or(at);
        }
        at
    }
}
