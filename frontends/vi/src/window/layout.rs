//! How a tab's windows share the screen.

use std::rc::{Rc, Weak};

use super::floats::Float;
use super::tree::{Axis, Content, LayoutNode};
use crate::cell::RefCell;
use crate::{Dict, Editor, Opt, Session, Value, Window};

/// It lies within the screen. On one that is too small for all the windows, some overlap.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Area {
    pub row: usize,
    pub column: usize,
    pub height: usize,
    pub width: usize,
}

pub struct Tab {
    pub id: i64,
    pub variables: Dict,
    pub(super) current: RefCell<Rc<Window>>,
    pub(super) previous: RefCell<Weak<Window>>,
    pub(super) root: RefCell<LayoutNode<Rc<Window>>>,
    /// The oldest first.
    pub(super) floats: RefCell<Vec<(Rc<Window>, Rc<Float>)>>,
}

impl Tab {
    pub(crate) fn new(editor: &Editor, window: Rc<Window>) -> Rc<Self> {
        Rc::new(Self {
            id: editor.new_tab_id(),
            variables: Dict::default(),
            root: RefCell::new(LayoutNode::leaf(window.clone(), [2, 2])),
            current: RefCell::new(window),
            previous: Default::default(),
            floats: Default::default(),
        })
    }

    pub fn window(&self) -> Rc<Window> {
        self.current.borrow().clone()
    }

    /// The one that was current before.
    pub(crate) fn previous_window(&self) -> Option<Rc<Window>> {
        self.previous.borrow().upgrade().filter(|window| self.has(window))
    }

    pub(super) fn has(&self, window: &Window) -> bool {
        self.route_to(window).is_some() || self.float_of(window).is_some()
    }

    /// Those in the tree, and then the floats, with those that have no number last.
    pub fn windows(&self) -> Vec<Rc<Window>> {
        let mut floats = self.floats.borrow().clone();
        floats.sort_by_key(|(_, float)| !float.is_focusable || float.is_hidden);
        self.tiled_windows().into_iter().chain(floats.into_iter().map(|(window, _)| window)).collect()
    }

    /// Those that commands count and go through.
    pub(crate) fn numbered_windows(&self) -> Vec<Rc<Window>> {
        let is_numbered = |window: &Rc<Window>| self.float_of(window).is_none_or(|it| it.is_focusable && !it.is_hidden);
        self.windows().into_iter().filter(|window| is_numbered(window) || window.id == self.window().id).collect()
    }

    /// Whether it is in a row of windows and not a column, and whether it is the last there.
    pub fn side_of(&self, window: &Window) -> Option<(bool, bool)> {
        let route = self.route_to(window)?;
        let (&index, parent) = route.split_last()?;
        let mut root = self.root.borrow_mut();
        let Content::Group(axis, children) = &root.at(parent).content else { return None };
        Some((*axis == Axis::Across, index + 1 == children.len()))
    }

    /// Whether the tree has no other window.
    pub(crate) fn is_only_tiled(&self, window: &Window) -> bool {
        self.route_to(window).is_some_and(|route| route.is_empty())
    }

    /// Those that do not float, from the top left to the bottom right.
    pub fn tiled_windows(&self) -> Vec<Rc<Window>> {
        let mut windows = Vec::new();
        self.root.borrow().leaves([0, 0], &mut |window, _, _| windows.push(window.clone()));
        windows
    }

    /// As `winnr()`: from 1.
    pub(crate) fn number_of(&self, window: &Window) -> Option<usize> {
        self.windows().iter().position(|other| other.id == window.id).map(|index| index + 1)
    }

    /// As `winlayout()`.
    pub(crate) fn describe(&self) -> Value {
        fn describe(node: &LayoutNode<Rc<Window>>) -> Value {
            let (kind, content): (&str, Value) = match &node.content {
                Content::Leaf(window) => ("leaf", window.id.into()),
                Content::Group(Axis::Down, all) => ("col", all.iter().map(describe).collect()),
                Content::Group(Axis::Across, all) => ("row", all.iter().map(describe).collect()),
            };
            Value::from_iter([kind.into(), content])
        }
        describe(&self.root.borrow())
    }

    pub(super) fn route_to(&self, window: &Window) -> Option<Vec<usize>> {
        self.root.borrow().route_to(&|other| other.id == window.id)
    }

    pub(super) fn equalise(&self, editor: &Editor, axis: Axis, favoured: &Window, only_near: bool) {
        let least = editor.options.count(if axis == Axis::Down { Opt::WinHeight } else { Opt::WinWidth });
        let route = self.route_to(favoured);
        self.root.borrow_mut().equalise(axis, route.as_deref(), least, only_near);
    }
}

