#![allow(unused)]
//! How a tab's windows share the screen.
use crate::*;
use std::{cell::RefCell, rc::Rc};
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
    current: RefCell<Rc<Window>>,
}
impl Tab {
    pub(crate) fn new(editor: &Editor, window: Rc<Window>) -> Rc<Self> {
        Rc::new(Self { id: editor.new_tab_id(), variables: Dict::default(), current: RefCell::new(window) })
    }
    pub fn window(&self) -> Rc<Window> {
        self.current.borrow().clone()
    }
    /// From the top left to the bottom right.
    pub fn windows(&self) -> Vec<Rc<Window>> {
        vec![self.window()]
    }
}
impl Session {
    /// Fits the windows of every tab to `size`, below the tab line and above the command line.
    pub fn arrange(&self) {
        let (width, height) = self.size.get();
        self.window().area.set(Area { row: 0, column: 0, height: height.saturating_sub(2).max(1), width })
    }
    /// Whether the grid's first row is the tab line. Never when the UI draws its own.
    pub fn shows_tab_line(&self) -> bool {
        false
    }
    pub fn set_external_tab_line(&self, is_external: bool) {}
    /// Whether the row below a window is its status line.
    pub fn has_status_line(&self, window: &Window) -> bool {
        true
    }
    pub fn tab_of(&self, window: &Window) -> Option<Rc<Tab>> {
        unimplemented!()
    }
    pub fn set_height(&self, window: &Window, height: usize) {
        unimplemented!()
    }
    pub fn set_width(&self, window: &Window, width: usize) {
        unimplemented!()
    }
}
