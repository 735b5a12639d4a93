//! `:let` and `:const`.

use super::place::Slot;
use super::reader::{Reader, at_end, expect_end};
use super::table::last_expression;
use super::{Action, Place};
use crate::expression::{Arithmetic, Expr, Parser};
use crate::{Echo, Host, List, Result, Value, fail};

/// One place, or those that a list is unpacked into.
#[derive(Default)]
pub(super) struct Targets {
    places: Vec<Place>,
    unpacks: bool,
    /// The last place takes a list of all that is left.
    has_rest: bool,
}

impl Targets {
    pub(super) fn parse(parser: &mut Parser) -> Result<Self> {
        let unpacks = parser.eat("[");
        let mut targets = Self { places: vec![Place::parse(parser)?], unpacks, has_rest: false };
        while unpacks && !parser.eat("]") {
            if targets.has_rest && parser.peek() == Some(';') {
                fail!("E452: Double ; in list of variables");
            }
            let ended = std::mem::replace(&mut targets.has_rest, parser.eat(";"));
            if ended || !targets.has_rest && !parser.eat(",") {
                fail!("E475: Invalid argument: {}", parser.rest);
            }
            targets.places.push(Place::parse(parser)?);
        }
        Ok(targets)
    }

    /// Calls `assign` with each place and its part of the value.
    pub(super) fn distribute(&self, value: Value, assign: impl Fn(&Place, Value) -> Result<()>) -> Result<()> {
        if let (false, [place]) = (self.unpacks, &self.places[..]) {
            return assign(place, value);
        }
        let mut values = value.list()?.to_vec();
        let single = self.places.len() - usize::from(self.has_rest);
        if values.len() < single {
            fail!("E688: More targets than List items");
        }
        if self.has_rest {
            let rest = List::joining(&[&values[single..]])?;
            values.truncate(single);
            values.push(rest.into());
        } else if values.len() > single {
            fail!("E687: Less targets than List items");
        }
        self.places.iter().zip(values).try_for_each(|(place, value)| assign(place, value))
    }
}

pub(super) struct Assignment {
    targets: Targets,
    operator: Option<Arithmetic>,
    value: Expr,
    constant: bool,
}

impl Assignment {
    pub(super) fn run(&self, host: &dyn Host) -> Result<()> {
        let value = self.value.evaluate(host)?;
        if !self.constant {
            return self.targets.distribute(value, |place, value| place.assign(host, self.operator, value));
        }
        self.targets.distribute(value, |place, value| {
            let (Expr::Variable(_), Slot::Root) = (&place.root, place.slot(host)?) else {
                fail!("E996: Cannot lock {}", place.text);
            };
            if self.operator.is_some() || place.existing_value(host).is_some() {
                fail!("E995: Cannot modify existing variable");
            }
            place.assign(host, None, value)?;
            place.value(host)?.lock_unshared();
            place.lock(host, true, 0)
        })
    }
}

pub(super) fn parse(reader: &mut Reader, constant: bool) -> Result<Action> {
    let parser = &mut reader.parser;
    if at_end(parser) {
        return Ok(Action::Show(Vec::new()));
    }
    let mut targets = Targets::parse(parser)?;
    parser.peek();
    let operator = Arithmetic::starting(parser.rest).filter(|&(_, length)| parser.rest[length..].starts_with('='));
    parser.take(operator.map_or(0, |(_, length)| length));
    let value = if operator.is_none() && parser.eat("=<<") {
        heredoc(reader)?
    } else if parser.eat("=") {
        last_expression(parser)?
    } else if targets.unpacks {
        fail!("E474: Invalid argument");
    } else {
        while !at_end(parser) {
            targets.places.push(Place::parse(parser)?);
        }
        return Ok(Action::Show(targets.places));
    };
    Ok(Action::Let(Box::new(Assignment { targets, operator: operator.map(|(operator, _)| operator), value, constant })))
}

fn heredoc(reader: &mut Reader) -> Result<Expr> {
    let parser = &mut reader.parser;
    let mut trims = false;
    let mut evaluates = false;
    while let Some(word) = ["trim", "eval"].into_iter().find(|word| parser.eat(word)) {
        trims |= word == "trim";
        evaluates |= word == "eval";
    }
    if at_end(parser) {
        fail!("E172: Missing marker");
    }
    let marker = parser.take_while(|c| !c.is_whitespace());
    if marker.starts_with(char::is_lowercase) {
        fail!("E221: Marker cannot start with lower case letter");
    }
    expect_end(parser)?;
    let (lines, true) = reader.heredoc(marker, trims) else { fail!("E990: Missing end marker '{marker}'") };
    let item = |line: &str| match evaluates {
        true => Parser::new(reader.parser.host, line).interpolated(None).unwrap_or_else(Expr::Invalid),
        false => Expr::Constant(line.into()),
    };
    Ok(Expr::List(lines.into_iter().map(item).collect()))
}

/// Lists the places, or all global variables.
pub(super) fn show(host: &dyn Host, places: &[Place]) -> Result<()> {
    let show = |name: &str, value: &Value| {
        let mark = match value {
            Value::Number(_) => "#",
            Value::Func(_) => "*",
            Value::List(_) | Value::Dict(_) => "",
            _ => " ",
        };
        let call = if matches!(value, Value::Func(_)) { "()" } else { "" };
        host.echo(Echo::Line, &format!("{name:<21} {mark}{}{call}", value.display()));
    };
    if places.is_empty() {
        host.globals().global.entries().iter().for_each(|(name, value)| show(name, value));
    }
    for place in places {
        match place.value(host)? {
            Value::Dict(scope) if place.text.ends_with(':') => {
                let prefix = place.text.trim_start_matches("g:");
                scope.entries().iter().for_each(|(name, value)| show(&format!("{prefix}{name}"), value));
            }
            value => show(&place.text, &value),
        }
    }
    Ok(())
}
