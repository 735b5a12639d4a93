//! Commands about insert mode.

use super::takes::*;
use super::{Command, End, Unit};
use crate::ex::Call;
use crate::insert::Typing;
use crate::{Result, Vi};

pub(super) const COMMANDS: &[Command] = commands! {
    "startinsert" 4, "startreplace" 6, "startgreplace" 6, "stopinsert" 5: BANG, Line, Bar => switch_mode;
    "digraphs" 3: BANG | TEXT, Line, Keys => |vi, call| vi.digraphs_command(call.argument);
};

fn switch_mode(vi: &Vi, call: &Call) -> Result<()> {
    match call.name {
        "stopinsert" => vi.stop_insert(),
        "startreplace" => vi.start_typing(Typing::Replace, call.bang),
        "startgreplace" => vi.start_typing(Typing::VirtualReplace, call.bang),
        _ => vi.start_insert(call.bang),
    }
    Ok(())
}