impl Session {
    /// Fits the windows of every tab to `size`, below the tab line and above the command line.
    pub fn arrange(&self) {
        let (columns, rows) = self.ui.size.get();
        let (columns, rows) = (columns.max(1), rows.max(1));
        let mut placed = Vec::new();
        for tab in self.tabs.all().iter() {
            let (top, height) = (usize::from(self.shows_tab_line()), self.rows_for_windows());
            let hidden_row = usize::from(!self.has_last_status_line(tab));
            let mut root = tab.root.borrow_mut();
            root.stretch(Axis::Down, height + hidden_row, false);
            root.stretch(Axis::Across, columns + 1, false);
            root.leaves([top, 0], &mut |window, [row, column], [height, width]| {
                let (row, column) = (row.min(rows - 1), column.min(columns - 1));
                let (height, width) = ((height - 1).min(rows - row), (width - 1).min(columns - column));
                let bar = usize::from(height > 1 && !window.string_option(Opt::WinBar).is_empty());
                window.has_bar.set(bar > 0);
                let (row, height) = (row + bar, height - bar);
                placed.push((window.clone(), window.area_in(Area { row, column, height, width })));
            });
        }
        for (window, area) in placed {
            if window.area.get().height == area.height {
                window.area.set(area);
            } else {
                window.options.store(Opt::Scroll, 0_i64.into());
                window.keeping_cursor_share(&self.editor, || window.area.set(area));
            }
        }
        self.place_floats();
        self.touch();
    }

    /// With their status lines.
    pub(super) fn rows_for_windows(&self) -> usize {
        let taken = self.rows_for_messages() + usize::from(self.shows_tab_line());
        self.ui.size.get().1.saturating_sub(taken)
    }

    /// 'cmdheight', as far as that leaves a window a row and a status line.
    pub fn rows_for_messages(&self) -> usize {
        let most = self.ui.size.get().1.saturating_sub(2).max(1);
        if self.ui.draws_messages.get() { 0 } else { self.editor.options.count(Opt::CmdHeight).min(most) }
    }

    pub(super) fn has_last_status_line(&self, tab: &Tab) -> bool {
        match self.editor.options.count(Opt::LastStatus) {
            0 => false,
            1 => matches!(tab.root.borrow().content, Content::Group(..)),
            _ => true,
        }
    }

    /// Whether the grid's first row is the tab line. Never when the UI draws its own.
    pub fn shows_tab_line(&self) -> bool {
        let wanted = self.editor.options.count(Opt::ShowTabLine);
        !self.ui.draws_tab_line.get() && (wanted > 1 || wanted == 1 && self.tabs.count() > 1)
    }

    pub fn set_external_tab_line(&self, is_external: bool) {
        self.ui.draws_tab_line.set(is_external);
        self.arrange();
    }

    /// Whether the row below a window is its status line.
    pub fn has_status_line(&self, window: &Window) -> bool {
        let Area { row, height, .. } = window.frame();
        window.float().is_none() && row + height < usize::from(self.shows_tab_line()) + self.rows_for_windows()
    }

    pub fn tab_of(&self, window: &Window) -> Option<Rc<Tab>> {
        self.tabs.find(|tab| tab.has(window))
    }

    /// Whether closing it would end the session.
    pub(crate) fn is_last_window(&self, window: &Window) -> bool {
        self.tabs.count() == 1 && self.tab().is_only_tiled(window)
    }

    /// As `tabpagenr()`: from 1.
    pub(crate) fn tab_number(&self, tab: &Tab) -> Option<usize> {
        self.tabs.index_of(tab).map(|index| index + 1)
    }

    pub fn set_height(&self, window: &Window, height: usize) {
        self.resize(window, Axis::Down, height.saturating_add(window.has_bar.get().into()));
    }

    pub fn set_width(&self, window: &Window, width: usize) {
        self.resize(window, Axis::Across, width);
    }

    fn resize(&self, window: &Window, axis: Axis, text: usize) {
        let Some(tab) = self.tab_of(window) else { return };
        if let Some(route) = tab.route_to(window) {
            tab.root.borrow_mut().resize(&route, axis, text.saturating_add(1));
        } else if let Some((_, float)) = tab.floats.borrow_mut().iter_mut().find(|(other, _)| other.id == window.id) {
            let float = Rc::make_mut(float);
            let (columns, rows) = self.ui.size.get();
            let (size, most) = if axis == Axis::Down { (&mut float.height, rows) } else { (&mut float.width, columns) };
            *size = text.min(most).max(1);
        }
        self.arrange();
    }
}
