#![allow(unused)]
//! Ex commands.
use crate::*;
use std::{path::Path, rc::Rc};
/// Of the editor.
#[derive(Default)]
pub struct Shared {}
/// Of a session.
#[derive(Default)]
pub struct State {}
/// Of a task.
#[derive(Default)]
pub struct Local {}
#[derive(Default)]
pub struct InBuffer {}
impl Vi<'_> {
    /// As `:edit`, with a path that is taken as it is. It returns once the start of the file is in.
    pub fn edit_file(&self, path: &Path) -> Result<()> {
        unimplemented!()
    }
    /// Makes these the argument list, and edits the first.
    pub fn set_arguments(&self, paths: &[std::path::PathBuf]) -> Result<()> {
        unimplemented!()
    }
    pub fn create_buffer(&self, is_listed: bool, is_scratch: bool) -> Result<Rc<Buffer>> {
        unimplemented!()
    }
    /// In the current window.
    pub fn show_buffer(&self, buffer: &Rc<Buffer>) -> Result<()> {
        unimplemented!()
    }
    pub fn delete_buffer(&self, buffer: &Rc<Buffer>, force: bool) -> Result<()> {
        unimplemented!()
    }
    pub fn rename_buffer(&self, buffer: &Rc<Buffer>, name: &str) -> Result<()> {
        unimplemented!()
    }
    /// Runs `work` with `buffer` as the current one, and leaves the screen as it was.
    pub fn in_buffer<T>(&self, buffer: &Rc<Buffer>, work: impl FnOnce() -> Result<T>) -> Result<T> {
        unimplemented!()
    }
    pub fn change_folder(&self, folder: &str) -> Result<()> {
        unimplemented!()
    }
    /// Where the word that ends `line` starts, and what it may be completed to.
    pub fn complete_command(&self, line: &str) -> (usize, Vec<String>) {
        (0, vec![])
    }
}
impl Session {
    /// Every client's buffers, by number, but for those that this one has deleted.
    pub fn buffers(&self) -> Vec<Rc<Buffer>> {
        self.editor.buffers()
    }
    /// As `bufname()`: relative to the working folder where it lies in it, and empty if there is none.
    pub fn name_of(&self, buffer: &Buffer) -> String {
        unimplemented!()
    }
}
