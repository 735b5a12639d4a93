#![allow(unused)]
//! Registers.
use crate::*;
#[derive(Default)]
pub struct Registers {}
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Register {
    /** Lines are separated by `\n`. Whole lines end with one too. */
    pub text: String,
    pub shape: Shape,
    /** Of a block. */
    pub width: usize,
}
impl Vi<'_> {
    /// `None` if it is empty. The read-only ones and `=` are worked out.
    pub fn read_register(&self, name: char) -> Result<Option<Register>> {
        unimplemented!()
    }
    /// A capital appends.
    pub fn write_register(&self, name: char, register: Register) -> Result<()> {
        unimplemented!()
    }
}
