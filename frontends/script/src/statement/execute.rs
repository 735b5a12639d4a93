//! Runs statements.

use std::borrow::{Borrow, Cow};

use super::{Action, Block, Statement, Targets, assign, define};
use crate::expression::Expr;
use crate::limits::append;
use crate::memory::Charge;
use crate::state::scoped;
use crate::text::characters;
use crate::{Echo, Error, Host, Pattern, Result, Value, fail};

/// Where to go after a statement.
pub(super) enum Flow {
    Next,
    Break,
    Continue,
    /// Out of the function, with this result, or out of the script.
    Leave(Value),
}

pub(super) fn block(host: &dyn Host, statements: impl IntoIterator<Item: Borrow<Statement>>) -> Result<Flow> {
    for statement in statements {
        let Statement { name, action } = statement.borrow();
        match action.run(host).map_err(|error| name.iter().fold(error, |error, name| error.within(name))) {
            Ok(Flow::Next) => {}
            Err(error @ Error::Failed { .. }) if is_silenced(host, &error) => {}
            other => return other,
        }
    }
    Ok(Flow::Next)
}

fn is_silenced(host: &dyn Host, error: &Error) -> bool {
    let trying = *host.stack().trying.borrow();
    !trying && host.goes_on_after(error)
}

impl Action {
    fn run(&self, host: &dyn Host) -> Result<Flow> {
        let frame = &host.stack().frame;
        match self {
            Self::Nothing => {}
            Self::Evaluate(expression) => drop(expression.evaluate(host)?),
            Self::Let(assignment) => assignment.run(host)?,
            Self::Show(places) => assign::show(host, places)?,
            Self::Unlet { places, may_be_missing } => {
                places.iter().try_for_each(|place| place.remove(host, *may_be_missing))?
            }
            Self::Lock { places, locked, depth } => {
                places.iter().try_for_each(|place| place.lock(host, *locked, *depth))?
            }
            Self::Echo(kind, parts) => echo(host, *kind, parts)?,
            Self::Define { place, definition, replaces } => define::define(host, place, definition, *replaces)?,
            Self::ListFunctions(place) => define::list(host, place.as_ref())?,
            Self::Undefine { place, may_be_missing } => define::remove(host, place, *may_be_missing)?,
            Self::Command(command) => return within_command(host, || host.command(&with_script_id(host, command))),
            Self::Execute(parts) => {
                let line = joined(host, parts, " ", |value| Ok(value.string()?.to_string()))?;
                return within_command(host, || super::execute_line(host, &line));
            }
            Self::Throw(value) => return Err(thrown(&value.evaluate(host)?.string()?)),
            Self::Return(_) if frame.borrow().locals.is_none() => fail!("E133: :return not inside a function"),
            Self::Return(value) => return value.evaluate(host).map(Flow::Leave),
            Self::Finish if frame.borrow().script.is_none() || frame.borrow().locals.is_some() => {
                fail!("E168: :finish used outside of a sourced file")
            }
            Self::Finish => return Ok(Flow::Leave(Value::Null)),
            Self::Break => return Ok(Flow::Break),
            Self::Continue => return Ok(Flow::Continue),
            Self::If(branches) => return choose(host, branches),
            Self::While(condition, body) => return repeat(host, body, || condition.holds(host)),
            Self::For(head, body) => return for_each(host, &head.0, &head.1.evaluate(host)?, body),
            Self::Try { body, catches, finally } => return attempt(host, body, catches, finally),
        }
        Ok(Flow::Next)
    }
}

/// Runs a command that may itself run `:return` or `:finish`.
fn within_command(host: &dyn Host, run: impl FnOnce() -> Result<()>) -> Result<Flow> {
    host.yield_point()?;
    let _leaving = scoped(&host.stack().leaving, None);
    run()?;
    Ok(host.stack().leaving.take().map_or(Flow::Next, Flow::Leave))
}

/// A mapping or an autocommand runs outside the script that defines it, so it needs the script's number.
fn with_script_id<'a>(host: &dyn Host, command: &'a str) -> Cow<'a, str> {
    let Some(script) = host.stack().script().filter(|_| command.contains('<')) else { return command.into() };
    let prefix = format!("<SNR>{}_", script.id);
    command.replace("<SID>", &prefix).replace("<sid>", &prefix).into()
}

