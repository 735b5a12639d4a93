//! Commands about marks, registers and undo.

use super::takes::*;
use super::{Command, End, Unit};
use crate::ex::{marks, registers, undo};

pub(super) const COMMANDS: &[Command] = commands! {
    "mark" 2, "k" 1: RANGE | TEXT | NEEDS, Line, Bar => marks::set;
    "delmarks" 4: BANG | TEXT, Line, Bar => marks::delete;
    "marks" 5: TEXT, Line, Bar => marks::list;
    "jumps" 2: 0, Line, Bar => marks::list_jumps;
    "clearjumps" 3: 0, Line, Bar => marks::clear_jumps;
    "changes" 7: 0, Line, Bar => marks::list_changes;
    "undo" 1: RANGE | ZERO | COUNT, Count, Bar => undo::undo;
    "redo" 3: 0, Line, Bar => |vi, _| vi.undo(1, true);
    "undojoin" 5: 0, Line, Bar => undo::join;
    "undolist" 5: 0, Line, Bar => undo::list;
    "earlier" 2, "later" 3: TEXT, Line, Bar => undo::travel;
    "put" 2, "iput" 2: RANGE | ZERO | BANG | REGISTER | TEXT, Line, Bar => registers::put;
    "@" 1: RANGE | TEXT, Line, Key => registers::run;
    "registers" 3, "display" 2: TEXT, Line, Keys => registers::list;
    "ascii" 2: 0, Line, Bar => |vi, _| vi.describe_character();
};
