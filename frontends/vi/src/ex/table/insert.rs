//! Commands about insert mode.

use super::takes::*;
use super::{Command, End, Unit};
use crate::ex::lines;

pub(super) const COMMANDS: &[Command] = commands! {
    "startinsert" 4, "stopinsert" 5: BANG, Line, Bar => lines::switch_mode;
};
