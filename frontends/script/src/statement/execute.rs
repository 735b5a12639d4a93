//! Runs statements.

use std::borrow::{Borrow, Cow};

use super::{Action, Block, Statement, Targets, assign, define, skim};
use crate::expression::{Expr, Operand};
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
        let Statement { name, line, action } = statement.borrow();
        let running = &host.stack().running;
        line.inspect(|&line| running.reach_line(line));
        match action.run(host) {
            Ok(Flow::Next) => {}
            Err(error) => {
                running.note_failure(&error);
                survive(host, name.iter().fold(error, |error, name| error.within(name)), line.is_some())?;
                running.take_failure_site();
            }
            other => return other,
        }
    }
    Ok(Flow::Next)
}

/// Passes the error on, unless the next statement runs in spite of it: under `:silent!`, and at the next line of a
/// function without `abort` if nothing would catch it.
fn survive(host: &dyn Host, error: Error, is_whole_line: bool) -> Result<()> {
    let stack = host.stack();
    if !matches!(error, Error::Failed { .. }) {
        return Err(error);
    }
    let trying = *stack.trying.borrow();
    if !trying && host.goes_on_after(&error) {
        return Ok(());
    }
    let goes_on = is_whole_line && stack.frame.borrow().survives_errors && !stack.is_in_try();
    // Going on after the limit of recursion or of memory would only meet it again, perhaps for ever.
    if !goes_on || matches!(error.number(), Some(132 | 169 | 342)) || !host.shows_errors() {
        return Err(error);
    }
    host.report(error);
    Ok(())
}

impl Action {
    fn run(&self, host: &dyn Host) -> Result<Flow> {
        let frame = &host.stack().frame;
        match self {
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
            Self::Highlight(group) => drop(host.stack().echo_group.replace(group.clone())),
            Self::Defer(call) => defer(host, call)?,
            Self::ListFunctions(pattern) => define::list(host, pattern)?,
            Self::ShowFunction(place) => define::show(host, place)?,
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

fn defer(host: &dyn Host, call: &Operand) -> Result<()> {
    let (func, arguments) = call.last_call(host)?;
    if func.0.dict.is_some() {
        fail!("E1300: Cannot use a partial with dictionary for :defer");
    }
    host.stack().running.defer(func, arguments.values)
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
    // What follows a modifier comes here again, unless it is a statement, whose strings must stay as they are.
    let needs_id = command.contains('<') && !skim::has_modifier(command) && !skim::is_verbatim(command);
    let Some(script) = host.stack().script().filter(|_| needs_id) else { return command.into() };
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
        Value::Blob(blob) => Box::new(blob.numbers()),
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
    let _catching = scoped(&host.stack().catching, true);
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
            let _throwpoint = scoped(&host.stack().throwpoint, host.stack().running.take_failure_site().throwpoint());
            return nested(host, handler);
        }
    }
    Err(error)
}
