//! Commands about marks, registers and undo.

use super::takes::*;
use super::{Command, End, Unit};
use crate::ex::{lines, showing, undo};

pub(super) const COMMANDS: &[Command] = commands! {
    "mark" 2, "k" 1: RANGE | TEXT | NEEDS, Line, Bar => lines::mark;
    "delmarks" 4: BANG | TEXT, Line, Bar => lines::delete_marks;
    "undo" 1: RANGE | ZERO | COUNT, Count, Bar => undo::undo;
    "redo" 3: 0, Line, Bar => |vi, _| vi.undo(1, true);
    "undojoin" 5: 0, Line, Bar => undo::join;
    "undolist" 5: 0, Line, Bar => undo::list;
    "earlier" 2, "later" 3: TEXT, Line, Bar => undo::travel;
    "registers" 3, "display" 2: TEXT, Line, Keys => showing::registers;
    "marks" 5: TEXT, Line, Bar => showing::marks;
};
