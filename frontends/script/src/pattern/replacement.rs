//! What a match is replaced with.

use std::cell::OnceCell;
use std::rc::Rc;

use super::{Captures, Subject};
use crate::expression::Expr;
use crate::limits::{append, check_string};
use crate::memory::Charge;
use crate::state::{descend, scoped};
use crate::text::{lower, next_character, rejoined, upper};
use crate::{Host, List, Result, Value};

pub struct Replacement {
    kind: Kind,
    subject: Subject,
}

enum Kind {
    Template(Vec<Piece>),
    /// Parsed at the first match.
    Expression(String, OnceCell<Result<(Expr, Option<Charge>)>>),
    Function(Value),
}

type Case = fn(char) -> char;

enum Piece {
    Text(String),
    Group(usize),
    /// `\u` or `\l`
    NextCase(Case),
    /// `\U`, `\L` or `\e`
    Case(Option<Case>),
}

impl Replacement {
    pub fn parse(source: &str, subject: Subject) -> Self {
        let kind = match source.strip_prefix("\\=") {
            Some(expression) => Kind::Expression(expression.into(), OnceCell::new()),
            None => Kind::Template(pieces(source, subject)),
        };
        Self { kind, subject }
    }

    /// The function is given the list of submatches.
    pub(crate) fn calling(function: Value) -> Self {
        Self { kind: Kind::Function(function), subject: Subject::String }
    }

    /// Whether it may read more of the captures than the whole match.
    pub fn needs_groups(&self) -> bool {
        match &self.kind {
            Kind::Template(pieces) => pieces.iter().any(|piece| matches!(piece, Piece::Group(1..))),
            _ => true,
        }
    }

    /// The text, if it is the same for every match.
    pub fn constant(&self) -> Option<&str> {
        let Kind::Template(pieces) = &self.kind else { return None };
        match &pieces[..] {
            [] => Some(""),
            [Piece::Text(text)] => Some(text),
            _ => None,
        }
    }

    /// Appends to `out`. For [`Subject::Lines`], a line break is written as `\n`.
    pub fn expand(&self, host: &dyn Host, haystack: &str, captures: &Captures, out: &mut String) -> Result<()> {
        let group = |index: usize| captures[index].clone().and_then(|range| haystack.get(range)).unwrap_or_default();
        let submatches = || (0..captures.len()).map(|index| self.submatch(group(index)));
        let value = match &self.kind {
            Kind::Template(pieces) => return fill(pieces, group, out),
            Kind::Expression(source, parsed) => {
                let _depth = descend(host)?;
                let _submatches = scoped(&host.stack().submatches, submatches().collect());
                host.yield_point()?;
                let (expression, _) =
                    parsed.get_or_init(|| Expr::parse(host, source)).as_ref().map_err(Clone::clone)?;
                expression.evaluate(host)?
            }
            Kind::Function(function) => {
                let _submatches = scoped(&host.stack().submatches, submatches().collect());
                let takes_none = matches!(function, Value::Func(func) if func.takes_no_arguments(host));
                let groups: List = (0..captures.len()).map(|index| group(index).into()).collect();
                crate::call(host, function, &[groups.fixed().into()][usize::from(takes_none)..], None)?
            }
        };
        let mut text = String::new();
        match &value {
            Value::List(lines) => {
                for line in lines.to_vec() {
                    append(&mut text, &line.try_display()?)?;
                    text.push('\n');
                }
            }
            _ => text.push_str(&value.string()?),
        }
        out.push_str(&if self.subject == Subject::Lines { text.replace('\r', "\n") } else { text });
        Ok(())
    }

    /// The lines of a group. In each, a line feed stands for a NUL.
    fn submatch(&self, text: &str) -> Vec<Rc<str>> {
        match self.subject {
            Subject::Lines => {
                text.replace("\r\n", "\n").split('\n').map(|line| line.replace('\0', "\n").into()).collect()
            }
            Subject::String => vec![text.into()],
        }
    }
}

fn pieces(source: &str, subject: Subject) -> Vec<Piece> {
    let in_lines = subject == Subject::Lines;
    let mut pieces = Vec::new();
    let mut chars = source.chars();
    while let Some(c) = chars.next() {
        let text = |c: char| Piece::Text(c.into());
        let piece = match (c, if c == '\\' { chars.next() } else { None }) {
            ('&', _) => Piece::Group(0),
            ('\r', _) | (_, Some('r')) if in_lines => text('\n'),
            ('\n', _) | (_, Some('n')) if in_lines => text('\0'),
            (c, None) => text(c),
            (_, Some(digit @ '0'..='9')) => Piece::Group(digit as usize - '0' as usize),
            (_, Some('u')) => Piece::NextCase(upper),
            (_, Some('l')) => Piece::NextCase(lower),
            (_, Some('U')) => Piece::Case(Some(upper)),
            (_, Some('L')) => Piece::Case(Some(lower)),
            (_, Some('e' | 'E')) => Piece::Case(None),
            (_, Some('n')) => text('\n'),
            (_, Some(c)) => text(super::classes::control(c).unwrap_or(c)),
        };
        match (pieces.last_mut(), piece) {
            (Some(Piece::Text(last)), Piece::Text(text)) => last.push_str(&text),
            (_, piece) => pieces.push(piece),
        }
    }
    pieces
}

fn fill<'a>(pieces: &[Piece], group: impl Fn(usize) -> &'a str, out: &mut String) -> Result<()> {
    let start = out.len();
    let (mut next, mut all) = (None, None);
    for piece in pieces {
        let text = match piece {
            Piece::Text(text) => text,
            Piece::Group(index) => group(*index),
            Piece::NextCase(case) => {
                next = Some(*case);
                continue;
            }
            Piece::Case(case) => {
                (next, all) = (next.filter(|_| case.is_some()), *case);
                continue;
            }
        };
        check_string(out.len() - start + text.len())?;
        if next.or(all).is_none() {
            out.push_str(text);
        } else {
            out.extend(text.chars().map(|c| next.take().or(all).map_or(c, |case| case(c))));
        }
    }
    Ok(())
}

impl super::Pattern {
    /// As `substitute()`.
    pub(crate) fn replace(&self, host: &dyn Host, text: &str, replacement: &Replacement, all: bool) -> Result<String> {
        let mut out = String::new();
        let (mut copied, mut from, mut last_empty) = (0, 0, None);
        while let Some(captures) = self.search(text, from, replacement.needs_groups(), None)? {
            let Some(found) = captures[0].clone() else { break };
            if found.is_empty() && last_empty.replace(found.start) == Some(found.start) {
                from = next_character(text, from);
                continue;
            }
            host.yield_point()?;
            out.push_str(&text[copied..found.start]);
            replacement.expand(host, text, &captures, &mut out)?;
            check_string(out.len())?;
            (copied, from) = (found.end, found.end);
            if !all || from == text.len() {
                break;
            }
        }
        append(&mut out, &text[copied..])?;
        Ok(rejoined(out))
    }
}
