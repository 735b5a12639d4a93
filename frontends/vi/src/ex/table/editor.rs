//! Commands about the editor itself, and those that Neovim does not have.

use super::takes::*;
use super::{Command, End, Unit};
use crate::ex::{code_actions, help, lua, picker, plugins, questions, redirection, replacing, review, showing};
use crate::options::Level;

pub(super) const COMMANDS: &[Command] = commands! {
    "help" 1: BANG | TEXT, Line, Line => help::open;
    "helpclose" 5: 0, Line, Bar => help::close;
    // Help files are searched as they are.
    "helptags" 5: FILES | NEEDS, Line, Bar => |_, _| Ok(());
    "lua" 3: RANGE | TEXT, Line, Line => lua::run;
    "luado" 4: RANGE | WHOLE | TEXT | NEEDS, Line, Line => lua::run_on_lines;
    "luafile" 4: FILES | NEEDS, Line, Bar => lua::run_file;
    "messages" 3: RANGE | TEXT, Count, Bar => showing::messages;
    "redir" 4: FILES, Line, Keys => redirection::run;
    "version" 2: 0, Line, Bar => showing::version;
    "sleep" 2: COUNTED | ZERO | TEXT, Count, Bar => showing::sleep;
    "suspend" 3, "stop" 2: BANG, Line, Bar => showing::suspend;
    "Search" 6, "Replace" 7: BANG | TEXT, Line, Line => picker::pick;
    "UndoReplace" 11: 0, Line, Bar => replacing::undo;
    "Files" 5, "Buffers" 7, "Diagnostics" 11, "Unreviewed" 10: TEXT, Line, Line => picker::pick;
    "References" 10, "Implementations" 15, "TypeDefinitions" 15: TEXT, Line, Line => picker::pick;
    "Symbols" 7, "ProjectSymbols" 14: TEXT, Line, Line => picker::pick;
    "set" 2: BANG | TEXT, Line, Bar => |vi, call| vi.set_options(Level::Both, call.argument);
    "setlocal" 4: BANG | TEXT, Line, Bar => |vi, call| vi.set_options(Level::Local, call.argument);
    "setglobal" 4: BANG | TEXT, Line, Bar => |vi, call| vi.set_options(Level::Global, call.argument);
    "Plugin" 6: RANGE | TEXT, Line, Line => plugins::command;
    "Hover" 5: 0, Line, Bar => plugins::hover;
    "Definition" 10: 0, Line, Bar => questions::definition;
    "Complete" 8: 0, Line, Bar => questions::complete;
    "CodeAction" 10: TEXT, Line, Bar => code_actions::command;
    "Rename" 6: TEXT | NEEDS, Line, Bar => questions::rename;
    "Format" 6: 0, Line, Bar => questions::format;
    "Change" 6: 0, Line, Bar => review::show;
    "Changes" 7: TEXT, Line, Bar => review::list;
    "Keep" 4: RANGE | TEXT, Line, Bar => review::keep;
    "Revert" 6: RANGE | TEXT, Line, Bar => review::revert;
    "Settle" 6: RANGE | TEXT | NEEDS, Line, Bar => review::settle;
    "Blame" 5: 0, Line, Bar => review::blame;
};
