#![allow(unused)]
//! Making, entering and closing windows and tabs.
use crate::*;
use std::rc::Rc;
#[derive(Debug, Clone, Copy, Default)]
pub struct Split {
    pub is_vertical: bool,
}
impl Vi<'_> {
    /// Enters its tab too. Another client's window is borrowed, or if this session has a UI, its buffer is shown.
    pub fn enter_window(&self, window: &Rc<Window>) -> Result<()> {
        unimplemented!()
    }
    pub fn enter_tab(&self, tab: &Rc<Tab>) -> Result<()> {
        unimplemented!()
    }
    pub fn close_window(&self, window: &Rc<Window>, force: bool) -> Result<()> {
        unimplemented!()
    }
    /// What `CTRL-W` and `:wincmd` do. `key` is a letter, a control character, or `hjkl` for an arrow.
    pub fn window_command(&self, key: char, count: Option<usize>) -> Result<()> {
        unimplemented!()
    }
}
