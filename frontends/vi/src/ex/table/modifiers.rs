//! Commands that change how another runs.

use super::takes::*;
use super::{Command, End, Unit};
use crate::ex::modifiers::{filter, modify};

pub(super) const COMMANDS: &[Command] = commands! {
    "silent" 3, "unsilent" 3, "noautocmd" 3, "noswapfile" 3, "confirm" 4, "browse" 3, "keepjumps" 5, "keepalt" 5,
    "keeppatterns" 5, "keepmarks" 3, "lockmarks" 3, "vertical" 4, "aboveleft" 3, "leftabove" 5, "belowright" 3,
    "rightbelow" 6, "horizontal" 3, "sandbox" 3, "topleft" 2, "botright" 2: BANG | TEXT, Line, Command => modify;
    "filter" 4: BANG | TEXT | NEEDS, Line, Command => filter;
    "verbose" 4: RANGE | TEXT, Count, Command => modify;
    "tab" 3: RANGE | TEXT, Tab, Command => modify;
};
