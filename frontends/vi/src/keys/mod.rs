#![allow(unused)]
//! Keys, and the modes that read them.
use crate::{registers::Register, *};
use std::ops::Range;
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
#[derive(Default)]
pub struct InWindow {}
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Mode {
    #[default]
    Normal,
    /** After `CTRL-O` in insert mode. */
    NormalOnce,
    Pending,
    Visual(Shape),
    Insert,
    Replace,
    CommandLine,
}
impl Mode {
    /** As `mode(1)`. */
    pub fn code(self) -> &'static str {
        unimplemented!()
    }
}
pub struct CommandLine {
    /** `:`, `/`, or what `input()` asks. */
    pub prompt: String,
    pub text: String,
    /** In bytes. */
    pub cursor: usize,
}
pub struct Popup {
    /** Word, kind and note. */
    pub items: Vec<[String; 3]>,
    pub selected: Option<usize>,
    /** Where the word starts. */
    pub anchor: Pos,
}
/// As `nvim_replace_termcodes`, with Neovim's own bytes for special keys.
pub fn replace_termcodes(notation: &str, do_lt: bool, special: bool) -> String {
    unimplemented!()
}
/// `CR` gives a carriage return, for `"\<CR>"`.
pub fn special_key(name: &str) -> Option<String> {
    unimplemented!()
}
impl Session {
    /// As `nvim_input`. It never waits. `<C-c>` interrupts whatever any task of the session is running.
    pub fn input(&self, notation: &str) {
        unimplemented!()
    }
    /// Queues work that runs on the keys' task in its turn among typed keys, in any mode: a click, a paste.
    pub fn input_action(&self, action: Box<dyn FnOnce(&Vi) -> Result<()>>) {
        unimplemented!()
    }
    /// Whether all input has been dealt with, and the keys' task waits for more.
    pub fn is_idle(&self) -> bool {
        unimplemented!()
    }
    pub async fn idle(&self) {
        unimplemented!()
    }
    pub fn mode(&self) -> Mode {
        unimplemented!()
    }
    /// Whether a command waits for its next key, as `nvim_get_mode` reports it.
    pub fn is_blocking(&self) -> bool {
        unimplemented!()
    }
    pub fn command_line(&self) -> Option<CommandLine> {
        unimplemented!()
    }
    pub fn popup(&self) -> Option<Popup> {
        unimplemented!()
    }
    /// The keys of an unfinished command, for 'showcmd'.
    pub fn pending_keys(&self) -> String {
        unimplemented!()
    }
    pub fn recording(&self) -> Option<char> {
        unimplemented!()
    }
    /// `v:count`, `v:count1`, `v:prevcount`, `v:register`, `v:operator` and the like.
    pub fn key_variable(&self, name: &str) -> Option<Value> {
        unimplemented!()
    }
}
impl Vi<'_> {
    /// The session's main loop.
    pub(crate) fn run_keys(&self) {}
    /// As `:normal`. `keys` holds termcodes.
    pub fn normal(&self, keys: &str, remap: bool) -> Result<()> {
        unimplemented!()
    }
    /// As `feedkeys()`.
    pub fn feed_keys(&self, keys: &str, flags: &str) -> Result<()> {
        unimplemented!()
    }
    /// One key as termcodes, unmapped, for a question.
    pub fn ask_key(&self) -> Result<String> {
        unimplemented!()
    }
    /// `None` if the user gives up.
    pub fn ask_line(&self, prompt: &str, initial: &str) -> Result<Option<String>> {
        unimplemented!()
    }
    /// As `nvim_paste`: at the cursor, in whatever mode.
    pub fn paste(&self, text: &str) -> Result<()> {
        unimplemented!()
    }
    /// Begins or ends visual mode, for the mouse.
    pub fn set_visual(&self, shape: Option<Shape>) {
        unimplemented!()
    }
    /// As `p`, `P`, `gp` and `gP`.
    pub fn put(&self, register: &Register, count: usize, after: bool, follow: bool) -> Result<()> {
        unimplemented!()
    }
    /// These four are `:delete`, `:yank`, `:>` or `:<`, and `:join`. Lines count from 0.
    pub fn delete_lines(&self, lines: Range<usize>, register: Option<char>) -> Result<()> {
        unimplemented!()
    }
    pub fn yank_lines(&self, lines: Range<usize>, register: Option<char>) -> Result<()> {
        unimplemented!()
    }
    pub fn shift_lines(&self, lines: Range<usize>, steps: isize) -> Result<()> {
        unimplemented!()
    }
    pub fn join_lines(&self, lines: Range<usize>, with_spaces: bool) -> Result<()> {
        unimplemented!()
    }
    pub fn undo(&self, count: usize, redo: bool) -> Result<()> {
        unimplemented!()
    }
    /// Notes the cursor in the jump list and as mark `'`.
    pub fn note_jump(&self) {}
    /// Any mark, in whichever buffer has it.
    pub fn find_mark(&self, name: char) -> Option<(std::rc::Rc<Buffer>, Pos)> {
        unimplemented!()
    }
    pub fn place_mark(&self, name: char, pos: Pos) -> Result<()> {
        unimplemented!()
    }
    /// The keyword, or the run of non-blanks, at or after the cursor.
    pub fn word_at_cursor(&self, is_big: bool) -> Option<String> {
        unimplemented!()
    }
}
/// Both sides are in key notation.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Mapping {
    pub lhs: String,
    pub rhs: String,
    /// As `maparg()` reports it. Setting a mapping ignores it.
    pub mode: String,
    pub noremap: bool,
    pub silent: bool,
    pub expr: bool,
    pub nowait: bool,
    pub description: String,
}
/// `name` is the command's full name, such as `nnoremap`.
pub fn map_command(vi: &Vi, name: &str, bang: bool, argument: &str) -> Result<()> {
    unimplemented!()
}
impl Vi<'_> {
    pub fn set_mapping(&self, buffer: Option<&Buffer>, mode: &str, mapping: Mapping, unique: bool) -> Result<()> {
        unimplemented!()
    }
    pub fn remove_mapping(&self, buffer: Option<&Buffer>, mode: &str, lhs: &str) -> Result<()> {
        unimplemented!()
    }
    pub fn mappings(&self, buffer: Option<&Buffer>, mode: &str) -> Vec<Mapping> {
        unimplemented!()
    }
    pub fn show_completions(&self, anchor: Pos, items: Vec<[String; 3]>) {
        unimplemented!()
    }
    /// As `:startinsert`, and with `at_end`, `:startinsert!`.
    pub fn start_insert(&self, at_end: bool) {
        unimplemented!()
    }
    pub fn stop_insert(&self) {
        unimplemented!()
    }
}