fn joined(host: &dyn Host, parts: &[Expr], between: &str, text: fn(&Value) -> Result<String>) -> Result<String> {
    let mut line = String::new();
    for (index, part) in parts.iter().enumerate() {
        line.push_str(if index > 0 { between } else { "" });
        let charge = Charge::temporary(line.len())?;
        let value = part.evaluate(host)?;
        drop(charge);
        append(&mut line, &text(&value)?)?;
    }
    Ok(line)
}

fn echo(host: &dyn Host, kind: Echo, parts: &[Expr]) -> Result<()> {
    let text = joined(host, parts, if kind == Echo::Continued { "" } else { " " }, Value::try_display)?;
    match kind {
        _ if parts.is_empty() => {}
        Echo::Error => return Err(Error::new(text)),
        _ => host.echo(kind, &text),
    }
    Ok(())
}

fn thrown(text: &str) -> Error {
    match text.strip_prefix("Vim") {
        Some(rest) if rest.is_empty() || rest.starts_with([':', '(']) => {
            Error::new("E608: Cannot :throw exceptions with 'Vim' prefix")
        }
        _ => Error::Thrown(text.into()),
    }
}

fn choose(host: &dyn Host, branches: &[(Expr, Block)]) -> Result<Flow> {
    for (index, (condition, body)) in branches.iter().enumerate() {
        if condition.holds(host).map_err(|error| error.within(if index == 0 { "if" } else { "elseif" }))? {
            return nested(host, body);
        }
    }
    Ok(Flow::Next)
}

/// The machine stack is checked for each block, since every call may nest blocks to the limit.
fn nested(host: &dyn Host, body: &Block) -> Result<Flow> {
    host.stack().check_room()?;
    block(host, body)
}

fn repeat(host: &dyn Host, body: &Block, mut goes_on: impl FnMut() -> Result<bool>) -> Result<Flow> {
    while goes_on()? {
        host.yield_point()?;
        match nested(host, body)? {
            Flow::Next | Flow::Continue => {}
            Flow::Break => break,
            leave @ Flow::Leave(_) => return Ok(leave),
        }
    }
    Ok(Flow::Next)
}

fn for_each(host: &dyn Host, targets: &Targets, over: &Value, body: &Block) -> Result<Flow> {
    let _charge = Charge::for_value(over)?;
    let mut items: Box<dyn Iterator<Item = Value>> = match over {
        Value::String(text) => Box::new(characters(text, false).map(Value::from)),
        Value::List(list) => Box::new(list.walk()),
        _ => fail!("E1098: String, List or Blob required"),
    };
    let assign_next = || match items.next() {
        Some(item) => targets.distribute(item, |place, value| place.assign(host, None, value)).map(|()| true),
        None => Ok(false),
    };
    repeat(host, body, assign_next)
}

fn attempt(host: &dyn Host, body: &Block, catches: &[(String, Block)], finally: &Block) -> Result<Flow> {
    let _trying = scoped(&host.stack().trying, true);
    let outcome = nested(host, body).or_else(|error| catch(host, error, catches));
    match nested(host, finally)? {
        Flow::Next => outcome,
        _ if matches!(outcome, Err(Error::Interrupted)) => outcome,
        overriding => Ok(overriding),
    }
}

fn catch(host: &dyn Host, error: Error, catches: &[(String, Block)]) -> Result<Flow> {
    let exception = error.exception();
    let _charge = Charge::temporary(2 * exception.len())?;
    for (pattern, handler) in catches {
        // Only a pattern that asks for an interrupt gets one, so `<C-c>` ends a loop around a catch-all.
        let eligible = match error {
            Error::Interrupted => pattern.contains("Interrupt"),
            Error::Beep => false,
            _ => true,
        };
        if eligible && Pattern::for_strings(host, pattern, Some(false))?.find_at(&exception, 0)?.is_some() {
            let _exception = scoped(&host.stack().exception, exception);
            return nested(host, handler);
        }
    }
    Err(error)
}
