#![allow(unused)]
//! Reading and setting options by name, with their checks and side effects.
use crate::*;
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Level {
    /** As `:set` and `&name`. */
    Both,
    Local,
    Global,
}
impl Vi<'_> {
    /// In the current window, computed ones such as 'modified' included. A flag is a `Value::Bool`.
    pub fn option_value(&self, option: Opt, level: Level) -> Value {
        unimplemented!()
    }
    pub fn set_option_value(&self, option: Opt, level: Level, value: Value) -> Result<()> {
        unimplemented!()
    }
}
