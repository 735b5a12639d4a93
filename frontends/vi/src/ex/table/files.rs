//! Commands about files, buffers and the argument list.

use super::takes::*;
use super::{Command, End, Unit};
use crate::ex::files::{arguments, buffers, editing, finding, quitting, recent, shell, writing};

pub(super) const COMMANDS: &[Command] = commands! {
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
    "!" 1: RANGE | FILES, Line, Line => shell::run;
    "history" 3: TEXT, Line, Bar => |vi, call| vi.show_history(call.argument);
    "oldfiles" 2: BANG, Line, Bar => recent::list;
    "args" 2, "arglocal" 4, "argglobal" 4: FILES, Line, Bar => arguments::set;
    "argadd" 4: RANGE | ZERO | FILES, Argument, Bar => arguments::add;
    "argedit" 4: RANGE | ZERO | FILES | NEEDS, Argument, Bar => arguments::add_and_edit;
    "argdelete" 4: RANGE | FILES, Argument, Bar => arguments::delete;
    "argdedupe" 6: 0, Line, Bar => arguments::remove_repeats;
    "argument" 4, "sargument" 2: COUNTED | TEXT, Argument, Bar => arguments::go;
    "next" 1, "snext" 2: RANGE | FILES, Count, Bar => arguments::go;
    "Next" 1, "previous" 4, "first" 3, "rewind" 3, "last" 2, "sNext" 2, "sprevious" 3, "sfirst" 4, "srewind" 3,
    "slast" 3: COUNTED | TEXT, Count, Bar => arguments::go;
    "wnext" 2, "wNext" 2, "wprevious" 2: RANGE | FILES, Count, Bar => arguments::write_and_go;
    "all" 2, "sall" 3: COUNTED, Count, Bar => arguments::show_all;
    "argdo" 5: RANGE | WHOLE | BANG | TEXT | NEEDS, Argument, Line => arguments::each;
    "buffer" 1, "sbuffer" 2: COUNTED | TEXT, Buffer, Bar => buffers::go;
    "bnext" 2, "bNext" 2, "bprevious" 2, "bmodified" 2, "bfirst" 2, "brewind" 2, "blast" 2,
    "sbnext" 3, "sbNext" 3, "sbprevious" 3, "sbmodified" 3, "sbfirst" 3, "sbrewind" 3, "sblast" 3:
        COUNTED | TEXT, Count, Bar => buffers::step;
    "ball" 2, "sball" 3, "unhide" 3, "sunhide" 3: RANGE | COUNT, Count, Bar => buffers::show_all;
    "badd" 3, "balt" 4: FILES | NEEDS, Line, Bar => buffers::add;
    "bdelete" 2, "bwipeout" 2: COUNTED | TEXT | SEVERAL, Buffer, Bar => buffers::delete;
    "bunload" 3: COUNTED | TEXT | SEVERAL, LoadedBuffer, Bar => buffers::delete;
    "ls" 2, "buffers" 7, "files" 5: BANG | TEXT, Line, Bar => buffers::list;
    "bufdo" 4: RANGE | WHOLE | BANG | TEXT | NEEDS, Buffer, Line => buffers::each;
    "find" 3, "sfind" 2, "tabfind" 4: RANGE | FILES | NEEDS, Count, Bar => finding::find;
    "setfiletype" 4: TEXT | NEEDS, Line, Bar => editing::set_file_type;
};
