//! Checks for test scripts. One that fails adds a line to `v:errors` and returns 1.

use super::{Builtin, Call};
use crate::state::scoped;
use crate::{Error, Pattern, Result, Value, statement};

pub(super) const FUNCTIONS: &[Builtin] = &[
    Builtin("assert_equal", 2..=3, |c| check(c, c[0] == c[1], 2, || format!("Expected {:?} but got {:?}", c[0], c[1]))),
    Builtin("assert_exception", 1..=2, exception),
    Builtin("assert_fails", 1..=3, fails),
    Builtin("assert_false", 1..=2, |c| truth(c, false)),
    Builtin("assert_inrange", 3..=4, in_range),
    Builtin("assert_match", 2..=3, |c| matches(c, true)),
    Builtin("assert_notequal", 2..=3, |c| check(c, c[0] != c[1], 2, || format!("Expected not equal to {:?}", c[0]))),
    Builtin("assert_notmatch", 2..=3, |c| matches(c, false)),
    Builtin("assert_report", 1..=1, |c| report(c, c[0].display())),
    Builtin("assert_true", 1..=2, |c| truth(c, true)),
];

fn report(call: &Call, message: String) -> Result<Value> {
    call.host.globals().vim.get("errors").unwrap_or_default().list()?.push(message.into())?;
    Ok(true.into())
}

/// The argument at `note`, if it is given, comes before the message.
fn check(call: &Call, holds: bool, note: usize, message: impl Fn() -> String) -> Result<Value> {
    if holds {
        return Ok(false.into());
    }
    report(call, call.get(note).map(|note| note.display() + ": ").unwrap_or_default() + &message())
}

fn truth(call: &Call, wanted: bool) -> Result<Value> {
    let holds = matches!(call[0], Value::Number(_) | Value::Bool(_)) && call[0].is_true()? == wanted;
    check(call, holds, 1, || format!("Expected {} but got {:?}", if wanted { "True" } else { "False" }, call[0]))
}

fn in_range(call: &Call) -> Result<Value> {
    let holds = (call[0].float()?..=call[1].float()?).contains(&call[2].float()?);
    check(call, holds, 3, || format!("Expected range {:?} - {:?}, but got {:?}", call[0], call[1], call[2]))
}

fn matches(call: &Call, wanted: bool) -> Result<Value> {
    let found = Pattern::for_strings(call.host, &call.string(0)?, Some(false))?.find_at(&call.string(1)?, 0)?;
    let verb = if wanted { "does not match" } else { "does match" };
    check(call, found.is_some() == wanted, 2, || format!("Pattern {:?} {verb} {:?}", call[0], call[1]))
}

fn exception(call: &Call) -> Result<Value> {
    let caught = call.host.stack().exception.borrow().clone();
    if caught.is_empty() {
        return report(call, "v:exception is not set".into());
    }
    check(call, caught.contains(&*call.string(0)?), 1, || format!("Expected {:?} but got '{caught}'", call[0]))
}

fn fails(call: &Call) -> Result<Value> {
    let (command, wanted) = (call.string(0)?, call.string(1)?);
    let _trying = scoped(&call.host.stack().trying, true);
    match statement::execute_line(call.host, &command) {
        Ok(()) => report(call, format!("command did not fail: {command}")),
        Err(Error::Interrupted) => Err(Error::Interrupted),
        Err(error) => {
            let message = error.to_string();
            check(call, message.contains(&*wanted), 2, || format!("Expected '{wanted}' but got '{message}': {command}"))
        }
    }
}
