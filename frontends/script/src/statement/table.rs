//! The commands that belong to the language, and how the arguments of each are read.

use super::assign::{self, Targets};
use super::reader::{Reader, at_end, expect_end};
use super::{Action, Place, define};
use crate::expression::{Expr, Operand, Parser, Suffix};
use crate::text::is_word;
use crate::{Echo, Error, Result, Value, fail, pattern_end};

/// A statement, or a command that opens, divides or closes a block.
pub(super) enum Clause {
    Whole(Action),
    /// `:if`, `:elseif` or `:while`
    Condition(Expr),
    For(Targets, Expr),
    Catch(String),
    /// One whose name says it all.
    Bare,
}

impl From<Action> for Clause {
    fn from(action: Action) -> Self {
        Self::Whole(action)
    }
}

type Parse = fn(&mut Reader) -> Result<Clause>;

/// Each with the length of its shortest abbreviation.
const STATEMENTS: &[(&str, usize, Parse)] = &[
    ("break", 4, bare),
    ("call", 3, |r| Ok(Action::Evaluate(Expr::Chain(Box::new(call_operand(&mut r.parser)?), Vec::new())).into())),
    ("catch", 3, catch),
    ("const", 4, |r| assign::parse(r, true).map(Clause::from)),
    ("continue", 3, bare),
    ("defer", 4, defer),
    ("delfunction", 4, |r| define::parse_removal(&mut r.parser).map(Clause::from)),
    ("echo", 2, |r| echo(r, Echo::Line)),
    ("echoerr", 5, |r| echo(r, Echo::Error)),
    ("echohl", 5, echohl),
    ("echomsg", 5, |r| echo(r, Echo::Message)),
    ("echon", 5, |r| echo(r, Echo::Continued)),
    ("else", 2, bare),
    ("elseif", 5, condition),
    ("endfor", 5, bare),
    ("endfunction", 4, |_| fail!("E193: :endfunction not inside a function")),
    ("endif", 2, bare),
    ("endtry", 4, bare),
    ("endwhile", 4, bare),
    ("eval", 2, |r| Ok(Action::Evaluate(last_expression(&mut r.parser)?).into())),
    ("execute", 3, |r| Ok(Action::Execute(expressions(&mut r.parser)?).into())),
    ("finally", 4, bare),
    ("finish", 4, |_| Ok(Action::Finish.into())),
    ("for", 3, for_loop),
    ("function", 2, |r| define::parse(r).map(Clause::from)),
    ("if", 2, condition),
    ("let", 3, |r| assign::parse(r, false).map(Clause::from)),
    ("lockvar", 5, |r| lock(r, true)),
    ("return", 4, return_value),
    ("throw", 2, throw),
    ("try", 3, bare),
    ("unlet", 3, unlet),
    ("unlockvar", 4, |r| lock(r, false)),
    ("while", 2, condition),
];

pub fn statement_names() -> impl Iterator<Item = &'static str> {
    STATEMENTS.iter().map(|&(name, ..)| name)
}

pub(super) fn find(word: &str) -> Option<(&'static str, Parse)> {
    let found = STATEMENTS.iter().find(|(name, shortest, _)| word.len() >= *shortest && name.starts_with(word));
    found.map(|&(name, _, parse)| (name, parse))
}

/// The statement that a word names or abbreviates.
pub(crate) fn full_name(word: &str) -> Option<&'static str> {
    find(word).map(|(name, _)| name)
}

/// A command that does not parse still opens its block.
pub(super) fn broken(name: &str, error: Error) -> Clause {
    match name {
        "if" | "elseif" | "while" => Clause::Condition(Expr::Invalid(error)),
        "for" => Clause::For(Targets::default(), Expr::Invalid(error)),
        _ => Action::invalid(error).into(),
    }
}

fn bare(_: &mut Reader) -> Result<Clause> {
    Ok(Clause::Bare)
}

/// An expression that ends the command.
pub(super) fn last_expression(parser: &mut Parser) -> Result<Expr> {
    let expression = parser.expression()?;
    expect_end(parser).map(|()| expression)
}

/// Like [`at_end`], but a double quote starts a string here, and no comment.
fn lacks_expression(parser: &mut Parser) -> bool {
    matches!(parser.peek(), None | Some('|' | '\n'))
}

