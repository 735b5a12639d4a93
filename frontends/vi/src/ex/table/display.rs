//! Commands about what the screen shows.

use super::takes::*;
use super::{Command, End, Unit};
use crate::ex::{highlights, plugins, showing};

pub(super) const COMMANDS: &[Command] = commands! {
    "redraw" 4, "redrawstatus" 7, "redrawtabline" 7, "mode" 3: BANG, Line, Bar => |vi, call| {
        vi.prepare_windows();
        showing::redraw(vi, call)
    };
    "fold" 2: RANGE, Line, Bar => |vi, call| vi.create_fold(call.lines());
    "foldopen" 5: RANGE | BANG, Line, Bar => |vi, call| vi.set_folds_open(call.lines(), true, call.bang);
    "foldclose" 5: RANGE | BANG, Line, Bar => |vi, call| vi.set_folds_open(call.lines(), false, call.bang);
    "syncbind" 4: 0, Line, Bar => |vi, _| {
        vi.align_bound_windows();
        Ok(())
    };
    "highlight" 2: BANG | TEXT, Line, Bar => highlights::run;
    "colorscheme" 4: TEXT, Line, Bar => plugins::choose_theme;
    "syntax" 2: TEXT, Line, Line => |_, _| Ok(());
};
