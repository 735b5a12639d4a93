#![allow(unused)]
//! What Vim script sees of the editor.
use crate::*;
impl Vi<'_> {
    pub fn evaluate(&self, expression: &str) -> Result<Value> {
        unimplemented!()
    }
    pub fn call_function(&self, function: &Value, arguments: &[Value]) -> Result<Value> {
        unimplemented!()
    }
    /// Runs Ex commands, separated by `|` or by line breaks.
    pub fn execute(&self, commands: &str) -> Result<()> {
        unimplemented!()
    }
    /// Runs them as a script with a scope of its own.
    pub fn source(&self, script: &str) -> Result<()> {
        unimplemented!()
    }
}