fn expressions(parser: &mut Parser) -> Result<Vec<Expr>> {
    let mut expressions = Vec::new();
    while !lacks_expression(parser) {
        expressions.push(parser.expression()?);
    }
    Ok(expressions)
}

fn condition(reader: &mut Reader) -> Result<Clause> {
    last_expression(&mut reader.parser).map(Clause::Condition)
}

fn echo(reader: &mut Reader, kind: Echo) -> Result<Clause> {
    Ok(Action::Echo(kind, expressions(&mut reader.parser)?).into())
}

fn echohl(reader: &mut Reader) -> Result<Clause> {
    let group = reader.parser.take_while(|c| !matches!(c, '|' | '\n' | '"')).trim();
    Ok(Action::Highlight(if group.eq_ignore_ascii_case("None") { "" } else { group }.into()).into())
}

fn defer(reader: &mut Reader) -> Result<Clause> {
    let call = call_operand(&mut reader.parser)?;
    let first_call = call.suffixes.iter().position(|suffix| matches!(suffix, Suffix::Call(_)));
    if first_call != Some(call.suffixes.len() - 1) {
        fail!("E488: Trailing characters: :defer takes a single call");
    }
    Ok(Action::Defer(Box::new(call)).into())
}

fn return_value(reader: &mut Reader) -> Result<Clause> {
    let parser = &mut reader.parser;
    let value = if lacks_expression(parser) { Expr::Constant(Value::Number(0)) } else { last_expression(parser)? };
    Ok(Action::Return(value).into())
}

fn throw(reader: &mut Reader) -> Result<Clause> {
    if lacks_expression(&mut reader.parser) {
        fail!("E471: Argument required: throw");
    }
    Ok(Action::Throw(last_expression(&mut reader.parser)?).into())
}

pub(super) fn call_operand(parser: &mut Parser) -> Result<Operand> {
    match parser.peek() {
        None => fail!("E471: Argument required: call"),
        Some(c) if c.is_ascii_digit() || !(is_word(c) || c == '<' || c == '{') => fail!("E129: Function name required"),
        Some(_) => {}
    }
    let start = parser.rest;
    let operand = parser.operand()?;
    if !operand.suffixes.iter().any(|suffix| matches!(suffix, Suffix::Call(_))) {
        fail!("E107: Missing parentheses: {}", parser.since(start));
    }
    Ok(operand)
}

fn catch(reader: &mut Reader) -> Result<Clause> {
    let parser = &mut reader.parser;
    let Some(delimiter) = parser.peek().filter(|_| !at_end(parser)) else { return Ok(Clause::Catch(String::new())) };
    parser.take(delimiter.len_utf8());
    let pattern = parser.take(pattern_end(parser.rest, delimiter));
    if !parser.eat_adjacent(delimiter.encode_utf8(&mut [0; 4])) {
        fail!("E654: missing delimiter after search pattern: {pattern}");
    }
    Ok(Clause::Catch(pattern.into()))
}

fn for_loop(reader: &mut Reader) -> Result<Clause> {
    let parser = &mut reader.parser;
    let targets = Targets::parse(parser)?;
    if !parser.eat("in") || parser.rest.starts_with(is_word) {
        fail!("E690: Missing \"in\" after :for");
    }
    Ok(Clause::For(targets, last_expression(parser)?))
}

fn places(parser: &mut Parser) -> Result<Vec<Place>> {
    if at_end(parser) {
        fail!("E471: Argument required");
    }
    let mut places = Vec::new();
    while !at_end(parser) {
        places.push(Place::parse(parser)?);
    }
    Ok(places)
}

fn unlet(reader: &mut Reader) -> Result<Clause> {
    let may_be_missing = reader.parser.eat_adjacent("!");
    Ok(Action::Unlet { places: places(&mut reader.parser)?, may_be_missing }.into())
}

fn lock(reader: &mut Reader, locked: bool) -> Result<Clause> {
    let parser = &mut reader.parser;
    let default = if parser.eat_adjacent("!") { usize::MAX } else { 2 };
    parser.peek();
    let depth = parser.take_while(|c| c.is_ascii_digit()).parse().unwrap_or(default);
    Ok(Action::Lock { places: places(parser)?, locked, depth }.into())
}
