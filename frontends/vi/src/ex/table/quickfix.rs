//! Commands about quickfix and location lists.

use super::takes::*;
use super::{Command, End, Unit};
use crate::ex::quickfix::{self, grep, history, loading, make, moving, nearby, vimgrep};

pub(super) const COMMANDS: &[Command] = commands! {
    "make" 3, "lmake" 4: FILES, Line, Keys => make::make;
    "grep" 2, "lgrep" 3, "grepadd" 5, "lgrepadd" 6: FILES | NEEDS, Line, Keys => grep::run;
    "vimgrep" 3, "lvimgrep" 2, "vimgrepadd" 8, "lvimgrepadd" 9: RANGE | FILES | NEEDS, Count, Search => vimgrep::run;
    "cexpr" 3, "cgetexpr" 5, "caddexpr" 5, "lexpr" 3, "lgetexpr" 5, "laddexpr" 3:
        BANG | TEXT | NEEDS, Line, Expression => loading::from_expression;
    "cfile" 2, "cgetfile" 2, "caddfile" 5, "lfile" 2, "lgetfile" 2, "laddfile" 5: FILES, Line, Bar => loading::from_file;
    "cbuffer" 2, "cgetbuffer" 5, "caddbuffer" 3, "lbuffer" 2, "lgetbuffer" 5, "laddbuffer" 5:
        RANGE | BANG | TEXT, Line, Bar => loading::from_buffer;
    "cc" 2, "ll" 2: COUNTED, Entry, Bar => moving::go;
    "cnext" 2, "cNext" 2, "cprevious" 2, "cfirst" 4, "crewind" 2, "clast" 3, "cnfile" 3, "cNfile" 3, "cpfile" 3,
    "lnext" 3, "lNext" 2, "lprevious" 2, "lfirst" 4, "lrewind" 2, "llast" 3, "lnfile" 3, "lNfile" 3, "lpfile" 3:
        COUNTED, Unsigned, Bar => moving::go;
    "cabove" 4, "cbelow" 4, "cbefore" 3, "cafter" 3, "labove" 3, "lbelow" 4, "lbefore" 3, "lafter" 3:
        COUNTED, Unsigned, Bar => nearby::go;
    "cdo" 3, "cfdo" 3, "ldo" 2, "lfdo" 3: RANGE | BANG | TEXT | NEEDS, Count, Line => moving::each;
    "colder" 3, "cnewer" 4, "lolder" 3, "lnewer" 4: RANGE | COUNT, Unsigned, Bar => history::step;
    "clist" 2, "llist" 3: BANG | TEXT, Line, Bar => quickfix::showing::entries;
    "chistory" 3, "lhistory" 3: RANGE | COUNT, Unsigned, Bar => history::list;
    "copen" 4, "lopen" 3: RANGE | COUNT, Count, Bar => quickfix::window::open;
    "cwindow" 2, "lwindow" 2: RANGE | COUNT, Count, Bar => quickfix::window::open_if_needed;
    "cbottom" 3, "lbottom" 3: 0, Line, Bar => quickfix::window::scroll_to_end;
    "cclose" 3, "lclose" 3: 0, Line, Bar => quickfix::window::close;
};
