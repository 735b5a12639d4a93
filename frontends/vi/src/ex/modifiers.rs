//! Commands that stand before another, and change how it runs.

use std::cell::Cell;

use super::{Call, with};
use crate::{Result, Vi};

/// The modifiers that were written before one command, but for those that place a window.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Modifiers {
    pub browse: bool,
    pub confirm: bool,
    pub hide: bool,
    pub horizontal: bool,
    pub keepalt: bool,
    pub keepjumps: bool,
    pub keepmarks: bool,
    pub keeppatterns: bool,
    pub lockmarks: bool,
    pub noautocmd: bool,
    pub noswapfile: bool,
    pub sandbox: bool,
    /// With whether it has a `!`.
    pub silent: Option<bool>,
    pub unsilent: bool,
    pub verbose: Option<usize>,
    /// Both `:topleft` and `:botright` were given.
    pub names_both_edges: bool,
}

/// Of a task.
#[derive(Default)]
pub(crate) struct State {
    /// For the next command to take.
    pub(super) next: Cell<Modifiers>,
    /// Those of the innermost command that is running.
    pub(super) current: Cell<Modifiers>,
    is_sandboxed: Cell<bool>,
    is_text_locked: Cell<bool>,
}

pub(super) fn modify(vi: &Vi, call: &Call) -> Result<()> {
    let (local, route, mut placement) = (&vi.task.state.ex, &vi.task.state.messages, call.placement);
    match call.name {
        "vertical" => placement.split.is_vertical = true,
        "aboveleft" | "leftabove" | "topleft" => placement.split.is_after = Some(false),
        "belowright" | "rightbelow" | "botright" => placement.split.is_after = Some(true),
        "tab" => placement.tab = Some(call.last),
        _ => {}
    }
    placement.split.is_outermost |= matches!(call.name, "topleft" | "botright");
    let run = || with(&local.placement, placement, || ropewalk_script::run_line(vi, call.argument));
    match call.name {
        "silent" => {
            let ignores_errors = call.bang || route.ignores_errors.get();
            with(&route.is_silent, true, || with(&route.ignores_errors, ignores_errors, run))
        }
        "unsilent" => with(&route.is_silent, false, run),
        "noautocmd" => with(&local.ignores_events, true, run),
        "keepjumps" => with(&local.keeps_jumps, true, run),
        "keepalt" => with(&local.keeps_alternate, true, run),
        "keeppatterns" => with(&local.keeps_patterns, true, run),
        _ => run(),
    }
}
