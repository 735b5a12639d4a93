//! The keys that follow `CTRL-W`.

use std::rc::Rc;

use super::tree::{Axis, Content};
use super::{Area, Split};
use crate::{Error, Result, Tab, Vi, Window, fail};

impl Vi<'_> {
    /// What `CTRL-W g` and a key do.
    pub(crate) fn window_command_after_g(&self, key: char, count: Option<usize>) -> Result<()> {
        let counted = |command: &str| self.execute(&format!("{}{command}", count.map_or("".into(), |n| n.to_string())));
        match key {
            't' => counted("tabnext"),
            'T' => counted("tabprevious"),
            '\t' => self.enter_tab(&self.session.tabs.previous().ok_or(Error::Beep)?),
            _ => Err(Error::Beep),
        }
    }

    /// What `CTRL-W` and `:wincmd` do. `key` is a letter, a control character, or `hjkl` for an arrow.
    pub(crate) fn window_command(&self, key: char, count: Option<usize>) -> Result<()> {
        let (window, tab) = (self.own_window(), self.tab());
        let (windows, times, area) = (tab.windows(), count.unwrap_or(1), window.area.get());
        let index = tab.number_of(&window).unwrap_or(1) - 1;
        let enter = |index: usize| self.enter_window(&windows[index.min(windows.len() - 1)]);
        let counted = |command: &str| self.execute(&format!("{}{command}", count.map_or("".into(), |n| n.to_string())));
        let key = if ('\x01'..='\x1a').contains(&key) && key != '\x03' { char::from(key as u8 + 0x60) } else { key };
        match key {
            's' | 'S' | 'v' => drop(self.split(Split { is_vertical: key == 'v', size: count, ..Split::default() })?),
            'n' => counted("new")?,
            'q' => counted("quit")?,
            'c' => counted("close")?,
            'o' => counted("only")?,
            '^' | '\x1e' => self.execute(&format!("split #{}", count.map_or("".into(), |n| n.to_string())))?,
            'w' | 'W' if count.is_some() => enter(times.saturating_sub(1))?,
            'w' => enter((index + 1) % windows.len())?,
            'W' => enter((index + windows.len() - 1) % windows.len())?,
            't' => enter(0)?,
            'b' => enter(usize::MAX)?,
            'p' => self.enter_window(&tab.previous_window().ok_or(Error::Beep)?)?,
            'h' | 'j' | 'k' | 'l' => self.enter_window(&tab.neighbour(&window, key, times))?,
            'H' | 'J' | 'K' | 'L' => self.move_to_edge(matches!(key, 'H' | 'L'), matches!(key, 'J' | 'L'))?,
            'T' if windows.len() > 1 => {
                self.new_tab(count.map(|count| count.saturating_sub(1)))?;
                self.close_window(&window, true)?;
            }
            'r' | 'R' => self.rotate(&tab, &window, times, key == 'r')?,
            'x' => self.exchange(&tab, &window, count)?,
            '=' => {
                [Axis::Down, Axis::Across].into_iter().for_each(|axis| tab.equalise(&self.editor, axis, &window, false))
            }
            '+' => self.session.set_height(&window, area.height.saturating_add(times)),
            '-' => self.session.set_height(&window, area.height.saturating_sub(times)),
            '>' => self.session.set_width(&window, area.width.saturating_add(times)),
            '<' => self.session.set_width(&window, area.width.saturating_sub(times)),
            '_' | '\x1f' => self.session.set_height(&window, count.unwrap_or(usize::MAX)),
            '|' => self.session.set_width(&window, count.unwrap_or(usize::MAX)),
            'f' => self.execute("split <cfile>")?,
            'P' => fail!("E441: There is no preview window"),
            'T' | 'z' | '\x03' | '\x1b' => {}
            _ => return Err(Error::Beep),
        }
        self.session.arrange();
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
        let (windows, (row, column), mut at) = (self.windows(), from.cursor_cell(false), from.clone());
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
