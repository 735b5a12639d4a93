//! Commands that stand before another, and change how it runs.

use super::{Call, with};
use crate::{Result, Vi};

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
