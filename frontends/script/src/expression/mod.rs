//! Expressions, parsed to a tree whose depth is that of their brackets: chains of operators are flat.

mod evaluate;
mod literal;
mod operators;
mod parse;
mod subscript;

use std::borrow::Cow;
use std::rc::Rc;

pub(crate) use operators::{Arithmetic, Comparison};
pub(crate) use parse::Parser;
pub(crate) use subscript::{clamped, missing_key};

use crate::function::Definition;
use crate::memory::Charge;
use crate::state::descend;
use crate::{Error, Host, Result, Value};

pub(crate) enum Expr {
    Constant(Value),
    Variable(Name),
    Option(Rc<str>),
    Register(char),
    Environment(Rc<str>),
    List(Vec<Expr>),
    Dict(Vec<(Expr, Expr)>),
    /// Each evaluation makes a new one, since a blob can change.
    Blob(Vec<u8>),
    /// The parts of `$"a{b}c"`, or of a line of a heredoc with `eval`.
    Interpolation(Vec<Expr>),
    /// `a ?? b`
    Fallback(Box<(Expr, Expr)>),
    Lambda(Rc<Definition>),
    /// Conditions, each with its result, and the result if none holds.
    Choice(Vec<(Expr, Expr)>, Box<Expr>),
    Any(Vec<Expr>),
    All(Vec<Expr>),
    Compare(Box<(Expr, Comparison, Expr)>),
    /// Sums and products together, as precedence is known only when it runs: `a.b` is a key if `a` is a dictionary,
    /// and else a concatenation.
    Chain(Box<Operand>, Vec<(Arithmetic, Operand)>),
    /// Text that does not parse, which is an error only if it is reached.
    Invalid(Error),
}

pub(crate) struct Operand {
    /// Each `!`, `-` or `+`, in the order written.
    pub(crate) signs: Vec<u8>,
    pub(crate) atom: Expr,
    pub(crate) suffixes: Vec<Suffix>,
}

pub(crate) enum Suffix {
    Index(Expr),
    Slice(Option<Expr>, Option<Expr>),
    Member(Rc<str>),
    Call(Vec<Expr>),
    /// `->function(arguments)`
    Method {
        callee: Expr,
        /// The callee as it is written.
        text: Box<str>,
        arguments: Vec<Expr>,
    },
}

pub(crate) enum Name {
    Plain(Rc<str>),
    /// With `{expression}` in it: the parts to be joined.
    Curly(Vec<Expr>),
}

impl Name {
    pub(crate) fn resolve(&self, host: &dyn Host) -> Result<Cow<'_, str>> {
        match self {
            Self::Plain(name) => Ok(Cow::Borrowed(name)),
            Self::Curly(parts) => {
                let mut name = String::new();
                for part in parts {
                    crate::limits::append(&mut name, &part.evaluate(host)?.string()?)?;
                }
                Ok(Cow::Owned(name))
            }
        }
    }
}

impl Expr {
    /// Parses the whole of `text`, and charges for a large tree.
    pub(crate) fn parse(host: &dyn Host, text: &str) -> Result<(Self, Option<Charge>)> {
        let mut parser = Parser::new(host, text);
        let expression = parser.expression()?;
        if !matches!(parser.peek(), None | Some('|' | '"' | '\n')) {
            return Err(parser.invalid());
        }
        Ok((expression, Charge::temporary(parser.size() + text.len())?))
    }
}

pub fn evaluate(host: &dyn Host, expression: &str) -> Result<Value> {
    let _depth = descend(host)?;
    let (expression, _charge) = Expr::parse(host, expression)?;
    expression.evaluate(host)
}
