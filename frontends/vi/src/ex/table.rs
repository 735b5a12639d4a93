//! Every Ex command that is not a statement of the script language.

use takes::*;

use super::files::{arguments, buffers, editing, finding, quitting, shell, sourcing, writing};
use super::lines::{self, global, layout, sort, substitute};
use super::modifiers::modify;
use super::quickfix::{self, grep, loading, make, moving, vimgrep};
use super::{
    Call, code_actions, highlights, menus, picker, plugins, questions, redirection, review, showing, undo, user,
    windows,
};
use crate::options::Level;
use crate::{Result, Vi, autocommands, keys};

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

const FILES: u16 = BANG | TEXT | FILE;
const COUNTED: u16 = RANGE | COUNT | BANG;
const WRITES: u16 = RANGE | WHOLE | FILES;

static COMMANDS: &[Command] = commands! {
    "substitute" 1, "smagic" 2, "snomagic" 3: RANGE | TEXT, Line, Substitution => substitute::run;
    "&" 1, "~" 1: RANGE | TEXT, Line, Bar => substitute::run;
    "global" 1, "vglobal" 1: RANGE | WHOLE | BANG | TEXT, Line, Line => global::run;
    "normal" 4: RANGE | BANG | TEXT | NEEDS, Line, Line => lines::normal;
    "delete" 1: RANGE | REGISTER | COUNT, Line, Bar => lines::delete;
    "yank" 1: RANGE | REGISTER | COUNT, Line, Bar => |vi, call| vi.yank_lines(call.lines(), call.register);
    "put" 2: RANGE | ZERO | BANG | REGISTER | TEXT, Line, Bar => lines::put;
    "move" 1: RANGE | TEXT, Line, Bar => lines::move_to;
    "copy" 2, "t" 1: RANGE | TEXT, Line, Bar => lines::copy_to;
    "join" 1: COUNTED, Line, Bar => lines::join;
    ">" 1, "<" 1: RANGE | TEXT, Line, Bar => lines::shift;
    "sort" 3: RANGE | WHOLE | BANG | TEXT, Line, Pattern => sort::run;
    "retab" 3: RANGE | WHOLE | BANG | TEXT, Line, Bar => layout::retab;
    "left" 2, "right" 2, "center" 2: RANGE | TEXT, Line, Bar => layout::align;
    "mark" 2, "k" 1: RANGE | TEXT | NEEDS, Line, Bar => lines::mark;
    "delmarks" 4: BANG | TEXT, Line, Bar => lines::delete_marks;
    "goto" 2: RANGE | COUNT, Count, Bar => lines::go_to_byte;
    "undo" 1: RANGE | ZERO | COUNT, Count, Bar => undo::undo;
    "redo" 3: 0, Line, Bar => |vi, _| vi.undo(1, true);
    "undojoin" 5: 0, Line, Bar => undo::join;
    "undolist" 5: 0, Line, Bar => undo::list;
    "earlier" 2, "later" 3: TEXT, Line, Bar => undo::travel;
    "startinsert" 4, "stopinsert" 5: BANG, Line, Bar => lines::switch_mode;
    "nohlsearch" 3: 0, Line, Bar => lines::unlight;
    "@" 1: RANGE | TEXT, Line, Key => lines::execute_register;
    "call" 3: RANGE | TEXT | NEEDS, Line, Call => lines::call;

    "print" 1, "number" 2, "#" 1, "list" 1: RANGE | COUNT, Line, Bar => showing::print;
    "=" 1: RANGE | WHOLE | ZERO, Line, Bar => showing::line_number;
    "registers" 3, "display" 2: TEXT, Line, Keys => showing::registers;
    "marks" 5: TEXT, Line, Bar => showing::marks;
    "messages" 3: RANGE | TEXT, Count, Bar => showing::messages;
    "redir" 4: FILES, Line, Keys => redirection::run;
    "version" 2: 0, Line, Bar => showing::version;
    "redraw" 4, "redrawstatus" 7, "redrawtabline" 7, "mode" 3: BANG, Line, Bar => showing::redraw;
    "sleep" 2: COUNTED | ZERO | TEXT, Count, Bar => showing::sleep;
    "suspend" 3, "stop" 2: BANG, Line, Bar => showing::suspend;

    "edit" 1, "ex" 2, "visual" 2, "view" 3: FILES, Line, Bar => editing::edit;
    "enew" 3: BANG, Line, Bar => editing::edit_new;
    "drop" 2: FILES | NEEDS, Line, Bar => arguments::drop_files;
    "read" 1: RANGE | ZERO | FILES | SHELL, Line, Bar => editing::read;
    "file" 1: FILES, Line, Bar => editing::file;
    "checktime" 6: COUNTED | TEXT, Buffer, Bar => editing::check_time;
    "recover" 3: FILES, Line, Bar => editing::recover;
    "cd" 2, "chdir" 3, "lcd" 2, "lchdir" 3, "tcd" 2, "tchdir" 3: FILES, Line, Bar => editing::change_folder;
    "pwd" 2: 0, Line, Bar => editing::print_folder;
    "write" 1, "update" 2: WRITES | SHELL, Line, Bar => writing::write;
    "saveas" 3: FILES | NEEDS, Line, Bar => writing::save_as;
    "wall" 2: BANG, Line, Bar => writing::write_all;
    "quit" 1: COUNTED, Window, Bar => quitting::quit;
    "qall" 2, "quitall" 5: BANG, Line, Bar => quitting::quit_all;
    "cquit" 2: COUNTED | ZERO, Count, Bar => quitting::quit_failing;
    "detach" 3: BANG, Line, Bar => quitting::detach;
    "wq" 2, "xit" 1, "exit" 3: WRITES, Line, Bar => quitting::write_and_quit;
    "wqall" 3, "xall" 2: BANG, Line, Bar => quitting::write_and_quit_all;
    "source" 2: RANGE | WHOLE | FILES, Line, Bar => sourcing::source;
    "runtime" 2: FILES | NEEDS, Line, Bar => sourcing::runtime;
    "!" 1: RANGE | FILES, Line, Line => shell::run;

    "args" 2: FILES, Line, Bar => arguments::set;
    "argadd" 4: RANGE | ZERO | FILES, Argument, Bar => arguments::add;
    "argdelete" 4: RANGE | FILES, Argument, Bar => arguments::delete;
    "argument" 4: COUNTED | TEXT, Argument, Bar => arguments::go;
    "next" 1, "Next" 1, "previous" 4, "first" 3, "rewind" 3, "last" 2: COUNTED | FILES, Count, Bar => arguments::go;
    "wnext" 2, "wprevious" 2: RANGE | BANG, Count, Bar => arguments::write_and_go;
    "argdo" 5: RANGE | WHOLE | BANG | TEXT | NEEDS, Argument, Line => arguments::each;

    "buffer" 1, "sbuffer" 2: COUNTED | TEXT, Buffer, Bar => buffers::go;
    "bnext" 2, "bNext" 2, "bprevious" 2, "bmodified" 2: COUNTED, Count, Bar => buffers::step;
    "bfirst" 2, "brewind" 2, "blast" 2, "sbnext" 3, "sbprevious" 3: COUNTED, Count, Bar => buffers::step;
    "badd" 3, "balt" 4: FILES | NEEDS, Line, Bar => buffers::add;
    "bdelete" 2, "bwipeout" 2, "bunload" 3: COUNTED | TEXT | SEVERAL, Buffer, Bar => buffers::delete;
    "ls" 2, "buffers" 7, "files" 5: BANG | TEXT, Line, Bar => buffers::list;
    "bufdo" 4: RANGE | WHOLE | BANG | TEXT | NEEDS, Buffer, Line => buffers::each;

    "find" 3, "sfind" 2, "tabfind" 4: RANGE | FILES | NEEDS, Count, Bar => finding::find;
    "Files" 5, "Search" 6, "Buffers" 7, "Diagnostics" 11: TEXT, Line, Line => picker::pick;
    "References" 10, "Implementations" 15, "TypeDefinitions" 15: TEXT, Line, Line => picker::pick;
    "Symbols" 7, "ProjectSymbols" 14: TEXT, Line, Line => picker::pick;
    "make" 3, "lmake" 4: FILES, Line, Keys => make::make;
    "grep" 2, "lgrep" 3, "grepadd" 5, "lgrepadd" 6: FILES | NEEDS, Line, Keys => grep::run;
    "vimgrep" 3, "lvimgrep" 2, "vimgrepadd" 8, "lvimgrepadd" 9: RANGE | FILES | NEEDS, Count, Search => vimgrep::run;
    "cexpr" 3, "cgetexpr" 5, "caddexpr" 5, "lexpr" 3, "lgetexpr" 5, "laddexpr" 3:
        BANG | TEXT | NEEDS, Line, Expression => loading::from_expression;
    "cfile" 2, "cgetfile" 2, "caddfile" 5, "lfile" 2, "lgetfile" 2, "laddfile" 5: FILES, Line, Bar => loading::from_file;
    "cbuffer" 2, "cgetbuffer" 5, "caddbuffer" 3, "lbuffer" 2, "lgetbuffer" 5, "laddbuffer" 5:
        RANGE | BANG | TEXT, Line, Bar => loading::from_buffer;
    "cc" 2, "cnext" 2, "cNext" 2, "cprevious" 2, "cfirst" 4, "crewind" 2, "clast" 3, "cnfile" 3, "cNfile" 3, "cpfile" 3,
    "ll" 2, "lnext" 3, "lNext" 2, "lprevious" 2, "lfirst" 4, "lrewind" 2, "llast" 3, "lnfile" 3, "lNfile" 3, "lpfile" 3:
        COUNTED, Count, Bar => moving::go;
    "cdo" 3, "cfdo" 3, "ldo" 2, "lfdo" 3: RANGE | BANG | TEXT | NEEDS, Count, Line => moving::each;
    "colder" 3, "cnewer" 4, "lolder" 3, "lnewer" 4: RANGE | COUNT, Count, Bar => moving::change_list;
    "clist" 2, "llist" 3: BANG | TEXT, Line, Bar => quickfix::showing::entries;
    "chistory" 3, "lhistory" 3: 0, Line, Bar => quickfix::showing::history;
    "copen" 4, "lopen" 3: RANGE | COUNT, Count, Bar => quickfix::window::open;
    "cwindow" 2, "lwindow" 2: RANGE | COUNT, Count, Bar => quickfix::window::open_if_needed;
    "cclose" 3, "lclose" 3: 0, Line, Bar => quickfix::window::close;

    "split" 2, "vsplit" 2, "new" 3, "vnew" 3, "sview" 2: RANGE | FILES, Count, Bar => windows::split;
    "close" 3: COUNTED, Window, Bar => windows::close;
    "hide" 3: COUNTED | TEXT, Window, Bar => windows::hide;
    "only" 2: COUNTED, Window, Bar => windows::only;
    "resize" 3: RANGE | TEXT, Window, Bar => windows::resize;
    "wincmd" 4: RANGE | TEXT | NEEDS, Count, Key => windows::key;
    "windo" 4: RANGE | WHOLE | TEXT | NEEDS, Window, Line => windows::each;
    "tabnew" 6, "tabedit" 4: RANGE | FILES, Tab, Bar => windows::new_tab;
    "tabclose" 4, "tabonly" 4: RANGE | BANG | TEXT, Tab, Bar => windows::close_tabs;
    "tabnext" 4, "tabfirst" 6, "tabrewind" 4, "tablast" 4: RANGE | TEXT, Tab, Bar => windows::go_to_tab;
    "tabprevious" 4, "tabNext" 4: RANGE | COUNT, Count, Bar => windows::go_to_tab;
    "tabmove" 4: RANGE | TEXT, Tab, Bar => windows::move_tab;
    "tabs" 4: 0, Line, Bar => windows::list_tabs;
    "tabdo" 4: RANGE | WHOLE | TEXT | NEEDS, Tab, Line => windows::each;

    "set" 2: BANG | TEXT, Line, Bar => |vi, call| vi.set_options(Level::Both, call.argument);
    "setlocal" 4: BANG | TEXT, Line, Bar => |vi, call| vi.set_options(Level::Local, call.argument);
    "setglobal" 4: BANG | TEXT, Line, Bar => |vi, call| vi.set_options(Level::Global, call.argument);
    "setfiletype" 4: TEXT | NEEDS, Line, Bar => editing::set_file_type;
    "autocmd" 2: BANG | TEXT, Line, Autocommand => |vi, call| autocommands::define(vi, call.bang, call.argument);
    "augroup" 3: BANG | TEXT, Line, Bar => |vi, call| autocommands::group(vi, call.bang, call.argument);
    "doautocmd" 2: TEXT, Line, Bar => |vi, call| autocommands::run(vi, call.argument);
    "doautoall" 7: TEXT, Line, Bar => |vi, call| autocommands::run_everywhere(vi, call.argument);
    "command" 3: BANG | TEXT, Line, Line => user::define;
    "delcommand" 4: TEXT | NEEDS, Line, Bar => user::delete;
    "comclear" 4: 0, Line, Bar => user::clear;
    "highlight" 2: BANG | TEXT, Line, Bar => highlights::run;
    "colorscheme" 4: TEXT, Line, Bar => plugins::choose_theme;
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
    "syntax" 2: TEXT, Line, Line => |_, _| Ok(());
    "filetype" 5, "scriptencoding" 7, "behave" 2, "language" 3: TEXT, Line, Bar => |_, _| Ok(());

    "map" 3, "nmap" 2, "vmap" 2, "xmap" 2, "smap" 4, "omap" 2, "imap" 2, "cmap" 2, "lmap" 2, "tmap" 3,
    "noremap" 2, "nnoremap" 2, "vnoremap" 2, "xnoremap" 2, "snoremap" 4, "onoremap" 3, "inoremap" 3, "cnoremap" 3,
    "lnoremap" 2, "tnoremap" 3, "unmap" 3, "nunmap" 3, "vunmap" 2, "xunmap" 2, "sunmap" 4, "ounmap" 2, "iunmap" 2,
    "cunmap" 2, "lunmap" 2, "tunmap" 5, "mapclear" 4, "nmapclear" 5, "vmapclear" 5, "xmapclear" 5, "smapclear" 5,
    "omapclear" 5, "imapclear" 5, "cmapclear" 5: BANG | TEXT, Line, Keys => map;
    "menu" 2, "amenu" 2, "nmenu" 3, "vmenu" 3, "xmenu" 3, "omenu" 3, "imenu" 3, "cmenu" 3, "noremenu" 6,
    "anoremenu" 2, "nnoremenu" 7, "vnoremenu" 7, "xnoremenu" 7, "onoremenu" 7, "inoremenu" 7, "cnoremenu" 7:
        RANGE | BANG | TEXT, Count, Keys => menus::define;
    "unmenu" 5, "aunmenu" 3, "nunmenu" 5, "vunmenu" 5, "xunmenu" 5, "ounmenu" 5, "iunmenu" 5, "cunmenu" 5:
        BANG | TEXT | NEEDS, Line, Bar => menus::remove;
    "emenu" 2: TEXT | NEEDS, Line, Bar => menus::run;

    "silent" 3, "unsilent" 3, "noautocmd" 3, "noswapfile" 3, "confirm" 4, "browse" 3, "keepjumps" 5, "keepalt" 5,
    "keeppatterns" 5, "keepmarks" 3, "lockmarks" 3, "vertical" 4, "aboveleft" 3, "leftabove" 5, "belowright" 3,
    "rightbelow" 6, "topleft" 2, "botright" 2: BANG | TEXT, Line, Command => modify;
    "verbose" 4: RANGE | TEXT, Count, Command => modify;
    "tab" 3: RANGE | TEXT, Tab, Command => modify;
};

