#![allow(unused)]
//! Finding Vim patterns in a buffer.
use crate::*;
use ropewalk_script::{Captures, Pattern};
use std::{
    cell::{Cell, RefCell},
    ops::Range,
    rc::Rc,
};
#[derive(Default)]
pub struct State {
    /** The last one used by any command, which is register `/`. */
    pub pattern: RefCell<Option<Rc<str>>>,
    pub is_backward: Cell<bool>,
    /** By `:nohlsearch`. */
    pub is_unlit: Cell<bool>,
    /** Set by `*`, which does not heed 'smartcase'. */
    pub ignores_smart_case: Cell<bool>,
}
#[derive(Debug, Clone, Copy, Default)]
pub struct Seek {
    pub backward: bool,
    pub wrap: bool,
    /** A match that starts at the position counts. */
    pub accept_here: bool,
    /** Goes by the last character of a match in place of its first. */
    pub by_end: bool,
    pub stop_line: Option<usize>,
}
pub struct Found {
    pub range: Range<Pos>,
    pub wrapped: bool,
}
impl Vi<'_> {
    /// Compiles a pattern for buffers, by the options. An empty one is the last, or E35. `remember` makes it the last.
    pub fn pattern(&self, source: &str, remember: bool) -> Result<Rc<Pattern>> {
        unimplemented!()
    }
    pub fn seek(&self, lines: &Lines, pattern: &Pattern, from: Pos, how: Seek) -> Result<Option<Found>> {
        unimplemented!()
    }
}
impl Lines {
    /// The matches that touch a range of offsets, for drawing. It looks at little more than that range.
    pub fn matches_near(&self, pattern: &Pattern, range: Range<usize>) -> Vec<Range<usize>> {
        unimplemented!()
    }
}
