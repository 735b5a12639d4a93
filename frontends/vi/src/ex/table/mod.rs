//! Every Ex command that is not a statement of the script language, in a table for each subject.

use super::Call;
use crate::{Result, Vi};

/// What may be written with a command.
pub(super) mod takes {
    pub(in crate::ex) const RANGE: u16 = 1;
    /// Without a range it works on everything.
    pub(in crate::ex) const WHOLE: u16 = 1 << 1;
    /// Line 0, or a count of 0.
    pub(in crate::ex) const ZERO: u16 = 1 << 2;
    pub(in crate::ex) const BANG: u16 = 1 << 3;
    pub(in crate::ex) const REGISTER: u16 = 1 << 4;
    pub(in crate::ex) const COUNT: u16 = 1 << 5;
    pub(in crate::ex) const TEXT: u16 = 1 << 6;
    /// The text must be there.
    pub(in crate::ex) const NEEDS: u16 = 1 << 7;
    /// The text may be `!` and a shell command.
    pub(in crate::ex) const SHELL: u16 = 1 << 8;
    /// The text is a list of buffers.
    pub(in crate::ex) const SEVERAL: u16 = 1 << 9;
    /// The text completes to file names.
    pub(in crate::ex) const FILE: u16 = 1 << 10;

    pub(in crate::ex) const FILES: u16 = BANG | TEXT | FILE;
    pub(in crate::ex) const COUNTED: u16 = RANGE | COUNT | BANG;
    pub(in crate::ex) const WRITES: u16 = RANGE | WHOLE | FILES;
}

/// What a command's addresses count.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Unit {
    Line,
    Buffer,
    Window,
    Tab,
    Argument,
    Count,
    /// A plain number, with no `.`, `$` or offset.
    Unsigned,
    /// Of a quickfix or location list.
    Entry,
    LoadedBuffer,
}

/// Where a command's argument ends.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum End {
    /// At `|` or `"`.
    Bar,
    /// At `|`. Trailing blanks count.
    Keys,
    /// As `Bar`, after one character that may be any.
    Key,
    Line,
    /// Where the command that it is ends.
    Command,
    Call,
    Expression,
    Substitution,
    /// As `Bar`, after letters and a pattern.
    Pattern,
    /// As `Keys`, after a pattern that may have delimiters.
    Search,
    Autocommand,
}

pub(super) struct Command {
    /// The full name, and the length of its shortest abbreviation.
    name: (&'static str, usize),
    pub takes: u16,
    pub unit: Unit,
    pub end: End,
    pub run: fn(&Vi, &Call) -> Result<()>,
}

impl Command {
    pub(super) fn name(&self) -> &'static str {
        self.name.0
    }
}

/// Each row has names with the lengths of their shortest forms, what they take, their unit and their end.
macro_rules! commands {
    ($($($name:literal $shortest:literal),+ : $takes:expr, $unit:ident, $end:ident => $run:expr;)*) => {
        &[$($(Command { name: ($name, $shortest), takes: $takes, unit: Unit::$unit, end: End::$end, run: $run },)+)*]
    };
}

mod config;
mod display;
mod editor;
mod files;
mod insert;
mod lines;
mod modifiers;
mod normal;
mod quickfix;
mod windows;

const TABLES: &[&[Command]] = &[
    lines::COMMANDS,
    normal::COMMANDS,
    insert::COMMANDS,
    display::COMMANDS,
    config::COMMANDS,
    editor::COMMANDS,
    files::COMMANDS,
    quickfix::COMMANDS,
    windows::COMMANDS,
    modifiers::COMMANDS,
];

fn commands() -> impl Iterator<Item = &'static Command> {
    TABLES.iter().copied().flatten()
}

/// Neovim's other commands, so that an error can say which was meant.
const UNSUPPORTED: &str = "\
    breakadd breakdel breaklist checkhealth checkpath cscope debug diffget diffoff diffpatch diffput diffsplit \
    diffthis diffupdate djump gui hardcopy helpgrep ijump intro loadview mksession mkspell mkview mkvimrc oldfiles \
    options ownsyntax pedit perl perldo perlfile pop popup preserve profile ptag python py3 py3do py3file pydo \
    pyfile python3 pythonx pyx rshada ruby rubydo rubyfile rundo scriptnames sign spellgood spellwrong stag syntime \
    tag tags tcl terminal tjump tmenu tnext tprevious tselect winpos winsize wshada wundo";

pub(super) fn find(word: &str) -> Option<&'static Command> {
    commands().find(|Command { name: (name, shortest), .. }| word.len() >= *shortest && name.starts_with(word))
}

/// The command that a word names or abbreviates.
pub(crate) fn full_name(word: &str) -> Option<&'static str> {
    find(word).map(Command::name)
}

pub(super) fn unsupported(word: &str) -> Option<&'static str> {
    UNSUPPORTED.split(' ').find(|name| !word.is_empty() && name.starts_with(word))
}

/// In order, with the statements of the script language.
pub fn command_names() -> Vec<&'static str> {
    let mut names: Vec<_> = commands().map(Command::name).chain(ropewalk_script::statement_names()).collect();
    names.sort_unstable();
    names.dedup();
    names
}