/// Neovim's other commands, so that an error can say which was meant.
const UNSUPPORTED: &str = "\
    append abbreviate abclear all argedit argglobal arglocal ascii ball breakadd breakdel breaklist change cabbrev \
    changes checkhealth checkpath clearjumps cnoreabbrev compiler cscope cunabbrev cabove cafter cbefore cbelow \
    cbottom debug diffget diffoff diffpatch diffput diffsplit diffthis diffupdate digraphs djump filter fold \
    foldclose folddoopen foldopen gui help hardcopy helpclose helpgrep helptags history insert iabbrev ijump \
    inoreabbrev intro iunabbrev jumps loadview lua luado luafile labove lafter lbefore lbelow lbottom match \
    mksession mkspell mkview mkvimrc noreabbrev oldfiles options ownsyntax packadd packloadall pclose pedit perl \
    perldo perlfile pop popup preserve profile ptag python py3 py3do py3file pydo pyfile python3 pythonx pyx rshada \
    ruby rubydo rubyfile rundo sall sandbox sargument scriptnames sign snext spellgood spellwrong stag startreplace \
    syncbind syntime tag tags tcl terminal tjump tmenu tnext tprevious tselect unabbreviate unhide winpos winsize \
    wshada wundo z";

fn map(vi: &Vi, call: &Call) -> Result<()> {
    keys::map_command(vi, call.name, call.bang, call.argument)
}

pub(super) fn find(word: &str) -> Option<&'static Command> {
    COMMANDS.iter().find(|Command { name: (name, shortest), .. }| word.len() >= *shortest && name.starts_with(word))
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
    let mut names: Vec<_> = COMMANDS.iter().map(Command::name).chain(ropewalk_script::statement_names()).collect();
    names.sort_unstable();
    names.dedup();
    names
}
