//! Commands about what the screen shows.

use super::takes::*;
use super::{Command, End, Unit};
use crate::ex::{highlights, plugins, showing};

pub(super) const COMMANDS: &[Command] = commands! {
    "redraw" 4, "redrawstatus" 7, "redrawtabline" 7, "mode" 3: BANG, Line, Bar => showing::redraw;
    "highlight" 2: BANG | TEXT, Line, Bar => highlights::run;
    "colorscheme" 4: TEXT, Line, Bar => plugins::choose_theme;
    "syntax" 2: TEXT, Line, Line => |_, _| Ok(());
};
