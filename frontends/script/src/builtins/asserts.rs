//! Checks for test scripts. One that fails adds a line to `v:errors` and returns 1.

use super::contents::read_bytes;
use super::{Builtin, Call};
use crate::state::scoped;
use crate::{Error, Host, Pattern, Result, Value, fail, statement};

pub(super) const FUNCTIONS: &[Builtin] = &[
    Builtin("assert_equal", 2..=3, |c| check(c, c[0] == c[1], 2, || format!("Expected {:?} but got {:?}", c[0], c[1]))),
    Builtin("assert_equalfile", 2..=3, equal_files),
    Builtin("assert_exception", 1..=2, exception),
    Builtin("assert_fails", 1..=5, fails),
    Builtin("assert_false", 1..=2, |c| truth(c, false)),
    Builtin("assert_inrange", 3..=4, in_range),
    Builtin("assert_match", 2..=3, |c| matches(c, true)),
    Builtin("assert_notequal", 2..=3, |c| check(c, c[0] != c[1], 2, || format!("Expected not equal to {:?}", c[0]))),
    Builtin("assert_notmatch", 2..=3, |c| matches(c, false)),
    Builtin("assert_report", 1..=1, |c| report(c, c[0].display())),
    Builtin("assert_true", 1..=2, |c| truth(c, true)),
];

/// Adds a line to `v:errors`, which starts with where the script has got to.
pub fn report_failed_check(host: &dyn Host, message: &str) -> Result<Value> {
    let site = host.stack().running.site();
    let line =
        if site.chain.is_empty() { message.into() } else { format!("{} line {}: {message}", site.chain, site.line) };
    host.globals().vim.get("errors").unwrap_or_default().list()?.push(line.into())?;
    Ok(true.into())
}

fn report(call: &Call, message: String) -> Result<Value> {
    report_failed_check(call.host, &message)
}

/// The argument at `note`, if it is given, comes before the message.
fn check(call: &Call, holds: bool, note: usize, message: impl Fn() -> String) -> Result<Value> {
    if holds {
        return Ok(false.into());
    }
    report(
        call,
        call.get(note).filter(|note| !note.is_empty()).map(|note| note.display() + ": ").unwrap_or_default()
            + &message(),
    )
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
    let found = is_match(call, &call[0], &call.string(1)?)?;
    let verb = if wanted { "does not match" } else { "does match" };
    check(call, found == wanted, 2, || format!("Pattern {:?} {verb} {:?}", call[0], call[1]))
}

fn exception(call: &Call) -> Result<Value> {
    let caught = call.host.stack().exception.borrow().clone();
    if caught.is_empty() {
        return report(call, "v:exception is not set".into());
    }
    check(call, caught.contains(&*call.string(0)?), 1, || format!("Expected {:?} but got '{caught}'", call[0]))
}

fn is_match(call: &Call, pattern: &Value, text: &str) -> Result<bool> {
    Ok(Pattern::for_strings(call.host, &pattern.string()?, Some(false))?.find_at(text, 0)?.is_some())
}

fn equal_files(call: &Call) -> Result<Value> {
    let (first, second) = match (read_bytes(call, 0), read_bytes(call, 1)) {
        (Ok(first), Ok(second)) => (first, second),
        (Err(error), _) | (_, Err(error)) => return report(call, error.to_string()),
    };
    check(call, first == second, 2, || match first.iter().zip(&second).position(|(a, b)| a != b) {
        Some(at) => format!("difference at byte {at}, line {}", memchr::memchr_iter(b'\n', &first[..at]).count() + 1),
        None => format!("{} file is shorter", if first.len() < second.len() { "first" } else { "second" }),
    })
}

fn fails(call: &Call) -> Result<Value> {
    let stack = call.host.stack();
    let command = call.strict_string(0)?;
    let outcome = {
        let _trying = scoped(&stack.trying, true);
        let _catching = scoped(&stack.catching, true);
        statement::execute_line(call.host, &command)
    };
    let error = match outcome {
        Ok(()) | Err(Error::Beep) => return check(call, false, 2, || format!("command did not fail: {command}")),
        Err(Error::Interrupted) => return Err(Error::Interrupted),
        Err(error) => error,
    };
    let site = stack.running.take_failure_site();
    let message = error.to_string();
    // A command ends at its first error, so there is no last one for a second pattern.
    let is_expected = match call.get(1) {
        None => true,
        Some(Value::String(wanted)) => message.contains(&**wanted),
        Some(Value::List(patterns)) if (1..=2).contains(&patterns.len()) => {
            is_match(call, &patterns.get(0).unwrap_or_default(), &message)?
        }
        Some(_) => fail!("E856: \"assert_fails()\" second argument must be a string or a list with one or two strings"),
    };
    let line = call.number_or(3, -1)?;
    let (wanted, got) = match call.get(4) {
        _ if !is_expected => (&call[1], Value::from(message)),
        _ if line >= 0 && line != site.line as i64 => (&call[3], site.line.into()),
        Some(context) if !is_match(call, context, &site.name)? => (context, site.name.into()),
        _ => return Ok(false.into()),
    };
    check(call, false, 2, || format!("Expected {wanted:?} but got {got:?}: {command}"))
}
