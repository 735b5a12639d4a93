//! Commands that change or show lines.

use super::takes::*;
use super::{Command, End, Unit};
use crate::ex::lines::{self, global, layout, paging, sort, substitute, text_input};
use crate::ex::showing;

pub(super) const COMMANDS: &[Command] = commands! {
    "substitute" 1, "smagic" 2, "snomagic" 3: RANGE | TEXT, Line, Substitution => substitute::run;
    "&" 1, "~" 1: RANGE | TEXT, Line, Bar => substitute::run;
    "global" 1, "vglobal" 1: RANGE | WHOLE | BANG | TEXT, Line, Line => global::run;
    "normal" 4: RANGE | BANG | TEXT | NEEDS, Line, Line => lines::normal;
    "append" 1, "insert" 1: RANGE | ZERO | BANG | TEXT, Line, Line => text_input::run;
    "change" 1: COUNTED | TEXT, Line, Line => text_input::run;
    "delete" 1: RANGE | REGISTER | COUNT, Line, Bar => lines::delete;
    "yank" 1: RANGE | REGISTER | COUNT, Line, Bar => |vi, call| vi.yank_lines(call.lines(), call.register);
    "move" 1: RANGE | TEXT, Line, Bar => lines::move_to;
    "copy" 2, "t" 1: RANGE | TEXT, Line, Bar => lines::copy_to;
    "join" 1: COUNTED, Line, Bar => lines::join;
    ">" 1, "<" 1: RANGE | TEXT, Line, Bar => lines::shift;
    "sort" 3: RANGE | WHOLE | BANG | TEXT, Line, Pattern => sort::run;
    "uniq" 3: RANGE | WHOLE | BANG | TEXT, Line, Pattern => sort::run;
    "z" 1: RANGE | BANG | TEXT, Line, Bar => paging::run;
    "retab" 3: RANGE | WHOLE | BANG | TEXT, Line, Bar => layout::retab;
    "left" 2, "right" 2, "center" 2: RANGE | TEXT, Line, Bar => layout::align;
    "goto" 2: RANGE | COUNT, Count, Bar => lines::go_to_byte;
    "nohlsearch" 3: 0, Line, Bar => lines::unlight;
    "call" 3: RANGE | TEXT | NEEDS, Line, Call => lines::call;
    "print" 1, "number" 2, "#" 1, "list" 1: RANGE | COUNT, Line, Bar => showing::print;
    "=" 1: RANGE | WHOLE | ZERO, Line, Bar => showing::line_number;
};
