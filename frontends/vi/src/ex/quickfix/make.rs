//! Lists of what another program prints: `:make`, and `:grep` with a 'grepprg'.

use super::{loading, parse};
use crate::ex::{Call, Program};
use crate::messages::Kind;
use crate::{Opt, Result, Vi};

/// Of output that names no place, so many of the last lines are shown.
const SHOWN_LINES: usize = 10;

/// `:make`
pub(in crate::ex) fn make(vi: &Vi, call: &Call) -> Result<()> {
    run(vi, call, Opt::MakePrg, Opt::ErrorFormat)
}

pub(super) fn run(vi: &Vi, call: &Call, program: Opt, format: Opt) -> Result<()> {
    let (mut status, mut output) = (0, String::new());
    let valid = loading::load(vi, call, !call.bang, |scopes| {
        vi.write_before_running();
        let (program, format) = (vi.string(program).replace("\\|", "|"), vi.string(format));
        let written = match program.contains("$*") {
            true => program.replace("$*", call.argument),
            false => format!("{program} {}", call.argument),
        };
        let command = vi.expand_for_shell(&written)?;
        vi.say(Kind::Echo, &format!(":!{}", written.trim_end()));
        (status, output) =
            vi.run_program(Program { variables: command.variables, ..vi.in_shell(&command.text) }, None)?;
        parse(vi, &output, &format, scopes)
    })?;
    if valid == 0 {
        let last: Vec<_> = output.lines().rev().take(SHOWN_LINES).collect();
        last.iter().rev().for_each(|line| vi.say(Kind::Echo, &format!("{line:.1000}")));
        vi.say_status(status);
    }
    Ok(())
}
