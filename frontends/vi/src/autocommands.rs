#![allow(unused)]
//! Commands that run when something happens.
use crate::*;
use std::rc::Rc;
#[derive(Default)]
pub struct Table {}
impl Vi<'_> {
    /// Runs those for an event about a buffer. It costs next to nothing when there are none.
    pub fn fire(&self, event: &str, buffer: &Rc<Buffer>) -> Result<()> {
        Ok(())
    }
}
