//! Commands about what the screen shows.

use super::takes::*;
use super::{Command, End, Unit};
use crate::ex::highlights::{command, matching, schemes, sign_command};
use crate::ex::lines::global;
use crate::ex::{Call, showing};
use crate::{Result, Vi};

pub(super) const COMMANDS: &[Command] = commands! {
    "redraw" 4, "redrawstatus" 7, "redrawtabline" 7, "mode" 3: BANG, Line, Bar => redraw;
    "highlight" 2: BANG | TEXT, Line, Bar => command::run;
    "colorscheme" 4: TEXT, Line, Bar => schemes::choose;
    "syntax" 2: TEXT, Line, Bar => schemes::syntax;
    "match" 3: RANGE | TEXT, Count, Line => matching::run;
    "sign" 3: TEXT | NEEDS, Line, Line => sign_command::run;
    "fold" 2: RANGE, Line, Bar => |vi, call| vi.create_fold(call.lines());
    "foldopen" 5: RANGE | BANG, Line, Bar => |vi, call| vi.set_folds_open(call.lines(), true, call.bang);
    "foldclose" 5: RANGE | BANG, Line, Bar => |vi, call| vi.set_folds_open(call.lines(), false, call.bang);
    "folddoopen" 5, "folddoclosed" 7: RANGE | WHOLE | TEXT | NEEDS, Line, Line => visit_folded_lines;
    "syncbind" 4: 0, Line, Bar => |vi, _| {
        vi.align_bound_windows();
        Ok(())
    };
};

/// Without a UI nothing is drawn, but the scripts that drawing would run are run.
fn redraw(vi: &Vi, call: &Call) -> Result<()> {
    vi.prepare_windows();
    for window in vi.tab().windows().iter().filter(|_| !vi.session.ui.is_attached()) {
        vi.fold_texts_in_sight(window);
    }
    showing::redraw(vi, call)
}

fn visit_folded_lines(vi: &Vi, call: &Call) -> Result<()> {
    let (window, wants_closed) = (vi.folded_window(), call.name == "folddoclosed");
    global::visit_lines(vi, call.argument, |_| {
        Ok(call.lines().filter(|line| window.closed_fold(*line).is_some() == wants_closed).collect())
    })
}
